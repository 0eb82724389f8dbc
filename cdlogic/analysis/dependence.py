"""How the open choices of a forest bear on each other: independent groups, and conflicts."""

import random
from collections.abc import Callable, Iterator, Sequence

import attrs

from cdlogic.analysis.facts import PHRASE, Facts, Test
from cdlogic.analysis.narrowing import Condition, narrowed, reweighted
from cdlogic.analysis.residue import Alternative, OpenChoice, Tally, condition_of
from cdlogic.limits import Deadline
from cdlogic.logic.formula import TRUE
from cdlogic.logic.weights import ONE, Weights, satisfying
from cdlogic.parsing.edges import Edge, Step
from cdlogic.words.lattice import Lattice

_LEXICAL_KINDS = ("entry", "value")


@attrs.frozen
class Conflict:
    """Two alternatives that each have readings, but none together."""

    choices: tuple[OpenChoice, OpenChoice]
    alternatives: tuple[Alternative, Alternative]

    def __str__(self) -> str:
        pairs = zip(self.choices, self.alternatives, strict=True)
        return " excludes ".join(f"{choice.label} = {each.label}" for choice, each in pairs)


class Dependence:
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
        self._total: int = edges[-1].inside
        self._before = self._readings(edges)

    def _readings(self, edges: list[Edge]) -> dict[Condition | None, int]:
        choices = Tally(self._lattice, edges, self._facts, self._deadline).choices()
        return {condition_of(a): a.readings for choice in choices for a in choice.alternatives}

    def conflicts(self) -> Iterator[Conflict]:
        """Between the entries and the disjunctions of the grammar; not between bracketings."""
        lexical = [choice for choice in self._choices if choice.kind in _LEXICAL_KINDS]
        for index, choice in enumerate(lexical[:-1], 1):
            for alternative in choice.alternatives:
                condition = condition_of(alternative)
                assert condition
                left = self._readings(
                    narrowed(self._edges, self._facts, condition, True, self._deadline)
                )
                for other in lexical[index:]:
                    lost = [each for each in other.alternatives if condition_of(each) not in left]
                    # If all are lost, the choice is just not live beside this alternative.
                    for each in lost if len(lost) < len(other.alternatives) else ():
                        yield Conflict((choice, other), (alternative, each))

    def groups(self) -> list[list[OpenChoice]]:
        """Sets of choices such that whatever is selected in one leaves the others as they were.

        Give a group's alternatives large random weights. A choice whose shares move depends on
        the group. With 60-bit weights, a coincidence is out of the question.
        """
        rest = list(self._choices)
        groups = []
        while rest:
            group, joining = [], [rest.pop()]
            while joining:
                group += joining
                joining = self._moved(group, rest) if rest else []
                rest = [choice for choice in rest if not any(choice is each for each in joining)]
            groups.append(group)
        # Three choices may be tied, as by a parity, though no two of them are.
        tied = [group for group in groups if len(groups) > 2 and not self._factors_out(group)]
        groups = [group for group in groups if not any(group is each for each in tied)]
        groups += [[choice for group in tied for choice in group]] if tied else []
        rank = {id(choice): index for index, choice in enumerate(self._choices)}
        ordered = [sorted(group, key=lambda choice: rank[id(choice)]) for group in groups]
        return sorted(ordered, key=lambda group: rank[id(group[0])])

    def _moved(self, group: list[OpenChoice], others: list[OpenChoice]) -> list[OpenChoice]:
        edges = self._tilted(group)
        after, total = self._readings(edges), edges[-1].inside
        return [
            choice
            for choice in others
            if any(
                after[key] * self._total != self._before[key] * total
                for key in map(condition_of, choice.alternatives)
            )
        ]

    def _factors_out(self, group: list[OpenChoice]) -> bool:
        others = [c for c in self._choices if not any(c is each for each in group)]
        own, theirs, both = (
            self._tilted(part)[-1].inside for part in (group, others, self._choices)
        )
        return bool(own * theirs == both * self._total)

    def _tilted(self, choices: Sequence[OpenChoice]) -> list[Edge]:
        return reweighted(self._edges, self._weigher(choices), self._deadline)

    def _weigher(self, choices: Sequence[OpenChoice]) -> Callable[[Edge, Step], Weights]:
        facts = {
            fact for c in choices for a in c.alternatives for fact in condition_of(a) or () if fact
        }
        by_span: dict[tuple[int, int], list[tuple[Test, int]]] = {}
        # A span's phrases are stacked, so a weight on them would also weigh its unary rules.
        for fact in (fact for fact in facts if fact.kind != PHRASE):
            weight = random.Random(repr(fact)).getrandbits(60) + 2
            by_span.setdefault((fact.start, fact.end), []).append((self._facts.test(fact), weight))

        def weigh(edge: Edge, step: Step) -> Weights:
            weights = ONE
            for test, weight in by_span.get((edge.start, edge.end), ()):
                holds = test(edge, step)
                if holds == TRUE:
                    weights *= Weights(weight, ())
                elif holds is not None and step[2]:
                    where = satisfying([holds], step[2].sizes)
                    weights *= (where * Weights(weight - 1, ())).plus(ONE)
            return weights

        return weigh
