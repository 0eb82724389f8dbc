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


def public_modules(docs):
    named = re.findall(r"^\| \[(`cdlogic\..*?`)\]", (docs / "api.md").read_text(), re.MULTILINE)
    return ["cdlogic", *re.findall(r"`(cdlogic[\w.]+)`", " ".join(named))]


def documented_words(docs):
    pages = "\n".join(page.read_text() for page in docs.glob("*.md"))
    code = re.findall(r"```.*?```|`[^`\n]+`", pages, re.DOTALL)
    return set(re.findall(r"\w+", " ".join(code)))


def exported(module, documented):
    """Its `__all__`, or else what it defines itself and the docs name."""
    if hasattr(module, "__all__"):
        return sorted(module.__all__)
    own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    return sorted(name for name in own if name in documented)


def members(cls, documented):
    """The documented methods, properties and fields of a class, without those of other packages."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("cdlogic")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    for base in ours:
        if "__init__" in vars(base) and not attrs.has(base):
            names |= set(re.findall(r"self\.(\w+)[^=\n(]* = ", inspect.getsource(base)))
    return sorted(n for n in names if n in OPERATORS or (n in documented and n[0] != "_"))


def parameters(function):
    """As in a signature, without annotations."""
    signature = inspect.signature(function)
    kept = [p for p in signature.parameters.values() if p.name != "self"]
    bare = [p.replace(annotation=p.empty) for p in kept]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return re.sub(r"=(<[^>]*>|operator\.attrgetter\(.*?\))", "=...", text)


def is_constructed(name, docs):
    return any(re.search(rf"\b{name}\(", page.read_text()) for page in docs.glob("*.md"))


def python_lines(docs):
    documented = documented_words(docs)
    for module in map(import_module, public_modules(docs)):
        for name in exported(module, documented):
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(value):
                yield full + (parameters(value) if callable(value) else "")
                continue
            yield full + (parameters(value) if is_constructed(name, docs) else "")
            for member in members(value, documented):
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


def lines(docs=ROOT / "docs"):
    return [*python_lines(docs), *command_lines()]


if __name__ == "__main__":
    print(*lines(), sep="\n")
