"""A command does nothing that a Python user could not: it stands on the public API alone."""

import ast
from importlib import import_module

import listing
import pytest

COMMANDS = sorted((listing.ROOT / "cdlogic" / "cli").rglob("*.py"))
OF_NAMED_TUPLES = {"_asdict", "_fields", "_make", "_replace"}


@pytest.fixture(scope="module")
def public():
    modules = listing.public_modules()
    names = {f"{m}.{name}" for m in modules for name in listing.exported(import_module(m))}
    return {*modules, *names}


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OF_NAMED_TUPLES


def trespasses(source, public):
    """The internal names of the library that some code imports or reads, and private members."""
    nodes = list(ast.walk(ast.parse(source)))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = "" if isinstance(node, ast.Import) else f"{'.' * node.level}{node.module}."
            for each in node.names:
                imported[each.asname or each.name] = full = start + each.name
                is_ours = full.split(".")[0] in ("cdlogic", "")
                if is_ours and not full.startswith("cdlogic.cli") and full not in public:
                    yield full
    modules = {name: full for name, full in imported.items() if full in listing.public_modules()}
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name("self" | "cls")):
                pass
            case ast.Attribute(ast.Name(owner), name) if owner in modules:
                if f"{modules[owner]}.{name}" not in public:
                    yield f"{modules[owner]}.{name}"
            case ast.Attribute(_, name) | ast.Call(
                ast.Name("getattr"), [_, ast.Constant(name), *_]
            ):
                if is_private(name):
                    yield name
            case ast.Call(ast.Name("import_module" | "__import__"), [name, *_]):
                if not ast.unparse(name).lstrip("f'").startswith("cdlogic.cli."):
                    yield ast.unparse(name)


@pytest.mark.parametrize("path", COMMANDS, ids=lambda path: path.name)
def test_a_command_uses_only_what_is_public(path, public):
    assert list(trespasses(path.read_text(encoding="utf-8"), public)) == []


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("from cdlogic import Limits\nfrom cdlogic.formats import yy\nyy.loads", []),
        ("import cdlogic\ncdlogic.load('fr').parse(self._line)._asdict", []),
        ("def f():\n    from cdlogic.limits import Limits", ["cdlogic.limits.Limits"]),
        ("from cdlogic import api", ["cdlogic.api"]),
        ("from ..api import guard", ["..api.guard"]),
        ("import cdlogic\ncdlogic.display.counts", ["cdlogic.display"]),
        ("self.grammar._compiled", ["_compiled"]),
        ("getattr(forest, '_packed')", ["_packed"]),
        ("import_module('cdlogic.source')", ["'cdlogic.source'"]),
    ],
)
def test_each_way_under_the_api_is_seen(source, found, public):
    assert list(trespasses(source, public)) == found
