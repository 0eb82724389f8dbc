"""The chart's structures as numbers, and their unification as a table that fills on demand.

Equal structures are one *state*, wherever they occur. So packing compares two ints, and a
unification is done once for all spans and sentences: a context-free grammar soon needs no more.

A passive state is a finished phrase. An active one is a rule that still needs daughters. Either
may have choices open, in one of three forms:

    atom sets   free choices between atoms are types in its graph, which the unifier intersects
    a bundle    a small finite domain: it stands for several other states, its *cases*
    an extra    groups and formulas, for what is too large to list; a subclass deals with those

A step on bundles is worked out once from the steps of their cases. What is kept is the bundle that
it makes and its *links*, which say which pair of cases gives which case, and how many times over.
"""

from typing import Any

from cdlogic.parsing.chart.quick_check import QuickCheck
from cdlogic.structures import patches
from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.atom_sets import AtomSelection, AtomTransition, Fate, SetGraph
from cdlogic.structures.ints import Ints, PairTable, fingerprint
from cdlogic.structures.loosening import Loosening
from cdlogic.structures.projection import Transition
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

FAILS = -1
PEEKS = -2  # the outcome depends on a list item that was blanked

# The traits of an active state: two flags, under the number of daughters that it needs.
LEFTWARD = 1
SPANNING = 2
DAUGHTER = 4

# The forms of a state, as flags. A plain one has none, and a bundle has those of its cases too.
SETS = 1
BUNDLE = 2
EXTRA = 4
FORMULAS = 8  # its extra has groups

# The cells of a link: the rank of a case in each bundle, and the factor. That is 0 if it takes
# formulas to say, and `-1 - n` for `large_factors[n]`.
LEFT_CASE, RIGHT_CASE, MADE_CASE, FACTOR, LINK_SIZE = range(5)

_MOST_CASES = 1024
# For one step on bundles. Past these, formulas for all its choices would be faster.
_MOST_UNIFICATIONS, _MOST_WITH_FORMULAS = 16384, 8

# The same, which the .pxd makes C ints.
_FAILS, _PEEKS, _DAUGHTER, _LEFTWARD = FAILS, PEEKS, DAUGHTER, LEFTWARD
_SETS, _BUNDLE, _EXTRA, _FORMULAS = SETS, BUNDLE, EXTRA, FORMULAS
_MADE_CASE, _LINK_SIZE = MADE_CASE, LINK_SIZE
_MISSING, _MOTHER = _workspace.MISSING, MOTHER
_TOP = _signature.TOP
_DELETED, _ATOM_SET = _signature.DELETED, _signature.ATOM_SET
_LARGEST_FACTOR = 2**31 - 1


class DomainOverflowError(Exception):
    """A phrase's cases are too many for a bundle, or differ in category: it needs formulas."""


class States:
    """A table that numbers structures as states, and memoizes the `step` from each pair of them.

    `drop` flags the features that no state keeps. `category` is the feature that the chart indexes
    by, or -1, and `list_item` the one whose values a step may blank. A table is of one kind:

        full         drops nothing that can fail, so what it finds is exact
        restricted   drops the packing restrictor and has a `loosening`, so it may allow too much
        lenient      for `why`: has a `budget` of clashes to pass over, and each extra has a `cost`
    """

    def __init__(
        self,
        space: Workspace,
        drop: int,
        category: int,
        quick_paths: list[tuple[int, ...]],
        list_item: int,
        loosening: Loosening,
        budget: int | None,
    ) -> None:
        self.space = space
        self.drop = drop
        self.list_item = list_item
        self.folds = False  # whether a step that blanks also folds runs of blanked items
        self.loosening = loosening
        self.budget = budget or 0
        # A table that unfills has a full pass after it, and that will find the rare cycle.
        self._tests_cycles = space.signature.typed and not loosening.unfills
        # Atoms lose their sharing, unless a clash may have to be forgotten wherever it is shared.
        self.inline = budget is None
        self.graphs: list[bytes] = []
        self.extras: list[Any] = []
        self.rules: list[Any] = []
        self.transitions: dict[tuple[int, int, bool], Transition] = {}
        # The makings of those with atom sets, until they are asked for.
        self._set_steps: dict[tuple[int, int, bool], tuple[int, tuple[Fate, ...]]] = {}
        self.large_factors: list[int] = []
        self.unifications = 0
        self.traits = Ints()
        self.categories = Ints()
        self.forms = Ints()
        self.links = Ints()  # for each step with choices, how many links it has, and then those
        self._links_at = PairTable()
        # A count, then the cases of a bundle, or (node, type) for each atom set of a graph.
        self._parts = Ints()
        self._parts_at = Ints()
        self._costs = Ints()
        self._graph_bytes = 0
        self._category = category
        # States by the fingerprint of their graphs: the latest, and for each the one before it.
        self._latest, self._alike = PairTable(), Ints()
        self._bundles: dict[bytes, int] = {}
        self._set_graphs: dict[int, SetGraph] = {}
        self._spare_space = Workspace(space.signature)
        self._steps = PairTable()
        self._gathered = Ints()
        self._pairs = Ints()
        self._found_sets = Ints()
        # Unfilling too relies on every node having the constraint of its type.
        signature: Any = space.signature
        introducers = signature.introducers if loosening.unfills else {}
        self.quick = QuickCheck(space, quick_paths, introducers)

    def memory(self) -> int:
        """Roughly how many bytes the table holds."""
        cells = self.quick.cells.size + self._parts.size + self.links.size
        pairs = self._steps.count + self._links_at.count
        objects = 200 * len(self.graphs) + 500 * len(self._set_steps) + 2000 * len(self.transitions)
        return self._graph_bytes + 4 * cells + 36 * pairs + objects

    def traits_of(self, state: int) -> int:
        return self.traits.at[state]

    def category_of(self, state: int) -> int:
        return self.categories.at[state]

    def form_of(self, state: int) -> int:
        return self.forms.at[state]

    def value_of(self, state: int) -> "tuple[bytes, Any] | SetGraph":
        """What an edge keeps of a state that is no bundle. See `Edge.value`."""
        if not self.forms.at[state] & _SETS:
            return self.graphs[state], self.extras[state]
        if state not in self._set_graphs:
            self._set_graphs[state] = SetGraph(self._spare_space, self.graphs[state])
        return self._set_graphs[state]

    def cases_of(self, state: int) -> list[int]:
        return [self.case_of(state, rank) for rank in range(self.width_of(state))]

    def width_of(self, state: int) -> int:
        """How many cases it has. A state that is no bundle is its own only case."""
        return self._parts.at[self._parts_at.at[state]] if self.forms.at[state] & _BUNDLE else 1

    def case_of(self, state: int, rank: int) -> int:
        if self.forms.at[state] & _BUNDLE:
            return self._parts.at[self._parts_at.at[state] + 1 + rank]
        return state

    def rank_of(self, state: int, case: int) -> int:
        low, high = 0, self.width_of(state) - 1
        while low < high:
            middle = (low + high) >> 1
            if self.case_of(state, middle) < case:
                low = middle + 1
            else:
                high = middle
        return low

    def intern(self, graph: bytes, traits: int, extra: Any, rule: object) -> int:
        """The number of a state. An active one belongs to one `rule`; a passive one to None."""
        return self._intern(graph, traits, extra, rule, len(self.space.signature.atom_sets) > 0)

    def _intern(self, graph: bytes, traits: int, extra: Any, rule: object, sets: bool) -> int:
        digest = fingerprint(graph)
        state = before = self._latest.get(digest, traits)
        while state >= 0:
            is_same = self.graphs[state] == graph and self.extras[state] == extra
            if is_same and (self.rules[state] is rule or (not traits and extra is None)):
                return state
            state = self._alike.at[state]
        space = self.space
        checkpoint = space.checkpoint()
        root = space.load(graph)
        value = space.arc(root, _MOTHER + traits // _DAUGHTER) if traits else root
        category = self._category_at(value)
        state = self._append(graph, traits, extra, rule, category)
        if extra is not None:
            self.forms.at[state] = _EXTRA | _FORMULAS if extra.groups else _EXTRA
        elif sets and self._note_sets(root):
            self.forms.at[state] = _SETS
        # A sharper check for the rules that a chart holds back would renumber the readings.
        is_held = traits & _LEFTWARD and traits >= 2 * _DAUGHTER
        self.quick.note(value, traits != 0, traits != 0 and not is_held)
        space.undo(checkpoint)
        if self.budget:
            self._costs.push(extra.cost)
        self._alike.at[state] = before
        self._latest.put(digest, traits, state)
        return state

    def _append(self, graph: bytes, traits: int, extra: Any, rule: object, category: int) -> int:
        self.graphs.append(graph)
        self.extras.append(extra)
        self.rules.append(rule)
        self.traits.push(traits)
        self.categories.push(category)
        self.forms.push(0)
        self._alike.push(-1)
        self._parts_at.push(self._parts.size)
        self._graph_bytes += len(graph)
        return self.traits.size - 1

    def _category_at(self, value: int) -> int:
        if self._category < 0:
            return 0
        node = self.space.arc(value, self._category)
        category = self.space.type_of(value if node == _MISSING else node)
        if self.space.signature.type_flags.at[category] & _ATOM_SET:
            raise DomainOverflowError
        return category

    def _note_sets(self, root: int) -> bool:
        """Record the atom sets of the graph that was loaded last, and say if it has any."""
        heap, flags = self.space.heap.at, self.space.signature.type_flags.at
        start = self._parts.size
        self._parts.push(0)
        node = root
        while node < self.space.heap.size:
            if flags[heap[node]] & _ATOM_SET:
                self._parts.push_pair(node - root, heap[node])
                self._parts.at[start] += 1
            node += 2 + 2 * heap[node + 1]
        return self._parts.at[start] > 0

    def bundle(self, cases: list[int]) -> int:
        """The state that stands for all of these, or FAILS if there is none."""
        self._gathered.size = 0
        for case in cases:
            self.gather(case)
        return self.gathered()

    def gather(self, case: int) -> None:
        """Add a case to the next bundle. They stay in order, so that equal bundles are one."""
        cases = self._gathered
        at = cases.size
        while at and cases.at[at - 1] > case:
            at -= 1
        if at and cases.at[at - 1] == case:
            return
        cases.push(0)
        for index in range(cases.size - 1, at, -1):
            cases.at[index] = cases.at[index - 1]
        cases.at[at] = case

    def gathered(self) -> int:
        """The state for the cases gathered so far, or FAILS. The next bundle starts empty."""
        cases = self._gathered
        count, first = cases.size, cases.at[0]
        key = cases.to_bytes() if count > 1 else b""
        cases.size = 0
        if count < 2:
            return first if count else _FAILS
        known = self._bundles.get(key)
        if known is not None:
            return known
        form, category = _BUNDLE, self.categories.at[first]
        for rank in range(count):
            form |= self.forms.at[cases.at[rank]]
            if count > _MOST_CASES or self.categories.at[cases.at[rank]] != category:
                raise DomainOverflowError
        state = self._append(b"", self.traits.at[first], None, self.rules[first], category)
        self.forms.at[state] = form
        self._parts.push(count)
        self._parts.extend(key)
        self.quick.note_bundle(cases, count, self.traits.at[first] != 0)
        self._bundles[key] = state
        return state

    def mother_of(self, graph: bytes) -> int:
        """The passive state of a template that has no choice and needs no daughter."""
        self.space.clear()
        return self.opened(self.space.load(graph), 0, None)

    def opened(self, root: int, traits: int, rule: object) -> int:
        """The first state of a loaded template with no extra: its mother, if it has no traits."""
        space = self.space
        view = space.arc(root, _MOTHER)
        if traits:
            arcs = [(_MOTHER, space.without(view, _MISSING, _DELETED))]
            for feature in range(_MOTHER + 1, _MOTHER + 1 + traits // _DAUGHTER):
                arcs.append((feature, space.arc(root, feature)))
            view = space.build(_TOP, arcs)
        view = self.loosening.rule(space, view, self.drop)
        return self.intern(space.freeze(view, self.drop, self.inline), traits, None, rule)

    def sets_of(self, state: int, root: int) -> list[tuple[int, int]]:
        """The node and the type of each atom set of a state whose graph was loaded at `root`."""
        found = []
        if self.forms.at[state] & _SETS:
            parts, at = self._parts.at, self._parts_at.at[state]
            for index in range(parts[at]):
                found.append((root + parts[at + 1 + 2 * index], parts[at + 2 + 2 * index]))
        return found

    def fates(self, sets: list[tuple[int, int]]) -> tuple[Fate, ...]:
        """What has become of these sets, in the graph that was frozen last."""
        space = self.space
        nodes = self._found_sets
        nodes.size = 0
        fates = []
        for node, before in sets:
            node = space.find(node)
            after = space.type_of(node)
            is_set = space.signature.type_flags.at[after] & _ATOM_SET
            nodes.push(node)
            first = 0
            while nodes.at[first] != node:
                first += 1
            fates.append((before, after, first, space.frozen_at(node) if is_set else -1))
        return tuple(fates)

    def _factor(self, fates: tuple[Fate, ...]) -> int:
        """The product of the sizes of the sets that have retired."""
        factor, sets = 1, self.space.signature.atom_sets
        for rank, (_, after, first, place) in enumerate(fates):
            if place < 0 and first == rank and after in sets:
                factor *= len(sets[after])
        return factor

    def transition(
        self, left_count: int, fates: tuple[Fate, ...], selection: AtomSelection | None = None
    ) -> AtomTransition:
        is_open = False
        for fate in fates:
            is_open = is_open or fate[3] >= 0
        relation = self.space.signature, left_count, fates, selection
        return AtomTransition(self._factor(fates), is_open, relation)

    def transition_of(self, active: int, passive: int, blank: bool) -> Transition | None:
        """How choices pass through a step that was taken between two states, neither a bundle."""
        if not self.forms.at[active] | self.forms.at[passive]:
            return None
        key = active, passive, blank
        if key in self._set_steps:
            self.transitions[key] = self.transition(*self._set_steps.pop(key))
        return self.transitions.get(key)

    def may_fit(self, active: int, passive: int) -> bool:
        """The quick check: false only if the unification would fail."""
        if self.budget:
            slack = self.budget - self._costs.at[active] - self._costs.at[passive]
            if slack:
                return slack > 0
        at = self.quick.starts.at[active]
        return not self.quick.cells.at[at] or self.quick.passes(self.quick.cells, at, passive)

    def passes_check(self, active: int, passive: int) -> bool:
        """`may_fit`, for callers outside the kernel."""
        return self.may_fit(active, passive)

    def step(self, active: int, passive: int, blank: bool = False) -> int:
        """The state after a rule takes a phrase as its next daughter, or FAILS or PEEKS.

        With `blank`, a finished phrase forgets the list items that only restricted features show.
        """
        return self.next_state(active, passive, blank)

    def first_step(self, active: int, passive: int) -> int:
        """`step` for a caller that has made the quick check, and remembers the result itself."""
        if self.forms.at[active] | self.forms.at[passive] or not self.loosening.unfills:
            return self.next_state(active, passive, False)
        self.unifications += 1
        return self._combine(active, passive, False, False)

    def next_state(self, active: int, passive: int, blank: bool) -> int:
        if not self.may_fit(active, passive):
            return _FAILS
        result = self._steps.get(2 * active + blank, passive)
        if result >= _PEEKS:
            return result
        form = self.forms.at[active] | self.forms.at[passive]
        if form & _BUNDLE:
            result = self._combine_cases(active, passive, blank)
        else:
            self.unifications += 1
            if form & _EXTRA:
                result = self.combine_with_extras(active, passive, blank)
                if result >= 0:
                    transition = self.transitions.get((active, passive, blank))
                    self._link_alone(active, passive, blank, 0 if transition else 1)
            else:
                result = self._combine(active, passive, blank, form != 0)
            if self.space.peeked:
                result = _PEEKS
        self._steps.put(2 * active + blank, passive, result)
        return result

    def links_of(self, active: int, passive: int, blank: bool) -> int:
        """Where the links of a step that was taken are, or -1 if it has no choices."""
        if self.forms.at[active] | self.forms.at[passive]:
            return self._links_at.get(2 * active + blank, passive)
        return -1

    def _link_alone(self, active: int, passive: int, blank: bool, factor: int) -> None:
        if factor > _LARGEST_FACTOR:
            self.large_factors.append(factor)
            factor = -len(self.large_factors)
        self._links_at.put(2 * active + blank, passive, self.links.size)
        self.links.push(1)
        self.links.push_pair(0, 0)
        self.links.push_pair(0, factor)

    def _combine_cases(self, active: int, passive: int, blank: bool) -> int:
        pairs = self._pairs
        pairs.size = 0
        most = self.unifications + _MOST_UNIFICATIONS
        has_formulas = (self.forms.at[active] | self.forms.at[passive]) & _FORMULAS
        if has_formulas and self.width_of(active) * self.width_of(passive) > _MOST_WITH_FORMULAS:
            raise DomainOverflowError
        for left_rank in range(self.width_of(active)):
            left = self.case_of(active, left_rank)
            for right_rank in range(self.width_of(passive)):
                right = self.case_of(passive, right_rank)
                made = self.next_state(left, right, blank)
                if made == _PEEKS:
                    return _PEEKS
                if self.unifications > most:
                    raise DomainOverflowError
                if made >= 0:
                    at = self.links_of(left, right, blank)
                    pairs.push_pair(left_rank, right_rank)
                    pairs.push_pair(made, 1 if at < 0 else self.links.at[at + _LINK_SIZE])
        for cell in range(pairs.size // _LINK_SIZE):
            self.gather(pairs.at[cell * _LINK_SIZE + _MADE_CASE])
        result = self.gathered()
        if result >= 0:
            self._links_at.put(2 * active + blank, passive, self.links.size)
            self.links.push(pairs.size // _LINK_SIZE)
            for cell in range(pairs.size):
                content = pairs.at[cell]
                is_case = cell % _LINK_SIZE == _MADE_CASE
                self.links.push(self.rank_of(result, content) if is_case else content)
        return result

    def _combine(self, active: int, passive: int, blank: bool, has_sets: bool) -> int:
        space = self.space
        space.clear()
        traits = self.traits.at[active]
        root = space.load(self.graphs[active])
        daughter = space.load(self.graphs[passive])
        feature = _MOTHER + traits // _DAUGHTER
        if not space.unify(space.arc(root, feature), daughter):
            return _FAILS
        if self._tests_cycles and space.is_cyclic(daughter):
            return _FAILS
        if traits // _DAUGHTER > 1:
            rest = self.loosening.rule(space, space.without(root, feature), self.drop)
            graph = space.freeze(rest, self.drop, self.inline)
            traits, rule = traits - _DAUGHTER, self.rules[active]
        else:
            mother = space.arc(root, _MOTHER)
            if blank:
                cells = patches.hidden_cells(space, mother, [], self.list_item)
                cells = patches.fold_runs(space, cells, self.list_item) if self.folds else cells
                patches.blank_items(space, cells, self.list_item)
            graph = self.frozen_phrase(mother, self.drop | _DELETED)
            traits, rule = 0, None
        if has_sets:
            left = self.sets_of(active, root)
            fates = self.fates(left + self.sets_of(passive, daughter))
            self._set_steps[active, passive, blank] = len(left), fates
            self._link_alone(active, passive, blank, self._factor(fates))
        return self._intern(graph, traits, None, rule, has_sets)

    def frozen_phrase(self, mother: int, drop: int) -> bytes:
        """The graph of a finished phrase, as general as this table makes it."""
        return self.space.freeze(self.loosening.phrase(self.space, mother, drop), drop, self.inline)

    def combine_with_extras(self, active: int, passive: int, blank: bool) -> int:
        raise NotImplementedError
