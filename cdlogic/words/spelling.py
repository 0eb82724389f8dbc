"""From a word to the stems that it could be a form of, and back, as ACE spells them.

Many rules share one spelling, so the chains of rules behind a word can be exponentially many
while the strings along them stay few. A word is therefore analysed into a graph of strings,
through which the parser applies rules forward from each stem that the lexicon knows.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from cdlogic.source import normalize, small_letters
from cdlogic.words.marks import LooseMarks
from cdlogic.words.patterns import Affix, AffixPattern, LetterSet, outer_letters, rewrite

__all__ = ["Affix", "AffixPattern", "IrregularForm", "LetterSet", "Speller"]

_NO_CHANGE = Affix(False, (((), ()),))


class IrregularForm(NamedTuple):
    """A line of a table of irregular forms, such as `ate past-rule eat`.

    `rule` turns `stem` into `form`, and no longer into what its patterns would give.
    """

    form: str
    rule: str
    stem: str


class _EdgeIndex:
    """The patterns for one edge of the word, found by the outer letters of their surface side."""

    def __init__(self, affixes: dict[str, Affix], is_prefix: bool) -> None:
        self._is_prefix = is_prefix
        self._rules: dict[str, dict[tuple[AffixPattern, AffixPattern], list[str]]] = {}
        for rule, affix in affixes.items():
            if affix.is_prefix == is_prefix:
                for pair in affix.patterns:
                    pairs = self._rules.setdefault(outer_letters(pair[1], is_prefix), {})
                    pairs.setdefault(pair, []).append(rule)
        self._lengths = sorted(set(map(len, self._rules)))

    def undo(self, form: str) -> Iterator[tuple[str, list[str]]]:
        """Each stem that a pattern turns into `form`, with the rules that have that pattern."""
        for length in self._lengths:
            if length > len(form):
                break
            pairs = self._rules.get(
                form[:length] if self._is_prefix else form[len(form) - length :]
            )
            if pairs:
                for (stem_side, surface_side), rules in pairs.items():
                    for stem in rewrite(form, surface_side, stem_side, self._is_prefix):
                        yield stem, rules


class Speller:
    """Runs a grammar's affix rules on strings: back from a word to its stems, or forward.

    Rules go by name. `most_rules` is ACE's `ortho-max-rules`. ACE gives a chain up as soon as it
    has that many rules, so the `longest_chain` that it accepts is one shorter.
    """

    def __init__(
        self, affixes: dict[str, Affix], irregular_forms: list[IrregularForm], most_rules: int
    ) -> None:
        self._affixes = dict(affixes)
        # Both tables hold only strings, so that a cached copy is ready as soon as it is read.
        self._irregular_form: dict[str, dict[str, str]] = {}  # rule -> stem -> its first form
        self._irregular_stems: dict[str, list[str]] = {}  # form -> rule, stem, rule, stem...
        for form, rule, stem in irregular_forms:
            self._affixes.setdefault(rule, _NO_CHANGE)
            self._irregular_form.setdefault(rule, {}).setdefault(stem, form)
            self._irregular_stems.setdefault(form, []).extend((rule, stem))
        self._marks = marks = LooseMarks(self._affixes.values())
        self._spread = (
            {rule: marks.spread_affix(each) for rule, each in self._affixes.items()}
            if marks
            else {}
        )
        tables = (self._affixes, self._spread) if marks else (self._affixes,)
        self._edges = [_EdgeIndex(table, side) for table in tables for side in (True, False)]
        self.most_rules = most_rules
        self.longest_chain = max(0, most_rules - 1)
        self.rules = frozenset(self._affixes)

    def is_prefix(self, rule: str) -> bool:
        return self._affixes[rule].is_prefix

    def analyse(self, word: str) -> dict[str, dict[str, set[str]]]:
        """For each string behind the word: rule -> the strings it leads to, towards the word.

        The strings are in lower case, include the word, and may be empty. Each is at most
        `longest_chain` rules from the word by its shortest path. Other paths may be longer, and
        a rule that changes nothing is a loop, so whoever walks the graph must count steps.
        """
        frontier = [small_letters(word)]
        graph: dict[str, dict[str, set[str]]] = {frontier[0]: {}}
        for _ in range(self.longest_chain):
            forms, frontier = frontier, []
            for form in forms:
                for rule, stem in self._undo_one_rule(form):
                    if stem not in graph:
                        graph[stem] = {}
                        frontier.append(stem)
                    graph[stem].setdefault(rule, set()).add(form)
            if not frontier:
                break
        return graph

    def _undo_one_rule(self, form: str) -> Iterator[tuple[str, str]]:
        listed = self._irregular_stems.get(form)
        if listed:
            yield from zip(listed[::2], map(small_letters, listed[1::2]), strict=True)
        # Every pattern that fits counts, even where a later one would win going forward.
        marks = self._marks
        for edge, written in product(self._edges, marks.ways_to_write(form)):
            for stem, rules in edge.undo(written):
                stem = normalize(stem) if marks else stem
                for rule in rules:
                    if stem not in self._irregular_form.get(rule, ()):
                        yield rule, stem

    def inflect(self, rule: str, stem: str) -> str | None:
        """What a rule makes of a stem, or None if no pattern fits.

        That is its first irregular form, or else the result of the last pattern that fits.
        """
        irregular = self._irregular_form.get(rule, {}).get(stem)
        if irregular is not None:
            return irregular
        is_prefix, patterns = self._affixes[rule]
        ways = self._marks.ways_to_write(stem)
        spread = self._spread[rule].patterns if self._marks else patterns
        for pairs in zip(reversed(patterns), reversed(spread), strict=True):
            for (stem_side, surface_side), written in product(dict.fromkeys(pairs), ways):
                for form in rewrite(written, stem_side, surface_side, is_prefix):
                    return normalize(form)
        return None if patterns else stem

    def to_data(self) -> dict[str, Any]:
        """Plain data that JSON can hold, for `from_data`."""
        numbers: dict[LetterSet, int] = {}

        def plain(pattern: AffixPattern) -> list[str | int]:
            return [
                item if isinstance(item, str) else numbers.setdefault(item, len(numbers))
                for item in pattern
            ]

        affixes = {
            rule: [is_prefix, [[plain(stem), plain(surface)] for stem, surface in patterns]]
            for rule, (is_prefix, patterns) in self._affixes.items()
        }
        return {
            "affixes": affixes,
            "letter_sets": [[name, sorted(letters), bound] for name, letters, bound in numbers],
            "irregular_form": self._irregular_form,
            "irregular_stems": self._irregular_stems,
            "most_rules": self.most_rules,
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Speller":
        """The speller that `to_data` described."""
        sets = [
            LetterSet(name, frozenset(letters), bound)
            for name, letters, bound in data["letter_sets"]
        ]

        def pattern(items: list[str | int]) -> AffixPattern:
            return tuple(item if isinstance(item, str) else sets[item] for item in items)

        affixes = {
            rule: Affix(is_prefix, tuple((pattern(old), pattern(new)) for old, new in pairs))
            for rule, (is_prefix, pairs) in data["affixes"].items()
        }
        speller = cls(affixes, [], data["most_rules"])
        speller._irregular_form = data["irregular_form"]
        speller._irregular_stems = data["irregular_stems"]
        return speller
