"""The examples in the README, the docs, the docstrings and the notebooks are true."""

import doctest
import importlib
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import cdlogic

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "cdlogic").rglob("*.py"))
    if b">>> " in path.read_bytes()
]


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", read(page), re.MULTILINE | re.DOTALL)


def pages_with(*languages):
    pages = [page for page in PAGES if any(blocks(page, language) for language in languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pages_with("pycon", "python")
def test_python_examples(page):
    for script in blocks(page, "python"):
        exec(script, {})
    session = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, None, None)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed


@pages_with("console")
def test_console_examples(page):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command)
        if program == "cat":
            Path(*arguments).write_text(shown, encoding="utf-8")
            continue
        assert program == "cdlogic"
        printed = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "cdlogic", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ).stdout
        matches = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
        assert matches, f"$ {command}\n{printed}"


@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(importlib.import_module(name), optionflags=doctest.ELLIPSIS)
    assert attempted
    assert not failed


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_runs_and_stores_no_output(path):
    cells = [cell for cell in json.loads(read(path))["cells"] if cell["cell_type"] == "code"]
    assert cells
    variables = {}
    for cell in cells:
        assert not cell["outputs"]
        # The last line of a cell is displayed, so its repr must work too.
        *statements, last = cell["source"]
        exec("".join(statements), variables)
        exec(compile(last, path.name, "single"), variables)


def test_the_api_page_names_every_export():
    page = read(ROOT / "docs" / "api.md")
    assert not [name for name in cdlogic.__all__ if not re.search(rf"[`.]{name}\b", page)]


def test_the_limits_page_gives_every_default():
    page = read(ROOT / "docs" / "limits.md")
    for name, default in attrs.asdict(cdlogic.Limits()).items():
        assert f"| `{name}` | `--max-{name}` | {default:,.0f} |" in page
