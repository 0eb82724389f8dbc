"""Compares two bags of MRSs, as `delphin compare` does, without trying every pair."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from delphin.mrs import CONSTANT_ROLE, MRS, is_isomorphic

from cdlogic.limits import NO_DEADLINE, Deadline


def unshared(
    ours: Iterable[MRS], theirs: Iterable[MRS], deadline: Deadline = NO_DEADLINE
) -> tuple[list[MRS], list[MRS]]:
    """The MRSs that only we have, and those that only they have, up to isomorphism."""
    # Most pairs are the same but for the names of their variables, and need no search.
    by_layout = defaultdict(list)
    for mrs in theirs:
        by_layout[layout(mrs)].append(mrs)
    unmatched = []
    for mrs in ours:
        if same := by_layout.get(layout(mrs)):
            same.pop()
        else:
            unmatched.append(mrs)
    by_predicates = defaultdict(list)
    for same in by_layout.values():
        for mrs in same:
            by_predicates[_predicates(mrs)].append(mrs)
    only_ours = []
    for mrs in unmatched:
        candidates = by_predicates[_predicates(mrs)]
        for position, candidate in enumerate(candidates):
            deadline.check()
            if is_isomorphic(mrs, candidate):
                del candidates[position]
                break
        else:
            only_ours.append(mrs)
    return only_ours, [mrs for each in by_predicates.values() for mrs in each]


def layout(mrs: MRS) -> Hashable:
    """All of an MRS, in its order, but for character spans and the numbers of its variables."""
    numbers: dict[str | None, int] = {}

    def number(variable: str | None) -> int:
        return numbers.setdefault(variable, len(numbers))

    parts: list[Hashable] = [number(mrs.top), number(mrs.index)]
    for relation in mrs.rels:
        parts.append((relation.predicate, number(relation.label)))
        for role, value in sorted(relation.args.items()):
            parts.append((role, value if role == CONSTANT_ROLE else number(value)))
    for left, name, right in (*mrs.hcons, *mrs.icons):
        parts.append((number(left), str(name), number(right)))
    for variable in filter(None, numbers):
        parts.append((variable.rstrip("0123456789"), frozenset(mrs.variables[variable].items())))
    return tuple(parts)


def _predicates(mrs: MRS) -> tuple[str, ...]:
    """With their quoted arguments, which PyDelphin would take for variables."""
    strings = (
        f"{relation.predicate} {role} {value}"
        for relation in mrs.rels
        for role, value in relation.args.items()
        if value.startswith('"')
    )
    return tuple(sorted([*(relation.predicate for relation in mrs.rels), *strings]))


def has_top_qeq(mrs: MRS) -> bool:
    """Whether a handle constraint ties the top to a label, as ACE writes it."""
    return any(constraint.hi == mrs.top for constraint in mrs.hcons)


def without_top(mrs: MRS) -> MRS:
    """The MRS without its top and the constraint on that, so that two tools' can be compared.

    The LKB's top is the grammar's own or a loose handle, where ACE adds one with a qeq.
    """
    hcons = [each for each in mrs.hcons if each.hi != mrs.top]
    used = MRS(None, mrs.index, mrs.rels, hcons, mrs.icons).variables
    return MRS(None, mrs.index, mrs.rels, hcons, mrs.icons, {v: mrs.variables[v] for v in used})
