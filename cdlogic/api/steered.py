"""Takes quasi-trees from a grammar or a forest, and their constraints back to the parser."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cdlogic.analysis.quasitrees.claims import violations
from cdlogic.analysis.quasitrees.derived import Deriver
from cdlogic.analysis.quasitrees.usage import Usage
from cdlogic.api.forest import Forest
from cdlogic.api.quasitrees import QuasiTrees, derived
from cdlogic.errors import InputError
from cdlogic.forest.levels import word_key
from cdlogic.forest.narrowing import Claim
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser
from cdlogic.quasitrees.model import Constraint, Derived, Restriction, WordSlot
from cdlogic.quasitrees.steering import Steering
from cdlogic.words.lattice import Lattice


class DerivedFrom(NamedTuple):
    """Where derived quasi-trees come from. `forest` is given if they were read off one."""

    deriver: Deriver
    lattice: Lattice
    slots: list[WordSlot]
    is_foreseen: bool
    forest: Forest | None = None

    def hierarchies(self) -> Iterator[tuple[str, str, str]]:
        """With these, each level has every node that the grammar can give it."""
        naming = self.deriver.levels.naming
        phrases = {label: naming.projection(label) for label in sorted(naming.labels)}
        return ((label, phrase, phrase) for label, phrase in phrases.items())


def before_parse(parser: Parser, lattice: Lattice, limits: Limits) -> QuasiTrees:
    deriver = parser.grammar.cached(Deriver)
    with parser.tables(lattice, limits) as tables:
        lattice = tables.mapping.mapped(lattice) if tables.mapping else lattice
        lookups, unknown = tables.lexical.look_up(lattice)
        licensed = tables.licensed(lookups, lattice.last) if tables.mapping else None
        slots = deriver.slots(lookups, tuple(unknown), limits, licensed=licensed)
    origin = DerivedFrom(deriver, lattice, slots, deriver.is_foreseen(lookups))
    return derived(slots, deriver.derived, origin, limits)


def after_parse(forest: Forest) -> QuasiTrees:
    packed, limits = forest._packed, forest._limits
    deadline = Deadline(limits.seconds)
    deriver = packed.grammar.cached(Deriver)
    usage = Usage(packed, forest._levelled(deadline), deadline)
    slots = deriver.slots(packed.lookups, packed.failure.unknown, limits, usage)
    trees = derived(
        slots, Derived(), DerivedFrom(deriver, packed.lattice, slots, True, forest), limits
    )
    spans = [(slots[a.words[0]].start, max(slots[n].end for n in a.words)) for a in trees.areas]
    trees._derived = Derived(covers={span: usage.cover(*span) for span in spans})
    return trees


def parse(parser: Parser, trees: QuasiTrees, limits: Limits, propagate: bool) -> Forest:
    """The readings that meet the constraints. Those on single words steer the chart itself."""
    origin = _origin(trees, parser.grammar)
    if origin.forest is not None:
        return narrowed(origin.forest, trees)
    restrictions = [each for each in trees._constraints if isinstance(each, Restriction)]
    alive = None
    if propagate and origin.is_foreseen:
        alive = {
            word_key(slot.tokens): {arc.option.key for arc in arcs if not arc.removed}
            for slot, arcs in trees._settle().arcs.of_slot.items()
        }
    steering = Steering(origin.deriver.levels, restrictions, alive)
    forest = Forest(parser, parser.parse(origin.lattice, limits, propagate, steering), limits)
    if not forest:
        # Whether the constraints are to blame, and if not what is, takes the parse without them.
        whole = Forest(parser, parser.parse(origin.lattice, limits, propagate), limits)
        return narrowed(whole, trees)
    forest._history = tuple(([claim], False) for claim in _claims(restrictions, origin))
    forest._narrowed = bool(restrictions)
    others = [each for each in trees._constraints if not isinstance(each, Restriction)]
    return _without(forest, _claims(others, origin))


def narrowed(forest: Forest, trees: QuasiTrees) -> Forest:
    """The readings of a forest that meet the constraints of its sentence's quasi-trees."""
    origin = _origin(trees, forest._packed.grammar)
    if origin.lattice.tokens != forest._packed.lattice.tokens:
        hint = "Parse the same sentence, or give the quasi-trees to Grammar.parse."
        raise InputError("these are the quasi-trees of another sentence", hint=hint)
    return _without(forest, _claims(trees._constraints, origin))


def _claims(constraints: Sequence[Constraint], origin: DerivedFrom) -> Iterator[Claim]:
    return (c for each in constraints for c in violations(each, origin.slots, origin.lattice))


def _without(forest: Forest, claims: Iterator[Claim]) -> Forest:
    # One at a time, since an edge would be split for each subset of those that it meets.
    for claim in claims:
        forest = forest._meeting([claim], False) if forest else forest
    return forest


def _origin(trees: QuasiTrees, grammar: CompiledGrammar) -> DerivedFrom:
    origin, hint = trees._origin, "Get them from this grammar's quasi_trees(), and constrain those."
    if origin is None or origin.deriver.grammar is not grammar:
        raise InputError("these quasi-trees do not come from this grammar", hint=hint)
    if origin.slots != trees._slots:
        raise InputError("these quasi-trees have a word that the grammar did not give", hint=hint)
    return origin
