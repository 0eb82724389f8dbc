"""A grammar's types and features, by name and by number.

A type is coded as the set of declared types at or below it, one bit each, so a meet is an `&`.
A meet that nobody declared becomes a type when it is first reached. Strings and the atoms of
.fcfg are leaf types, made on first use, and so are the sets of atoms that choices become.
An untyped grammar is the same with two declared types.
Any thread may use a hierarchy: it only grows, and a name is known only once it is whole.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any, cast
from weakref import WeakValueDictionary

from cdlogic.errors import InputError, Location
from cdlogic.structures import values
from cdlogic.structures.catalogue import Catalogue
from cdlogic.structures.ints import COMPILED, PairTable
from cdlogic.structures.signature import (
    ALL_COLOURS,
    ATOM_SET,
    COLOURS,
    CONSTRAINED,
    DISJUNCTIVE,
    NO_MEET,
    OPAQUE,
    SEALED,
    STAND_IN,
    TOP,
    Signature,
)
from cdlogic.structures.terms import SLASHED, UNSLASHED
from cdlogic.structures.workspace import Workspace

_GROWTH = threading.RLock()
"""Held while any hierarchy grows. No other lock is taken under it."""
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_GROWTH.acquire, after_in_parent=_GROWTH.release, after_in_child=_GROWTH.release
    )
_TYPED: "WeakValueDictionary[bytes, Hierarchy]" = WeakValueDictionary()


class _Meets:
    """The cache of meets when the kernel is not compiled.

    A `PairTable` could then be read while another thread is halfway through a write.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], int] = {}

    def get(self, first: int, second: int) -> int:
        return self._known.get((first, second), NO_MEET - 1)

    def put(self, first: int, second: int, value: int) -> None:
        self._known[first, second] = value


class MeetError(InputError):
    """Some types have a common subtype, but their constraints clash. `parents` names them."""

    parents: Sequence[str] = ()


class StandInError(Exception):
    """An outcome depends on which string a stand-in stands for."""


class Hierarchy(Signature):
    """A type hierarchy with its features: their names, their meets and their constraints.

    `declared` has each type's name, parents and flags, with parents before their children. Types
    are numbered in that order, after TOP and OPAQUE. `names` and `types` map between numbers and
    names, and so do `feature_names` and `features`. `introducers` has the type that introduces each
    feature, and `choices_at` the place of each type that has choices.
    """

    def __init__(
        self, top: str, declared: Sequence[tuple[str, Sequence[int], int]], typed: bool = True
    ) -> None:
        super().__init__(typed)
        if not COMPILED:
            self._meets = cast(PairTable, _Meets())
        self.identity = os.urandom(16)
        """It is the same in the copies that workers get."""
        if typed:
            _TYPED[self.identity] = self
        self.names = [top, "*hidden*"]
        self.parents: list[Sequence[int]] = [(), ()]
        self.flag_type(OPAQUE, 0)
        for name, parents, flags in declared:
            self._add(name, parents, flags)
        self.declared_count = len(self.names)
        self.types = {name: type_ for type_, name in enumerate(self.names) if type_ != OPAQUE}
        self.types.setdefault("*top*", TOP)
        self._codes = {type_: 1 << type_ for type_ in range(self.declared_count)}
        for type_ in reversed(range(self.declared_count)):
            for parent in self.parents[type_]:
                self._codes[parent] |= self._codes[type_]
        if typed:
            self.colour_types(self._leaf_colours())
        self._by_code = {code: type_ for type_, code in self._codes.items()}
        self._string = self.types.get("string", TOP)
        self._literals: dict[str, int] = {}
        self._compounds: dict[str, int] = {}
        self._stand_ins: dict[str, int] = {}
        self._sets: dict[tuple[int, ...], int] = {}
        self.expand: Callable[[int], bytes] = self.inherited_constraint
        self.choices_at: dict[int, Location] = {}
        self.catalogue = Catalogue()
        """The text of its types and of their instances, if it is a TDL grammar's."""
        self.feature_names: list[str] = []
        self.features: dict[str, int] = {}
        self.introducers: dict[int, int] = {}

    @classmethod
    def untyped(cls) -> "Hierarchy":
        """A new hierarchy for a .cfg or .fcfg: a structure has a slash or has none."""
        return cls("*top*", [(UNSLASHED, [TOP], 0), (SLASHED, [TOP], 0)], typed=False)

    def _leaf_colours(self) -> list[int]:
        """Sisters get different colours, as far as those go: it is they that are compared."""
        count = self.declared_count
        colours = [0] * count
        leaves = (type_ for type_ in range(OPAQUE + 1, count) if self._codes[type_] == 1 << type_)
        for rank, leaf in enumerate(sorted(leaves, key=lambda each: max(self.parents[each]))):
            colours[leaf] = 1 << rank % COLOURS
        for type_ in reversed(range(count)):
            for parent in self.parents[type_]:
                colours[parent] |= colours[type_]
        colours[TOP] = colours[OPAQUE] = ALL_COLOURS
        return colours

    def declared_values(self) -> dict[int, int]:
        """For each feature, the type that its values have where it is introduced."""
        space, values = Workspace(self, guarded=False), {}
        for feature, type_ in self.introducers.items():
            space.clear()
            values[feature] = space.type_at(space.instance(type_), (feature,))
        return values

    def _add(self, name: str, parents: Sequence[int], flags: int) -> int:
        self.names.append(name)
        self.parents.append(parents)
        self.flag_type(len(self.names) - 1, flags)
        return len(self.names) - 1

    def feature(self, name: str) -> int:
        """The number of a feature, which is added if it is new."""
        feature = self.features.get(name)
        return self._add_feature(name) if feature is None else feature

    def _add_feature(self, name: str) -> int:
        with _GROWTH:
            if name not in self.features:
                self.flag_feature(len(self.feature_names), 0)
                self.feature_names.append(name)
                self.features[name] = len(self.feature_names) - 1
        return self.features[name]

    def literal(self, text: str) -> int:
        """The type of a string or of a .fcfg atom, which is added if it is new."""
        return self._literals.get(text) or self._add_leaf(SEALED, text)

    def compound(self, operator: str) -> int:
        """The type of the .fcfg values with this operator (see `values`), added if it is new."""
        return self._compounds.get(operator) or self._add_leaf(0, operator)

    def stand_in(self, number: int) -> int:
        """A type in place of some string, which is added if it is new.

        It meets itself and what every string meets. With a string, or with the stand-in of another
        number, the meet raises `StandInError`.
        """
        name = f"*string {number}*"
        return self._stand_ins.get(name) or self._add_leaf(SEALED | STAND_IN, name)

    def _add_leaf(self, flags: int, text: str) -> int:
        leaves = self._leaves(flags)
        with _GROWTH:
            if text not in leaves:
                leaves[text] = self._new_leaf(text, flags)
        return leaves[text]

    def _new_leaf(self, text: str, flags: int) -> int:
        leaf = self._add(text, (), flags)
        if self.typed and flags & SEALED:
            self.colour_below(leaf, [self._string])
        return leaf

    def _leaves(self, flags: int) -> dict[str, int]:
        if flags & STAND_IN:
            return self._stand_ins
        return self._literals if flags & SEALED else self._compounds

    def atom_set(self, atoms: Iterable[int]) -> int:
        """The type of a choice between these atoms: the atom itself if there is one, or NO_MEET."""
        # By name, so that the order of readings does not depend on which atom was made first.
        members = tuple(sorted(atoms, key=lambda atom: (self.names[atom], self.is_literal(atom))))
        if len(members) < 2:
            return members[0] if members else NO_MEET
        return self._sets.get(members) or self._add_set(members)

    def _add_set(self, members: tuple[int, ...]) -> int:
        with _GROWTH:
            if members not in self._sets:
                added = self._add(f"({' | '.join(map(self.show, members))})", (), ATOM_SET)
                self.atom_sets[added] = members
                self._sets[members] = added
        return self._sets[members]

    def above_atoms(self, atom_set: int) -> int:
        if not self.typed:
            return TOP
        declared = (self._string if self.is_literal(a) else a for a in self.atom_sets[atom_set])
        common = set.intersection(*({*self.ancestors(atom)} for atom in declared))
        return reduce(self.meet, sorted(common), TOP)

    def is_literal(self, type_: int) -> bool:
        return self._literals.get(self.names[type_]) == type_

    def is_stand_in(self, type_: int) -> bool:
        return self.flags_of_type(type_) & STAND_IN != 0

    def is_compound(self, type_: int) -> bool:
        return self._compounds.get(self.names[type_]) == type_

    def show(self, type_: int) -> str:
        """The type as a grammar would write it."""
        name = self.names[type_]
        if self.is_literal(type_):
            if not self.typed:
                return values.show(name)
            return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
        if self.typed:
            return name
        return {SLASHED: "a slashed structure", UNSLASHED: "a structure"}.get(name, "a sequence")

    def is_below(self, type_: int, other: int) -> bool:
        """Whether `type_` is `other` or a subtype of it."""
        return self.meet(type_, other) == type_

    def count_below(self, type_: int) -> int:
        """How many declared types are this one or below it."""
        return self._codes.get(type_, 0).bit_count()

    def ancestors(self, type_: int) -> Iterator[int]:
        """The type and every declared type above it."""
        seen, pending = {type_}, [type_]
        while pending:
            yield (current := pending.pop())
            pending += (parent for parent in self.parents[current] if parent not in seen)
            seen.update(self.parents[current])

    def find_meet(self, first: int, second: int) -> int:
        if OPAQUE in (first, second):
            return NO_MEET
        if first in self.atom_sets or second in self.atom_sets:
            ones, others = (self.atom_sets.get(each, (each,)) for each in (first, second))
            return self.atom_set({self.meet(a, b) for a in ones for b in others} - {NO_MEET})
        if first in self._codes and second in self._codes:
            code = self._codes[first] & self._codes[second]
            return (self._by_code.get(code) or self._add_meet(code)) if code else NO_MEET
        leaf, other = (second, first) if first in self._codes else (first, second)
        if other not in self._codes and (self.is_stand_in(leaf) or self.is_stand_in(other)):
            raise StandInError
        if not self.flags_of_type(leaf) & SEALED:
            return NO_MEET
        if self.typed:
            return leaf if self._codes.get(other, 0) >> self._string & 1 else NO_MEET
        # Python, and so NLTK, takes True for 1 and False for 0.
        twins = self.is_literal(other) and values.EQUAL_ATOMS.get(self.names[leaf])
        return leaf if twins == self.names[other] else NO_MEET

    def _add_meet(self, code: int) -> int:
        member = (code & -code).bit_length() - 1
        above = {t for t in self.ancestors(member) if self._codes[t] & code == code}
        parents = sorted(above - {parent for type_ in above for parent in self.parents[type_]})
        flags = 0
        for parent in parents:
            flags |= self.flags_of_type(parent) & (CONSTRAINED | DISJUNCTIVE)
        with _GROWTH:
            if code not in self._by_code:
                meet = self._add(" & ".join(self.names[each] for each in parents), parents, flags)
                self._codes[meet] = code
                self.colour_below(meet, parents)
                self._by_code[code] = meet
        return self._by_code[code]

    def find_constraint(self, type_: int) -> bytes:
        declared = type_ < self.declared_count
        return self.expand(type_) if declared else self.inherited_constraint(type_)

    def inherited_constraint(self, type_: int) -> bytes:
        """The constraint of a type that adds nothing to its parents."""
        space = Workspace(self, guarded=False)
        root = space.new(type_)
        for parent in self.parents[type_]:
            if not space.unify(root, space.instance(parent)):
                error = MeetError(f"the constraints of {self.names[type_]} do not unify")
                error.parents = [self.names[each] for each in self.parents[type_]]
                raise error
        return space.freeze(root)

    def choice_sources(self, type_: int) -> list[int]:
        """The types at or above this one whose own definitions hold choices, highest first."""
        if not self.flags_of_type(type_) & DISJUNCTIVE:
            return []
        return sorted(above for above in self.ancestors(type_) if above in self.choices_at)

    def check_meet(self, first: int, second: int, meet: int) -> None:
        had = {*self.choice_sources(first), *self.choice_sources(second)}
        for source in self.choice_sources(meet):
            if source not in had:
                raise InputError(
                    f"the type {self.names[source]} has choices, but it is reached where "
                    f"{self.show(first)} and {self.show(second)} meet",
                    self.choices_at[source],
                    "Only an entry or a rule can inherit choices. Declare that meet as a type of "
                    "its own above this one, or move the choices to the entries and rules.",
                )

    def to_data(self) -> dict[str, Any]:
        """All but the constraints, as plain data. Types keep their numbers."""
        with _GROWTH:
            return self._data()

    def _data(self) -> dict[str, Any]:
        count = len(self.names)
        return {
            "typed": self.typed,
            "names": self.names.copy(),
            "parents": self.parents[: self.declared_count],
            "flags": [self.flags_of_type(type_) for type_ in range(count)],
            "meets": {
                str(type_): self.parents[type_]
                for type_ in range(self.declared_count, count)
                if type_ in self._codes
            },
            "atom sets": {str(type_): atoms for type_, atoms in self.atom_sets.items()},
            "features": self.feature_names.copy(),
            "feature flags": [self.flags_of_feature(f) for f in range(len(self.feature_names))],
            "introducers": list(self.introducers.items()),
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Hierarchy":
        """The hierarchy that `to_data` wrote."""
        names, flags, count = data["names"], data["flags"], len(data["parents"])
        declared = list(zip(names[2:count], data["parents"][2:], flags[2:count], strict=True))
        hierarchy = cls(names[0], declared, data["typed"])
        meets = {int(type_): parents for type_, parents in data["meets"].items()}
        for type_ in range(count, len(names)):
            if flags[type_] & ATOM_SET:
                hierarchy.atom_set(data["atom sets"][str(type_)])
                continue
            parents = meets.get(type_)
            if parents is None:
                leaves = hierarchy._leaves(flags[type_])
                leaves[names[type_]] = hierarchy._new_leaf(names[type_], flags[type_])
                continue
            code = -1
            for parent in parents:
                code &= hierarchy._codes[parent]
            hierarchy._codes[type_] = code
            hierarchy._by_code[code] = hierarchy._add(names[type_], parents, flags[type_])
            hierarchy.colour_below(type_, parents)
        for name, feature_flags in zip(data["features"], data["feature flags"], strict=True):
            hierarchy.flag_feature(hierarchy.feature(name), feature_flags)
        hierarchy.introducers = dict(data["introducers"])
        return hierarchy


_SHARED = Hierarchy.untyped()


def shared_untyped() -> Hierarchy:
    """The hierarchy of all the structures that belong to no grammar."""
    return _SHARED


def hierarchy_known_as(identity: bytes) -> Hierarchy | None:
    """The typed hierarchy that was made with this `identity`, if it is still in use."""
    return _TYPED.get(identity)
