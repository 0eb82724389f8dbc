"""The few readings whose meanings are compared, and which stand for a whole forest."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import islice
from random import Random
from typing import NamedTuple

from delphin.mrs import MRS, is_isomorphic

from cdlogic.analysis.questions.question import Readings
from cdlogic.analysis.residue.chances import share
from cdlogic.forest import facts as kinds
from cdlogic.forest.facts import Fact
from cdlogic.forest.forest import DerivationStep, PackedForest
from cdlogic.forest.placed import Address
from cdlogic.forest.ranking.ranking import Ranking
from cdlogic.formats.mrs.bags import layout
from cdlogic.formats.mrs.extraction import Extractor
from cdlogic.generation.asking.gist import Gist
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule

MOST_COMPARED = 200
"""Up to so many readings, all are witnesses."""
_LIKELIEST, _AT_RANDOM = 60, 30


class MeaningWitness(NamedTuple):
    """A reading, with the facts that a claim can ask of it, and how likely it is.

    Readings that mean the same have one `gist`: that of the first to be met.
    """

    facts: frozenset[Fact]
    gist: Gist
    weight: float


class Meanings:
    """The gists of one sentence's readings, each worked out once.

    Two readings mean the same if their MRSs are isomorphic, individual constraints apart.
    """

    def __init__(self, grammar: CompiledGrammar, extractor: Extractor) -> None:
        self._grammar = grammar
        self._extractor = extractor
        self._known: dict[Hashable, tuple[frozenset[Fact], Gist]] = {}
        self._alike: dict[Hashable, list[tuple[MRS, Gist]]] = defaultdict(list)

    def of(self, steps: list[DerivationStep]) -> tuple[frozenset[Fact], Gist]:
        """The facts and the gist of a derivation."""
        key = tuple((s.start, s.end, _name(s), s.tokens, *s.model) for s in steps)
        if key not in self._known:
            gist = Gist(self._grammar, self._extractor, steps)
            self._known[key] = frozenset(_facts(steps)), self._first_like(gist)
        return self._known[key]

    def _first_like(self, gist: Gist) -> Gist:
        mrs, alike = gist.mrs, self._alike[gist.fingerprint]
        bare = MRS(mrs.top, mrs.index, mrs.rels, mrs.hcons, [], mrs.variables)
        for other, first in alike:
            if layout(bare) == layout(other) or is_isomorphic(bare, other):
                return first
        alike.append((bare, gist))
        return gist


class Panel:
    """The witnesses of some readings: all if they are few, or else the likeliest and some others.

    The same readings always get the same witnesses, the likeliest first.
    """

    def __init__(self, readings: Readings, meanings: Meanings) -> None:
        self._readings = readings
        self._meanings = meanings
        self._random = Random(0)
        self._seen: set[frozenset[Fact]] = set()
        self.is_complete = readings.count <= MOST_COMPARED
        self.witnesses: list[MeaningWitness] = []
        whole = readings.packed.with_goal(readings.edges[-1])
        if readings.weigher:
            most = None if self.is_complete else _LIKELIEST
            for steps, weight in islice(self._likeliest(whole), most):
                self._add(steps, weight)
        elif self.is_complete:
            for number in range(whole.count):
                self._add(whole.derivation(number), 1.0)
        if not self.is_complete:
            self.draw(whole, _AT_RANDOM if readings.weigher else _AT_RANDOM + _LIKELIEST)

    def _likeliest(self, whole: PackedForest) -> Iterator[tuple[list[DerivationStep], float]]:
        weigher, deadline = self._readings.weigher, self._readings.deadline
        assert weigher
        ranking = Ranking.of(weigher.scorer, whole.goal, weigher.limits, deadline)
        best = None
        for part in map(whole.with_goal, ranking.derivations()):
            score = weigher.total(part.goal, deadline) - math.log(part.count)
            best = score if best is None else best
            for number in range(part.count):
                yield part.derivation(number), share(score, best)

    def draw(self, part: PackedForest, most: int) -> list[MeaningWitness]:
        """Adds readings of a part of the forest, drawn evenly, and gives those that are new."""
        before = len(self.witnesses)
        weight = 0.0 if self._readings.weigher else 1.0
        drawn = (self._random.randrange(part.count) for _ in range(most))
        for number in range(part.count) if part.count <= most else drawn:
            self._add(part.derivation(number), weight)
        return self.witnesses[before:]

    def _add(self, steps: list[DerivationStep], weight: float) -> None:
        self._readings.deadline.check()
        facts, gist = self._meanings.of(steps)
        if self.is_complete or facts not in self._seen:
            self._seen.add(facts)
            self.witnesses.append(MeaningWitness(facts, gist, weight))


def _name(step: DerivationStep) -> str:
    return step.use.name if isinstance(step.use, Rule | EntryUse) else ""


def _facts(steps: list[DerivationStep]) -> Iterator[Fact]:
    """Its phrases, parts, rules, entries and alternatives; and the order of its stacked rules."""
    addresses: dict[DerivationStep, Address] = {steps[0]: (steps[0].start, steps[0].end)}
    for step in steps:
        span, use = (step.start, step.end), step.use
        if not isinstance(use, Rule | EntryUse) or step.start == step.end:
            continue
        yield Fact(kinds.PHRASE, *span, "")
        yield Fact(kinds.UNARY, *span, use.name)
        for variable, choice in enumerate(use.template.network.choices):
            if step.model[variable] < len(choice.alternatives):
                yield Fact(kinds.VALUE, *span, use.name, (variable, step.model[variable]))
        address = addresses.get(step, ())
        if address and isinstance(use, Rule) and use.arity == 1:
            yield Fact(kinds.UNARY, *span, use.name, address=address)
        for daughter in step.daughters:
            part = daughter.start, daughter.end
            if part != span and part[0] < part[1]:
                addresses[daughter] = part
                yield Fact(kinds.PART, *span, "", part)
            elif address and len(step.daughters) == 1:
                addresses[daughter] = (*address, 1)
