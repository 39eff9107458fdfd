"""The examples in the docstrings and in the manual."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import cyclotome as cy

ROOT = Path(__file__).parents[2]
PAGES = [page for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")] if "```pycon" in page.read_text("utf-8")]
MODULES = ["cyclotome", *(module.name for module in pkgutil.iter_modules(cy.__path__, "cyclotome."))]


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    # The examples of the types mean Python's own functions, which the package's would hide.
    builtins = {"divmod": divmod, "pow": pow} if name == "cyclotome" else {}
    assert doctest.testmod(importlib.import_module(name), extraglobs=builtins, optionflags=doctest.ELLIPSIS).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pycon_blocks(page):
    blocks = re.findall(r"^```pycon\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, page.name, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted > 0 and failed == 0


def test_the_manual_names_everything():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in cy.__all__ if not re.search(rf"`{name}\b", page)] == []
