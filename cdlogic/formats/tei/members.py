"""`vColl` and `vMerge`, as the lists, sets and tuples of .fcfg."""

from collections.abc import Sequence

from cdlogic.formats.tei.atoms import BAG
from cdlogic.source import Source
from cdlogic.structures import values
from cdlogic.structures.terms import AND, CHOICE, COMPOUND, LITERAL, TAG, Term

_KINDS = {"list": values.FEATURE_LIST, "set": values.SET, "bag": "bag", "tuple": values.TUPLE}
_MOST_COMBINATIONS = 4096


def collection(source: Source, org: str, members: Sequence[Term], at: int) -> Term:
    """A set or a bag of atoms is one atom, so the choices among its members move outside it."""
    if org not in _KINDS:
        raise source.error(at, f"a collection cannot be a '{org}'", "Use list, set or bag.")
    if org == "list":
        return Term(
            COMPOUND, values.operator_of(values.FEATURE_LIST, len(members)), (*members,), at
        )
    left = _MOST_COMBINATIONS

    def spread(parts: tuple[Term, ...]) -> Term:
        nonlocal left
        for index, part in enumerate(parts):
            if part.kind == CHOICE:
                before, after = parts[:index], parts[index + 1 :]
                alternatives = [
                    each._replace(parts=(spread((*before, *each.parts, *after)),))
                    for each in part.parts
                ]
                return part._replace(parts=tuple(alternatives))
        left -= 1
        if left < 0:
            message = f"the alternatives in this {org} make over {_MOST_COMBINATIONS:,} {org}s"
            raise source.error(at, message, "Use a list, or a feature for each member.")
        return _unordered(source, org, parts, at)

    return spread(tuple(members))


def _unordered(source: Source, org: str, members: tuple[Term, ...], at: int) -> Term:
    atoms = [member.text if member.kind == LITERAL else None for member in members]
    if org == "bag":
        if None in atoms:
            raise source.error(at, "a bag can hold only atoms", "Use a list.")
        atoms = [values.atom(BAG), *sorted(filter(None, atoms))]
    operator = values.operator_of(values.SET if org == "set" else values.TUPLE, len(atoms))
    atom = values.evaluate(operator, atoms)
    return Term(LITERAL, atom, (), at) if atom else Term(COMPOUND, operator, members, at)


def merged(source: Source, org: str, parts: Sequence[Term], at: int) -> Term:
    """One collection of the parts' members. With a part that is a label, it stays a sum."""
    if any(map(_is_open, parts)):
        kind = values.UNION if org == "set" else values.CONCATENATION
        return Term(COMPOUND, values.operator_of(kind, len(parts)), tuple(parts), at)
    return collection(source, org, [member for part in parts for member in _members(part)], at)


def _is_open(part: Term) -> bool:
    """Whether its members are not known yet: it is shared, or a choice among collections."""
    if part.kind == CHOICE:
        inner = (alternative.parts[0] for alternative in part.parts)
        return any(_is_open(each) or _members(each) != [each] for each in inner)
    return part.kind == AND and any(each.kind == TAG for each in part.parts)


def _members(part: Term) -> list[Term]:
    if part.kind == COMPOUND:
        return list(part.parts)
    value = values.python_value(part.text) if part.kind == LITERAL else None
    if not isinstance(value, tuple | frozenset):
        return [part]
    atoms = [values.atom(each) for each in value if each != BAG]
    ordered = atoms if isinstance(value, tuple) else sorted(atoms)
    return [Term(LITERAL, atom, (), part.at) for atom in ordered]
