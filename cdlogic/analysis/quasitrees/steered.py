"""Takes quasi-trees from a grammar or a forest, and their constraints back to the parser."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.analysis.quasitrees.claims import violations
from cdlogic.analysis.quasitrees.derived import Deriver
from cdlogic.analysis.quasitrees.usage import Usage
from cdlogic.errors import InputError
from cdlogic.forest.levels import word_key
from cdlogic.forest.narrowing import Claim
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser
from cdlogic.quasitrees.arcs import Arcs
from cdlogic.quasitrees.model import Constraint, Restriction, WordSlot
from cdlogic.quasitrees.steering import Steering
from cdlogic.words.lattice import Lattice


class DerivedFrom(NamedTuple):
    """The words of a sentence's quasi-trees, sorted by span, and where they come from.

    `is_foreseen` says that the grammar's outline, its context-free approximation, covers all the
    words, so that what propagation removes has no reading. `forest` is the one they were read off.
    """

    deriver: Deriver
    lattice: Lattice
    slots: list[WordSlot]
    is_foreseen: bool
    forest: NarrowedForest | None = None

    def hierarchies(self) -> Iterator[tuple[str, str, str]]:
        """Triples of nodes that give each level every node that the grammar or a word has there."""
        naming = self.deriver.levels.naming
        for label in sorted(naming.labels):
            yield label, naming.projection(label), naming.projection(label)
        for slot in self.slots:
            yield from (branch.nodes for option in slot.options for branch in option.branches)


def before_parse(parser: Parser, lattice: Lattice, limits: Limits) -> DerivedFrom:
    """The words of a lattice with all that the grammar lets them project."""
    deriver = parser.grammar.cached(Deriver)
    with parser.tables(lattice, limits) as tables:
        lattice = tables.mapping.mapped(lattice) if tables.mapping else lattice
        lookups, unknown = tables.lexical.look_up(lattice)
        licensed = tables.licensed(lookups, lattice.last) if tables.mapping else None
        slots = deriver.slots(lookups, lattice, unknown, limits, licensed=licensed)
    return DerivedFrom(deriver, lattice, slots, deriver.is_foreseen(lookups))


def after_parse(forest: NarrowedForest) -> tuple[DerivedFrom, Usage]:
    """The words of a forest with only what some reading has, and what the readings use."""
    packed, deadline = forest.packed, Deadline(forest.limits.seconds)
    deriver = packed.grammar.cached(Deriver)
    usage = Usage(packed, forest.levelled(deadline), deadline)
    slots = deriver.slots(
        packed.lookups, packed.lattice, packed.failure.unknown, forest.limits, usage
    )
    return DerivedFrom(deriver, packed.lattice, slots, True, forest), usage


class ConstrainedWords(NamedTuple):
    """Derived quasi-trees with a user's constraints. `settled` propagates these when called."""

    origin: DerivedFrom
    constraints: Sequence[Constraint]
    settled: Callable[[], Arcs]

    def parse(self, parser: Parser, limits: Limits, propagate: bool) -> NarrowedForest:
        """The readings that meet the constraints. Those on single words steer the chart itself."""
        origin = self.origin
        if origin.forest is not None:
            return self.narrow(origin.forest)
        restrictions = [each for each in self.constraints if isinstance(each, Restriction)]
        alive = None
        if propagate and origin.is_foreseen:
            alive = {
                word_key(slot.tokens): {arc.option.key for arc in arcs if not arc.removed}
                for slot, arcs in self.settled().of_slot.items()
            }
        steering = Steering(origin.deriver.levels, restrictions, alive)
        packed = parser.parse(origin.lattice, limits, propagate, steering)
        if not packed.count:
            # Whether the constraints are to blame, and if not what is, takes a parse without them.
            whole = parser.parse(origin.lattice, limits, propagate)
            return self.narrow(NarrowedForest(parser, whole, limits))
        forest = NarrowedForest(parser, packed, limits)
        forest.history = tuple(([claim], False) for claim in self._violations(restrictions))
        forest.is_narrowed = bool(restrictions)
        others = [each for each in self.constraints if not isinstance(each, Restriction)]
        return self._keeping(forest, others)

    def narrow(self, forest: NarrowedForest) -> NarrowedForest:
        """The readings that meet the constraints, from a forest of the same sentence."""
        if self.origin.lattice.tokens != forest.packed.lattice.tokens:
            hint = "Parse the same sentence, or give the quasi-trees to Grammar.parse."
            raise InputError("these are the quasi-trees of another sentence", hint=hint)
        return self._keeping(forest, self.constraints)

    def _violations(self, constraints: Sequence[Constraint]) -> Iterator[Claim]:
        for each in constraints:
            yield from violations(each, self.origin.slots, self.origin.lattice)

    def _keeping(self, forest: NarrowedForest, constraints: Sequence[Constraint]) -> NarrowedForest:
        # One at a time, since an edge would be split for each subset of those that it meets.
        for claim in self._violations(constraints):
            forest = forest.meeting([claim], False) if forest.packed.count else forest
        return forest
