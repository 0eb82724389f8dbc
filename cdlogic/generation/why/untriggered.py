"""Finds the empty words that an input needs, but that no trigger rule lets in.

Let in freely, such words often loop. So the input gets a few *slots*, which the chart treats as
further relations, and each of these words covers one.
"""

import attrs

from cdlogic.analysis.why.causes import Cause
from cdlogic.forest.edges import Edge, bottom_up, count
from cdlogic.forest.forest import PackedForest
from cdlogic.generation.chart import Seed
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.trees import as_forest, realization, words_of
from cdlogic.generation.why.bench import Bench, alignment_of
from cdlogic.grammar.grammar import Entry, EntryUse
from cdlogic.grammar.meanings import EMPTY
from cdlogic.limits import Limits

_MOST_SLOTS = 4
_MOST_EDGES = 50_000
_MOST_NAMED = 4


def untriggered(bench: Bench, meaning: Meaning, limits: Limits) -> list[Cause]:
    """The fewest such words that give a sentence. Raises `LimitError` past half of the time."""
    bench.allow(
        attrs.evolve(limits, edges=min(limits.edges, _MOST_EDGES), seconds=limits.seconds / 2)
    )
    seeds, fired = bench.seeds(meaning), bench.triggers.fired(meaning, bench.deadline)
    words = [
        seed
        for entry in bench.resources.by_meaning.get(EMPTY, ())
        if fired.get(entry.name) != []
        for bearer in bench.index.senses(entry)
        if bearer.key == EMPTY and (seed := bench.seedbed.unconstrained(bearer))
    ]
    for slots in range(1, _MOST_SLOTS + 1) if words else ():
        if (forest := _with_slots(bench, meaning, seeds, words, slots)).count:
            return [_cause(bench, forest, words, slots)]
    return []


def _with_slots(
    bench: Bench, meaning: Meaning, seeds: list[Seed], words: list[Seed], slots: int
) -> PackedForest:
    """The realizations that have exactly so many of the words."""
    size = len(meaning.relations)
    # The bit after the last relation is the accessibility filter's.
    bits = [2 << (size + slot) for slot in range(slots)]
    filling = [Seed(word.state, bit, None, True, word.origin) for word in words for bit in bits]
    cell = bench.chart(meaning, seeds + filling).cells.get((1 << size) - 1 + sum(bits))
    goal = Edge(
        0, 1, True, None, bench.endings(bench.rooted(cell.phrases if cell else []), meaning)
    )
    count(bottom_up(goal), bench.deadline)
    return as_forest(bench.resources.grammar, goal)


def _cause(bench: Bench, forest: PackedForest, words: list[Seed], slots: int) -> Cause:
    """With one slot, it names each word that will do. With more, those of one sentence."""
    uses = [step.use for step in forest.derivation(0)]
    uses += [edge.leaf_use for edge in bottom_up(forest.goal) if edge.definition and slots == 1]
    left_out = {alignment_of(word).bearer.definition for word in words}
    entries = dict.fromkeys(
        u.entry for u in uses if isinstance(u, EntryUse) and u.entry in left_out
    )
    ruled = {rule.trigger for rule in bench.resources.triggers.rules}
    texts = [_described(entry, entry.name in ruled) for entry in list(entries)[:_MOST_NAMED]]
    needed = "empty words" if slots > 1 and texts[1:] else "an empty word"
    listed = f"; {'and' if slots > 1 else 'or'} ".join(texts)
    sentence = words_of(realization(forest, 0))
    return Cause("trigger", f"'{sentence}' needs {needed} that no trigger rule lets in: {listed}")


def _described(entry: Entry, has_rules: bool) -> str:
    place = entry.place.location
    state = "whose trigger rules do not match" if has_rules else "which has none"
    return f"'{' '.join(entry.stem)}' ({entry.name}, {place.file}:{place.line}), {state}"
