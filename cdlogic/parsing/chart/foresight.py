"""Selection between sisters, worked out before a rule is unified with its first daughter.

A verb says what its complement is, and a modifier what it modifies. So the first daughter of a
rule already tells much of the second: a *demand*, which is a quick check for it. Reading that off
costs a tenth of the unification, and most rules find no sister that meets it.
"""

from cdlogic.parsing.chart import states as _states
from cdlogic.parsing.chart.states import States
from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints, PairTable
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

# Declared in the .pxd, which makes them C ints.
_DAUGHTER, _MOTHER, _MISSING = _states.DAUGHTER, MOTHER, _workspace.MISSING
_TOP, _OPAQUE = _signature.TOP, _signature.OPAQUE


class Foresight:
    """Works out and caches what a rule will demand of its second daughter, given its first.

    A demand is a count, and then where the checks are of the pairs of cases that may fit. Equal
    demands are stored once, and so are equal checks. A rule's *plan* is a count and a tree of
    places in its first daughter, each (the place above, a feature); then a count, and for each path
    of its second daughter that it constrains: the path, its own type there, and the place that it
    shares that with, or -1.
    """

    def __init__(self, states: States) -> None:
        self._states = states
        self._cells = Ints()  # the demands and their checks
        self._places = PairTable()  # by a hash, or the next free one, and a size
        self._space = Workspace(states.space.signature)
        self._loaded = -1  # the state that is in that workspace
        self._demand, self._check = Ints(), Ints()  # those that are being made
        self._plans = Ints()
        self._plan_at = PairTable()
        self._found = Ints()

    def memory(self) -> int:
        return 4 * (self._cells.size + self._plans.size) + 36 * self._places.count

    def demand(self, active: int, passive: int) -> int:
        """Where the demand is that a rule makes with a first daughter that may fit it."""
        states, demand = self._states, self._demand
        demand.size = 0
        demand.push(0)
        is_checked = states.width_of(active) == states.width_of(passive) == 1
        for left_rank in range(states.width_of(active)):
            left = states.case_of(active, left_rank)
            for right_rank in range(states.width_of(passive)):
                right = states.case_of(passive, right_rank)
                if (is_checked or states.may_fit(left, right)) and self._foresee(left, right):
                    demand.push(self._stored(self._check))
                    demand.at[0] += 1
        return self._stored(demand)

    def _stored(self, cells: Ints) -> int:
        """Where these cells are. A second copy follows, since checking reorders the first."""
        size, wanted = cells.size, cells.at
        digest = 0
        for index in range(size):
            digest = (digest * 1_000_003 + wanted[index]) & 0x3FFFFFFF
        at = self._places.get(digest, size)
        while at >= 0:
            index, stored = 0, self._cells.at
            while index < size and stored[at + size + index] == wanted[index]:
                index += 1
            if index == size:
                return at
            digest = (digest + 1) & 0x3FFFFFFF
            at = self._places.get(digest, size)
        at = self._cells.size
        self._places.put(digest, size, at)
        self._cells.reserve(2 * size)
        self._cells.size += 2 * size
        stored = self._cells.at
        for index in range(size):
            stored[at + index] = stored[at + size + index] = wanted[index]
        return at

    def is_met(self, demand: int, passive: int) -> bool:
        """Whether a phrase meets a demand. If not, the rule would fail with it for a daughter."""
        states, quick, cells = self._states, self._states.quick, self._cells
        for index in range(cells.at[demand]):
            check = cells.at[demand + 1 + index]
            if quick.passes(cells, check, passive):
                # A bundle's own types are only those that all its cases have.
                width = states.width_of(passive)
                for rank in range(width):
                    if width == 1 or quick.passes(cells, check, states.case_of(passive, rank)):
                        return True
        return False

    def _foresee(self, active: int, passive: int) -> bool:
        """Make the check for the second daughter. False if nothing can pass it."""
        space, check = self._space, self._check
        at = self._plan_at.get(active, 0)
        if at < 0:
            at = self._plan(active)
            self._plan_at.put(active, 0, at)
        plans = self._plans.at
        self._found.reserve(plans[at])
        found = self._found.at
        if passive != self._loaded:
            space.clear()
            space.load(self._states.graphs[passive])
            self._loaded = passive
        found[0] = 0
        for place in range(1, plans[at]):
            above = found[plans[at + 1 + 2 * place]]
            found[place] = space.arc(above, plans[at + 2 + 2 * place])
        at += 1 + 2 * plans[at]
        check.size = 0
        check.push(0)
        for index in range(plans[at]):
            cell = at + 1 + 3 * index
            type_ = plans[cell + 1]
            if plans[cell + 2] >= 0 and found[plans[cell + 2]] != _MISSING:
                given = space.type_of(found[plans[cell + 2]])
                type_ = type_ if given == _OPAQUE else space.signature.meet_of(type_, given)
            if type_ < 0:
                return False
            if type_ != _TOP:
                check.push_pair(plans[cell], type_)
                check.at[0] += 1
        return True

    def _plan(self, active: int) -> int:
        states, space, plans = self._states, self._states.space, self._plans
        space.clear()
        root = space.load(states.graphs[active])
        feature = _MOTHER + states.traits.at[active] // _DAUGHTER
        places = Ints()  # the place above, a feature
        place_of = self._places_below(space.arc(root, feature), places)
        # For each slot of the quick check's tree: its node in the second daughter, and its place.
        slots = Ints()
        for slot in range(states.quick.tree.size >> 1):
            above, arc = states.quick.tree.at[2 * slot], states.quick.tree.at[2 * slot + 1]
            node = space.arc(slots.at[2 * above], arc) if slot else space.arc(root, feature - 1)
            place = place_of.get(node, 0) if node >= 0 else -1
            if node == _MISSING and slots.at[2 * above + 1] >= 0:
                place = places.size >> 1
                places.push_pair(slots.at[2 * above + 1], arc)
            slots.push_pair(node, place)
        at = plans.size
        numbers = self._add_places(places, slots)
        start = plans.size
        plans.push(0)
        for path in range(states.quick.slots.size):
            slot = states.quick.slots.at[path]
            node, place = slots.at[2 * slot], slots.at[2 * slot + 1]
            type_ = _TOP if node == _MISSING else space.type_of(node)
            if type_ != _TOP or place >= 0:
                plans.push_pair(path, type_)
                plans.push(numbers.at[place] if place >= 0 else -1)
                plans.at[start] += 1
        return at

    def _places_below(self, root: int, places: Ints) -> PairTable:
        """Add a place for each node, by its shortest path, and give the place of each."""
        space = self._states.space
        place_of, nodes = PairTable(), Ints()
        places.push_pair(0, 0)
        if root >= 0:
            place_of.put(root, 0, 0)
            nodes.push(root)
        place = 0
        while place < nodes.size:
            node = nodes.at[place]
            for index in range(space.heap.at[node + 1]):
                value = space.target(node + 3 + 2 * index)
                if value >= 0 and place_of.get(value, 0) < 0:
                    place_of.put(value, 0, nodes.size)
                    nodes.push(value)
                    places.push_pair(place, space.heap.at[node + 2 + 2 * index])
            place += 1
        return place_of

    def _add_places(self, places: Ints, slots: Ints) -> Ints:
        """Start a plan with the places that lead to a slot's, and give their new numbers."""
        plans, numbers = self._plans, Ints((places.size >> 1) + 1)
        for slot in range(slots.size >> 1):
            place = slots.at[2 * slot + 1]
            while place > 0 and not numbers.at[place]:
                numbers.at[place] = 1
                place = places.at[2 * place]
        at = plans.size
        plans.push(1)
        plans.push_pair(0, 0)
        for place in range(1, places.size >> 1):
            if numbers.at[place]:
                numbers.at[place] = plans.at[at]
                plans.at[at] += 1
                plans.push_pair(numbers.at[places.at[2 * place]], places.at[2 * place + 1])
        return numbers
