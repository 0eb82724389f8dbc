"""The ledger: what a sign has said so far of each value of the input.

The input must subsume the MRS of a sentence. That can only be tested on structures which the input
has not been unified into, and whole MRSs would keep any two phrases from packing. So each sign
carries a node under `LEDGER`, which rules share with their daughters. It has an arc for each role
of each input relation that the sign covers, which leads to the sign's own value there.

Once nothing that a rule can see leads to a value, the value is final. It is tested then, and leaves
the ledger. Phrases that differ only in what has left it are equal, and pack.
"""

from collections.abc import Callable

from cdlogic.structures import patches
from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints
from cdlogic.structures.workspace import Workspace

LEDGER = -2
DEAD = -1 - _signature.OPAQUE
"""The value that stands for a sign which can be in no sentence with the input's meaning."""

# Declared in the .pxd, which makes them C ints.
_LEDGER, _DEAD, _MISSING, _TOP, _OPAQUE = (
    LEDGER,
    DEAD,
    _workspace.MISSING,
    _signature.TOP,
    _signature.OPAQUE,
)
_LISTED, _ATOM_SET, _SEALED = _signature.LISTED, _signature.ATOM_SET, _signature.SEALED


class Watch:
    """What the input asks of one value. `test` says whether a final graph will do.

    A variable has its `number`, and fills `uses` roles. Any other value has -1, and one use.
    One that `stays` is kept to the end, for the handle constraints. Two variables may share
    the place for a skolem constant only if they have the same `skolem`.
    """

    def __init__(
        self, number: int, uses: int, stays: bool, test: Callable[[bytes], bool], skolem: int = -1
    ) -> None:
        self.skolem = skolem
        self.number = number
        self.uses = uses
        self.stays = stays
        self._test = test
        self._verdicts: dict[bytes, bool] = {}

    def accepts(self, graph: bytes) -> bool:
        verdict = self._verdicts.get(graph)
        if verdict is None:
            verdict = self._verdicts[graph] = self._test(graph)
        return verdict


class Posting:
    """The meaning of one feature of a ledger.

    With a `watch`, it leads to that value. If it has a `role` too, it leads to a relation which has
    yet to get that role, and `direct` takes its place when it does. With no watch it says that the
    sign has the handle constraint `fact`: a type, and the numbers of two variables.
    """

    def __init__(
        self, watch: Watch | None, role: int, direct: int, fact: tuple[int, ...] = ()
    ) -> None:
        self.watch = watch
        self.role = role
        self.direct = direct
        self.fact = fact


class Ledger:
    """Numbers the postings of all inputs, and settles the ledger of a finished phrase.

    `first` is the feature FIRST, `high` and `low` are HARG and LARG, and `skolem` is INSTLOC.
    """

    def __init__(self, first: int, high: int, low: int, skolem: int) -> None:
        self._first, self._high, self._low, self._skolem = first, high, low, skolem
        self._postings: list[Posting] = []
        self._features: dict[tuple[object, ...], int] = {}
        self._behind, self._below = Ints(), Ints()

    def feature(self, place: tuple[int, int], watch: Watch, is_there: bool) -> int:
        """The feature for a `place`: the rank of an input relation, and one of its roles."""
        direct = self._numbered((place, watch), Posting(watch, -1, 0))
        if is_there:
            return direct
        return self._numbered((direct,), Posting(watch, place[1], direct))

    def _numbered(self, key: tuple[object, ...], posting: Posting) -> int:
        if key not in self._features:
            self._postings.append(posting)
            self._features[key] = _LEDGER - len(self._postings)
        return self._features[key]

    def posting(self, feature: int) -> Posting:
        return self._postings[_LEDGER - 1 - feature]

    def settled(self, space: Workspace, sign: int, drop: int) -> int:
        """A sign, changed in place, or else DEAD. Features with the flags `drop` do not count.

        Its final values leave the ledger, and its hidden list items are blanked.
        """
        ledger = space.arc(sign, _LEDGER)
        if ledger == _MISSING:
            return sign
        seen = space.begin_walk()
        self._see(space, sign, drop, seen)
        hidden = self._hidden_cells(space, drop, seen)
        arcs: dict[int, int] = {}
        owners: dict[int, Watch] = {}
        skolems: dict[int, int] = {}
        final: dict[Watch, list[int]] = {}
        for feature, value in space.arcs(ledger):
            posting = self.posting(feature)
            if posting.role >= 0:
                if space.arc(value, posting.role) != _MISSING:
                    feature, value = posting.direct, space.arc(value, posting.role)
                elif space.notes.at[value] != seen:
                    return _DEAD
                else:
                    arcs[feature] = value
                    continue
            arcs[feature] = value
            watch = posting.watch
            if watch is None:
                continue
            if watch.number >= 0 and (
                owners.setdefault(value, watch) is not watch
                or not self.keeps_apart(space, value, watch, skolems)
            ):
                return _DEAD
            if not watch.stays and self._is_final(space, value, seen):
                final.setdefault(watch, []).append(feature)
        for watch, features in final.items():
            value = arcs[features[0]]
            if len(features) < watch.uses:
                return _DEAD
            for feature in features:
                if arcs.pop(feature) != value:
                    return _DEAD
            if not watch.accepts(space.freeze(value)):
                return _DEAD
        blanked = []
        for cell in hidden:
            if self._is_done_with(space, space.arc(cell, self._first), owners, arcs):
                blanked.append(cell)
        patches.blank_items(space, blanked, self._first)
        space.replace(ledger, space.build(_TOP, list(arcs.items())))
        return sign

    def keeps_apart(
        self, space: Workspace, value: int, watch: Watch, skolems: dict[int, int]
    ) -> bool:
        """Whether a variable has room for its skolem constant. `skolems` has those met so far.

        The chart has tested that, but only for some of the cases that it packs into a sign.
        """
        place = space.arc(value, self._skolem)
        return place < 0 or skolems.setdefault(place, watch.skolem) == watch.skolem

    def _see(self, space: Workspace, sign: int, drop: int, seen: int) -> None:
        """Note the nodes that rules can see, and gather the lists that lie behind those."""
        flags, pending = space.signature.feature_flags.at, self._below
        heap, notes = space.heap.at, space.notes.at
        self._behind.size = pending.size = 0
        pending.push(space.find(sign))
        while pending.size:
            pending.size -= 1
            node = pending.at[pending.size]
            if node < 0 or notes[node] == seen:
                continue
            notes[node] = seen
            for index in range(heap[node + 1]):
                feature = heap[node + 2 + 2 * index]
                if feature == _LEDGER or (feature >= 0 and flags[feature] & drop):
                    continue
                if feature >= 0 and flags[feature] & _LISTED:
                    self._behind.push(space.target(node + 3 + 2 * index))
                else:
                    pending.push(space.target(node + 3 + 2 * index))

    def _hidden_cells(self, space: Workspace, drop: int, seen: int) -> list[int]:
        """The cells of those lists whose items no rule can see. All the rest is noted as seen."""
        flags, pending = space.signature.feature_flags.at, self._behind
        heap, notes = space.heap.at, space.notes.at
        cells = []
        while pending.size:
            pending.size -= 1
            node = pending.at[pending.size]
            if node < 0 or notes[node] == seen:
                continue
            notes[node] = seen
            for index in range(heap[node + 1]):
                feature = heap[node + 2 + 2 * index]
                value = space.target(node + 3 + 2 * index)
                if feature != self._first:
                    if feature < 0 or not flags[feature] & drop:
                        pending.push(value)
                elif value >= 0 and notes[value] != seen and heap[value] > _OPAQUE:
                    cells.append(node)
        return cells

    def _is_final(self, space: Workspace, value: int, seen: int) -> bool:
        """Whether no rule can see any part of a value, and no part is a choice."""
        flags, heap, pending = space.signature.type_flags.at, space.heap.at, self._below
        pending.size = 0
        pending.push(value)
        while pending.size:
            pending.size -= 1
            node = pending.at[pending.size]
            if node < 0 or flags[heap[node]] & _SEALED:
                continue
            if space.notes.at[node] == seen or flags[heap[node]] & _ATOM_SET:
                return False
            for index in range(heap[node + 1]):
                pending.push(space.target(node + 3 + 2 * index))
        return True

    def _is_done_with(
        self, space: Workspace, item: int, owners: dict[int, Watch], arcs: dict[int, int]
    ) -> bool:
        """Whether a hidden item may go. A handle constraint may once `arcs` has it as a fact."""
        high, low = space.arc(item, self._high), space.arc(item, self._low)
        if high == _MISSING:
            return True
        if high not in owners or low not in owners:
            return False
        fact = space.type_of(item), owners[high].number, owners[low].number
        arcs[self._numbered(fact, Posting(None, -1, 0, fact))] = space.new(_TOP)
        return True
