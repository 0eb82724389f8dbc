"""Fills a chart that keeps every finished phrase, whether or not a reading could use it."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeVar

from cdlogic.errors import LoopError
from cdlogic.forest.edges import unary_chain_error
from cdlogic.forest.placed import Span
from cdlogic.forest.word import Lookup
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.chart import ALL_CASES, NO_CASES
from cdlogic.parsing.chart.packed import NODE_SIZE, Packed
from cdlogic.parsing.chart.states import DomainOverflowError
from cdlogic.parsing.parser import Parser
from cdlogic.parsing.tables import Phrasing, Tables
from cdlogic.words.lattice import Lattice

_Result = TypeVar("_Result")


class FilledChart(NamedTuple):
    """A chart and its `finished` nodes. If `packed` is restricted, it may allow too much.

    It is good only while its `tables` are lent.
    """

    tables: Tables
    phrasing: Phrasing
    packed: Packed
    finished: list[int]


def is_inside(span: Span, window: Span) -> bool:
    return window[0] <= span[0] and span[1] <= window[1]


def from_filled_chart(
    read: Callable[[FilledChart], _Result],
    parser: Parser,
    lattice: Lattice,
    window: Span,
    limits: Limits,
    deadline: Deadline,
) -> _Result:
    """What `read` makes of a chart over the window. It may be called again, on a finer chart.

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
                return read(_filled(tables, tables.restricted, words, mapped.last, window, split))
        return read(_filled(tables, tables.full, words, mapped.last, window, split))
    return from_filled_chart(read, parser.with_formulas, lattice, window, limits, deadline)


def _filled(
    tables: Tables, phrasing: Phrasing, words: list[Lookup], last: int, window: Span, split: int
) -> FilledChart:
    chart = phrasing.chart(words, last, split, propagate=True)
    packed, states = chart.packed, phrasing.states
    if chart.runaway >= 0:
        raise unary_chain_error(packed.oldest_tree(chart.runaway))
    finished = [
        node
        for node in range(0, len(packed) * NODE_SIZE, NODE_SIZE)
        if not states.traits_of(packed.state_of(node)) and is_inside(packed.span_of(node), window)
    ]
    return FilledChart(tables, phrasing, packed, finished)
