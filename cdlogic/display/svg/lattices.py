"""A lattice from left to right, in lines like a text.

A vertex has the rank of the longest path to it. Columns of vertices and of words alternate, and a
word that skips ranks has a track of its own through each column, so no line crosses a word.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cdlogic.display.svg.boxes import PAGE_WIDTH, SMALL, Box, column, padded, text
from cdlogic.display.text import clipped
from cdlogic.words.lattice import Lattice, Token

_GUTTER, _GAP, _TRACK = 16, 7, 4
_MOST_CHARACTERS = 48


class _Item(NamedTuple):
    """A vertex, a word or a track, at the height `y`. `target` is the vertex that it leads to."""

    box: Box
    y: float
    sources: Sequence[float]
    target: int


def lattice_rows(lattice: Lattice) -> Iterator[Box]:
    """The drawing of a lattice, as a box for each line.

    A line ends at vertices that no word passes, and the next starts with them again.
    """
    line: list[list[_Item]] = []
    width, cut = 0.0, 0
    for items in _columns(lattice):
        line.append(items)
        width += _width(items)
        if len(line) % 2 and all(item.box.width for item in items):
            if width > PAGE_WIDTH and cut:
                yield _line(line[: cut + 1])
                line = line[cut:]
                width = sum(map(_width, line))
            cut = len(line) - 1
    yield _line(line)


def _width(items: list[_Item]) -> float:
    return max((item.box.width for item in items), default=0) + _GUTTER


def _columns(lattice: Lattice) -> Iterator[list[_Item]]:
    ranks = [0] * (lattice.last + 1)
    for token in lattice.tokens:
        ranks[token.end] = max(ranks[token.end], ranks[token.start] + 1)
    starts = sorted({0} | {token.start for token in lattice.tokens if not ranks[token.start]})
    vertices = _stacked([_Item(_vertex(vertex), 0, (), vertex) for vertex in starts])
    for rank in range(1, max(ranks) + 1):
        yield vertices
        leaving: list[_Item] = []
        for item in vertices:
            if item.box.width:
                words = _words(lattice.starting_at(item.target), ranks)
                leaving += (_Item(box, item.y, [item.y], end) for end, box in words)
            else:
                leaving.append(item._replace(sources=[item.y]))
        yield (words_and_tracks := _stacked(leaving))
        arriving: dict[int, list[float]] = defaultdict(list)
        tracks = []
        for _, y, _, target in words_and_tracks:
            if ranks[target] == rank:
                arriving[target].append(y)
            else:
                tracks.append(_Item(Box(0, _TRACK), y, [y], target))
        reached = [_Item(_vertex(vertex), ys[0], ys, vertex) for vertex, ys in arriving.items()]
        vertices = _stacked(sorted(reached + tracks, key=lambda item: item.y))
    yield vertices


def _stacked(items: list[_Item]) -> list[_Item]:
    """Each stays at its height, unless the one before it is in the way."""
    stacked: list[_Item] = []
    free = -float("inf")
    for item in items:
        stacked.append(item._replace(y=max(item.y, free + item.box.axis)))
        free = stacked[-1].y - item.box.axis + item.box.height + _GAP
    return stacked


def _vertex(number: int) -> Box:
    label = text(str(number), "muted", 10)
    return padded(label, max(4, 9 - label.width / 2), 2).frame(9, "muted")


def _words(tokens: Sequence[Token], ranks: list[int]) -> Iterator[tuple[int, Box]]:
    """The analyses of one form between two vertices share a box. Short words come first."""
    analyses: dict[tuple[int, int, str], list[str]] = defaultdict(list)
    for token in tokens:
        analyses[ranks[token.end], token.end, token.form].append(_analysis(token))
    for (_, end, form), found in sorted(analyses.items(), key=lambda pair: pair[0][:2]):
        lines = [text(form or "ε", "strong" if form else "muted")]
        for analysis in found if any(found) else ():
            lines.append(text(clipped(analysis, _MOST_CHARACTERS) or "no analysis", "plain", SMALL))
            lines[-1].hint = analysis if len(analysis) > _MOST_CHARACTERS else ""
        inside = column(lines, -1)
        box = Box(inside.width + 14, inside.height + 7, lines[0].axis + 3)
        box.tint(0, 0, (box.width, box.height), "accent", 0.1)
        yield end, box.put(inside, 7, 3).frame(3, "accent", 0.7)


def _analysis(token: Token) -> str:
    parts = [token.lemma if token.lemma != token.form else None]
    if token.tag:
        parts += ["+".join(token.tag.codes), "|".join(token.tag.inflections)]
    parts += ["|".join(tag for tag, _ in token.tags), *token.rules]
    return " · ".join(filter(None, parts))


def _line(columns: list[list[_Item]]) -> Box:
    whole, x = Box(), 0.0
    top = min(item.y - item.box.axis for items in columns for item in items)
    for items in columns:
        width = _width(items) - _GUTTER
        for box, y, sources, _ in items:
            for source in sources if x else ():
                bend = f"c{_GUTTER / 2} 0 {_GUTTER / 2} {y - source} {_GUTTER} {y - source}"
                whole.stroke(x - _GUTTER, source - top, bend, "muted")
            whole.put(box, x, y - box.axis - top)
            if box.width < width:
                whole.stroke(x + box.width, y - top, f"h{width - box.width}", "muted")
        x += width + _GUTTER
    return whole
