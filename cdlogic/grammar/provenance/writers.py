"""Picks, of all the types that were given to a value, those that account for it."""

from collections.abc import Iterable, Sequence
from functools import reduce

from cdlogic.grammar.provenance.clauses import FEATURE
from cdlogic.grammar.provenance.tracer import (
    Attachment,
    Coreference,
    Given,
    Spot,
    above,
    most_specific,
    ties_between,
)
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP


def writers(hierarchy: Hierarchy, value: int, givens: Iterable[Given], at: Spot) -> list[Given]:
    """Each term that gives the value's own type, or else one of the types that meet in it.

    The nearest to `at` come first. A feature counts only for a type that no term names.
    """
    lowest = most_specific(hierarchy, above(hierarchy, value, givens))
    named = {given.type for given in lowest if given.typing.way != FEATURE}
    kept = [given for given in lowest if given.typing.way != FEATURE or given.type not in named]
    kept.sort(key=lambda given: (len(ties_between(at, given.spot)), given.use.depth))
    return once_each(kept)


def clashing_writers(
    hierarchy: Hierarchy, value: int, other: int, givens: Sequence[Given], at: Spot, part: int
) -> list[Given]:
    """One writer for each type that `value` is the meet of, the most to blame first.

    That is one which clashes with `other` on its own, and if possible in definition `part`.
    """
    own = writers(hierarchy, value, (given for given in givens if given.spot.part == part), at)
    if reduce(hierarchy.meet, (given.type for given in own), TOP) != value:
        own = [given for given in own if hierarchy.meet(given.type, other) < 0]
        own += writers(hierarchy, value, givens, at)
    own.sort(key=lambda given: (hierarchy.meet(given.type, other) >= 0, given.spot.part != part))
    by_type: dict[int, Given] = {}
    for given in own:
        by_type.setdefault(given.type, given)
    return list(by_type.values())


def once_each(givens: Iterable[Given]) -> list[Given]:
    """The first for each term, though it may reach the value in several ways."""
    by_term: dict[object, Given] = {}
    for given in givens:
        by_term.setdefault((given.use.definition.source, given.typing.term.at, given.type), given)
    return list(by_term.values())


def tags_among(ties: Iterable[Coreference | Attachment]) -> list[Coreference]:
    return [tie for tie in ties if isinstance(tie, Coreference)]
