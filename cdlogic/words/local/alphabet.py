"""Sorts words into the few kinds that a set of patterns can tell apart."""

from collections.abc import Sequence

import regex

from cdlogic.errors import LimitError
from cdlogic.words.local.patterns import (
    ONE,
    Field,
    Junction,
    SentenceBoundary,
    TestSubject,
    ValueTest,
    WordCondition,
    WordPattern,
    fold,
)
from cdlogic.words.tags import Tag, TagCase
from cdlogic.words.writing import plain

FieldValue = frozenset[str] | None
_FORM, _LEMMA = Field.FORM, Field.LEMMA
_MOST_SECONDS_FOR_A_FORM = 2.0
_LONGEST_UNTIMED = 16  # reading the clock takes longer than matching an ordinary word


class Symbol:
    """A case of a word, as the patterns see it.

    It has the mask of the positions that it fits, and the values that variables may take.
    """

    def __init__(self, positions: int, values: dict[TestSubject, FieldValue]) -> None:
        self.positions = positions
        self.values = values


class SymbolTable:
    """Turns words into symbols, by evaluating the conditions of all positions at once.

    Each distinct condition has a bit. Equal symbols are one object, until `forget`.
    """

    def __init__(self, positions: Sequence[WordPattern | SentenceBoundary]) -> None:
        self._tests: dict[TestSubject, dict[str | None, int]] = {}
        self._expressions: dict[TestSubject, list[tuple[regex.Pattern[str], int]]] = {}
        self._junctions: list[tuple[str, int, int]] = []
        self._bit_of: dict[object, int] = {}
        self._fitting: dict[int, int] = {}
        words = [each for each in positions if isinstance(each, WordPattern)]
        self._number([word.condition for word in words])
        for index, position in enumerate(positions):
            if isinstance(position, WordPattern):
                bit = self._bit_of[position.condition]
                self._fitting[bit] = self._fitting.get(bit, 0) | ONE << index
        self._linked = tuple({link.subject for word in words for link in word.links})
        self._links_text = any(isinstance(subject, Field) for subject in self._linked)
        subjects = [*self._tests, *self._expressions, *self._linked]
        self.paths = frozenset(subject for subject in subjects if isinstance(subject, str))
        self.forget()

    def forget(self) -> None:
        """Empties the memo tables."""
        self._forms: dict[str, int] = {}
        self._cases: dict[Tag | None, list[tuple[int, TagCase]]] = {}
        self._positions: dict[int, int] = {}
        self._symbols: dict[tuple[int, tuple[FieldValue, ...]], Symbol] = {}
        self._spelled: dict[tuple[int, Tag | None], tuple[Symbol, ...]] = {}

    @property
    def remembered(self) -> int:
        """The size of the memo tables."""
        return len(self._forms) + len(self._cases) + len(self._symbols) + len(self._spelled)

    def _number(self, conditions: list[WordCondition]) -> None:
        """Parts come before the whole, so that one pass evaluates them all."""
        bit_of = self._bit_of
        count = 0
        while conditions:
            condition = conditions.pop()
            if condition in bit_of:
                continue
            bit = ONE << count
            if isinstance(condition, ValueTest):
                subject, value = condition
                if value is None or isinstance(value, str):
                    self._note(subject, value, bit)
                else:
                    self._expressions.setdefault(subject, []).append((value, bit))
            elif condition.holds == "any" and (listed := _listed(condition)):
                # Words that are only in the same lists are then alike.
                for subject, value in listed:
                    self._note(subject, value, bit)
            elif waiting := [part for part in condition.parts if part not in bit_of]:
                conditions += [condition, *waiting]
                continue
            else:
                key = condition.holds, sum({bit_of[part] for part in condition.parts})
                if key in bit_of:
                    bit_of[condition] = bit_of[key]
                    continue
                bit_of[key] = bit
                self._junctions.append((*key, bit))
            bit_of[condition] = bit
            count += 1

    def _note(self, subject: TestSubject, value: str | None, bit: int) -> None:
        tests = self._tests.setdefault(subject, {})
        tests[value] = tests.get(value, 0) | bit

    def symbols(self, form: str, lemma: str | None, tag: Tag | None) -> tuple[Symbol, ...]:
        """A word's symbol for each of its tag's `cases(paths)`. Without a tag it has one."""
        truths = self._forms.get(form)
        if truths is None:
            truths = self._forms[form] = self._passed(_FORM, form)
        if lemma is not None:
            truths |= self._passed(_LEMMA, lemma)
        if self._links_text:
            text: dict[TestSubject, FieldValue] = {
                _FORM: frozenset([fold(_FORM, form)]),
                _LEMMA: None if lemma is None else frozenset([fold(_LEMMA, lemma)]),
            }
            return self._spell(truths, tag, text)
        symbols = self._spelled.get((truths, tag))
        if symbols is None:
            symbols = self._spelled[truths, tag] = self._spell(truths, tag, {})
        return symbols

    def _spell(
        self, truths: int, tag: Tag | None, text: dict[TestSubject, FieldValue]
    ) -> tuple[Symbol, ...]:
        symbols = []
        for more, case in self._cases_of(tag):
            values = [case.get(s) if isinstance(s, str) else text[s] for s in self._linked]
            key = self._fitted(truths | more), tuple(values)
            if key not in self._symbols:
                self._symbols[key] = Symbol(key[0], dict(zip(self._linked, values, strict=True)))
            symbols.append(self._symbols[key])
        return tuple(symbols)

    def _cases_of(self, tag: Tag | None) -> list[tuple[int, TagCase]]:
        if tag not in self._cases:
            cases = []
            for case in [{}] if tag is None else tag.cases(self.paths):
                truths = 0
                for path, values in case.items():
                    truths |= self._tests.get(path, {}).get(None, 0)
                    for value in values:
                        truths |= self._passed(path, value)
                cases.append((truths, case))
            self._cases[tag] = cases
        return self._cases[tag]

    def _passed(self, subject: TestSubject, value: str) -> int:
        truths = 0
        spelling = plain(value) if subject is _FORM or subject is _LEMMA else value
        if tests := self._tests.get(subject):
            key = spelling.lower() if subject is _FORM else spelling
            truths = tests.get(key, 0) | tests.get(None, 0)
        for expression, bit in self._expressions.get(subject, ()):
            if _matches(expression, value) or (
                spelling != value and _matches(expression, spelling)
            ):
                truths |= bit
        return truths

    def _fitted(self, tests: int) -> int:
        positions = self._positions.get(tests)
        if positions is None:
            truths = tests
            for holds, parts, bit in self._junctions:
                met = truths & parts
                if met == parts if holds == "all" else met if holds == "any" else not met:
                    truths |= bit
            positions = 0
            for bit, mask in self._fitting.items():
                if truths & bit:
                    positions |= mask
            self._positions[tests] = positions
        return positions


def _matches(expression: "regex.Pattern[str]", text: str) -> bool:
    timeout = _MOST_SECONDS_FOR_A_FORM if len(text) > _LONGEST_UNTIMED else None
    try:
        # By position, which is faster: the whole text, not concurrent, not partial.
        return expression.fullmatch(text, None, None, False, False, timeout) is not None
    except TimeoutError:
        raise LimitError(
            f"/{expression.pattern}/ takes too long on '{text[:40]}'",
            hint="Write it without a repetition inside a repetition.",
        ) from None


def _listed(junction: Junction) -> list[tuple[TestSubject, str]]:
    """Its parts, if they are all tests for a plain value."""
    tests = [part for part in junction.parts if isinstance(part, ValueTest)]
    listed = [(subject, value) for subject, value in tests if isinstance(value, str)]
    return listed if len(listed) == len(junction.parts) else []
