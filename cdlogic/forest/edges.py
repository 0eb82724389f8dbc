"""The nodes of a packed forest, and the walks that order and count them.

An edge is a rule with some or all of its daughters. Each of its steps is one way to make it:

    (left, right, transition)   `left` took `right` as its next daughter
    (None, right, transition)   `right` as it is, now at a place in the lattice, or as a root
    (None, None, transition)    a leaf, whose `use` is a rule, an entry, a terminal or a spelling

The transition relates their open choices. If it is None, `left` has none and those of `right`
pass through. Edges below the level of words have no span, and many forests share them; the edge
that gives one a place has its tokens for `use`.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from cdlogic.errors import LimitError, LoopError
from cdlogic.grammar.grammar import EntryUse, Rule, Spelling
from cdlogic.limits import NO_DEADLINE, Deadline, exceeded
from cdlogic.logic.weights import Weights
from cdlogic.structures.atom_sets import SetGraph
from cdlogic.structures.projection import OpenPart, Transition
from cdlogic.words.lattice import Token

if TYPE_CHECKING:
    from cdlogic.forest.levels import WordUse

Step = tuple["Edge | None", "Edge | None", Transition | None]
Use = Rule | EntryUse | Spelling | str  # a string is a terminal
EdgeValue = tuple[bytes, OpenPart | None]
"""A phrase as it is from the bottom up: its definite graph, and what it has open."""


class Edge:
    """A phrase, a word or an unfinished rule, with all the ways to make it.

    `inside` is its number of readings once it is counted: an int, or `Weights` over its choices.
    In a forest that is split by levels, the edge that gives a word its place has them in `levels`.
    """

    def __init__(
        self,
        start: int,
        end: int,
        complete: bool,
        use: Use | tuple[Token, ...] | None,
        steps: list[Step],
    ) -> None:
        self.start = start
        self.end = end
        self.complete = complete
        self.use = use
        self.steps = steps
        self.inside: int | Weights | None = None
        self.levels: WordUse | None = None
        self._shown: EdgeValue | SetGraph | None = None
        self._original: Edge | None = None

    def show(self, value: EdgeValue | SetGraph | None) -> None:
        """Give it its value. Atom sets are turned into groups only if that is asked for."""
        self._shown = value

    def show_as(self, other: "Edge") -> None:
        """Give it the value of another edge."""
        self._shown = other._shown

    @property
    def has_value(self) -> bool:
        """Whether it has a `value`, as finished phrases and words do."""
        return self._shown is not None

    @property
    def value(self) -> EdgeValue:
        """Its feature structure, from the bottom up: the definite graph and the open choices."""
        shown = self._shown
        assert shown is not None
        return shown.opened if isinstance(shown, SetGraph) else shown

    @property
    def choice_sizes(self) -> tuple[int, ...]:
        """How many values each of its open choices has."""
        _, choices = self.value
        return choices.sizes if choices else ()

    @property
    def flat_graph(self) -> bytes | None:
        """Its value as one graph, with any atom sets as types. None if it needs groups."""
        shown = self._shown
        assert shown is not None
        if isinstance(shown, SetGraph):
            return shown.graph
        return shown[0] if shown[1] is None else None

    @property
    def definition(self) -> Rule | EntryUse | None:
        """The rule or the entry of a leaf."""
        return self.use if isinstance(self.use, Rule | EntryUse) else None

    @property
    def leaf_use(self) -> Use:
        """What a leaf stands for."""
        use = self.use
        assert isinstance(use, Rule | EntryUse | Spelling | str)
        return use

    @property
    def tokens(self) -> tuple[Token, ...]:
        """The tokens of the word that it puts in the lattice. Any other edge has none."""
        use = self.use
        return use if isinstance(use, tuple) and not isinstance(use, Spelling) else ()

    @property
    def is_terminal(self) -> bool:
        return isinstance(self.use, str)

    def scale(self) -> int:
        """Its readings, less any factor that depends on its open choices. It counts if need be."""
        if self.inside is None:
            count(bottom_up(self), NO_DEADLINE)
        inside = self.inside
        assert inside is not None
        return inside if isinstance(inside, int) else inside.scale

    def copy(self, start: int, end: int, steps: list[Step]) -> "Edge":
        """An edge with the same use and value, which is not counted yet."""
        edge = Edge(start, end, self.complete, self.use, steps)
        edge._shown, edge._original, edge.levels = self._shown, self.original, self.levels
        return edge

    @property
    def original(self) -> "Edge":
        """The parser's edge that this one is, or is a copy of."""
        return self._original or self

    def __repr__(self) -> str:
        return f"<Edge {self.start}:{self.end} with {len(self.steps)} steps>"


def leaf(use: Use, transition: Transition | None = None, complete: bool = True) -> Edge:
    """An edge with no parts and no span, which stands for one definition, terminal or spelling."""
    return Edge(-1, -1, complete, use, [(None, None, transition)])


def bottom_up(goal: Edge) -> list[Edge]:
    """The edges below the goal, each after its parts. A cycle is a `LoopError`."""
    order = []
    finished: dict[Edge, bool] = {}
    pending = [goal]
    while pending:
        edge = pending[-1]
        if edge in finished:
            pending.pop()
            if not finished[edge]:
                finished[edge] = True
                order.append(edge)
            continue
        finished[edge] = False
        for left, right, _ in edge.steps:
            for part in (left, right):
                if part is None:
                    continue
                state = finished.get(part)
                if state is None:
                    pending.append(part)
                elif not state:
                    raise _loop_through(part, pending, finished)
    return order


def _loop_through(first: Edge, pending: list[Edge], finished: dict[Edge, bool]) -> LimitError:
    # An edge may wait on the stack more than once; it was opened at its highest place.
    path = [edge for edge in dict.fromkeys(reversed(pending)) if finished.get(edge) is False]
    cycle = path[: path.index(first) + 1]
    rules = []
    for index, edge in enumerate(cycle):
        for left, right, _ in edge.steps:
            if edge.complete and left is not None and cycle[index - 1] in (left, right):
                rules.append(rule_of(left))
    return loop_error(rules, "there are unboundedly many trees")


def rule_of(active: Edge) -> Rule:
    """The rule that this unfinished edge stands for."""
    while (before := active.steps[0][0]) is not None:
        active = before
    assert isinstance(active.use, Rule)
    return active.use


def unary_chain_error(top: Edge) -> LimitError:
    """The error for an edge that has too many rules below it over the same words."""
    rules = []
    edge: Edge | None = top
    while edge is not None and edge.steps[0][0] is not None:
        left, right = edge.steps[0][:2]
        assert left is not None and right is not None
        if edge.complete:
            rules.append(rule_of(left))
        same = [p for p in (right, left) if (p.start, p.end) == (top.start, top.end)]
        edge = same[0] if same else None
    repeated = [rule for rule in rules if rules.count(rule) > 2]
    if repeated:
        return loop_error(repeated, f"they were stopped {len(rules)} deep over the same words")
    return exceeded("nesting", f"{len(rules)} rules are stacked over the same words")


def loop_error(rules: Iterable[Rule], consequence: str) -> LoopError:
    """The error for rules that feed each other without end, located at the first of them."""
    distinct = list(dict.fromkeys(rules))
    return LoopError(
        f"these rules loop, and {consequence}: " + "; ".join([rule.name for rule in distinct]),
        distinct[0].place.location,
        "Add a constraint that stops them from applying to their own result.",
    )


def as_weights(edge: Edge | None) -> Weights:
    """The readings of a counted edge, by the values of its open choices. None counts as 1."""
    inside = 1 if edge is None else edge.inside
    assert inside is not None
    return Weights(inside, ()) if isinstance(inside, int) else inside


def inside_of(step: Step, deadline: Deadline) -> int | Weights:
    """The readings of one step, once its parts are counted."""
    left, right, transition = step
    first = 1 if left is None else left.inside
    second = 1 if right is None else right.inside
    if transition is None:
        return second if left is None else first * second  # type: ignore[operator,return-value]
    if isinstance(first, int) and isinstance(second, int) and not transition.is_open:
        factor = transition.factor
        if factor is not None:
            return factor * first * second
    weights = transition.inside(as_weights(left), as_weights(right), deadline)
    return weights if transition.is_open else weights.scale


def count(order: list[Edge], deadline: Deadline) -> None:
    """Fill in `inside`, for edges that come after their parts."""
    done = 0
    for edge in order:
        if edge.inside is not None:
            continue
        total: int | Weights = 0
        for step in edge.steps:
            done += 1
            if done & 255 == 0:
                deadline.check()
            inside = inside_of(step, deadline)
            if isinstance(total, int):
                total = total + inside if isinstance(inside, int) else inside
            else:
                assert isinstance(inside, Weights)
                total = total.plus(inside, deadline)
        edge.inside = total
