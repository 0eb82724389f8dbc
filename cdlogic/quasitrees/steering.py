"""What is required and forbidden of words' levels, as the parser obeys it.

The lexical and phrasal levels are known from the word, so the cases that fail them never reach the
chart. The propositional level is known only when a phrase takes the word's projection. Until then
the phrases that the word heads carry its tests in their *mark*, and a step that fails one is not
taken.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from cdlogic.forest.levels import PROPOSITIONAL, WordKey, word_key
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import Rule
from cdlogic.logic.formula import Context
from cdlogic.quasitrees.levels import Levels, Standing, WordCase
from cdlogic.quasitrees.model import LevelNode, Restriction

_Tests = frozenset[tuple[LevelNode, bool]]
_NO_TESTS: _Tests = frozenset()
_FAILS = -1


class _Mark(NamedTuple):
    """What steering knows of a phrase or an unfinished rule: its standing, and pending tests.

    `on_taker` are tests for the phrase that will take this projection. A rule has `found` daughters
    so far. It has its mother's standing once that is known, and until then the tests `on_mother`
    wait.
    """

    standing: Standing | None
    on_taker: _Tests
    rule: Rule | None = None
    found: int = 0
    on_mother: _Tests = _NO_TESTS


class Steering:
    """Makes the parse of one sentence obey restrictions on its words' levels.

    `words` filters the chart's input. If `marks_phrases`, the chart also asks `start`, `after` and
    `accepts`, which know marks by number. `alive` has, by word, the keys of the options that
    propagation left.
    """

    def __init__(
        self,
        levels: Levels,
        restrictions: Iterable[Restriction],
        alive: dict[WordKey, set[object]] | None,
    ) -> None:
        self._levels = levels
        self._alive = alive
        self._restrictions: dict[WordKey, list[Restriction]] = defaultdict(list)
        self.marks_phrases = False
        for each in restrictions:
            self._restrictions[word_key(each.slot.tokens)].append(each)
            self.marks_phrases |= each.level == PROPOSITIONAL
        self._numbers: dict[_Mark, int] = {}
        self._marks: list[_Mark] = []
        self._steps: dict[tuple[int, int], int] = {}

    def words(
        self, lookups: list[Lookup], narrowed: Callable[[Word, tuple[Context, ...]], list[Word]]
    ) -> list[Lookup]:
        """The lookups with only the cases that are allowed, and split so that each has one mark."""
        kept = []
        for lookup in lookups:
            by_mark: dict[int, list[Word]] = defaultdict(list)
            for word in lookup.words:
                cases = self._levels.cases(word.edge.value)
                marks = [
                    (case.context, self._mark_of(word_key(lookup.tokens), case)) for case in cases
                ]
                for mark in dict.fromkeys(mark for _, mark in marks if mark != _FAILS):
                    others = tuple(context for context, each in marks if each != mark)
                    by_mark[mark] += narrowed(word, others) if others else [word]
            span = lookup.start, lookup.end
            kept += [Lookup(*span, lookup.tokens, each, mark) for mark, each in by_mark.items()]
        return kept

    def _mark_of(self, word: WordKey, case: WordCase) -> int:
        if self._alive is not None and case.key not in self._alive[word]:
            return _FAILS
        nodes, tests = (case.lexical, case.standing.name), set()
        for each in self._restrictions[word]:
            if each.level == PROPOSITIONAL:
                tests.add((each.node, each.wanted))
            elif (nodes[each.level] == each.node) != each.wanted:
                return _FAILS
        return self._number(_Mark(case.standing, frozenset(tests))) if self.marks_phrases else 0

    def of_empty(self, words: list[Word]) -> dict[int, list[Word]]:
        """The phrases of the productions that have no daughter, by mark."""
        by_mark: dict[int, list[Word]] = defaultdict(list)
        for word in words:
            standing = self._levels.cases(word.edge.value)[0].standing
            by_mark[self._number(_Mark(standing, _NO_TESTS))].append(word)
        return by_mark

    def start(self, rule: Rule) -> int:
        """The mark of a rule before its first daughter."""
        return self._number(_Mark(None, _NO_TESTS, rule))

    def after(self, active: int, passive: int) -> int:
        """The mark of a rule once it has taken a daughter, or -1 if that is ruled out."""
        if (active, passive) not in self._steps:
            mark = self._after(self._marks[active], self._marks[passive])
            self._steps[active, passive] = _FAILS if mark is None else self._number(mark)
        return self._steps[active, passive]

    def _after(self, active: _Mark, daughter: _Mark) -> _Mark | None:
        mother, on_taker, rule, found, on_mother = active
        assert rule and daughter.standing
        projects = False
        if found == self._levels.source(rule):
            mother = self._levels.mother(rule, daughter.standing)
            if mother is None:
                return None
            projects = self._levels.projects(rule, daughter.standing, mother)
        if projects:
            on_taker = daughter.on_taker
        else:
            on_mother |= daughter.on_taker
        if mother is not None:
            if not _passes(mother, on_mother):
                return None
            on_mother = _NO_TESTS
        if found + 1 == rule.arity:
            return _Mark(mother, on_taker)
        return _Mark(mother, on_taker, rule, found + 1, on_mother)

    def accepts(self, root: int) -> bool:
        """Whether a phrase with this mark passes its pending tests as the top of a tree."""
        standing, tests, *_ = self._marks[root]
        return standing is not None and _passes(standing, tests)

    def _number(self, mark: _Mark) -> int:
        if mark not in self._numbers:
            self._numbers[mark] = len(self._marks)
            self._marks.append(mark)
        return self._numbers[mark]


def _passes(taker: Standing, tests: _Tests) -> bool:
    return all((taker.name == node) == wanted for node, wanted in tests)
