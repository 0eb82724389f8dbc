"""What the kernel knows of types and features: numbers, flags, meets and constraints.

The answers come from a subclass, `Hierarchy`, the first time they are needed.
"""

from collections.abc import Sequence

from cdlogic.structures.ints import COMPILED, Ints, PairTable

TOP = 0
OPAQUE = 1  # stands for a value that was hidden, so that nothing can be checked against it
NO_MEET = -1
COLOURS = 31
ALL_COLOURS = (1 << COLOURS) - 1

# Flags of a type.
SEALED = 1  # has no subtype and no feature: a value of it needs no node
CONSTRAINED = 2  # brings features
DISJUNCTIVE = 4  # has or inherits choices
ATOM_SET = 8  # is a choice between SEALED types; see `atom_sets.py`
STAND_IN = 16  # is SEALED, and stands for some string; see `Hierarchy.stand_in`

# Flags of a feature.
DELETED = 1  # a mother does not keep it
RESTRICTED = 2  # packing ignores it
SCAFFOLD = 4  # only computes other values: the restricted pass does without it
TOKEN_PART = 64  # belongs to a token: the restricted pass does without it too
# Those that a generator sets when it is made.
UNGENERATED = 8  # its packing ignores it
LISTED = 16  # holds relations, handle constraints or the parts of an append
PROPERTY = 32  # belongs to a semantic variable

# A mask for the meets that are kept close at hand. Uncompiled, a thread might read half of one.
_RECENT = 4095 if COMPILED else 0


class Signature:
    """The unifier's view of a type hierarchy: flags, and caches of meets and constraints.

    Each type without subtypes has one of 31 colours, and `colours` has for each type the bits of
    those below it. Two types with no colour in common have no meet, which settles most clashes.
    """

    def __init__(self, typed: bool) -> None:
        self.typed = typed
        self.type_flags = Ints()
        self.feature_flags = Ints()
        self.colours = Ints()
        self._meets = PairTable()
        self._recent = Ints(3 * _RECENT + 3)  # two types and their meet, by a hash of the two
        self.constraints: dict[int, bytes] = {}
        self.atom_sets: dict[int, tuple[int, ...]] = {}  # the atoms of each ATOM_SET

    def flag_type(self, type_: int, flags: int) -> None:
        while self.colours.size <= type_:
            self.colours.push(ALL_COLOURS)
        _add_flags(self.type_flags, type_, flags)

    def colour_below(self, type_: int, parents: Sequence[int]) -> None:
        """Give a new type the colours that all its parents have."""
        for parent in parents:
            self.colours.at[type_] &= self.colours.at[parent]

    def colour_types(self, colours: list[int]) -> None:
        """Set the colours of the first types. Any other has them all."""
        for type_, bits in enumerate(colours):
            self.colours.at[type_] = bits

    def flag_feature(self, feature: int, flags: int) -> None:
        _add_flags(self.feature_flags, feature, flags)

    def flags_of_type(self, type_: int) -> int:
        return self.type_flags.at[type_]

    def flags_of_feature(self, feature: int) -> int:
        return self.feature_flags.at[feature]

    def meet(self, first: int, second: int) -> int:
        """`meet_of`, for callers outside the kernel."""
        return self.meet_of(first, second)

    def meet_of(self, first: int, second: int) -> int:
        """The most general type below both, or NO_MEET."""
        if first == second or second == 0:
            return first
        if first == 0:
            return second
        if not self.colours.at[first] & self.colours.at[second]:
            return -1
        if first > second:
            first, second = second, first
        recent = self._recent.at
        slot = 3 * (((first & 0xFFFF) * 613 + (second & 0xFFFFFF)) & _RECENT)
        if recent[slot] == first and recent[slot + 1] == second:
            return recent[slot + 2]
        found = self._meets.get(first, second)
        if found < -1:
            found = self.find_meet(first, second)
            self._meets.put(first, second, found)
        if _RECENT:
            recent[slot], recent[slot + 1], recent[slot + 2] = first, second, found
        return found

    def find_meet(self, first: int, second: int) -> int:
        """Work out a meet that is not cached yet."""
        raise NotImplementedError

    def above_atoms(self, atom_set: int) -> int:
        """The most specific type, other than a set, that has all the atoms of this one below it."""
        raise NotImplementedError

    def constraint(self, type_: int) -> bytes:
        """The graph that every value of a CONSTRAINED type must unify with."""
        graph = self.constraints.get(type_)
        if graph is None:
            graph = self.constraints[type_] = self.find_constraint(type_)
        return graph

    def find_constraint(self, type_: int) -> bytes:
        """Work out a constraint that is not cached yet."""
        raise NotImplementedError

    def check_meet(self, first: int, second: int, meet: int) -> None:
        """Raise if reaching the DISJUNCTIVE type `meet` would lose choices."""
        raise NotImplementedError


def _add_flags(table: Ints, index: int, flags: int) -> None:
    while table.size <= index:
        table.push(0)
    table.at[index] |= flags
