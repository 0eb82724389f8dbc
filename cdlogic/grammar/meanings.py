"""The relations that an entry or a rule brings, by which a generator finds it."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import attrs

from cdlogic.grammar.description import Settings
from cdlogic.grammar.entries import part_outcomes
from cdlogic.logic.formula import And, Context, Or
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template, aside_feature
from cdlogic.structures.workspace import Workspace

EMPTY = ""
"""The key of an entry that has no relation."""
CONSTANT_MARK = '"'
"""It starts the key of an entry that is found by its CARG."""

RelationTypes = tuple[tuple[int, int], ...]
"""The types of the PRED and of the CARG of each relation."""


class Sense(NamedTuple):
    """A definition, held to those of its models that have one list of relations."""

    template: Template
    relations: RelationTypes


def relation_paths(hierarchy: Hierarchy, rels: Sequence[str], number: int) -> list[tuple[int, ...]]:
    """The paths from a template's root to its first relations. `rels` leads to their list."""
    first, rest = hierarchy.feature("FIRST"), hierarchy.feature("REST")
    start = (MOTHER, *map(hierarchy.feature, rels), hierarchy.feature("LIST"))
    return [(*start, *[rest] * rank, first) for rank in range(number)]


def keys_of(
    space: Workspace, hierarchy: Hierarchy, template: Template, settings: Settings
) -> list[str]:
    """The key of each sense of an entry: its first relation's CARG, or else that one's PRED."""
    if not _has_semantics(hierarchy, settings.lex_rels_path):
        return []
    found = _beginnings(space, hierarchy, template, settings.lex_rels_path, 1)
    return list(dict.fromkeys([key_of(hierarchy, relations) for relations in found]))


def key_of(hierarchy: Hierarchy, relations: RelationTypes) -> str:
    """The key of one sense."""
    if not relations:
        return EMPTY
    predicate, constant = relations[0]
    if hierarchy.is_literal(constant):
        return CONSTANT_MARK + hierarchy.names[constant]
    return predicate_of(hierarchy, predicate)


def predicate_of(hierarchy: Hierarchy, type_: int) -> str:
    """A PRED as an MRS shows it. A meet that nobody declared is its parents, joined by `&`."""
    name = hierarchy.names[type_]
    return plain_predicate(name if hierarchy.is_literal(type_) else name.replace(" ", ""))


def plain_predicate(name: str) -> str:
    """A predicate as an MRS shows it: in lower case, and without `_rel`."""
    return name.lower().removesuffix("_rel")


def senses_of(
    space: Workspace,
    hierarchy: Hierarchy,
    template: Template,
    rels: Sequence[str],
    apart: Sequence[tuple[int, ...]] = (),
) -> list[Sense]:
    """A definition once for each list of relations that its choices can give it.

    Models that differ in the types at the sign's paths `apart` are separate senses too.
    """
    parts = [template]
    if apart and template.groups:
        found = _types_at(space, template, [(MOTHER, *path) for path in apart])
        parts = [_held_to(template, each) for each in found.values()] if len(found) > 1 else parts
    return [sense for part in parts for sense in _senses(space, hierarchy, part, rels)]


def _senses(
    space: Workspace, hierarchy: Hierarchy, template: Template, rels: Sequence[str]
) -> list[Sense]:
    if not _has_semantics(hierarchy, rels):
        return [Sense(template, ())]
    for length in count(2, 2):
        found = _beginnings(space, hierarchy, template, rels, length)
        if all(len(relations) < length for relations in found):
            break
    if len(found) == 1:
        return [Sense(template, relations) for relations in found]
    return [Sense(_held_to(template, each), relations) for relations, each in found.items()]


def _held_to(template: Template, contexts: list[Context]) -> Template:
    controls = (*template.network.controls, Or(tuple(map(And, contexts))))
    return template._replace(network=attrs.evolve(template.network, controls=controls))


def _has_semantics(hierarchy: Hierarchy, rels: Sequence[str]) -> bool:
    return bool(rels) and all(name in hierarchy.features for name in (*rels, "LIST", "PRED"))


def _beginnings(
    space: Workspace, hierarchy: Hierarchy, template: Template, rels: Sequence[str], length: int
) -> dict[RelationTypes, list[Context]]:
    """What the first `length` relations can be, each with the selections that make them so."""
    ends = hierarchy.feature("PRED"), hierarchy.feature("CARG")
    paths = [(*path, end) for path in relation_paths(hierarchy, rels, length) for end in ends]
    found: dict[RelationTypes, list[Context]] = {}
    for types, contexts in _types_at(space, template, paths).items():
        found.setdefault(_paired(types), []).extend(contexts)
    return found


def _types_at(
    space: Workspace, template: Template, paths: list[tuple[int, ...]]
) -> dict[tuple[int, ...], list[Context]]:
    """What the types at some paths can be, each with the selections that make them so."""
    space.clear()
    root = space.load(template.graph)
    if not template.groups:
        return {tuple(space.types_at(root, paths)): [()]}
    asides: list[tuple[int, ...]] = [(aside_feature(rank),) for rank in range(len(paths))]
    nodes = space.grow_paths(root, paths)
    part = space.build(TOP, [(path[0], node) for path, node in zip(asides, nodes, strict=True)])
    found: dict[tuple[int, ...], list[Context]] = {}
    for context, graph in part_outcomes(space, root, template, part):
        found.setdefault(tuple(space.types_at(space.load(graph), asides)), []).append(context)
    return found


def _paired(types: tuple[int, ...]) -> RelationTypes:
    """The relations up to the first that has no PRED."""
    predicates = types[::2]
    length = predicates.index(TOP) if TOP in predicates else len(predicates)
    return tuple(zip(predicates[:length], types[1::2], strict=False))
