"""What is public is described, in its docstring, and can be annotated."""

import ast
import inspect
import re
from collections import defaultdict
from functools import cached_property
from importlib import import_module

import listing
import pytest


@pytest.fixture(scope="module")
def exports():
    """Each public class and function, by its full name."""
    pytest.importorskip("anywidget")
    found = {}
    for module in map(import_module, listing.public_modules()):
        for name in listing.exported(module):
            found[f"{module.__name__}.{name}"] = getattr(module, name)
    return {name: value for name, value in found.items() if callable(value)}


@pytest.fixture(scope="module")
def classes():
    """The class statements of the package, each with its place, by name."""
    found = defaultdict(list)
    for path in sorted((listing.ROOT / "cdlogic").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ClassDef):
                found[node.name].append((f"{path.relative_to(listing.ROOT)}:{node.lineno}", node))
    return found


def own_bases(cls):
    return [base for base in cls.__mro__ if base.__module__.startswith("cdlogic")]


def function_of(member):
    """The function behind a method or any kind of property. None for a field or a constant."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    function = getattr(member, "_method", None) or getattr(member, "__func__", member)
    return function if inspect.isroutine(function) else None


@pytest.fixture(scope="module")
def functions(exports):
    """The public functions, and the methods and properties of the public classes."""
    found = {name: value for name, value in exports.items() if not inspect.isclass(value)}
    for name, cls in exports.items():
        for base in reversed(own_bases(cls)) if inspect.isclass(cls) else ():
            members = {n: function_of(m) for n, m in vars(base).items() if n[0] != "_"}
            found |= {f"{name}.{n}": function for n, function in members.items() if function}
    return found


def test_every_public_function_and_member_has_a_docstring(functions):
    assert "cdlogic.Forest.notes" in functions
    assert [name for name, function in functions.items() if not function.__doc__] == []


def test_a_public_docstring_has_a_line_for_each_parameter(functions):
    lacking = [
        f"{name}: {parameter}"
        for name, function in functions.items()
        for parameter in inspect.signature(function).parameters.keys() - {"self", "cls"}
        if not re.search(
            rf"^ +(\w+, )*\**{parameter}(, \w+)*: ", function.__doc__ or "", re.MULTILINE
        )
    ]
    assert lacking == []


def test_the_types_of_results_and_fields_are_exported(exports, functions, classes):
    """A subclass of an exported class goes by that class."""
    annotations = {name: f.__annotations__.get("return") for name, f in functions.items()}
    for name, cls in exports.items():
        for base in own_bases(cls) if inspect.isclass(cls) else ():
            fields = inspect.get_annotations(base).items()
            annotations |= {f"{name}.{field}": type_ for field, type_ in fields if field[0] != "_"}
    public = {line.partition("(")[0] for line in listing.lines()}
    exported = {name.rpartition(".")[2] for name in exports}
    internal = {
        name
        for name, ((_, node), *_) in classes.items()
        if exported.isdisjoint([name, *map(ast.unparse, node.bases)])
    }
    unexported = [
        f"{name}: {word}"
        for name, annotation in annotations.items()
        if name in public
        for package, word in re.findall(r"([\w.]*\.)?(\w+)", str(annotation))
        if word in internal and (not package or package.startswith("cdlogic"))
    ]
    assert unexported == []


def test_no_two_classes_share_a_name(classes):
    assert [[place for place, _ in each] for each in classes.values() if len(each) > 1] == []


def test_every_class_has_a_docstring(classes):
    statements = [pair for each in classes.values() for pair in each]
    assert [place for place, node in statements if not ast.get_docstring(node)] == []
