"""Says how one MRS differs from another, in a linguist's words.

Variables have no meaning of their own, so the relations are paired first, and a variable is then
known by what it is: the ARG0 of a relation, or the label of some. It is named so too.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from delphin.mrs import CONSTANT_ROLE, EP, INTRINSIC_ROLE, MRS

_MOST_EXPLAINED = 3
_MOST_COMPARED = 30
_MOST_SAID = 6
_LABEL = "LBL"

# A relation's number and a role of it. Paired relations have one number; the MRS itself has -1.
_Slot = tuple[int, str]


def from_nearest(ours: Sequence[MRS], theirs: Sequence[MRS]) -> tuple[str, ...]:
    """A line for each of our first few MRSs: its differences from the nearest of theirs."""
    lines = []
    for mrs in ours[:_MOST_EXPLAINED]:
        own = _features(mrs)
        likely = sorted(theirs, key=lambda other: len(own ^ _features(other)))
        found = min((differences(mrs, other) for other in likely[:_MOST_COMPARED]), key=len)
        if len(found) > _MOST_SAID + 1:
            found[_MOST_SAID:] = [f"and {len(found) - _MOST_SAID} more differences"]
        lines.append("; ".join(found) or "its variables are shared in another way")
    return tuple(dict.fromkeys(lines))


def differences(new: MRS, old: MRS) -> list[str]:
    """What has become of `old` in `new`: predicates, arguments, constraints, then properties."""
    return list(dict.fromkeys(_Comparison(new, old).differences()))


def shortcomings(
    result: MRS,
    wanted: MRS,
    subsumes: Callable[[str, str], bool],
    above: Callable[[str], Collection[str]],
) -> list[str]:
    """The differences that keep `wanted` from subsuming `result`, which may well say more.

    `subsumes` compares a general value or sort with another, and `above` gives a predicate and
    those that are more general.
    """
    return list(dict.fromkeys(_Comparison(result, wanted, _Leeway(subsumes, above)).differences()))


class _Leeway(NamedTuple):
    """The hierarchies in which a new MRS may be more specific than an old one, unremarked."""

    subsumes: Callable[[str, str], bool]
    above: Callable[[str], Collection[str]]


def _features(mrs: MRS) -> set[Hashable]:
    """What it says of predicates, whatever its variables are called."""
    owners = {ep.iv: ep.predicate for ep in mrs.rels if not ep.is_quantifier()}
    return {(ep.predicate, r, owners.get(v)) for ep in mrs.rels for r, v in ep.args.items()}


def _roles(relation: EP) -> dict[str, str]:
    return {_LABEL: relation.label, **relation.args}


def _is_constant(role: str, value: str) -> bool:
    return role == CONSTANT_ROLE or value.startswith('"')


def _paired(new: MRS, old: MRS) -> dict[int, int]:
    """For each new relation that has one, the old one that it is, both by their places."""
    pairs: dict[int, int] = {}
    neighbours = _neighbours(new), _neighbours(old)
    candidates = [
        (
            mine.carg != other.carg,
            -(neighbours[0][i] & neighbours[1][j]).total(),
            abs(i - j),
            i,
            j,
        )
        for i, mine in enumerate(new.rels)
        for j, other in enumerate(old.rels)
        if mine.predicate == other.predicate
    ]
    for *_, i, j in sorted(candidates):
        if i not in pairs and j not in pairs.values():
            pairs[i] = j
    # One predicate in place of another, among the same neighbours.
    renamed = [
        (-shared, abs(i - j), i, j)
        for i, mine in enumerate(new.rels)
        for j, other in enumerate(old.rels)
        if i not in pairs and mine.is_quantifier() == other.is_quantifier()
        if (shared := (neighbours[0][i] & neighbours[1][j]).total())
    ]
    for *_, i, j in sorted(renamed):
        if i not in pairs and j not in pairs.values():
            pairs[i] = j
    return pairs


def _neighbours(mrs: MRS) -> list[Counter[Hashable]]:
    """For each relation, who else has each of its variables, and with what properties."""
    users: dict[str | None, list[tuple[int, Hashable]]] = defaultdict(list)
    users[mrs.index].append((-1, "INDEX"))
    for at, relation in enumerate(mrs.rels):
        for role, value in _roles(relation).items():
            users[value].append((at, (relation.predicate, relation.carg, role)))
    return [
        Counter(
            (role, user)
            for role, value in _roles(relation).items()
            for by, user in (*users[value], (-1, frozenset(mrs.variables.get(value, {}).items())))
            if by != at and user
        )
        for at, relation in enumerate(mrs.rels)
    ]


class _Side:
    """One of the two MRSs. `slots` has the variable or constant in each slot."""

    def __init__(self, mrs: MRS, numbers: Sequence[int]) -> None:
        self.mrs = mrs
        self.relations = dict(zip(numbers, mrs.rels, strict=True))
        self.slots: dict[_Slot, str] = {
            (number, role): value
            for number, relation in self.relations.items()
            for role, value in _roles(relation).items()
        }
        hook = {(-1, "TOP"): mrs.top, (-1, "INDEX"): mrs.index}
        self.slots |= {slot: value for slot, value in hook.items() if value}

    def closeness(self, slot: _Slot) -> int:
        """How well a slot says which variable it holds; 0 is best."""
        number, role = slot
        if number < 0:
            return 0 if role == "TOP" else 4
        if role == INTRINSIC_ROLE:
            return 2 if self.relations[number].is_quantifier() else 0
        return 1 if role == _LABEL else 3

    def title(self, number: int) -> str:
        """A relation's predicate, with what tells it from others that have the same."""
        relation = self.relations[number]
        name = str(relation.predicate) + (f'("{relation.carg}")' if relation.carg else "")
        key = relation.predicate, relation.carg
        alike = [n for n, each in self.relations.items() if (each.predicate, each.carg) == key]
        return f"{name} #{alike.index(number) + 1}" if len(alike) > 1 else name

    def name(self, variable: str, but: _Slot | None = None) -> str:
        """What a variable is, apart from standing in one slot."""
        slots = [slot for slot, value in self.slots.items() if value == variable and slot != but]
        if not slots:
            return "unbound"
        number, role = min(slots, key=self.closeness)
        if number < 0:
            return role
        return f"the {'label' if role == _LABEL else role} of {self.title(number)}"


class _Comparison:
    """Two MRSs whose relations are paired. `_was` has the old name of each new variable."""

    def __init__(self, new: MRS, old: MRS, leeway: _Leeway | None = None) -> None:
        pairs = _paired(new, old)
        self._leeway = leeway
        self._had = "but the input has" if leeway else "was"
        self._old = _Side(old, range(len(old.rels)))
        self._new = _Side(new, [pairs.get(i, len(old.rels) + i) for i in range(len(new.rels))])
        self._was: dict[str, str] = {}
        shared = [slot for slot in self._new.slots if slot in self._old.slots]
        votes = Counter((self._new.slots[slot], self._old.slots[slot]) for slot in shared)
        for slot in sorted(
            shared,
            key=lambda s: (self._new.closeness(s), -votes[self._new.slots[s], self._old.slots[s]]),
        ):
            mine, other = self._new.slots[slot], self._old.slots[slot]
            if mine not in self._was and other not in self._was.values():
                self._was[mine] = other

    def differences(self) -> Iterator[str]:
        new, old = self._new, self._old
        yield from (f"{old.title(n)} is missing" for n in old.relations if n not in new.relations)
        yield from (f"{new.title(n)} is added" for n in new.relations if n not in old.relations)
        for number, relation in new.relations.items():
            if number in old.relations:
                alike = self._leeway.above(relation.predicate) if self._leeway else ()
                if old.relations[number].predicate not in (relation.predicate, *alike):
                    yield f"{old.title(number)} is now {new.title(number)}"
                yield from (f"{new.title(number)}: {each}" for each in self._arguments(number))
        yield from self._arguments(-1)
        yield from self._constraints()
        yield from self._properties()

    def _arguments(self, number: int) -> Iterator[str]:
        new, old = (
            {role: value for (owner, role), value in side.slots.items() if owner == number}
            for side in (self._new, self._old)
        )
        yield from (f"{role} is missing" for role in old if role not in new)
        yield from (f"{role} is added" for role in new if not (role in old or self._leeway))
        changed = []
        for role in sorted(new.keys() & old.keys()):
            if not (_is_constant(role, new[role]) or _is_constant(role, old[role])):
                changed += [role] if self._was.get(new[role]) != old[role] else []
            elif new[role] != old[role]:
                yield f"{role} is {new[role]}, {self._had} {old[role]}"
        for one, other in combinations(changed.copy(), 2):
            crossed = self._was.get(new[one]), self._was.get(new[other])
            if crossed == (old[other], old[one]) and {one, other} <= set(changed):
                changed = [role for role in changed if role not in (one, other)]
                yield f"{one} and {other} are swapped"
        for role in changed:
            now = self._new.name(new[role], (number, role))
            yield f"{role} is {now}, {self._had} {self._old.name(old[role], (number, role))}"

    def _constraints(self) -> Iterator[str]:
        """Those of a relation that is missing or added go without saying."""
        is_now = {old: new for new, old in self._was.items()}
        for side, other, across, verdict in (
            (self._old, self._new, is_now, "missing"),
            (self._new, self._old, self._was, "added"),
        ):
            theirs = Counter((a, str(r), b) for a, r, b in (*other.mrs.hcons, *other.mrs.icons))
            lone = {value for (n, _), value in side.slots.items() if n not in other.relations}
            lone -= {*across, side.mrs.top}
            for kind, constraints in (("", side.mrs.hcons), ("ICONS ", side.mrs.icons)):
                for left, relation, right in constraints:
                    ends = [across.get(end) for end in (left, right)]
                    matches = [
                        each
                        for each, count in theirs.items()
                        if count > 0 and each[1] == str(relation)
                        if self._is_same(side, left, ends[0], other, each[0])
                        and self._is_same(side, right, ends[1], other, each[2])
                    ]
                    if matches:
                        theirs[matches[0]] -= 1
                    elif left not in lone and not (self._leeway and verdict == "added"):
                        said = f"{side.name(left)} {relation} {side.name(right)}"
                        yield f"{kind}'{said}' is {verdict}"

    @staticmethod
    def _is_same(side: _Side, mine: str, across: str | None, other: _Side, theirs: str) -> bool:
        """Two variables that stand in no slot are as good as one."""
        return across == theirs or side.name(mine) == other.name(theirs) == "unbound"

    def _will_do(self, new: str, old: str) -> bool:
        return new == old or bool(self._leeway and self._leeway.subsumes(old, new))

    def _properties(self) -> Iterator[str]:
        for mine, other in self._was.items():
            new, old = self._new.mrs.variables.get(mine), self._old.mrs.variables.get(other)
            if new is None or old is None or mine.startswith('"'):
                continue
            name = self._new.name(mine)
            sorts = [each.rstrip("0123456789") for each in (mine, other)]
            if not self._will_do(*sorts):
                had = self._had if self._leeway else "had"
                yield f"{name} has the sort {sorts[0]}, {had} {sorts[1]}"
            for feature in dict.fromkeys(old if self._leeway else [*old, *new]):
                now, before = (each.get(feature, "unset") for each in (new, old))
                if not self._will_do(now.lower(), before.lower()):
                    yield f"{name}: {feature} is {now}, {self._had} {before}"
