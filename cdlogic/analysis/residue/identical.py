"""Finds entries, rules and alternatives that give the same reading once it is resolved.

A forest cannot compare all its readings, so a few are drawn: from across it, and then through each
lookalike that those missed. In each, every entry, rule and selection is exchanged for its rivals
at the same place. If no node of the reading changes, the two are reported. So what is reported is
true, though a pair that is the same only in a rare context may be missed.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from itertools import islice

import attrs

from cdlogic.analysis.residue.lookalikes import Lookalikes, RuleOrEntry, facts_of, interchangeable
from cdlogic.errors import LimitError
from cdlogic.forest.edges import Edge
from cdlogic.forest.facts import Fact, Facts
from cdlogic.forest.forest import DerivationStep, PackedForest
from cdlogic.forest.narrowing import Condition, narrowed
from cdlogic.forest.placed import Span, span_of
from cdlogic.forest.reading import unify_all
from cdlogic.grammar.grammar import EntryUse, Rule
from cdlogic.limits import Deadline
from cdlogic.logic.formula import holds
from cdlogic.logic.solvers import solver
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

_MOST_READINGS = 8
_MOST_MODELS = 16
_MOST_NARROWINGS = 32


@attrs.frozen
class Identical:
    """Two entries, rules or alternatives that give the same reading once it is resolved.

    Both readings are counted, so this is often a duplicate in the grammar.

    Attributes:
        start: The vertex before the words at which they are rivals, from 0.
        end: The vertex after those words.
        causes: Their names, sorted. An alternative is named like `vase: $sense[2]`.
    """

    start: int
    end: int
    causes: tuple[str, str]


def identical_readings(
    forest: PackedForest, edges: list[Edge], facts: Facts, deadline: Deadline
) -> list[Identical]:
    """The pairs that are found before the deadline. `edges` is the forest, placed."""
    uses: dict[Span, dict[RuleOrEntry, None]] = defaultdict(dict)
    for edge in edges:
        if edge.definition:
            uses[span_of(edge)][edge.definition] = None
    found: dict[Identical, None] = {}
    tried: set[Fact] = set()

    def search(part: PackedForest, readings: int, spans: Container[Span]) -> None:
        for number in sorted({(part.count - 1) * n // (readings - 1) for n in range(readings)}):
            trial = _Substitution(part, part.derivation(number))
            for node in (each for each in trial.nodes if (each.start, each.end) in spans):
                tried.update(facts_of(node))
                for use, model, causes in _rivals(node, uses[node.start, node.end]):
                    deadline.check()
                    pair = Identical(node.start, node.end, (min(causes), max(causes)))
                    if pair not in found and trial.is_unchanged_by(node, use, model):
                        found[pair] = None

    # The search is partial anyway, so running out of time only ends it early.
    with suppress(LimitError):
        search(forest, _MOST_READINGS, uses)
        unseen = uses if forest.count > _MOST_READINGS else {}
        lookalikes = Lookalikes(forest.grammar.hierarchy, deadline).among(unseen)
        for fact in islice((each for each in lookalikes if each not in tried), _MOST_NARROWINGS):
            goal = narrowed(edges, facts, Condition(fact), True, deadline)[-1]
            if goal.inside:
                search(forest.with_goal(goal), 2, [fact.span])
    return list(found)


def _rivals(
    node: DerivationStep, uses: dict[RuleOrEntry, None]
) -> Iterator[tuple[RuleOrEntry, list[int], tuple[str, str]]]:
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
        if use is not own and interchangeable(use, own):
            for each in islice(solver("counter", use.template.network).models(), _MOST_MODELS):
                yield use, list(each), (own.name, use.name)


class _Substitution:
    """One derivation, in which a node's rule, entry or model can be exchanged on trial."""

    def __init__(self, forest: PackedForest, nodes: list[DerivationStep]) -> None:
        self.nodes = nodes
        self._grammar = forest.grammar
        self._space = Workspace(forest.grammar.hierarchy)
        self._graphs = self._resolved()

    def _resolved(self) -> dict[DerivationStep, bytes]:
        self._space.clear()
        mothers = unify_all(self._grammar, self._space, self.nodes) or {}
        return {node: self._space.freeze(value, 0, True) for node, value in mothers.items()}

    def is_unchanged_by(self, node: DerivationStep, use: RuleOrEntry, model: list[int]) -> bool:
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

    def _adds_nothing(self, node: DerivationStep, use: RuleOrEntry, model: list[int]) -> bool:
        """A quick test on this node alone."""
        space = self._space
        space.clear()
        mother = space.arc(use.template.instantiate(space, model), MOTHER)
        fits = space.unify(mother, space.load(self._graphs[node]))
        dropped = DELETED if isinstance(use, Rule) else 0
        return fits and space.freeze(mother, dropped, True) == self._graphs[node]
