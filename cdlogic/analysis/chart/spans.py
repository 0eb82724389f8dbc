"""Finds all the phrases inside a span, whether or not a reading has them, and numbers them."""

import re
from collections import defaultdict
from contextlib import suppress

from cdlogic.analysis.chart.unpacking import ExactDerivation, PhraseKey, Unpacker
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.errors import InputError, LoopError
from cdlogic.forest.edges import Edge, Step, bottom_up, unary_chain_error
from cdlogic.forest.outside import Outsides
from cdlogic.forest.placed import Span, placed, span_of, with_steps
from cdlogic.forest.word import Lookup
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.weights import ONE
from cdlogic.parsing.chart.chart import ALL_CASES, NO_CASES
from cdlogic.parsing.chart.packed import NODE_SIZE
from cdlogic.parsing.chart.states import DomainOverflowError
from cdlogic.parsing.parser import Parser
from cdlogic.parsing.tables import Phrasing
from cdlogic.words.lattice import Lattice

_ID = re.compile(r"(\d{1,9})-(\d{1,9})\.(\d{1,9})")


class SpanChart:
    """The phrases of one sentence that lie inside a `window`, each with all its features.

    A phrase's id is its two vertices and its rank over them, as in `2-5.3`. Ranks go by the size
    and the names of derivations, so they do not depend on the window or on earlier parses. A word
    that still lacks an affix is not `listed`, and is ranked after those that are.
    """

    def __init__(self, forest: NarrowedForest, window: Span) -> None:
        self.window = window
        packed, limits = forest.packed, forest.limits
        deadline = Deadline(limits.seconds)
        unpacker = Unpacker(packed.grammar, limits, deadline)
        edges = placed(_packed(forest.parser, packed.lattice, window, limits, deadline), deadline)
        tops = {right for _, right, _ in edges[-1].steps}
        first: dict[PhraseKey, ExactDerivation] = {}
        finished: set[PhraseKey] = set()
        for edge, derivations in unpacker.unpacked(edges[:-1]):
            for built in derivations if edge.complete else ():
                if (key := built.key) not in first or built.order < first[key].order:
                    first[key] = built
                if edge in tops:
                    finished.add(key)
        self.listed: dict[Span, list[ExactDerivation]] = defaultdict(list)
        self.ids: dict[PhraseKey, str] = {}
        self.by_id: dict[str, ExactDerivation] = {}
        ranks: dict[Span, int] = defaultdict(int)
        for key, built in sorted(first.items(), key=lambda e: (e[0] not in finished, e[1].order)):
            if built.is_phrase:
                span = key.start, key.end
                ranks[span] += 1
                self.ids[key] = name = f"{key.start}-{key.end}.{ranks[span]}"
                self.by_id[name] = built
                self.listed[span] += [built] if key in finished else []
        in_readings = unpacker.unpacked(_in_readings(forest, window, deadline))
        self.used = {built.key for edge, each in in_readings if edge.complete for built in each}


def is_inside(span: Span, window: Span) -> bool:
    return window[0] <= span[0] and span[1] <= window[1]


def span_of_id(text: str, last: int) -> Span | None:
    """The span that a phrase's id names, or None if the text is no id."""
    if not (found := _ID.fullmatch(text)):
        return None
    start, end = int(found[1]), int(found[2])
    if not start <= end <= last:
        hint = f"An id starts with two vertices from 0 to {last}."
        raise InputError(f"the chart has no phrase {text}", hint=hint)
    return start, end


def _packed(
    parser: Parser, lattice: Lattice, window: Span, limits: Limits, deadline: Deadline
) -> Edge:
    """An edge with a step for each finished edge of a chart over the window. It may allow too much.

    No word is removed by propagation. Rules are still held back, which loses no finished phrase.
    """
    with parser.tables(lattice, limits, deadline) as tables, suppress(DomainOverflowError):
        mapped = tables.mapping.mapped(lattice) if tables.mapping else lattice
        words = tables.licensed(tables.lexical.look_up(mapped)[0], mapped.last)
        words = [each for each in words if is_inside((each.start, each.end), window)]
        split = ALL_CASES if parser.grammar.has_open_categories else NO_CASES
        if tables.restricted:
            tables.restricted.states.adopt(tables.full.states, words)
            with suppress(LoopError):  # a restricted feature may be what would have stopped it
                return _filled(tables.restricted, words, mapped.last, window, split)
        return _filled(tables.full, words, mapped.last, window, split)
    return _packed(parser.with_formulas, lattice, window, limits, deadline)


def _filled(phrasing: Phrasing, words: list[Lookup], last: int, window: Span, split: int) -> Edge:
    chart = phrasing.chart(words, last, split, propagate=True)
    packed, states = chart.packed, phrasing.states
    if chart.runaway >= 0:
        raise unary_chain_error(packed.oldest_tree(chart.runaway))
    tops = [
        node
        for node in range(0, len(packed) * NODE_SIZE, NODE_SIZE)
        if not states.traits_of(packed.state_of(node)) and is_inside(packed.span_of(node), window)
    ]
    exported = packed.export(tops, states.limits)
    steps: list[Step] = [(None, edge, None) for cases in exported for edge in cases.values()]
    return Edge(*window, True, None, steps)


def _in_readings(forest: NarrowedForest, window: Span, deadline: Deadline) -> list[Edge]:
    """The forest's placed edges inside the window, bottom up, with the steps that readings take."""
    if not forest.packed.count:
        return []
    edges, _ = forest.placed(deadline)
    if forest.is_narrowed:  # a condition on choices may leave a step in place with no reading
        outsides, copies = Outsides(deadline), {edge: with_steps(edge, []) for edge in edges}
        for edge, step, outside in outsides.spread(edges, ONE):
            if outsides.readings(step, outside):
                left, right, transition = step
                parts = left and copies[left], right and copies[right]
                copies[edge].steps.append((*parts, transition))
        edges = bottom_up(copies[edges[-1]])
    return [edge for edge in edges if is_inside(span_of(edge), window)]
