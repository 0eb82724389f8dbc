"""The reading that a user has in mind, as demands that a chart can check on each phrase."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from cdlogic.forest import facts
from cdlogic.forest.facts import Fact
from cdlogic.forest.placed import Span
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.structures.workspace import MISSING, Workspace

_BY_NAME = (facts.USE, facts.ENTRY, facts.UNARY, facts.SPLIT, facts.VALUE)
_BY_VALUE = (facts.PHRASE, facts.CATEGORY, facts.FEATURE)
# Those that say no more than the chart can see. Of the others it checks a part, if they are wanted.
_WHOLE = (facts.USE, facts.ENTRY, facts.UNARY, facts.PHRASE, facts.FEATURE)


class Wanted(NamedTuple):
    """Facts that the reading has, facts that it lacks, and the root that accepts it."""

    having: tuple[Fact, ...] = ()
    lacking: tuple[Fact, ...] = ()
    root: str | None = None


class Checklist:
    """The facts of a `Wanted` as bits, and the spans that must be phrases: its *brackets*."""

    def __init__(self, grammar: CompiledGrammar, wanted: Wanted, last: int) -> None:
        self.last = last
        self._grammar = grammar
        self._labeller = Labeller(grammar)
        self._space = Workspace(grammar.hierarchy)
        self.brackets: set[Span] = set()
        self._names: dict[tuple[Span | None, str], int] = defaultdict(int)
        self._tests: dict[Span, list[tuple[Fact, int]]] = defaultdict(list)
        self._due: dict[Span | None, int] = defaultdict(int)
        self._barred = 0
        barred = [fact for fact in wanted.lacking if fact.kind in _WHOLE and not fact.address]
        for index, fact in enumerate([*wanted.having, *barred]):
            span, bit = None if fact.kind == facts.USE else (fact.start, fact.end), 1 << index
            if fact.kind in _BY_NAME:
                self._names[span, fact.name] |= bit
            elif fact.kind in _BY_VALUE and span:
                self._tests[span].append((fact, bit))
            else:
                bit = 0
            if index >= len(wanted.having):
                self._barred |= bit
                continue
            self._due[span] |= bit
            self.brackets.update(_spans_of(fact))

    def is_bracket(self, span: Span) -> bool:
        return span in self.brackets

    def is_crossing(self, span: Span) -> bool:
        start, end = span
        return any(start < a < end < b or a < start < b < end for a, b in self.brackets)

    def met_by(self, names: Iterable[str], span: Span) -> int:
        """The facts that these rules or entries make true, over a span."""
        met = 0
        for name in names if self._names else ():
            met |= self._names.get((span, name), 0) | self._names.get((None, name), 0)
        return met

    def met_as(self, graph: bytes, span: Span) -> int:
        """The facts that a phrase with this structure makes true."""
        return sum(bit for fact, bit in self._tests.get(span, ()) if self._holds(fact, graph))

    def _holds(self, fact: Fact, graph: bytes) -> bool:
        if fact.kind != facts.FEATURE:
            return not fact.name or self._labeller.category(graph) == fact.name
        self._space.clear()
        value = self._space.follow(
            self._space.load(graph), self._grammar.path(fact.name.split("."))
        )
        is_below = self._grammar.hierarchy.is_below
        return value != MISSING and is_below(self._space.type_of(value), fact.detail[0])

    def is_barred(self, met: int) -> bool:
        return bool(met & self._barred)

    def is_finished(self, met: int, span: Span) -> bool:
        """Whether a phrase has all that is wanted of its span."""
        return not self._due.get(span, 0) & ~met

    def is_complete(self, met: int) -> bool:
        return all(not due & ~met for due in self._due.values())


def _spans_of(fact: Fact) -> list[Span]:
    """Those that are phrases in any reading that has the fact."""
    if fact.kind == facts.USE:
        return []
    own = (fact.start, fact.end)
    return [own, (fact.detail[0], fact.detail[1])] if fact.kind == facts.PART else [own]
