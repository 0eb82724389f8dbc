"""The public surface as lines of text. Run it to print them: `python tests/surface/listing.py`."""

import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

import attrs
import click

ROOT = Path(__file__).parents[2]
OPERATORS = ("__and__", "__bool__", "__contains__", "__getitem__", "__iter__", "__len__")
RECORDS_THAT_USERS_MAKE = ("DelaEntry", "Level", "Limits", "Phrase", "Token")


def public_modules():
    """`cdlogic`, and those in the first column of the API page's table."""
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (\[?`cdlogic\..*?) \|", page, re.MULTILINE)
    return ["cdlogic", *re.findall(r"`(cdlogic[\w.]+)`", " ".join(cells))]


def exported(module):
    """Its `__all__`, from which `cdlogic` leaves out `Widget` only because that needs an extra."""
    return sorted([*module.__all__, *["Widget"] * (module.__name__ == "cdlogic")])


def is_internal(cls, name):
    """Whether a member's docstring, or its line under `Attributes:`, starts with "Internal:"."""
    own = getattr(getattr(cls, name, None), "__doc__", None) or ""
    is_internal_field = any(f" {name}: Internal:" in (base.__doc__ or "") for base in cls.__mro__)
    return is_internal_field or own.startswith("Internal:")


def members(cls, with_internal=False):
    """The methods, properties and fields of a class, without those of other packages."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("cdlogic")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    for base in ours:
        if "__init__" in vars(base) and not attrs.has(base):
            names |= set(re.findall(r"self\.(\w+)[^=\n(]* = ", inspect.getsource(base)))
    names = {name for name in names if name in OPERATORS or name[0] != "_"}
    return sorted(name for name in names if with_internal or not is_internal(cls, name))


def parameters(function):
    """As in a signature, without annotations."""
    signature = inspect.signature(function)
    kept = [p for p in signature.parameters.values() if p.name != "self"]
    bare = [p.replace(annotation=p.empty) for p in kept]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return re.sub(r"=(<[^>]*>|operator\.attrgetter\(.*?\))", "=...", text)


def is_constructed(cls):
    """Whether users make its instances, and do not only get them as results."""
    return cls.__name__ in RECORDS_THAT_USERS_MAKE or "Args:" in cls.__doc__


def python_lines(with_internal):
    for module in map(import_module, public_modules()):
        for name in exported(module):
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(value):
                yield full + (parameters(value) if callable(value) else "")
                continue
            yield full + (parameters(value) if is_constructed(value) else "")
            for member in members(value, with_internal):
                found = getattr(value, member, None)
                is_method = callable(found) and not isinstance(found, cached_property)
                yield f"{full}.{member}" + (parameters(found) if is_method else "")


def command_lines():
    from cdlogic.cli.main import cdlogic as group

    context = click.Context(group)
    for name in group.list_commands(context):
        for each in group.get_command(context, name).params:
            if isinstance(each, click.Argument):
                yield f"$ {name} {each.name.upper()}" + ("..." if each.nargs < 0 else "")
            else:
                takes = "" if each.is_flag else " VALUE..." if each.multiple else " VALUE"
                yield from (f"$ {name} {spelling}{takes}" for spelling in each.opts)


def lines(with_internal=False):
    return [*python_lines(with_internal), *command_lines()]


if __name__ == "__main__":
    print(*lines(), sep="\n")
