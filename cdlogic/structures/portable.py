"""Templates that can go to another process, where atoms, meets and features have other numbers.

A template travels with a hierarchy of just the names that it uses. An untyped one then joins the
structures that belong to no grammar. A typed one needs its grammar's constraints, which are too
large to go along, so it goes back to the very grammar that it came from.
"""

import json
from functools import reduce
from typing import Any, NamedTuple

from cdlogic.errors import InputError
from cdlogic.structures.hierarchy import Hierarchy, hierarchy_known_as, shared_untyped
from cdlogic.structures.signature import OPAQUE, TOP
from cdlogic.structures.structure import translate
from cdlogic.structures.template import Template


class Portable(NamedTuple):
    """A template that can be pickled, with the data of a hierarchy that has just its names."""

    template: Template
    names: dict[str, Any]
    origin: bytes | None
    """The `identity` of its hierarchy, if that is typed."""


def pack(hierarchy: Hierarchy, template: Template) -> Portable:
    """A template in a form that does not depend on this process's numbers."""
    own = Hierarchy.untyped()
    if not hierarchy.typed:
        return Portable(translate(template, hierarchy, own), own.to_data(), None)

    def stand_in(type_: int) -> int:
        return type_ if type_ <= OPAQUE else own.compound(json.dumps(_recipe(hierarchy, type_)))

    moved = translate(template, hierarchy, own, stand_in)
    return Portable(moved, own.to_data(), hierarchy.identity)


def unpack(portable: Portable) -> tuple[Hierarchy, Template]:
    """The hierarchy of this process that a packed template belongs to, and the template in it."""
    own = Hierarchy.from_data(portable.names)
    if portable.origin is None:
        return shared_untyped(), translate(portable.template, own, shared_untyped())
    home = hierarchy_known_as(portable.origin)
    if home is None:
        raise InputError(
            "a TDL structure can be unpickled only while the Grammar that it came from is loaded",
            hint="To store one, write it with cdlogic.tei or str().",
        )

    def original(type_: int) -> int:
        return type_ if type_ <= OPAQUE else _made(home, json.loads(own.names[type_]))

    return home, translate(portable.template, own, home, original)


def _recipe(hierarchy: Hierarchy, type_: int) -> list[Any]:
    """How to make a type again. Only the declared ones have the same number everywhere."""
    if type_ < hierarchy.declared_count:
        return ["meet", [type_]]
    if type_ in hierarchy.atom_sets:
        return ["set", [_recipe(hierarchy, atom) for atom in hierarchy.atom_sets[type_]]]
    if hierarchy.parents[type_]:
        return ["meet", hierarchy.parents[type_]]
    return ["literal" if hierarchy.is_literal(type_) else "compound", hierarchy.names[type_]]


def _made(hierarchy: Hierarchy, recipe: list[Any]) -> int:
    kind, parts = recipe
    if kind == "meet":
        return reduce(hierarchy.meet, parts, TOP)
    if kind == "set":
        return hierarchy.atom_set([_made(hierarchy, atom) for atom in parts])
    return (hierarchy.literal if kind == "literal" else hierarchy.compound)(parts)
