"""What was public stays so: each name with its parameters, and each command's options."""

import ast
from pathlib import Path

import listing
import pytest

HERE = Path(__file__).parent


def by_name(lines):
    return {line.partition("(")[0]: line for line in lines}


def accepted(line):
    """The parameters by position, and the default of each by name."""
    _, _, signature = line.partition("(")
    arguments = ast.parse(f"def f({signature or ')'}: ...").body[0].args
    ordered = [each.arg for each in arguments.posonlyargs + arguments.args]
    named = ordered + [each.arg for each in arguments.kwonlyargs]
    defaults = [None] * (len(ordered) - len(arguments.defaults))
    defaults += arguments.defaults + arguments.kw_defaults
    if arguments.vararg:
        ordered.append("*")
    return ordered, {n: d and ast.unparse(d) for n, d in zip(named, defaults, strict=True)}


def takes_every_call(new, old):
    (new_order, new_defaults), (old_order, old_defaults) = accepted(new), accepted(old)
    added = new_defaults.keys() - old_defaults.keys()
    return (
        new_order[: len(old_order)] == old_order
        and old_defaults.keys() <= new_defaults.keys()
        and all(new_defaults[name] == value for name, value in old_defaults.items() if value)
        and all(new_defaults[name] for name in added)
    )


@pytest.fixture(scope="module")
def today():
    pytest.importorskip("anywidget")
    return by_name(listing.lines(with_internal=True))


@pytest.mark.parametrize("file", sorted(HERE.glob("*.txt")), ids=lambda file: file.stem)
def test_every_listed_call_still_works(today, file):
    listed = by_name(file.read_text().splitlines())
    assert [name for name in listed if name not in today] == []
    calls = {name: line for name, line in listed.items() if "(" in line}
    assert [line for name, line in calls.items() if not takes_every_call(today[name], line)] == []


def test_the_list_that_the_api_reference_is_made_from_is_current():
    pytest.importorskip("anywidget")
    listed = (HERE / "main.txt").read_text().splitlines()
    assert listed == listing.lines(), "run python tests/surface/listing.py > tests/surface/main.txt"


@pytest.mark.parametrize(
    ("new", "works"),
    [
        ("f(a, b=1, *, c=2, d=3)", True),
        ("f(a=0, b=1, c=2)", True),
        ("f(a, *, b=1, c=2)", False),
        ("f(x, b=1, *, c=2)", False),
        ("f(a, b=2, *, c=2)", False),
        ("f(a, b=1)", False),
        ("f(a, b=1, *, c=2, d)", False),
    ],
)
def test_a_signature_may_only_grow(new, works):
    assert takes_every_call(new, "f(a, b=1, *, c=2)") is works
