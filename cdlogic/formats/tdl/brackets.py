"""The brackets that are open at a point in a definition, and what to say when one goes wrong."""

import re
from typing import Final

from cdlogic.errors import InputError
from cdlogic.formats.tdl.scanner import HEAD, STRING
from cdlogic.source import Source
from cdlogic.structures.terms import Term

# A kind of bracket goes by the mark that closes it.
BODY: Final = "."
FEATURES: Final = "]"
ITEMS: Final = ">"
DIFFERENCE: Final = "!>"
ALTERNATIVES: Final = ")"

_OPENERS = {FEATURES: "[", ITEMS: "<", DIFFERENCE: "<!", ALTERNATIVES: "("}
_LIST_HINT = "Put a comma between the items of a list."
_SEPARATOR_HINTS = {
    BODY: "Join the parts of a definition with '&', and end it with a dot.",
    FEATURES: "Put a comma between features, and '&' between the parts of one value.",
    ITEMS: _LIST_HINT,
    DIFFERENCE: _LIST_HINT,
    ALTERNATIVES: "Put '|' between alternatives, and '&' between the parts of one.",
}
_SEPARATORS = {BODY: "&", FEATURES: ",", ITEMS: ",", DIFFERENCE: ",", ALTERNATIVES: "|"}
_FOUND = r"!>|\|\#|:[=<+]|:?[\w*+-]{1,40}|\S"
_NEXT_STATEMENT = r":[=<+]|:(?:begin|end|include)\b|\Z"


class Bracket:
    """An open bracket, or the body of the definition around them all."""

    __slots__ = ("at", "closer", "depth", "done", "has_tail", "name", "path", "start", "value")

    name: str
    """Of a disjunction."""
    start: int
    """Where the current alternative starts."""
    path: tuple[tuple[str, int], ...]
    """The current feature path, last feature first, each with its offset from `start`."""

    def __init__(self, closer: str, at: int, depth: int) -> None:
        self.closer = closer
        self.at = at
        self.depth = depth
        self.done: list[Term] = []  # the features, items or alternatives so far
        self.value: list[Term] = []  # the conjuncts of the one being read
        self.has_tail = False


def missing_separator(source: Source, stack: list[Bracket], end: int, at: int) -> InputError:
    """The error for what stands at `at`, after a value that ends at `end`."""
    closer = stack[-1].closer
    found = _found(source, at)
    if _starts_statement(source, at) or (closer != BODY and found == "."):
        return _unclosed(source, stack[-1], end)
    if misplaced := _misplaced(source, stack, at):
        return misplaced
    if stack[-1].has_tail:
        return source.error(at, f"expected '{closer}'", "The tail after '.' ends a list.")
    message = f"expected '{_SEPARATORS[closer]}' or '{closer}' before {_shown(found)}"
    return source.error(at, message, _SEPARATOR_HINTS[closer])


def missing_value(
    source: Source, stack: list[Bracket], at: int, what: str, hint: str
) -> InputError:
    """The error for what stands at `at`, where `what` should."""
    if stack[-1].closer != BODY and _starts_statement(source, at):
        return _unclosed(source, stack[-1], at)
    found = _found(source, at)
    if found == "^":
        return source.error(at, "this regular expression is not closed", "End it with '$'.")
    if found == "$":
        hint = "A named disjunction is written $name( a | b )."
    elif found == '"' and not re.compile(STRING, re.S).match(source.text, at):
        return unclosed_string(source, at)
    return source.error(at, f"expected {what} before {_shown(found)}", hint)


def unclosed_string(source: Source, at: int) -> InputError:
    """The error for a string that starts at `at` and has lost its closing quote."""
    return source.error(
        at, "this string is not closed", 'End it with a quote; write \\" for a quote inside it.'
    )


def _misplaced(source: Source, stack: list[Bracket], at: int) -> InputError | None:
    found = _found(source, at)
    if found in _OPENERS:
        if any(bracket.closer == found for bracket in stack) or (
            found == ITEMS and stack[-1].closer == DIFFERENCE
        ):
            return _unclosed(source, stack[-1], at)
        return source.error(
            at, f"this '{found}' closes nothing", f"Remove it, or add its '{_OPENERS[found]}'."
        )
    if found == ":where":
        return _unclosed(source, stack[-1], at)
    if found == "|":
        return source.error(
            at, "this '|' has no parentheses of its own", "Write a disjunction as ( a | b )."
        )
    return None


def _unclosed(source: Source, bracket: Bracket, end: int) -> InputError:
    if bracket.closer == BODY:
        return source.error(end, "this definition has no final dot", "End it with '.'.")
    return source.error(
        bracket.at,
        f"this '{_OPENERS[bracket.closer]}' is not closed",
        f"Add a '{bracket.closer}' by line {source.locate(end).line}.",
    )


def _starts_statement(source: Source, at: int) -> bool:
    if source.text.startswith((".", ")"), at):
        return False
    return bool(HEAD.match(source.text, at) or re.compile(_NEXT_STATEMENT).match(source.text, at))


def _found(source: Source, at: int) -> str:
    found = re.compile(_FOUND).match(source.text, at)
    return found[0] if found else ""


def _shown(found: str) -> str:
    return {"": "the end of the file", '"': "this string"}.get(found, f"'{found}'")
