"""Finds all the phrases inside a span, whether or not a reading has them, and numbers them."""

import re
from collections import defaultdict
from functools import partial

from cdlogic.analysis.chart.filling import FilledChart, from_filled_chart, is_inside
from cdlogic.analysis.chart.unpacking import ExactDerivation, PhraseKey, Unpacker
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.errors import InputError
from cdlogic.forest.edges import Edge, Step, bottom_up
from cdlogic.forest.outside import Outsides
from cdlogic.forest.placed import Span, placed, span_of, with_steps
from cdlogic.limits import Deadline
from cdlogic.logic.weights import ONE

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
        read = partial(_exported, window)
        whole = from_filled_chart(read, forest.parser, packed.lattice, window, limits, deadline)
        edges = placed(whole, deadline)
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


def span_of_id(text: str, last: int) -> Span | None:
    """The span that a phrase's id names, or None if the text is no id."""
    if not (found := _ID.fullmatch(text)):
        return None
    start, end = int(found[1]), int(found[2])
    if not start <= end <= last:
        hint = f"An id starts with two vertices from 0 to {last}."
        raise InputError(f"the chart has no phrase {text}", hint=hint)
    return start, end


def _exported(window: Span, chart: FilledChart) -> Edge:
    """An edge with a step for each finished edge of a chart. It may allow too much."""
    exported = chart.packed.export(chart.finished, chart.phrasing.states.limits)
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
