#!/usr/bin/env python3
"""Files the tables that a benchmark printed in results.md: `record.py PROGRAM < OUTPUT`.

Each program has a section for each machine, back end and number of threads. A run replaces the
tables that it prints, and leaves all others. MACHINE names the machine, in place of its CPU's model.
"""

import os
import platform
import re
import sys
from pathlib import Path

RESULTS = Path(__file__).with_name("results.md")


def split(text: str, marks: str) -> tuple[str, dict[str, str]]:
    """What precedes the first heading of a level, and the text under each heading."""
    before, *rest = re.split(rf"^{marks} (.*)\n", text, flags=re.MULTILINE)
    parts: dict[str, str] = {}
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        parts[title] = parts.get(title, "") + body
    return before, parts


def join(before: str, parts: dict[str, str], marks: str) -> str:
    blocks = [before, *(f"{marks} {title}\n\n{body.strip()}" for title, body in parts.items())]
    return "\n\n".join(block.strip() for block in blocks).strip() + "\n"


def machine() -> str:
    cpus = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpus.read_text() if cpus.exists() else "")
    return os.environ.get("MACHINE", model[1] if model else platform.machine())


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    before, tables = split(sys.stdin.read(), "###")
    setting = re.search(r"Back end (.*)\.", before)
    if not setting or not tables:
        print("No tables to record.", file=sys.stderr)
        return
    preface, sections = split(RESULTS.read_text(encoding="utf-8"), "##")
    title = f"`{sys.argv[1]}`: {machine()}, {setting[1]}"
    note, old = split(sections.get(title, ""), "###")
    sections[title] = join(note, old | tables, "###")
    RESULTS.write_text(join(preface, dict(sorted(sections.items())), "##"), encoding="utf-8")


if __name__ == "__main__":
    main()
