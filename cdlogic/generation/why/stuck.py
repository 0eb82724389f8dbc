"""Why phrases make no sentence: no root takes a whole one, or no rule joins the largest.

Each rule is tried on those phrases with a unifier that passes over clashes and counts them. Only
the few tries that come nearest are then rebuilt as trees, to be explained.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from heapq import nsmallest
from itertools import combinations, permutations, product

from cdlogic.analysis.why.brought import ANY_NUMBER
from cdlogic.analysis.why.causes import Cause
from cdlogic.analysis.why.clashes import Clash, Part
from cdlogic.generation.chart import Cell, GenerationChart, Seed, Sign
from cdlogic.generation.lookup import Alignment
from cdlogic.generation.meaning import InputVariable, Meaning, ranks_in, titles_of
from cdlogic.generation.why.bench import Bench, alignment_of, in_words
from cdlogic.generation.why.parts import INPUT, PartTrees
from cdlogic.grammar.grammar import Rule
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_SIGNS_OF_A_CELL = 60
_MOST_CELLS = 30
_MOST_FOR_A_DAUGHTER = 3
_MOST_REBUILT = 8
# A try that fails only on what the input gives is likelier the one that was meant.
_COST_OF_PROPERTY, _COST_OF_VARIABLE, _COST_WITHIN_GRAMMAR, _COST_OF_NO_LINK = 2, 3, 5, 3
_MOST_PIECES_UNLINKED = 3
_HIDDEN = "the phrase hides a variable that another relation, the TOP or the INDEX needs"
_UNSEEN = "an affix has no pattern for its word, or a control or a cycle rules it out"

_Filler = tuple[tuple[int, ...], bytes]  # a path in a template, and the graph that goes there


class Stuck:
    """Explains one chart, whose seeds cover all the relations of its input."""

    def __init__(self, bench: Bench, meaning: Meaning, seeds: list[Seed]) -> None:
        self._bench, self._meaning = bench, meaning
        self._trees = PartTrees(bench, meaning)
        self._titles = titles_of(meaning)
        self._space = Workspace(bench.resources.grammar.hierarchy, guarded=False)
        self._rules = [Alignment(bearer, ()) for bearer in bench.index.empty_rules]
        self._rules += [alignment_of(seed) for seed in seeds if seed.rule]
        self._skolems = {variable.skolem for variable in meaning.names}
        self._given_types = {
            self._space.type_of(node)
            for variable in meaning.names
            for node in self._space.reachable([self._space.load(variable.graph)])
        }
        self._nearest_signs = cache(self._nearest_for)

    def unrooted(self, whole: list[Sign]) -> list[Cause]:
        """The clashes of the whole phrase and the root that come nearest to each other."""
        roots = self._bench.resources.roots
        tries = [
            (self._count(root.graph, [((MOTHER,), self._graph(sign))]), sign.height, n, rank)
            for n, sign in enumerate(whole[:_MOST_SIGNS_OF_A_CELL])
            for rank, root in enumerate(roots)
        ]
        if not tries:
            return [Cause("root", "the grammar has no root for generation")]
        trees, best = self._trees, sorted(tries)[:_MOST_REBUILT]
        clashes, parts = self._best(
            [trees.under_root(trees.of_sign(whole[n]), r) for *_, n, r in best]
        )
        message = f"'{parts[-2].words}' has all the relations, but "
        if not clashes:
            message += _UNSEEN
        elif any(clash.parent < len(parts) - 1 for clash in clashes):
            message += "fails with the features that the chart ignores at first:"
        else:
            message += "no root accepts it:"
        return [Cause("fragments", message), *trees.causes(parts, clashes)]

    def unjoined(self, chart: GenerationChart) -> list[Cause]:
        """The largest phrases, and the clashes of the rule that comes nearest to joining some."""
        pieces, covered, anywhere = [], 0, 0
        cells = [cell for cell in chart.cells.values() if cell.covers and cell.phrases]
        cells.sort(key=lambda each: -each.covers.bit_count())
        for cell in cells:
            anywhere |= cell.covers
            if not cell.covers & covered:
                pieces.append(cell)
                covered |= cell.covers
        # A rule that has a relation which is in no phrase must apply, though maybe to small ones.
        needed = [rule for rule in self._rules if rule.covers & ~anywhere]
        found = list(self._tries(needed, cells[:_MOST_CELLS]))
        joining = [rule for rule in self._rules if not rule.covers & covered]
        tries = sorted(found or self._tries(joining, pieces), key=lambda each: each[0])
        del tries[_MOST_REBUILT:]
        trees = self._trees
        rebuilt = [trees.of_use(rule, signs) for _, rule, signs in tries]
        clashes, parts = self._best(rebuilt, wants_clash=not found)
        used = {sign.cell: sign for _, _, signs in tries[::-1] for sign in signs}
        shown = [f"'{trees.of_sign(used.get(c, c.phrases[0]))[-1].words}'" for c in pieces]
        left = [title for rank, title in enumerate(self._titles) if not covered >> rank & 1]
        message = "no phrase has all the relations"
        if shown:
            message += f": the largest {'are' if shown[1:] else 'is'} {in_words(shown, 6)}"
        if left:
            message += f", which leave{'' if shown[1:] else 's'} out {in_words(left)}"
        if parts and not clashes:
            message += f"; {parts[-1].name} fits '{parts[-1].words}', but "
            message += _HIDDEN if self._bench.resources.settings.filters_by_access else _UNSEEN
        causes = trees.causes(parts, clashes)
        if clashes and {clashes[0].wanted, clashes[0].offered} <= self._skolems:
            one, other = (origin.value for origin in causes[0].origins)
            message += f"; {parts[-1].name} would need {one} and {other} to be one variable"
            message += ", or joined by a qeq" if one[0] == other[0] == "h" else ""
        return [Cause("fragments", message), *causes]

    def _best(
        self, trees: list[list[Part]], wants_clash: bool = True
    ) -> tuple[list[Clash], list[Part]]:
        """The tree whose clashes cost least. If it `wants_clash`, one with none comes last."""
        last = ANY_NUMBER if wants_clash else 0
        found = [(self._trees.clashes(parts), parts) for parts in trees]
        return min(found, key=lambda each: self._cost(*each) or last, default=([], []))

    def _cost(self, clashes: list[Clash], parts: list[Part]) -> int:
        return sum(
            self._cost_of(c.wanted, INPUT in (parts[c.wanted_by].kind, parts[c.offered_by].kind))
            for c in clashes
        )

    def _cost_of(self, type_: int, is_given: bool) -> int:
        if type_ in self._skolems:
            return _COST_OF_VARIABLE
        return _COST_OF_PROPERTY if is_given else _COST_WITHIN_GRAMMAR

    def _tries(
        self, rules: list[Alignment], pieces: list[Cell]
    ) -> Iterator[tuple[int, Alignment, Sequence[Sign]]]:
        """Each way to make a larger phrase of some pieces, after the cost of its clashes."""
        for alignment in rules:
            rule, own = alignment.bearer.definition, alignment.covers
            assert isinstance(rule, Rule)
            arity = rule.arity - rule.spells
            if arity > 2 or (arity == 1 and not own):
                continue
            for cells in permutations(pieces, arity):
                sets = [own, *(cell.covers for cell in cells)]
                if any(one & other for one, other in combinations(sets, 2)):
                    continue
                is_linked = self._are_linked(sets)
                if is_linked or len(pieces) <= _MOST_PIECES_UNLINKED:
                    found = self._tries_on(alignment, rule, cells)
                    for cost, signs in nsmallest(2, found, key=lambda each: each[0]):
                        yield cost + _COST_OF_NO_LINK * (not is_linked), alignment, signs

    def _tries_on(
        self, alignment: Alignment, rule: Rule, cells: Sequence[Cell]
    ) -> Iterator[tuple[int, Sequence[Sign]]]:
        slots = [daughter_feature(rule.arity - rank) for rank in range(len(cells))]
        nearest = [self._nearest_signs(alignment, *each) for each in zip(slots, cells, strict=True)]
        graph_of, relations = self._bench.resources.reader.graph_of, self._meaning.relations
        own = [
            (path, graph_of(relations[rank]) or b"")
            for path, rank in zip(alignment.bearer.paths, alignment.ranks, strict=False)
        ]
        for signs in product(*nearest):
            fillers = [((slot,), self._graph(s)) for slot, s in zip(slots, signs, strict=True)]
            yield self._count(alignment.bearer.template.graph, own + fillers), signs

    def _nearest_for(self, alignment: Alignment, slot: int, cell: Cell) -> list[Sign]:
        graph, is_lexical = alignment.bearer.template.graph, alignment.bearer.is_lexical
        signs = [s for s in cell.phrases[:_MOST_SIGNS_OF_A_CELL] if s.is_lexical or not is_lexical]
        signs.sort(key=lambda s: (self._count(graph, [((slot,), self._graph(s))]), s.height))
        return signs[:_MOST_FOR_A_DAUGHTER]

    def _are_linked(self, sets: list[int]) -> bool:
        """Whether each set of relations shares a variable with another."""
        relations = self._meaning.relations
        ties = [
            {
                value.skolem
                for rank in ranks_in(covers)
                for _, value in relations[rank].roles
                if isinstance(value, InputVariable)
            }
            for covers in sets
            if covers
        ]
        return all(any(one & other for other in ties if other is not one) for one in ties)

    def _graph(self, sign: Sign) -> bytes:
        states = self._bench.seedbed.states
        graph: bytes = states.graphs[next(iter(states.cases_of(sign.state)))]
        return graph

    def _count(self, graph: bytes, fillers: list[_Filler]) -> int:
        """The cost of the fillers' clashes with a template's definite part, and with each other."""
        space = self._space
        self._bench.deadline.check()
        space.clear()
        space.forgiven.clear()
        root = space.load(graph)
        for path, filler in fillers:
            if (slot := space.follow(root, path)) != MISSING and filler:
                space.tolerance = ANY_NUMBER
                space.unify(slot, space.load(filler))
        given = self._given_types
        return sum(self._cost_of(a, a in given or b in given) for _, a, b in space.forgiven)
