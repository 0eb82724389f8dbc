"""What an MRS leaves open, with the number of realizations behind each alternative.

A realization covers each relation once, so what covers a relation is counted by inside and outside
sums. An empty word or a rule may be used twice; then the forest is counted again without it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from cdlogic.analysis.residue.choices import Alternative, OpenChoice
from cdlogic.analysis.residue.dependence import Conflict, random_weights
from cdlogic.analysis.residue.identical import Identical
from cdlogic.analysis.residue.sample import Sample
from cdlogic.errors import InputError, LimitError
from cdlogic.forest.edges import Edge, Step, count, rule_of
from cdlogic.forest.narrowing import reweighted
from cdlogic.forest.outside import Outsides
from cdlogic.forest.placed import placed, with_steps
from cdlogic.generation.generator import Generated
from cdlogic.generation.meaning import LABEL_ROLE, InputVariable, Meaning, ranks_in, titles_of
from cdlogic.grammar.grammar import EntryUse, Rule
from cdlogic.limits import Deadline
from cdlogic.logic.weights import ONE, Weights
from cdlogic.structures.hierarchy import Hierarchy

_KINDS = ("word", "order", "empty word", "entry", "value", "rule")


class _Point(NamedTuple):
    """A point on which realizations may differ: about the relations with these ranks, or a name."""

    kind: str
    ranks: tuple[int, ...] = ()
    name: str = ""


class _Tally:
    """The realizations behind each alternative of each point, for a placed and counted forest.

    `covers` has the relations of each cell as bits, and `pairs` those whose order is asked.
    """

    def __init__(
        self, edges: list[Edge], covers: list[int], pairs: list[tuple[int, int]], deadline: Deadline
    ) -> None:
        self.points: dict[_Point, Counter[str]] = defaultdict(Counter)
        self._edges, self._covers, self._deadline = edges, covers, deadline
        self._outsides = Outsides(deadline)
        self._uses = Counter[_Point]()
        self._joins = Counter[tuple[int, int]]()  # by what stands to the left and to the right
        self._by_rules = 0
        self._repeated = self._repeated_uses()
        for edge, step, outside in self._outsides.spread(edges, ONE):
            if edge is not edges[-1]:
                self._note(edge, step, outside)
        total = edges[-1].scale()
        for point, uses in self._uses.items():
            unused = self._without(point) if point in self._repeated else total - uses
            labels = ("applies", "does not") if point.kind == "rule" else ("is used", "is not")
            self.points[point].update(dict(zip(labels, (total - unused, unused), strict=True)))
        for one, other in pairs:
            if not self._by_rules & (1 << one | 1 << other):
                self._note_order(one, other)

    def _covered(self, edge: Edge) -> int:
        return self._covers[edge.start] if 0 <= edge.start < edge.end else 0

    def _use(self, edge: Edge) -> _Point | None:
        """The point of a rule's leaf, or of an empty word's."""
        if isinstance(edge.use, Rule):
            return _Point("rule", (), edge.use.name)
        if isinstance(edge.use, EntryUse) and not self._covered(edge):
            spelling, name = " ".join(edge.use.entry.stem), edge.use.name
            return _Point("empty word", (), name if name == spelling else f"{spelling} ({name})")
        return None

    def _note(self, edge: Edge, step: Step, outside: Weights) -> None:
        left, right, _ = step
        if edge.tokens:
            form, readings = " ".join(t.form for t in edge.tokens), self._readings(step, outside)
            for rank in ranks_in(self._covered(edge)):
                self.points[_Point("word", (rank,))][form] += readings
        elif edge.definition:
            self._note_leaf(edge.definition, edge, step, outside)
        elif left and right and edge.original.start >= 0:
            whole, taken = self._covered(edge.original), self._covered(right)
            if whole == taken:
                return
            if isinstance(left.use, Rule):
                self._by_rules |= whole & ~taken
                for rank in ranks_in(whole & ~taken):
                    label = f"the rule {left.use.name}"
                    self.points[_Point("word", (rank,))][label] += self._readings(step, outside)
            elif taken:
                sides = whole & ~taken, taken
                is_leftward = rule_of(left).leftward
                self._joins[sides[::-1] if is_leftward else sides] += self._readings(step, outside)

    def _readings(self, step: Step, outside: Weights) -> int:
        return self._outsides.readings(step, outside)

    def _note_leaf(self, use: Rule | EntryUse, edge: Edge, step: Step, outside: Weights) -> None:
        point, readings = self._use(edge), self._readings(step, outside)
        owners = [()] if point else [(rank,) for rank in ranks_in(self._covered(edge))]
        if point:
            self._uses[point] += readings
        else:
            for ranks in owners:
                self.points[_Point("entry", ranks)][use.name] += readings
        if step[2] is None or point in self._repeated:
            return
        network, rows = use.template.network, self._outsides.by_alternative(step[2], outside)
        for number, (choice, row) in enumerate(zip(network.choices, rows, strict=False)):
            earlier = sum(each.label == choice.label for each in network.choices[:number])
            name = f"{use.name}: {choice.label}" + (f" #{earlier + 1}" if earlier else "")
            for ranks in owners:
                for label, having in zip(choice.alternatives, row, strict=False):
                    self.points[_Point("value", ranks, name)][label] += having

    def _note_order(self, one: int, other: int) -> None:
        for side, (first, second) in enumerate([(one, other), (other, one)]):
            self.points[_Point("order", (one, other))][str(side)] = sum(
                readings
                for (left, right), readings in self._joins.items()
                if left >> first & right >> second & 1
            )

    def _repeated_uses(self) -> set[_Point]:
        """The rules and empty words that one realization may use twice."""
        bits: dict[_Point, int] = {}
        below: dict[Edge | None, int] = {None: 0}
        twice = 0
        for edge in self._edges:
            point = self._use(edge)
            below[edge] = bits.setdefault(point, 1 << len(bits)) if point else 0
            for left, right, _ in edge.steps:
                twice |= below[left] & below[right]
                below[edge] |= below[left] | below[right]
        return {point for point, bit in bits.items() if twice & bit}

    def _without(self, point: _Point) -> int:
        """The realizations that never use a rule or an empty word."""
        changed: dict[Edge | None, Edge] = {}
        gone: set[Edge | None] = set()
        for edge in self._edges:
            steps = [
                (changed.get(left, left), changed.get(right, right), transition)
                for left, right, transition in edge.steps
                if left not in gone and right not in gone
            ]
            if not steps or (edge.use and self._use(edge) == point):
                gone.add(edge)
            elif steps != edge.steps:
                changed[edge] = with_steps(edge, steps)
        count(list(changed.values()), self._deadline)
        goal = self._edges[-1]
        return 0 if goal in gone else changed.get(goal, goal).scale()


class OpenWording:
    """The findings behind the `Residue` of some realizations. It holds no forest, so it pickles."""

    def __init__(self, hierarchy: Hierarchy, generated: Generated, deadline: Deadline) -> None:
        self.text = ""
        self.readings = generated.goal.scale()
        self.open: list[OpenChoice] = []
        self.forced: list[OpenChoice] = []
        self._marks: list[list[int]] = []
        if not self.readings:
            return
        self._titles = titles_of(generated.meaning)
        edges = placed(generated.goal, deadline)
        covers, pairs = list(generated.chart.cells), _linked(hierarchy, generated.meaning)
        points = _Tally(edges, covers, pairs, deadline).points
        marks = _Tally(_randomly_weighed(edges, deadline), covers, pairs, deadline).points
        fresh = random_weights()
        for point, counts in self._merged(points, marks):
            alive = sorted((label for label in counts if counts[label]), key=lambda a: -counts[a])
            if len(alive) > 1:
                self.open.append(self._choice(point, counts, alive))
                # The models of one derivation weigh the same, so they have no marks to compare.
                own = marks[point._replace(ranks=point.ranks[: 1 + (point.kind == "order")])]
                is_value = point.kind == "value"
                self._marks.append(
                    list(islice(fresh, len(alive))) if is_value else [own[a] for a in alive]
                )
            elif (
                alive and point.kind in ("word", "empty word") and counts[alive[0]] == self.readings
            ):
                self.forced.append(self._choice(point, counts, alive))

    @staticmethod
    def _merged(
        points: dict[_Point, Counter[str]], marks: dict[_Point, Counter[str]]
    ) -> list[tuple[_Point, Counter[str]]]:
        """The points in order, with one for all the relations that always come from one word."""
        merged: dict[object, tuple[_Point, Counter[str]]] = {}
        for point in sorted(points, key=lambda each: (_KINDS.index(each.kind), each)):
            key: object = point
            if len(point.ranks) == 1:
                words = marks[_Point("word", point.ranks)]
                key = point.kind, point.name, *sorted(words.items())
            ranks = merged[key][0].ranks if key in merged else ()
            if ranks and points[point] != merged[key][1]:
                key, ranks = point, ()
            merged[key] = point._replace(ranks=ranks + point.ranks), points[point]
        return list(merged.values())

    def _choice(self, point: _Point, counts: Counter[str], alive: list[str]) -> OpenChoice:
        titles = [self._titles[rank] for rank in point.ranks]
        label = ": ".join(filter(None, [" and ".join(titles), point.name]))
        shown = {a: f"{titles[int(a)]} first" if point.kind == "order" else a for a in alive}
        alternatives = tuple(Alternative(shown[each], counts[each]) for each in alive)
        return OpenChoice(label, point.kind, 0, 0, alternatives)

    def marks(self) -> list[list[int]]:
        return self._marks

    def sample(self) -> Sample:
        raise LimitError("realizations are not sampled")

    def groups(self) -> list[list[OpenChoice]]:
        raise _only_for_readings("groups")

    def conflicts(self) -> Iterator[Conflict]:
        raise _only_for_readings("conflicts")

    def identical(self) -> list[Identical]:
        return []


def _only_for_readings(member: str) -> InputError:
    return InputError(f"the residue of realizations has no {member}", hint="See its choices.")


def _randomly_weighed(edges: list[Edge], deadline: Deadline) -> list[Edge]:
    """The forest with a weight for each derivation, so that equal sums mean equal sets of them."""
    weights = random_weights()

    def weight(edge: Edge, step: Step) -> Weights:
        passes_choices = step[2] is None and not isinstance(edge.inside, int)
        return ONE if passes_choices else Weights(next(weights), ())

    return reweighted(edges, weight, deadline)


def _linked(hierarchy: Hierarchy, meaning: Meaning) -> list[tuple[int, int]]:
    """Pairs of relations that share a variable. A quantifier goes with its restriction alone."""
    label, restriction = hierarchy.feature(LABEL_ROLE), hierarchy.feature("RSTR")
    ties = []
    for relation in meaning.relations:
        roles = {r: v.skolem for r, v in relation.roles if isinstance(v, InputVariable)}
        kept = (restriction, label) if restriction in roles else roles
        ties.append({roles[role] for role in kept if role in roles})
    return [(a, b) for a, b in combinations(range(len(ties)), 2) if ties[a] & ties[b]]
