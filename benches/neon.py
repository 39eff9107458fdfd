"""Models the inner loops of the NEON back end with llvm-mca: `.ci/cross model` runs this.

Arguments: the library's assembly, and the directory of LLVM's programs. A loop's limit is the time
that the pipes need for its arithmetic alone: no loads, stores, copies, shuffles or latency.
"""

import re
import subprocess
import sys
from pathlib import Path

# The vector pipes in each of LLVM's models. Its model of Apple's cores has the three of an A7.
CORES = {"apple-m1": 3, "neoverse-v2": 4, "neoverse-n1": 2}
ITERATIONS = 200
# A title, what the function's name holds, and how many of its loops count, most products first.
KERNELS = [
    ("Doubles, 16 butterflies forward", r"Double<.*::radix4_node<true>", 1),
    ("Doubles, 16 butterflies back", r"Double<.*::radix4_node<false>", 1),
    ("Doubles, two leaves", r"Double<.*::multiply_leaves", 1),
    ("Cutting four coefficients", r"read_limbs<.*Neon", 2),
    ("Recombining four, from four primes", r"explicit::join<.*, 4>", 2),
    ("32 bits, 32 butterflies forward", r"Narrow<.*::radix4_node<true>", 1),
    ("32 bits, 32 butterflies back", r"Narrow<.*::radix4_node<false>", 1),
    ("32 bits, two leaves", r"Narrow<.*::multiply_leaves", 1),
    ("Schoolbook, eight products of limbs", r"band::<8, true, .*Assembly", 1),
    ("Portable: the same", r"band::<8, true, .*Plain", 1),
    ("Portable: 8 butterflies forward", r"Scalar>>::radix4_node<true>", 1),
]
PRODUCT = re.compile(r"(fmul|fml[as]|mul|ml[as]|umull2?|uml[as]l2?)\tv|(mul|umulh|madd|msub)\tx")
ARITHMETIC = re.compile(PRODUCT.pattern + r"|(f?add|f?sub|frintn|umin|and|eor|orr|ushl)\tv")


def run(command: list[str], text: str) -> str:
    return subprocess.run(command, input=text, text=True, stdout=subprocess.PIPE, check=True).stdout


def inner_loops(function: str) -> list[list[str]]:
    lines = [line.strip() for line in function.splitlines()]
    labels = {line[:-1]: index for index, line in enumerate(lines) if line.endswith(":")}
    jumps = [(labels.get(line.split()[-1], end), end) for end, line in enumerate(lines) if line]
    spans = [(start, end) for start, end in jumps if start < end]
    loops = [[line for line in lines[start : end + 1] if line[:1].isalpha()] for start, end in spans]
    busy = [(span, loop) for span, loop in zip(spans, loops) if any(map(PRODUCT.match, loop))]
    return [loop for (a, b), loop in busy if not any(a <= c and d <= b and (a, b) != (c, d) for (c, d), _ in busy)]


def model(mca: Path, core: str, lines: list[str], figure: str) -> float:
    command = [str(mca), "-mtriple=aarch64", f"-mcpu={core}", f"-iterations={ITERATIONS}"]
    return float(run(command, "\n".join(lines)).split(figure)[1].split()[0])


def main() -> None:
    assembly, programs = map(Path, sys.argv[1:])
    mca = programs / "llvm-mca"
    text = run([str(programs / "llvm-cxxfilt")], assembly.read_text())
    functions = re.findall(r"^([<a-z][^\n]*):\n(.*?)^\.Lfunc_end", text, re.MULTILINE | re.DOTALL)
    print("| Loop | Instructions | Stack accesses |", " | ".join(CORES), "|")
    print("|---|---:|---:|" + "---:|" * len(CORES))
    for title, pattern, count in KERNELS:
        loops = [loop for name, body in functions if re.search(pattern, name) for loop in inner_loops(body)]
        loops.sort(key=lambda loop: -len(list(filter(PRODUCT.match, loop))))
        for loop in (loops[rank] for rank in range(count)):
            cells = [title, str(len(loop)), str(sum("[sp" in line or "[x29" in line for line in loop))]
            arithmetic = list(filter(ARITHMETIC.match, loop))
            in_vectors = sum("\tv" in line for line in arithmetic)
            for core, pipes in CORES.items():
                cycles = model(mca, core, loop, "Total Cycles:") / ITERATIONS
                limit = max(in_vectors / pipes, model(mca, core, arithmetic, "Block RThroughput:"))
                cells.append(f"{cycles:.0f}, {limit / cycles:.0%}")
            print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
