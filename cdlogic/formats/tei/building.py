"""Builds the structure that some elements describe, within what their file declares."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats.tei.atoms import ATOMIC, read_atoms
from cdlogic.formats.tei.describing import Exclusion, TeiDescriber, ValuePlace, atoms_of
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.xml.elements import Element
from cdlogic.limits import Limits
from cdlogic.source import normalize
from cdlogic.structures import terms, values
from cdlogic.structures.builder import Builder
from cdlogic.structures.describe import ClashError
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.structures.signature import TOP
from cdlogic.structures.structure import Unified, impossible, resolve
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace
from cdlogic.words.cases import TagPath, node_at, outcomes, without

_NOT_AN_ATOM = "[]"
_CLASH_HINT = "Values of one feature or label are unified. Put alternatives in a <vAlt>."
_REPEAT_HINT = (
    "The <f>s of one name are unified. If they are several analyses, read them with "
    'tei.load(..., repeated="choice"), or put their values in one <vAlt>.'
)
_Seen = Mapping[TagPath, str | None]  # None: the value is open


class Built(NamedTuple):
    """A structure that was read, and the `vNot`s that later unifications must still respect."""

    unified: Unified
    exclusions: tuple[Exclusion, ...]


class _Ban(NamedTuple):
    """A condition that rules models out: those whose values at `paths` meet `test`."""

    paths: list[TagPath]
    test: Callable[[_Seen], bool]
    reason: str


def build(
    library: TeiLibrary, describe: Callable[[TeiDescriber], Term], at: Element, limits: Limits
) -> Built:
    """The structure of the term that `describe` makes. It is an error if it has no model."""
    document, hierarchy = library.document, shared_untyped()
    describer = TeiDescriber(library, limits)
    try:
        body = describe(describer)
        body = Term(terms.AND, "", (body, *describer.declared), at.at)
        name = f"'{at.id}'" if at.id else f"this <{at.name}>"
        definition = Definition(name, body, (*describer.controls,), document.source, at.at, at.at)
        unified = resolve(hierarchy, Builder(hierarchy).template([definition]), limits)
        bans = [*map(_excluding, describer.exclusions), *_declared(library, describer, limits)]
        unified = _narrowed(unified, bans, limits)
    except ClashError as error:
        raise InputError(error.message, error.location, _hint(describer)) from None
    except RecursionError:
        raise document.error(at, "this is nested too deep", "Flatten it.") from None
    if not unified.weights.scale:
        reason = unified.clash or "no selection of its alternatives unifies and meets its controls"
        raise document.error(at, f"{name} has no model: {reason}", _hint(describer))
    return Built(unified, tuple(describer.exclusions))


def _hint(describer: TeiDescriber) -> str:
    return _REPEAT_HINT if describer.unifies_repeats else _CLASH_HINT


def excluded(unified: Unified, exclusions: Sequence[Exclusion], limits: Limits) -> Unified:
    """The structure less the models that have an excluded atom."""
    return _narrowed(unified, [*map(_excluding, exclusions)], limits)


def undecided(unified: Unified, exclusion: Exclusion, limits: Limits) -> bool:
    """Whether some model leaves the value open, so that a later unification could break it."""
    return (None,) in outcomes(unified, _looking_at([exclusion.path]), limits)


def _narrowed(unified: Unified, bans: Sequence[_Ban], limits: Limits) -> Unified:
    for paths, test, reason in bans:
        found = outcomes(unified, _looking_at(paths), limits)
        lost = [when for seen, when in found.items() if test(dict(zip(paths, seen, strict=True)))]
        if lost and len(lost) == len(found):
            return impossible(reason)
        unified = without(unified, lost, limits)
    return unified


def _looking_at(paths: Sequence[TagPath]) -> Callable[[Workspace, int], tuple[str | None, ...]]:
    hierarchy = shared_untyped()

    def atom(space: Workspace, node: int | None) -> str | None:
        type_ = TOP if node is None else space.type_of(node)
        if hierarchy.is_literal(type_):
            return hierarchy.names[type_]
        return None if type_ == TOP else _NOT_AN_ATOM

    return lambda space, root: tuple(atom(space, node_at(space, root, path)) for path in paths)


def _among(atom: str | None, atoms: Sequence[str]) -> bool:
    return atom is not None and (atom in atoms or values.EQUAL_ATOMS.get(atom) in atoms)


def _excluding(exclusion: Exclusion) -> _Ban:
    path, atoms, _ = exclusion
    reason = f"{'.'.join(path)} must not be {' or '.join(atoms)}"
    return _Ban([path], lambda seen: _among(seen[path], atoms), reason)


def _declared(library: TeiLibrary, describer: TeiDescriber, limits: Limits) -> Iterator[_Ban]:
    """The ranges and the co-occurrence constraints of each structure that has a declared type."""
    for path, type_ in dict.fromkeys(describer.typed):
        is_typed: dict[TagPath, list[str]] = {(terms.CATEGORY,): [values.atom(normalize(type_))]}
        for declaration in library.declarations(type_):
            for feature in (each.get("name") or "" for each in declaration.named("fDecl")):
                if allowed := library.range_of(type_, feature):
                    default = library.declared(type_, feature, "vDefault")
                    for each in default.children if default else ():
                        if each.name in ATOMIC:
                            allowed += read_atoms(library.document, each)
                    reason = f"'{feature}' has a value outside its range in the type {type_}"
                    yield _implication(path, is_typed, {(feature,): allowed}, reason)
            for rule in (c for each in declaration.named("fsConstraints") for c in each.children):
                line = library.document.source.locate(rule.at).line
                reason = f"it breaks the <{rule.name}> of the type {type_} on line {line}"
                first, second = _sides(library, rule, type_, limits)
                yield _implication(path, is_typed | first, second, reason)
                if rule.name == "bicond":
                    yield _implication(path, is_typed | second, first, reason)


def _sides(
    library: TeiLibrary, rule: Element, type_: str, limits: Limits
) -> list[dict[TagPath, list[str]]]:
    sides = [child for child in rule.children if child.name in ("fs", "f")]
    if rule.name not in ("cond", "bicond") or len(sides) != 2:
        hint = "Write <cond> or <bicond>, with one structure on each side."
        raise library.document.error(rule, "this is not a constraint", hint)
    found: list[dict[TagPath, list[str]]] = [{}, {}]
    for side, settings in zip(sides, found, strict=True):
        describer = TeiDescriber(library, limits)
        read = describer.feature if side.name == "f" else describer.value
        pending: list[tuple[TagPath, Term]] = [
            ((), read(side, ValuePlace(type=type_, certain=False)))
        ]
        while pending:
            path, term = pending.pop()
            if atoms := atoms_of(term):
                settings[path] = atoms
            elif term.kind == terms.FEATURE:
                pending.append(((*path, term.text), term.parts[0]))
            elif term.kind in (terms.AND, terms.TYPE):
                pending += ((path, part) for part in term.parts)
            else:
                message = "a constraint can test only atoms and choices of atoms"
                raise library.document.source.error(term.at, message, "Split it into several.")
    return found


def _implication(
    prefix: TagPath,
    premise: Mapping[TagPath, list[str]],
    result: Mapping[TagPath, list[str]],
    reason: str,
) -> _Ban:
    """A model breaks it if it has all of the premise, and another value than the result has."""

    def test(seen: _Seen) -> bool:
        return all(_among(seen[prefix + path], atoms) for path, atoms in premise.items()) and any(
            seen[prefix + path] is not None and not _among(seen[prefix + path], atoms)
            for path, atoms in result.items()
        )

    return _Ban([prefix + path for path in {**premise, **result}], test, reason)
