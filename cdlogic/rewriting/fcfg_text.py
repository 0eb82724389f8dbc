"""Writes terms as .fcfg."""

import re
from collections.abc import Sequence

from cdlogic.structures import values
from cdlogic.structures.terms import (
    AND,
    CATEGORY,
    CHOICE,
    COMPOUND,
    FEATURE,
    LITERAL,
    SLASH,
    TAG,
    Term,
)

_NAME = re.compile(r"[\w-]+")
_SIGNS = {"True": "+", "False": "-"}


def is_mark(term: Term) -> bool:
    """Whether this is a re-entrance mark, which the reader calls `number@scope`."""
    return term.kind == TAG and term.text[0] != "?"


def production(mother: Term, daughters: Sequence[Term]) -> str:
    """A production as a line, without controls."""
    return f"{symbol(mother)} -> {' '.join(map(symbol, daughters))}".rstrip()


def symbol(term: Term) -> str:
    """A mother or a daughter as text: a category, or a word in quotes."""
    if term.kind == LITERAL:
        return f'"{term.text}"' if "'" in term.text else f"'{term.text}'"
    return _structure(term, needs_brackets=False)


def value(term: Term) -> str:
    """A term as the value of a feature."""
    if term.kind == AND:
        return _structure(term, needs_brackets=True)
    if term.kind == CHOICE:
        alternatives = " | ".join(value(alternative.parts[0]) for alternative in term.parts)
        return f"{'$' if term.text else ''}{term.text}({alternatives})"
    if term.kind == COMPOUND and term.text[0] != "<":
        return values.show_compound(term.text, [value(part) for part in term.parts])
    return f"->{_mark(term)}" if is_mark(term) else term.text


def _mark(term: Term) -> str:
    return f"({term.text.partition('@')[0]})"


def _structure(term: Term, needs_brackets: bool) -> str:
    mark = "".join(_mark(part) for part in term.parts if part.kind == TAG)
    category = slash = ""
    features = []
    for part in term.parts:
        if part.kind == COMPOUND:
            return mark + value(part)
        if part.kind != FEATURE:
            continue
        if part.text == CATEGORY and not category and (name := _category(part.parts[0])):
            category = name
        elif part.text == SLASH and part.parts[0].kind == AND:
            slash = f"/{_structure(part.parts[0], needs_brackets=False)}"
        else:
            features.append(_feature(part.text, part.parts[0]))
    brackets = f"[{', '.join(features)}]" if features or needs_brackets or not category else ""
    return f"{mark}{category}{brackets}{slash}"


def _category(term: Term) -> str | None:
    if term.kind == TAG and not is_mark(term):
        return term.text
    name = values.python_value(term.text) if term.kind == LITERAL else None
    return name if isinstance(name, str) and _NAME.fullmatch(name) else None


def _feature(name: str, term: Term) -> str:
    if term.kind == LITERAL and term.text in _SIGNS:
        return _SIGNS[term.text] + name
    return name + ("" if is_mark(term) else "=") + value(term)


def repeated_feature(*symbols: Term) -> Term | None:
    """A feature that is written twice in one pair of brackets, which NLTK refuses."""
    for term in (term for each in symbols for term in each.walk() if term.kind == AND):
        seen = set()
        for part in term.parts:
            if part.kind == FEATURE:
                if part.text in seen:
                    return part
                seen.add(part.text)
    return None
