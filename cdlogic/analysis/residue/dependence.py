"""How the open choices of a forest bear on each other: independent groups, and conflicts.

Groups come from counting again under large random weights, to see which shares move. Conflicts take
a pass for each alternative of a group that has several lexical choices.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import attrs

from cdlogic.analysis.residue.choices import Alternative, FactCounts, OpenChoice, condition_of
from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.facts import ENTRY, SPLIT, Fact, Facts, StepTest, phrase_taken, structural_fact
from cdlogic.forest.narrowing import Condition, narrowed, reweighted
from cdlogic.forest.placed import Span, span_of
from cdlogic.limits import Deadline
from cdlogic.logic.formula import TRUE, Formula
from cdlogic.logic.weights import ONE, Weights, satisfying
from cdlogic.words.lattice import Lattice

_LEXICAL_KINDS = ("entry", "value")


@attrs.frozen
class Conflict:
    """Two alternatives that each have readings, but none together. `str` says so in words.

    Attributes:
        choices: The two open choices, each of the kind `entry` or `value`.
        alternatives: The alternative of each, in the same order.
    """

    choices: tuple[OpenChoice, OpenChoice]
    alternatives: tuple[Alternative, Alternative]

    def __str__(self) -> str:
        pairs = zip(self.choices, self.alternatives, strict=True)
        return " excludes ".join(f"{choice.label} = {each.label}" for choice, each in pairs)


def random_weights() -> Iterator[int]:
    """Endless 60-bit weights, the same ones in every run."""
    generator = random.Random(0)
    while True:
        yield generator.getrandbits(60) + 2


class Dependence:
    """Finds which open choices of a forest depend on each other, without listing readings.

    It gives the alternatives of some choices large random weights, and counts again. A choice whose
    shares move depends on those. With 60-bit weights, a coincidence is out of the question. Choices
    are known here by their index.
    """

    def __init__(
        self,
        lattice: Lattice,
        edges: list[Edge],
        facts: Facts,
        choices: Sequence[OpenChoice],
        deadline: Deadline,
    ) -> None:
        self._lattice = lattice
        self._edges = edges
        self._facts = facts
        self._choices = choices
        self._deadline = deadline
        self._total = edges[-1].scale()
        self._conditions = [list(map(_condition, choice.alternatives)) for choice in choices]
        self._before = {_condition(a): a.readings for c in choices for a in c.alternatives}
        self._weights = dict(zip(self._before, random_weights(), strict=False))

    def _readings(self, edges: list[Edge]) -> dict[Condition, int]:
        choices = FactCounts(self._lattice, edges, self._facts, self._deadline).choices()
        return {_condition(a): a.readings for choice in choices for a in choice.alternatives}

    def marks(self) -> list[list[int]]:
        """Each alternative's count once all are weighted. Equal marks mean the same readings."""
        after = self._readings(self._tilted(range(len(self._choices))))
        return [[after[key] for key in conditions] for conditions in self._conditions]

    def conflicts(self, group: Sequence[OpenChoice]) -> Iterator[Conflict]:
        """The conflicts among the entries and disjunctions of a group, not its bracketings."""
        lexical = [choice for choice in group if choice.kind in _LEXICAL_KINDS]
        for index, choice in enumerate(lexical[:-1], 1):
            for alternative in choice.alternatives:
                condition = _condition(alternative)
                left = self._readings(
                    narrowed(self._edges, self._facts, condition, True, self._deadline)
                )
                for other in lexical[index:]:
                    lost = [each for each in other.alternatives if _condition(each) not in left]
                    # If all are lost, the choice is just not live beside this alternative.
                    for each in lost if len(lost) < len(other.alternatives) else ():
                        yield Conflict((choice, other), (alternative, each))

    def groups(self) -> list[list[OpenChoice]]:
        """Sets of choices such that whatever is selected in one leaves the others as they were."""
        every = list(range(len(self._choices)))
        rest = self._entangled(every) if len(every) > 1 else []
        alone = [[index] for index in sorted(set(every) - set(rest))]
        groups = []
        while rest:
            group, joining = [], [rest.pop()]
            while joining:
                group += joining
                joining = self._moved(group, rest) if rest else []
                rest = sorted(set(rest) - set(joining))
            groups.append(group)
        found = sorted(map(sorted, alone + self._with_ties_joined(groups)))
        return [[self._choices[index] for index in group] for group in found]

    def _entangled(self, every: list[int]) -> list[int]:
        """One pass sets aside each choice whose shares follow from its own weights alone."""
        edges = self._tilted(every)
        after, total = self._readings(edges), edges[-1].scale()

        def is_alone(conditions: list[Condition]) -> bool:
            # The weight of "does not" is on the phrase, so "applies" has it too.
            shared = math.prod(self._weights[key] for key in conditions if key.lacking)
            expected = [
                self._before[key] * shared * (1 if key.lacking else self._weights[key])
                for key in conditions
            ]
            whole = sum(expected) + self._total - sum(self._before[key] for key in conditions)
            pairs = zip(conditions, expected, strict=True)
            return all(after[key] * whole == share * total for key, share in pairs)

        return [index for index in every if not is_alone(self._conditions[index])]

    def _moved(self, group: list[int], others: list[int]) -> list[int]:
        edges = self._tilted(group)
        after, total = self._readings(edges), edges[-1].scale()
        return [
            index
            for index in others
            if any(
                after[k] * self._total != self._before[k] * total for k in self._conditions[index]
            )
        ]

    def _with_ties_joined(self, groups: list[list[int]]) -> list[list[int]]:
        """Three choices may be tied, as by a parity, though no two of them are."""
        if len(groups) < 2:
            return groups
        every = {index for group in groups for index in group}
        whole = self._tilted(sorted(every))[-1].scale()
        own = [self._tilted(group)[-1].scale() for group in groups]
        if math.prod(own) == whole * self._total ** (len(groups) - 1):
            return groups
        free, tied = [], []
        for group, weight in zip(groups, own, strict=True):
            others = self._tilted(sorted(every - set(group)))[-1].scale()
            if weight * others == whole * self._total:
                free.append(group)
            else:
                tied += group
        return [*free, tied]

    def _tilted(self, indices: Sequence[int]) -> list[Edge]:
        conditions = [key for index in indices for key in self._conditions[index]]
        return reweighted(self._edges, self._weigher(conditions), self._deadline)

    def _weigher(self, conditions: list[Condition]) -> Callable[[Edge, Step], Weights]:
        structural: dict[Fact | None, int] = {}
        phrases: dict[Span | None, int] = {}
        tested: dict[Span, list[tuple[StepTest, int]]] = defaultdict(list)
        for key in conditions:
            fact, weight = key.having, self._weights[key]
            span = fact.span
            if key.lacking:
                phrases[span] = phrases.get(span, 1) * weight
            elif fact.kind in (ENTRY, SPLIT):
                structural[fact] = weight
            else:
                tested[span].append((self._facts.test(fact), weight))

        def weigh(edge: Edge, step: Step) -> Weights:
            scale = structural.get(structural_fact(edge, step), 1) if structural else 1
            scale *= phrases.get(phrase_taken(edge, step), 1) if phrases else 1
            weights = ONE if scale == 1 else Weights(scale, ())
            for test, weight in tested.get(span_of(edge), ()):
                holds = test(edge, step)
                if holds == TRUE:
                    weights *= Weights(weight, ())
                elif holds is not None and step[2]:
                    weights *= favouring(holds, step[2].sizes, weight)
            return weights

        return weigh


def favouring(test: Formula, sizes: Sequence[int], weight: int) -> Weights:
    """The weight where the test holds, and 1 elsewhere."""
    return (satisfying([test], sizes) * Weights(weight - 1, ())).plus(ONE)


def _condition(alternative: Alternative) -> Condition:
    condition = condition_of(alternative)
    assert condition
    return condition
