"""Reads one bracketed structure, with its category, its slash and its disjunctions.

The methods that read nested values are generators: one yields the reader of an inner value and is
sent that value. `read_structure` keeps the stack, so that depth is bounded by the limit alone.
"""

import re
from collections.abc import Callable, Generator
from typing import TypeAlias

from cdlogic.errors import InputError
from cdlogic.formats.fcfg.atoms import read_atom
from cdlogic.formats.fcfg.cursor import Cursor, joined
from cdlogic.structures import values
from cdlogic.structures.terms import (
    ALTERNATIVE,
    AND,
    CATEGORY,
    CHOICE,
    COMPOUND,
    FEATURE,
    LITERAL,
    SLASH,
    SLASHED,
    TAG,
    TYPE,
    UNSLASHED,
    Term,
)

_Reading: TypeAlias = Generator["_Reading", Term, Term]

_NAME = r"""[^\s()<>"'\-=\[\],]++"""
_MARK = re.compile(r"\((\d+)\)\s*")
_HEAD = re.compile(r"(?:\((\d+)\)\s*)?(\??[\w-]+)?(\[)?")
_BRACKETED = re.compile(r"(?:\(\d+\)\s*)?(?:\??[\w-]++)?\[")
_STARTS_WITH_FEATURE = re.compile(rf"\s*(?:[+-]?{_NAME}\s*(?:=|->)|[+-]\s*[+-]?{_NAME}|\])")
_FEATURE = re.compile(rf"([+-]?)({_NAME})")
# Nearly every feature of a real grammar is a boolean, a symbol or a variable: one match reads it.
_PLAIN_FEATURE = re.compile(
    rf"\s*+([+-]?+)(?!\*)({_NAME})"
    r"(?:\s*+=\s*+(\??[A-Za-z_][A-Za-z0-9_]*+|0|[1-9][0-9]*+))?+\s*+(?:,|(?=\]))"
)
_ARROW = re.compile(r"\s*->\s*")
_CHOICE_NAME = re.compile(r"\$([\w-]+)\s*(?=\()")
_EMPTY = {"(": re.compile(r"\s*/?\s*\)"), "{": re.compile(r"\s*/?\s*\}")}
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
_TRUTH = {"+": values.atom(True), "-": values.atom(False)}
_FEATURE_HINT = "Write features as [NUM=sg, +AUX, AGR=[PER=3]], with '=' and commas."
_BAR_HINT = "A disjunction is a whole value in parentheses of its own: [CASE=(nom | acc)]."

# Skips the Python-level constructor of a named tuple, in the one loop where that shows.
_new = tuple.__new__


def read_structure(cursor: Cursor, scope: int) -> Term:
    """The structure, feature list or disjunction of them that comes next.

    Its re-entrance marks are kept apart from those of any other `scope`.
    """
    stack = [_BracketReader(cursor, scope).structure()]
    inner: Term | None = None
    while True:
        try:
            stack.append(next(stack[-1]) if inner is None else stack[-1].send(inner))
        except StopIteration as finished:
            stack.pop()
            term: Term = finished.value
            if not stack:
                return term
            inner = term
        else:
            inner = None
            if len(stack) > cursor.nesting:
                raise cursor.too_deep(cursor.position)


class _BracketReader:
    """Reads one category, and keeps track of the re-entrance marks that it has defined."""

    def __init__(self, cursor: Cursor, scope: int) -> None:
        self._cursor = cursor
        self._scope = scope
        self._marks: set[str] = set()

    def structure(self) -> _Reading:
        """Reads where a bare name is a category: at the top, and after a slash."""
        cursor = self._cursor
        first = cursor.peek()
        at = cursor.position
        if first == "$" or (first == "(" and not cursor.match(_MARK)):
            return (yield from self._choice(self._inner_structure))
        head = cursor.take(_HEAD)
        assert head
        mark, category, bracket = head.groups()
        if not category and not bracket:
            raise cursor.expected("a category or '['", "Write one as NP, NP[NUM=sg] or [NUM=sg].")
        tags = (self._define(mark, at),) if mark else ()
        if not category and not cursor.match(_STARTS_WITH_FEATURE):
            items = yield from self._list(at, head.start(3))
            return Term(AND, "", (items, *tags), at) if tags else items
        features: list[Term] = []
        special: list[Term] = []
        if category:
            kind, text = (TAG, category) if category[0] == "?" else (LITERAL, values.atom(category))
            special.append(Term(FEATURE, CATEGORY, (Term(kind, text, (), head.start(2)),), at))
        if bracket:
            yield from self._features(head.start(3), features, special)
        if cursor.skip("/"):
            # As in NLTK, this slash replaces one that was written out in the brackets.
            special = [feature for feature in special if feature.text != SLASH]
            slash_at = cursor.position - 1
            special.append(Term(FEATURE, SLASH, ((yield self.structure()),), slash_at))
        return _assemble(special, features, tags, at)

    def _inner_structure(self) -> _Reading:
        return (yield self.structure())

    def _value(self) -> _Reading:
        cursor = self._cursor
        first = cursor.peek()
        if cursor.match(_BRACKETED):
            return (yield self.structure())
        if first == "$":
            return (yield self._choice(self._value))
        if first in _EMPTY:
            return (yield self._collection(first))
        return read_atom(cursor)

    def _value_or_reference(self, read_value: Callable[[], _Reading]) -> _Reading:
        return self._reference() if self._cursor.take(_ARROW) else (yield from read_value())

    def _features(
        self, opened_at: int, features: list[Term], special: list[Term]
    ) -> Generator[_Reading, Term, None]:
        cursor = self._cursor
        while True:
            self._plain_features(features)
            if cursor.skip("]"):
                return
            if not cursor.peek():
                raise self._unclosed(opened_at)
            feature = yield from self._feature()
            (special if feature.text in (CATEGORY, SLASH) else features).append(feature)
            self._end_item(opened_at)

    def _plain_features(self, features: list[Term]) -> None:
        cursor = self._cursor
        text, position, stop = cursor.text, cursor.position, cursor.stop
        while match := _PLAIN_FEATURE.match(text, position, stop):
            sign, name, word = match.groups()
            if word and not sign:
                at = match.start(2)
                value = _new(Term, (TAG if word[0] == "?" else LITERAL, word, (), match.start(3)))
            elif sign and not word:
                at = match.start(1)
                value = _new(Term, (LITERAL, _TRUTH[sign], (), at))
            else:
                break
            features.append(_new(Term, (FEATURE, name, (value,), at)))
            position = match.end()
        cursor.position = position

    def _feature(self) -> _Reading:
        cursor = self._cursor
        at = cursor.position
        match = cursor.take(_FEATURE)
        if not match:
            raise cursor.expected("a feature or ']'", _FEATURE_HINT)
        sign, name = match.groups()
        if name[0] == name[-1] == "*" and name not in (CATEGORY, SLASH):
            hint = f"Only {CATEGORY} and {SLASH} are written between stars."
            raise cursor.source.error(at, f"unknown special feature {name}", hint)
        if sign:
            value = Term(LITERAL, _TRUTH[sign], (), at)
        elif cursor.take(_ARROW):
            value = self._reference()
        elif cursor.skip("="):
            value = yield from (self._inner_structure() if name == SLASH else self._value())
        elif cursor.peek() == "-":
            raise cursor.expected(f"'=' after {name}", "A feature's name has no '-': use '_'.")
        else:
            raise cursor.expected(f"'=' after {name}", _FEATURE_HINT)
        return Term(FEATURE, name, (value,), at)

    def _list(self, at: int, opened_at: int) -> _Reading:
        items = []
        while not self._cursor.skip("]"):
            if not self._cursor.peek():
                raise self._unclosed(opened_at)
            items.append((yield from self._value_or_reference(self._value)))
            self._end_item(opened_at)
        return Term(COMPOUND, values.operator_of(values.FEATURE_LIST, len(items)), tuple(items), at)

    def _end_item(self, opened_at: int) -> None:
        if not self._cursor.skip(",") and self._cursor.peek() != "]":
            raise self._misplaced(opened_at, "',' or ']'", _FEATURE_HINT)

    def _collection(self, opener: str) -> _Reading:
        """A tuple or a set, or a disjunction if a bar follows the first value in parentheses."""
        cursor = self._cursor
        at, closer = cursor.position, _CLOSERS[opener]
        cursor.position += 1
        items: list[Term] = []
        is_sum = False
        while not (cursor.skip(closer) if items else cursor.take(_EMPTY[opener])):
            if not cursor.peek():
                raise self._unclosed(at)
            if opener == "(" and not items:
                marks = set(self._marks)
                first = yield from self._alternative(self._value)
                if cursor.peek() == "|":
                    return (yield from self._alternatives(self._value, "", at, at, first, marks))
                items.append(first.parts[0])
            else:
                items.append((yield from self._value()))
            if cursor.skip("+"):
                is_sum = True
            elif not cursor.skip(",") and cursor.peek() != closer:
                hint = f"Separate the items with commas and end them with '{closer}'."
                raise self._misplaced(at, f"',', '+' or '{closer}'", hint)
        return _collection_term(opener, is_sum, items, at)

    def _choice(self, read_value: Callable[[], _Reading]) -> _Reading:
        cursor = self._cursor
        at = cursor.position
        named = cursor.take(_CHOICE_NAME)
        opened_at, marks = cursor.position, set(self._marks)
        if not cursor.skip("("):
            hint = "Write a named disjunction as $name(a | b), and a variable as ?name."
            raise cursor.source.error(at, "expected a name and '(' after '$'", hint)
        first = yield from self._alternative(read_value)
        if cursor.peek() != "|":
            raise self._misplaced(opened_at, "'|'", "A disjunction has two alternatives or more.")
        name = named[1] if named else ""
        return (yield from self._alternatives(read_value, name, at, opened_at, first, marks))

    def _alternatives(
        self,
        read_value: Callable[[], _Reading],
        name: str,
        at: int,
        opened_at: int,
        first: Term,
        marks_before: set[str],
    ) -> _Reading:
        alternatives, marks_after = [first], self._marks
        while self._cursor.skip("|"):
            # Alternatives exclude each other, so each may define the same mark.
            self._marks = set(marks_before)
            alternatives.append((yield from self._alternative(read_value)))
            marks_after |= self._marks
        self._marks = marks_after
        if not self._cursor.skip(")"):
            raise self._misplaced(opened_at, "'|' or ')'", _BAR_HINT)
        return Term(CHOICE, name, tuple(alternatives), at)

    def _alternative(self, read_value: Callable[[], _Reading]) -> _Reading:
        cursor = self._cursor
        cursor.peek()
        at = cursor.position
        value = yield from self._value_or_reference(read_value)
        return Term(ALTERNATIVE, joined(cursor.text[at : cursor.position].strip()), (value,), at)

    def _define(self, mark: str, at: int) -> Term:
        if mark in self._marks:
            hint = f"Point back to the first with ->({mark}), or use another number."
            raise self._cursor.source.error(at, f"the mark ({mark}) is defined twice", hint)
        self._marks.add(mark)
        return self._tag(mark, at)

    def _reference(self) -> Term:
        cursor = self._cursor
        at = cursor.position
        mark = cursor.take(_MARK)
        if not mark:
            hint = "Point to a marked structure as F->(1); or is a ']' missing before the arrow?"
            raise cursor.expected("a mark such as (1) after '->'", hint)
        if mark[1] not in self._marks:
            hint = "A mark comes before its uses, in the same category. A ?variable spans a rule."
            raise cursor.source.error(at, f"the mark ({mark[1]}) is not defined", hint)
        return self._tag(mark[1], at)

    def _tag(self, mark: str, at: int) -> Term:
        return Term(TAG, f"{mark}@{self._scope}", (), at)

    def _misplaced(self, opened_at: int, expected: str, hint: str) -> InputError:
        found = self._cursor.peek()
        if found in ("", ")", "]", "}") or self._cursor.match(_ARROW):
            if found != _CLOSERS[self._cursor.text[opened_at]]:
                return self._unclosed(opened_at)
        elif found == "|":
            hint = _BAR_HINT
        return self._cursor.expected(expected, hint)

    def _unclosed(self, opened_at: int) -> InputError:
        opener = self._cursor.text[opened_at]
        hint = f"Close it with '{_CLOSERS[opener]}'. To continue a rule, end its line with \\."
        return self._cursor.source.error(opened_at, f"this '{opener}' is never closed", hint)


def _assemble(special: list[Term], features: list[Term], tags: tuple[Term, ...], at: int) -> Term:
    categories = [feature for feature in special if feature.text == CATEGORY]
    slashes = [f for f in special if f.text == SLASH and f.parts[0][:2] != (LITERAL, _TRUTH["-"])]
    parts = [Term(TYPE, SLASHED if slashes else UNSLASHED, (), at), *categories, *features]
    if slashes and len(categories) + len(slashes) < len(special):
        parts.append(Term(TYPE, UNSLASHED, (), at))  # both `-*slash*` and a slash: they clash
    return Term(AND, "", (*parts, *slashes, *tags), at)


def _collection_term(opener: str, is_sum: bool, items: list[Term], at: int) -> Term:
    if is_sum and len(items) == 1 and items[0].kind == TAG:
        return items[0]
    plain, summed = (
        (values.TUPLE, values.CONCATENATION) if opener == "(" else (values.SET, values.UNION)
    )
    operator = values.operator_of(summed if is_sum else plain, len(items))
    ground = values.evaluate(operator, [i.text if i.kind == LITERAL else None for i in items])
    return Term(LITERAL, ground, (), at) if ground else Term(COMPOUND, operator, tuple(items), at)
