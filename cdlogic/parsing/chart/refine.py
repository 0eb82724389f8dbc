"""The full pass: makes a forest exact that was packed under a restrictor.

The chart ignores restricted features, so it may allow trees that they would rule out. Here the
steps that lead to a root, and only those, are unified again with all features. Full semantics
would tell every tree from every other, so each phrase blanks the list items that nothing but
restricted features can reach. If a later step looks at a blanked item, the edges below it are
done again in full. So counts are exact, and stay polynomial unless the grammar does look.

A table that *folds* also hides how many items were blanked, so that more phrases pack. If a step
asks about that, the whole pass is done again in a table that does not.
"""

from collections.abc import Callable

from cdlogic.forest.edges import unary_chain_error
from cdlogic.forest.word import Lookup, Word
from cdlogic.limits import exceeded
from cdlogic.parsing.chart import packed as _packed
from cdlogic.parsing.chart import states as _states
from cdlogic.parsing.chart.endings import Endings
from cdlogic.parsing.chart.packed import Packed, RuleIndex
from cdlogic.parsing.chart.roots import Roots
from cdlogic.structures.ints import Ints, PairTable

# Declared in the .pxd, which makes them C ints.
_START, _END, _HEIGHT, _WORDS = _packed.START, _packed.END, _packed.HEIGHT, _packed.WORDS
_PEEKS = _states.PEEKS

Placer = Callable[[Lookup], Lookup]
"""Gives the words of a restricted chart as the full pass takes them."""


def refine(
    candidates: Endings, rules: RuleIndex, roots: Roots, placed: Placer | None = None
) -> tuple[Packed, list[int]]:
    """Run the full pass below the tops of a restricted forest. Gives the new forest and tops."""
    restricted = candidates.packed
    words = restricted.used_words(candidates.tops, candidates.accepted)
    in_full: set[int] = set()
    while True:
        attempt = _Attempt(restricted, rules, roots, in_full)
        full_tops = attempt.run(candidates.tops, words, placed or _as_it_is)
        if not attempt.peeked:
            return attempt.full, full_tops
        pending = attempt.peeked
        while pending:
            node = pending.pop()
            if node >= 0 and node not in in_full:
                in_full.add(node)
                for left, right in restricted.steps_of(node):
                    pending += [] if left == _WORDS else [left, right]


def refine_folded(
    candidates: Endings, rules: RuleIndex, roots: Roots, placed: Placer
) -> tuple[Packed, list[int]] | None:
    """`refine` in a table that folds, or None if some step looks at what was hidden."""
    words = candidates.packed.used_words(candidates.tops, candidates.accepted)
    attempt = _Attempt(candidates.packed, rules, roots, set())
    full_tops = attempt.run(candidates.tops, words, placed)
    return None if attempt.peeked else (attempt.full, full_tops)


def _as_it_is(lookup: Lookup) -> Lookup:
    return lookup


class _Source:
    """A node or a rule of the restricted forest, by its number as a `part` of a step.

    `variants` are the nodes that it has become with all its features, once they have left the
    agenda. `uses` has two sources for each step that takes it: the result, and the other part.
    """

    def __init__(self, part: int, is_active: bool) -> None:
        self.part = part
        self.is_active = is_active
        self.variants: list[int] = []
        self.uses: list[_Source] = []


class _Attempt:
    """One run over the restricted forest. `peeked` gathers the nodes that blanked too much."""

    def __init__(
        self, restricted: Packed, rules: RuleIndex, roots: Roots, in_full: set[int]
    ) -> None:
        self.full = Packed(rules)
        self.peeked: list[int] = []
        self._restricted = restricted
        self._roots = roots
        self._states = roots.states
        self._in_full = in_full
        self._sources: dict[int, _Source] = {}
        self._nodes = PairTable()  # (restricted node, state) -> its variant
        self._agenda = Ints()  # a part, and a variant of it
        self._step_count = 0

    def run(self, tops: list[int], words: list[list[Word]], placed: Placer) -> list[int]:
        self._index(tops, words, placed)
        agenda = self._agenda
        while agenda.size:
            agenda.size -= 2
            source, variant = self._sources[agenda.at[agenda.size]], agenda.at[agenda.size + 1]
            source.variants.append(variant)
            for use in range(len(source.uses) >> 1):
                parent, other = source.uses[2 * use], source.uses[2 * use + 1]
                for sister in other.variants:
                    if source.is_active:
                        self._combine(parent, source, other, variant, sister)
                    else:
                        self._combine(parent, other, source, sister, variant)
        found = []
        for top in tops:
            source = self._sources[top]
            found += source.variants
            for variant in source.variants:
                for case in self._states.cases_of(self.full.state_of(variant)):
                    if self._roots.ending(case)[0] == _PEEKS:
                        self.peeked.append(top)
        return found

    def _index(self, tops: list[int], used: list[list[Word]], placed: Placer) -> None:
        """Find the steps that each node is a part of. Put the words and the rules on the agenda."""
        restricted, full = self._restricted, self.full
        pending: list[_Source] = []
        for top in tops:
            self._source(top, pending)
        while pending:
            source = pending.pop()
            if source.part < 0:
                rule = full.rules.number_of(restricted.rules.rules[-2 - source.part])
                self._agenda.push_pair(source.part, -2 - rule)
                continue
            for left, right in restricted.steps_of(source.part):
                if left == _WORDS:
                    lookup, words = restricted.groups[right]
                    lookup = placed(lookup.keeping([w for w in words if w in used[right]]))
                    full.groups.append((lookup, lookup.words))
                    state = self._states.bundle([word.state for word in lookup.words])
                    self._add(source, state, _WORDS, len(full.groups) - 1, 0)
                    continue
                active, passive = self._source(left, pending), self._source(right, pending)
                active.uses += (source, passive)
                passive.uses += (source, active)

    def _source(self, part: int, pending: list[_Source]) -> _Source:
        source = self._sources.get(part)
        if source is None:
            traits = self._restricted.states.traits.at[self._restricted.state_of(part)]
            source = self._sources[part] = _Source(part, traits != 0)
            pending.append(source)
        return source

    def _blanks(self, source: _Source) -> bool:
        return not source.is_active and not (len(self._in_full) and source.part in self._in_full)

    def _combine(
        self, parent: _Source, left: _Source, right: _Source, active: int, passive: int
    ) -> None:
        self._step_count += 1
        if not self._step_count % 256:
            self._check_limits()
        full, nodes = self.full, self._restricted.nodes.at
        blank = self._blanks(parent)
        state = self._states.next_state(full.state_of(active), full.state_of(passive), blank)
        if state == _PEEKS:
            self.peeked += (left.part, right.part)
        elif state >= 0:
            height = full.nodes.at[passive + _HEIGHT] + 1
            same_start = nodes[right.part + _START] == nodes[parent.part + _START]
            if not (same_start and nodes[right.part + _END] == nodes[parent.part + _END]):
                height = 0
            self._add(parent, state, active, passive, height)

    def _add(self, parent: _Source, state: int, left: int, right: int, height: int) -> None:
        node = self._nodes.get(parent.part, state)
        if node >= 0:
            self.full.add_step(node, left, right)
            return
        nodes = self._restricted.nodes.at
        start, end = nodes[parent.part + _START], nodes[parent.part + _END]
        node = self.full.add_node(state, start, end, height, self._blanks(parent))
        self._nodes.put(parent.part, state, node)
        self.full.add_step(node, left, right)
        if height and height > self._roots.states.limits.nesting:
            raise unary_chain_error(self.full.oldest_tree(node))
        self._agenda.push_pair(parent.part, node)

    def _check_limits(self) -> None:
        states = self._roots.states
        states.deadline.check()
        if self._nodes.count > states.limits.edges:
            raise exceeded("edges", f"the forest outgrew {states.limits.edges:,} edges")
        if states.memory() + 120 * self._step_count > states.limits.megabytes * 2**20:
            raise exceeded("megabytes", f"the forest outgrew {states.limits.megabytes:,} MB")
