"""What the chart has learned, in the terms of the quasi-trees: the branches that readings have."""

from collections import defaultdict

from cdlogic.analysis.quasitrees.levelled import Levelled, phrase_edges
from cdlogic.forest.edges import Edge, rule_of
from cdlogic.forest.facts import LEVEL, Fact, Facts, StepTest
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.levels import PROPOSITIONAL, WordUse
from cdlogic.forest.narrowing import Claim, sorted_by
from cdlogic.forest.outside import Outsides
from cdlogic.grammar.outline.table import BOUNDARY
from cdlogic.limits import Deadline
from cdlogic.logic.formula import TRUE
from cdlogic.logic.weights import ONE
from cdlogic.words.lattice import Token


class Usage:
    """The uses that readings make of each word, and which uses can stand side by side.

    A use is a case of a word with its three nodes, and each has a bit. `takers` has the bits by
    tokens, word and rank of the case, and then by propositional node. `followers` has, for each
    bit, those that come right after it in some reading.
    """

    def __init__(self, forest: PackedForest, levelled: Levelled, deadline: Deadline) -> None:
        self._levelled = levelled
        self._deadline = deadline
        self._edges = phrase_edges(levelled.edges)
        # With choices open between words, two that each have readings may have none together.
        is_open = any(not isinstance(edge.inside, int) for edge in self._edges)
        edges = self._with_readings() if is_open else self._edges
        bits: dict[tuple[tuple[Token, ...], WordUse], int] = {}
        self._bits = {
            e: bits.setdefault((e.tokens, e.levels), 2 << len(bits)) for e in edges if e.levels
        }
        self.takers: dict[object, dict[str, int]] = defaultdict(dict)
        for (tokens, (word, rank, nodes)), bit in bits.items():
            self.takers[tokens, word, rank][nodes[PROPOSITIONAL]] = bit
        self.followers = dict.fromkeys(bits.values(), 0)
        self._find_followers()
        if is_open:
            self._confirm_followers(forest)

    def _with_readings(self) -> list[Edge]:
        outsides = Outsides(self._deadline)
        steps = outsides.spread(self._levelled.edges, ONE)
        return [e for e, step, outside in steps if e.levels and outsides.readings(step, outside)]

    def _find_followers(self) -> None:
        first: dict[Edge | None, int] = defaultdict(int)
        last: dict[Edge | None, int] = defaultdict(int)
        pairs: dict[int, int] = defaultdict(int)
        for edge in self._edges:
            self._deadline.check()
            if edge.levels:
                first[edge] = last[edge] = self._bits.get(edge, 0)
                continue
            for left, right, _ in edge.steps:
                is_leftward = left and rule_of(left).leftward
                one, two = (right, left) if is_leftward else (left, right)
                first[edge] |= first[one] or first[two]
                last[edge] |= last[two] or last[one]
                pairs[last[one]] |= first[two]
        pairs[last[self._edges[-1]]] |= BOUNDARY
        for bits, followers in pairs.items():
            while bits:
                self.followers[bits & -bits] |= followers
                bits &= bits - 1

    def _confirm_followers(self, forest: PackedForest) -> None:
        facts = _UseFacts(forest, self._bits)
        for vertex in range(1, forest.lattice.last):
            ending = {bit: edge for edge, bit in self._bits.items() if edge.end == vertex}
            starting = {bit: edge for edge, bit in self._bits.items() if edge.start == vertex}
            if len(ending) < 2 or len(starting) < 2:
                continue
            both = ending | starting
            claims = [Claim((Fact(LEVEL, e.start, e.end, "", (bit,)),)) for bit, e in both.items()]
            self.followers |= dict.fromkeys(ending, 0)
            for met, readings in (
                sorted_by(self._levelled.edges, facts, claims, self._deadline).counts().items()
            ):
                if met and readings:
                    left, right = (bit for rank, bit in enumerate(both) if met >> rank & 1)
                    self.followers[left] |= right

    def cover(self, start: int, end: int) -> str | None:
        """The name of the lowest phrase that covers a span in every reading, if there is one."""
        covering: dict[Edge | None, list[str]] = {}
        for edge in self._edges:
            self._deadline.check()
            if edge.start <= start and end <= edge.end:
                below = [[*covering.get(s[0], ()), *covering.get(s[1], ())] for s in edge.steps]
                names = [name for name in below[0] if all(name in each for each in below)]
                own = self._levelled.names.get(edge)
                covering[edge] = list(dict.fromkeys([*names, own] if own else names))
        return next(iter(covering[self._edges[-1]]), None)


class _UseFacts(Facts):
    """Tests facts that each name one use of a word, by its bit."""

    def __init__(self, forest: PackedForest, bits: dict[Edge, int]) -> None:
        super().__init__(forest.grammar, forest.lattice)
        self._bits = bits

    def test(self, fact: Fact) -> StepTest:
        return lambda edge, _: TRUE if self._bits.get(edge) == fact.detail[0] else None
