"""The values of .fcfg that are not feature structures.

An *atom* is a value with nothing open in it: a string, an integer, `None`, a boolean, or a tuple,
set or semantic term without variables. Its text is one canonical way to write it in .fcfg, so
atoms are equal exactly when their texts are (but see `EQUAL_ATOMS`): `'sg'` is `sg`, and
`{b, a, b}` is `{a, b}`.

A *compound* has parts that unification may still fill in. Its *operator* is a kind with an arity,
such as `tuple/2`, or a semantic term, whose parts are its `?variables` from left to right.
"""

import ast
import functools
import re
import warnings
from collections.abc import Sequence
from decimal import Decimal  # converts integers of any length, which int() and str() refuse
from typing import Final, NamedTuple, TypeAlias

import attrs

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.structures import lambda_terms, reduction

FEATURE_LIST: Final = "list"
TUPLE: Final = "tuple"
CONCATENATION: Final = "concatenation"
SET: Final = "set"
UNION: Final = "union"

# NLTK compares values as Python does, so `+F` unifies with `F=1`.
EQUAL_ATOMS: Final = {"True": "1", "1": "True", "False": "0", "0": "False"}


@attrs.frozen
class LogicTerm:
    """A semantic term; `text` is what stands between its angle brackets."""

    text: str

    def __str__(self) -> str:
        return self.text


Value: TypeAlias = "str | int | bool | LogicTerm | tuple[Value, ...] | frozenset[Value] | None"


class _Delimiters(NamedTuple):
    """How .fcfg writes one kind of collection."""

    opener: str
    separator: str
    closer: str


_NOTATIONS = {
    FEATURE_LIST: _Delimiters("[", ", ", "]"),
    TUPLE: _Delimiters("(", ", ", ")"),
    CONCATENATION: _Delimiters("(", " + ", ")"),
    SET: _Delimiters("{", ", ", "}"),
    UNION: _Delimiters("{", " + ", "}"),
}
_CONSTANTS = {"None": None, "True": True, "False": False}
_AS_NUMBER = {"True": "1", "False": "0"}
_SYMBOL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_PIECE = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|<.*?(?<!-)>|[-\w]+|[(){}]""")


def atom(value: Value) -> str:
    """The canonical text of the atom for a Python value."""
    if isinstance(value, str):
        return value if _SYMBOL.fullmatch(value) and value not in _CONSTANTS else repr(value)
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, int):
        return str(Decimal(value))
    if isinstance(value, LogicTerm):
        return logic_operator(value.text)[0]
    return _collection(TUPLE if isinstance(value, tuple) else SET, [atom(v) for v in value])


def python_value(text: str) -> Value:
    """The Python value of an atom."""
    open_collections: list[list[Value]] = [[]]
    for piece in _PIECE.findall(text):
        if piece in "({":
            open_collections.append([])
        elif piece in ")}":
            items = open_collections.pop()
            open_collections[-1].append(tuple(items) if piece == ")" else frozenset(items))
        else:
            open_collections[-1].append(_simple_value(piece))
    return open_collections[0][0]


def _simple_value(text: str) -> Value:
    if text[0] == "<":
        return LogicTerm(text[1:-1])
    if text[0] in "'\"":
        return str(ast.literal_eval(text))
    if text[0] in "-0123456789":
        return int(Decimal(text))
    return _CONSTANTS.get(text, text)


def operator_of(kind: str, arity: int) -> str:
    """The operator of a FEATURE_LIST, TUPLE, CONCATENATION, SET or UNION."""
    return f"{kind}/{arity}"


@functools.lru_cache(maxsize=4096)
def logic_operator(written: str) -> tuple[str, tuple[str, ...]]:
    """The operator of a semantic term and its `?variables`. With none, it is the term's atom."""
    term = lambda_terms.parse(written)
    return f"<{lambda_terms.spell(term)}>", _variables(term)


def variables_of(operator: str) -> tuple[str, ...]:
    """The names of a semantic term's parts. NLTK's binding variables start with `@`."""
    return logic_operator(operator[1:-1])[1] if operator[0] == "<" else ()


def is_computed(operator: str) -> bool:
    """Whether the compound becomes an atom once its parts are atoms. A feature list never does."""
    return not operator.startswith(FEATURE_LIST)


def evaluate(operator: str, arguments: Sequence[str | None]) -> str | None:
    """The atom that a computed compound stands for, or None while a part is not an atom."""
    atoms = [argument for argument in arguments if argument is not None]
    if len(atoms) < len(arguments):
        return None
    if operator[0] == "<":
        return _evaluate_logic(operator, tuple(atoms))
    kind = operator.partition("/")[0]
    if kind in (CONCATENATION, UNION):
        opener = _NOTATIONS[kind].opener
        atoms = [item for text in atoms for item in (_items(text) if text[0] == opener else [text])]
    return _collection(TUPLE if kind in (TUPLE, CONCATENATION) else SET, atoms)


def show(text: str) -> str:
    """An atom as it is written in .fcfg."""
    return text


def show_compound(operator: str, shown_parts: Sequence[str]) -> str:
    """A compound as it is written in .fcfg, given how its parts are written."""
    if operator[0] == "<":
        return _show_logic(operator, shown_parts)
    opener, separator, closer = _NOTATIONS[operator.partition("/")[0]]
    inside = separator.join(shown_parts)
    if "+" in separator and len(shown_parts) == 1:
        inside += " +"
    return opener + inside + closer


def _collection(kind: str, atoms: list[str]) -> str:
    # EQUAL_ATOMS does not reach inside a collection, so each pair of twins has one text there.
    items = [_AS_NUMBER.get(text, text) for text in atoms]
    if kind == TUPLE:
        return f"({', '.join(items)})"
    return f"{{{', '.join(sorted(set(items))) or '/'}}}"


def _items(collection: str) -> list[str]:
    items, depth, start = [], 0, 0
    for piece in _PIECE.finditer(collection, 1, len(collection) - 1):
        if depth == 0:
            start = piece.start()
        depth += (piece[0] in "({") - (piece[0] in ")}")
        if depth == 0:
            items.append(collection[start : piece.end()])
    return items


def _variables(term: lambda_terms.Expression) -> tuple[str, ...]:
    return tuple(name for name in lambda_terms.free_names(term) if name[0] in "?@")


@functools.lru_cache(maxsize=4096)
def _evaluate_logic(operator: str, atoms: tuple[str, ...]) -> str:
    for text in atoms:
        if text[0] != "<":
            raise InputError(
                f"cannot put {text} into the semantic term {operator}",
                hint="A variable in a semantic term needs a value in angle brackets, like <john>.",
            )
    if not reduction.can_reduce():
        _warn_unreduced()
    return _filled(operator, atoms)


def _show_logic(operator: str, shown_parts: Sequence[str]) -> str:
    try:
        return _filled(operator, [f"<{p}>" if p.startswith("?") else p for p in shown_parts])
    except InputError:
        return operator


def _filled(operator: str, parts: Sequence[str]) -> str:
    """The term with those parts that are terms put in, and reduced if NLTK is there."""
    try:
        term = lambda_terms.parse(operator[1:-1])
        known = {
            variable: lambda_terms.parse(part[1:-1])
            for variable, part in zip(_variables(term), parts, strict=True)
            if part.startswith("<")
        }
        term = lambda_terms.substitute(term, known)
        if reduction.can_reduce():
            term = reduction.reduce(term)
        return f"<{lambda_terms.spell(term)}>"
    except RecursionError:
        raise InputError(
            f"the semantic term {operator} has grown too deep to reduce",
            hint="Parse a shorter sentence, or simplify the terms that fill it.",
        ) from None


@functools.cache
def _warn_unreduced() -> None:
    warning = CdlogicWarning(
        "semantic terms are left unreduced, because NLTK is not installed",
        hint="Install the extra `nltk`: pip install '.[nltk]' in cdlogic's folder.",
    )
    warnings.warn(warning, stacklevel=1)
