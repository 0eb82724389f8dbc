"""The entries, rules and alternatives that unify with a rival, and so may resolve to the same."""

from collections.abc import Collection, Iterator, Mapping
from itertools import combinations

from cdlogic.forest.facts import UNARY, VALUE, Fact
from cdlogic.forest.forest import DerivationStep
from cdlogic.forest.placed import Span
from cdlogic.grammar.grammar import EntryUse, Rule
from cdlogic.limits import Deadline
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import Workspace

RuleOrEntry = Rule | EntryUse


def interchangeable(one: RuleOrEntry, other: RuleOrEntry) -> bool:
    """Whether one could take the other's place in a tree: both entries, or rules of one shape."""
    if isinstance(one, Rule) and isinstance(other, Rule):
        # Twins that come out the same are one reading already.
        shape = (one.arity, one.leftward, one.spells)
        return shape == (other.arity, other.leftward, other.spells) and not (
            one.shapes or other.shapes
        )
    return isinstance(one, EntryUse) and isinstance(other, EntryUse)


def facts_of(node: DerivationStep) -> Iterator[Fact]:
    """A node's use of its definition and its selections, as `Lookalikes.among` names them."""
    if isinstance(node.use, Rule | EntryUse):
        yield Fact(UNARY, node.start, node.end, node.use.name)
        for selection in enumerate(node.model):
            yield Fact(VALUE, node.start, node.end, node.use.name, selection)


class Lookalikes:
    """Compares the definitions used over one span, and the alternatives within each of them."""

    def __init__(self, hierarchy: Hierarchy, deadline: Deadline) -> None:
        self._space = Workspace(hierarchy)
        self._deadline = deadline
        self._signs: dict[RuleOrEntry, list[bytes]] = {}
        self._alike: dict[tuple[RuleOrEntry, RuleOrEntry], bool] = {}
        self._selections: dict[RuleOrEntry, list[tuple[int, int]]] = {}

    def among(self, uses: Mapping[Span, Collection[RuleOrEntry]]) -> Iterator[Fact]:
        """A fact for each use or selection that unifies with a rival over its span.

        The shortest spans come first, since duplicate entries are the usual case.
        """
        for span in sorted(uses, key=lambda span: span[1] - span[0]):
            self._deadline.check()
            pairs = filter(self._are_alike, combinations(uses[span], 2))
            for name in dict.fromkeys(use.name for pair in pairs for use in pair):
                yield Fact(UNARY, *span, name)
            for use in uses[span]:
                if use not in self._selections:
                    self._selections[use] = list(dict.fromkeys(self._selected(use.template)))
                yield from (Fact(VALUE, *span, use.name, each) for each in self._selections[use])

    def _are_alike(self, pair: tuple[RuleOrEntry, RuleOrEntry]) -> bool:
        if pair not in self._alike:
            signs = zip(*map(self._signs_of, pair), strict=True)
            self._alike[pair] = interchangeable(*pair) and all(self._unify(*each) for each in signs)
        return self._alike[pair]

    def _signs_of(self, use: RuleOrEntry) -> list[bytes]:
        """The mother and each daughter, without what a reading forgets."""
        if use not in self._signs:
            space = self._space
            space.clear()
            arcs = space.arcs(space.load(use.template.graph))
            signs = [node for feature, node in arcs if feature >= MOTHER]
            self._signs[use] = [space.freeze(node, DELETED) for node in signs]
        return self._signs[use]

    def _selected(self, template: Template) -> Iterator[tuple[int, int]]:
        """Each variable and value whose patches do not rule out those of some other value."""
        patches: list[list[list[bytes]]] = [
            [[] for _ in choice.alternatives] for choice in template.network.choices
        ]
        groups = list(template.groups)
        for variable, alternatives in groups:
            for values, patch, nested in alternatives:
                groups += nested
                for value, own in enumerate(patches[variable]):
                    own += [patch] if patch and values >> value & 1 else []
        for variable, by_value in enumerate(patches):
            for one, other in combinations(range(len(by_value)), 2):
                self._deadline.check()
                if self._unify(template.graph, *by_value[one], *by_value[other]):
                    yield from ((variable, one), (variable, other))

    def _unify(self, first: bytes, *others: bytes) -> bool:
        space = self._space
        space.clear()
        root = space.load(first)
        return all(space.unify(root, space.load(graph)) for graph in others)
