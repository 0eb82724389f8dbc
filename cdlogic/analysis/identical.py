"""Finds entries, rules and alternatives that give the same reading once it is resolved.

A forest cannot compare all its readings, so a few are drawn from across it. In each, every entry,
rule and selection is exchanged for its rivals at the same place. If no node of the reading
changes, the two are reported. So what is reported is true, though a rare case may be missed.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import attrs

from cdlogic.analysis.placed import Span, span_of
from cdlogic.errors import LimitError
from cdlogic.limits import Deadline
from cdlogic.logic.formula import holds
from cdlogic.logic.solvers import solver
from cdlogic.parsing.edges import Edge
from cdlogic.parsing.forest import Derivation, Forest
from cdlogic.parsing.grammar import Rule
from cdlogic.parsing.lexical import EntryUse
from cdlogic.parsing.reading import unify_all
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

_MOST_READINGS = 8
_MOST_MODELS = 16

Use = Rule | EntryUse


@attrs.frozen
class Identical:
    """Two readings that differ only in these causes are the same once resolved."""

    start: int
    end: int
    causes: tuple[str, str]


def identical_readings(forest: Forest, edges: list[Edge], deadline: Deadline) -> list[Identical]:
    """`edges` is the forest, placed."""
    uses: dict[Span, dict[Use, None]] = defaultdict(dict)
    for edge in edges:
        if isinstance(edge.use, Rule | EntryUse):
            uses[span_of(edge)][edge.use] = None
    count = forest.count
    numbers = {(count - 1) * step // (_MOST_READINGS - 1) for step in range(_MOST_READINGS)}
    found: dict[Identical, None] = {}
    # The search is partial anyway, so running out of time only ends it early.
    with suppress(LimitError):
        for number in sorted(numbers):
            trial = _Trial(forest, forest.derivation(number))
            for node in trial.nodes:
                for use, model, causes in _rivals(node, uses[node.start, node.end]):
                    deadline.check()
                    pair = Identical(node.start, node.end, (min(causes), max(causes)))
                    if pair not in found and trial.is_unchanged_by(node, use, model):
                        found[pair] = None
    return list(found)


def _rivals(
    node: Derivation, uses: dict[Use, None]
) -> Iterator[tuple[Use, list[int], tuple[str, str]]]:
    own = node.use
    if not isinstance(own, Rule | EntryUse):
        return
    network = own.template.network
    constraints = network.constraints()
    for variable, choice in enumerate(network.choices):
        selected = node.model[variable]
        for value in range(len(choice.alternatives) if selected < len(choice.alternatives) else 0):
            model = [*node.model[:variable], value, *node.model[variable + 1 :]]
            if value != selected and all(holds(constraint, model) for constraint in constraints):
                first, second = (
                    f"{own.name}: {choice.label}[{rank + 1}]" for rank in (selected, value)
                )
                yield own, model, (first, second)
    for use in uses:
        if use is not own and _interchangeable(use, own):
            for each in islice(solver("counter", use.template.network).models(), _MOST_MODELS):
                yield use, list(each), (own.name, use.name)


def _interchangeable(one: Use, other: Use) -> bool:
    if isinstance(one, Rule) and isinstance(other, Rule):
        # Twins that come out the same are one reading already.
        shape = (one.arity, one.leftward, one.spells)
        return shape == (other.arity, other.leftward, other.spells) and not (
            one.shapes or other.shapes
        )
    return isinstance(one, EntryUse) and isinstance(other, EntryUse)


class _Trial:
    def __init__(self, forest: Forest, nodes: list[Derivation]) -> None:
        self.nodes = nodes
        self._grammar = forest.grammar
        self._space = Workspace(forest.grammar.hierarchy)
        self._graphs = self._resolved()

    def _resolved(self) -> dict[Derivation, bytes]:
        self._space.clear()
        mothers = unify_all(self._grammar, self._space, self.nodes) or {}
        return {node: self._space.freeze(value, 0, True) for node, value in mothers.items()}

    def is_unchanged_by(self, node: Derivation, use: Use, model: list[int]) -> bool:
        before = node.use, node.model
        try:
            if not self._adds_nothing(node, use, model):
                return False
            node.use, node.model = use, model
            return self._resolved() == self._graphs
        except ValueError:
            return False  # a selection that meets the controls may still not unify
        finally:
            node.use, node.model = before

    def _adds_nothing(self, node: Derivation, use: Use, model: list[int]) -> bool:
        """A quick test on this node alone."""
        space = self._space
        space.clear()
        mother = space.arc(use.template.instantiate(space, model), MOTHER)
        fits = space.unify(mother, space.load(self._graphs[node]))
        dropped = DELETED if isinstance(use, Rule) else 0
        return fits and space.freeze(mother, dropped, True) == self._graphs[node]
