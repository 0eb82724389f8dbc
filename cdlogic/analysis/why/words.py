"""The words that the search starts from: those that the lexicon gives, or nearly gives.

A word is nearly given if its entry and lexical rules unify but for one fault.
"""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from cdlogic.analysis.why.filtered import Placed, entry_of
from cdlogic.analysis.why.penalties import LEXICAL_RULE, MOST_CLASHES, SHAPE, VALUE, Penalties
from cdlogic.forest.edges import Edge
from cdlogic.forest.placed import Span
from cdlogic.forest.word import Lookup, Word
from cdlogic.forest.word_edges import word_leaves
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.weights import Weights
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.states import FAILS
from cdlogic.parsing.tables import Tables
from cdlogic.structures.cases import are_few, live_cases
from cdlogic.structures.projection import DEFINITE, OpenPart
from cdlogic.structures.resolver import patched
from cdlogic.structures.signature import RESTRICTED
from cdlogic.structures.template import Group
from cdlogic.words.lattice import Lattice

# A forgotten value may be all that kept a rule from applying to its own result.
_MOST_STACKED = 3
_MOST_CASES = 32


class Analysis(NamedTuple):
    """An entry with its lexical rules. `spent` and `penalty` are as for a piece of the chart."""

    state: int
    edge: Edge
    names: tuple[str, ...]
    spent: int
    penalty: int
    text: str = ""  # its tokens, once it has a place


class _Costed(NamedTuple):
    """An `OpenPart`, and the penalty of the clashes that were passed over to get here."""

    groups: tuple[Group, ...]
    sizes: tuple[int, ...]
    support: Weights
    cost: int
    stacked: int  # the rules without an affix on top of a word that has a cost


class _Forgiving(Combiner):
    """A table whose own steps pass over a fault, so that the lexical parser needs no change."""

    def __init__(self, grammar: CompiledGrammar, penalties: Penalties) -> None:
        super().__init__(grammar, RESTRICTED, False, None, SHAPE)
        self._penalties = penalties
        self._so_far = self._stacked = 0

    def intern(self, graph: bytes, traits: int, extra: Any, rule: object) -> int:
        groups, sizes, support = (extra or DEFINITE)[:3]
        clashes = ((first, second) for _, first, second in self.space.forgiven)
        cost = self._so_far + self._penalties.of_step(clashes)
        costed = _Costed(groups, sizes, support, cost, self._stacked if cost else 0)
        if cost > self.budget or costed.stacked > _MOST_STACKED:
            return FAILS
        return super().intern(graph, traits, costed, rule)

    def combine_with_extras(self, active: int, passive: int, blank: bool) -> int:
        left, right = self.extras[active], self.extras[passive]
        spent = left.cost + right.cost
        result = self._combined(active, passive, spent)
        if result < 0 and not spent and (left.groups or right.groups):
            # No selection fits. That is at least one clash, and the tree will show which.
            result = self._combined(self._definite(active), self._definite(passive), VALUE)
        return result

    def _combined(self, active: int, passive: int, spent: int) -> int:
        self._so_far = spent
        if not self.rules[active].spells:
            self._stacked = self.extras[passive].stacked + 1
        self.space.tolerance = 0 if spent else MOST_CLASHES
        try:
            return super().combine_with_extras(active, passive, False)
        finally:
            self._so_far = self._stacked = self.space.tolerance = 0
            self.space.forgiven.clear()

    def _definite(self, state: int) -> int:
        return self.intern(self.graphs[state], self.traits_of(state), None, self.rules[state])


class NearWords:
    """Looks sentences up, and gives their words as states of the chart's table."""

    def __init__(self, grammar: CompiledGrammar, penalties: Penalties, states: Combiner) -> None:
        self._states = states
        self._strict = Tables(grammar, Combiner(grammar, RESTRICTED, False, None, 0))
        self._lenient = grammar.lexicon and Tables(grammar, _Forgiving(grammar, penalties))
        self._analyses: dict[Word, list[Analysis]] = {}

    def memory(self) -> int:
        return self._strict.memory() + (self._lenient.memory() if self._lenient else 0)

    def given(
        self, lattice: Lattice, without: Collection[Placed], limits: Limits, deadline: Deadline
    ) -> dict[Span, list[Analysis]]:
        """The analyses that have no fault, but for those of some entries."""
        self._strict.begin(limits, deadline)
        return self._placed(self._strict, lattice, without, faulty=False)

    def nearly_given(
        self, lattice: Lattice, without: Collection[Placed], limits: Limits, deadline: Deadline
    ) -> dict[Span, list[Analysis]]:
        if not self._lenient:
            return {}
        self._lenient.begin(limits, deadline)
        return self._placed(self._lenient, lattice, without, faulty=True)

    def _placed(
        self, tables: Tables, lattice: Lattice, without: Collection[Placed], faulty: bool
    ) -> dict[Span, list[Analysis]]:
        lookups: list[Lookup] = tables.lexical.look_up(lattice)[0]
        table = tables.full.states
        placed: dict[Span, list[Analysis]] = {}
        for lookup in lookups:
            found = placed.setdefault((lookup.start, lookup.end), [])
            text = " ".join(token.form for token in lookup.tokens)
            for word in lookup.words:
                spent = table.extras[word.state].cost if faulty else 0
                is_left_out = without and (lookup.start, lookup.end, entry_of(word.edge)) in without
                if bool(spent) == faulty and not is_left_out:
                    if word not in self._analyses:
                        self._analyses[word] = list(self._cases(table, word, spent))
                    found += [each._replace(text=text) for each in self._analyses[word]]
        return placed

    def _cases(self, table: Combiner, word: Word, spent: int) -> Iterator[Analysis]:
        """A word multiplied out, if it is small: a clash can then be charged to each case."""
        graph, choices = (
            table.graphs[word.state],
            OpenPart(*(table.extras[word.state] or DEFINITE)[:3]),
        )
        names = tuple(leaf.definition.name for leaf in word_leaves(word.edge) if leaf.definition)
        penalty = spent + LEXICAL_RULE * len(names[1:])
        if are_few(choices.groups, _MOST_CASES):
            graphs = [patched(table.space, graph, each, False) for _, each in live_cases(choices)]
            states = [self._states.intern(each, 0, None, None) for each in graphs]
        else:
            states = [self._states.intern(graph, 0, choices, None)]
        return (Analysis(state, word.edge, names, spent, penalty) for state in states)
