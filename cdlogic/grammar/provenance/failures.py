"""Adds to the error of a definition that does not unify who wrote each side of the clash."""

from collections.abc import Sequence
from functools import reduce

from cdlogic.errors import InputError, Location
from cdlogic.grammar.description import TypedDescription
from cdlogic.grammar.provenance.statements import statement_of
from cdlogic.grammar.provenance.tracer import Collision, Tracer, ties_between
from cdlogic.grammar.provenance.values import infers
from cdlogic.grammar.provenance.writers import clashing_writers, tags_among
from cdlogic.structures.catalogue import TYPE, Catalogue
from cdlogic.structures.declare import order_types
from cdlogic.structures.hierarchy import Hierarchy, MeetError
from cdlogic.structures.terms import Definition


def with_writers(error: InputError, description: TypedDescription) -> InputError:
    """The error, with the two sides of its clash before its hint."""
    # The compiler's own hierarchy is lost, and a tracer needs no type to be expanded.
    hierarchy, _ = order_types(description.types, description.settings.top_type, [])
    hierarchy.catalogue = description.catalogue()
    tracer = Tracer(hierarchy, None)
    top, location, hint = tracer.start(0, 0, {}), error.location, error.hint
    if isinstance(error, MeetError):
        meet = reduce(hierarchy.meet, (hierarchy.types[name] for name in error.parents))
        tracer.add_type(top, meet)
        heir = next(name for name, t in hierarchy.types.items() if hierarchy.is_below(t, meet))
        location = description.types[heir][0].location
        hint = f"Make them agree, since {heir} inherits from all of these types."
    elif location and (found := _definition_at(hierarchy.catalogue, location)):
        status, pieces = found
        if status == TYPE:
            tracer.add_type(top, hierarchy.types[pieces[0].name])
        else:
            tracer.add_instance(top, pieces, infers(status))
    words = f" {error.message} ".replace(",", " ")
    # A definition may hold several clashes, and the kernel's need not be the tracer's first.
    ranked = sorted(
        tracer.collisions, key=lambda c: sum(f" {hierarchy.show(t)} " not in words for t in c.types)
    )
    sides = next(filter(None, (_sides(hierarchy, collision) for collision in ranked)), [])
    return type(error)(error.message, location, "\n".join([*sides, hint]))


def _sides(hierarchy: Hierarchy, collision: Collision) -> list[str]:
    """The writers of both types. The tags that bring them together are told with the second."""
    (one, other), givens = collision
    start = givens[0].spot
    ours = clashing_writers(hierarchy, one, other, givens, start, 0)
    start = ours[0].spot if ours else start
    theirs = clashing_writers(hierarchy, other, one, givens, start, 0)
    return [
        str(statement_of(hierarchy, given, tags_among(ties_between(start, given.spot))))
        for given in (*ours, *theirs)
    ]


def _definition_at(
    catalogue: Catalogue, location: Location
) -> tuple[str, Sequence[Definition]] | None:
    """The status and the pieces of the type or instance whose text has this place."""
    for status, readers in catalogue.readers.items():
        for read in readers.values():
            for piece in (pieces := read()):
                if piece.source.name == location.file and (
                    piece.location[:3] <= location[:3] < piece.source.locate(piece.end)[:3]
                ):
                    return status, pieces
    return None
