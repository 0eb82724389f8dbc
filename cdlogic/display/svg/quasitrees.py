"""A network of quasi-trees, upside down as Blache draws it: the word on top, the clause below."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cdlogic.display.quasitrees import area_text
from cdlogic.display.spans import Run, Tone
from cdlogic.display.svg.boxes import SMALL, Box, bracketed, column, paragraph, text
from cdlogic.display.text import clipped
from cdlogic.forest.levels import LEVELS
from cdlogic.quasitrees.areas import Area
from cdlogic.quasitrees.report import Link, QuasiTree

_MOST_CHAINS, _MOST_NODES, _MOST_CHARACTERS = 6, 3, 24
_LEXICAL_TOP, _STEP, _MARGIN, _BETWEEN = 74, 18, 84, 26


class _Chain(NamedTuple):
    """The alternatives of a word that look alike, by their `ranks`, and a box for each level."""

    ranks: list[int]
    alive: bool
    cells: list[Box]


def network_box(words: Sequence[QuasiTree], links: Sequence[Link], areas: Sequence[Area]) -> Box:
    """The words' quasi-trees side by side, with links as arcs above and areas marked below."""
    chains = [_chains(word) for word in words]
    heights = [
        max((chain.cells[level].height for each in chains for chain in each), default=0)
        for level in range(len(LEVELS))
    ]
    tops = list(accumulate((height + _STEP for height in heights), initial=float(_LEXICAL_TOP)))
    whole = Box()
    for name, top, height in zip(LEVELS, tops, heights, strict=False):
        label = text(name, "muted", SMALL)
        whole.put(label, 0, top + (height - label.height) / 2)
    anchors: dict[tuple[int, int], float] = {}
    edges, x = [], float(_MARGIN)
    is_linear = all(word.start == rank == word.end - 1 for rank, word in enumerate(words))
    for index, (word, own) in enumerate(zip(words, chains, strict=True)):
        tree, middles = _tree(own, tops, heights)
        heading = _heading(word, own, is_linear)
        width = max(tree.width, heading.width)
        whole.put(heading, x + (width - heading.width) / 2, 0)
        whole.put(tree, left := x + (width - tree.width) / 2, 0)
        for chain, middle in zip(own, middles, strict=True):
            anchors |= {(index, rank): left + middle for rank in chain.ranks}
        edges.append((x, x + width))
        x += width + _BETWEEN
    ends = ((anchors.get(link.left), anchors.get(link.right)) for link in links)
    for start, end in dict.fromkeys(ends):
        if start and end:
            reach = end - start
            rise = min(56, 6 + reach / 3.5)
            arc = f"c{reach / 8} {-rise} {reach * 7 / 8} {-rise} {reach} 0"
            whole.stroke(start, _LEXICAL_TOP - 1, arc, "good", ' stroke-width="1.2"')
    for area in areas:
        start, end = edges[area.words[0]][0], edges[area.words[-1]][1]
        whole.stroke(start, tops[-1] - 10, f"v5h{end - start}v-5", "muted")
        note = paragraph([Run(area_text(area), "muted")], end - start, SMALL)
        whole.put(note, (start + end - note.width) / 2, tops[-1])
    return whole


def _heading(word: QuasiTree, shown: list[_Chain], is_linear: bool) -> Box:
    hidden = len(word.alternatives) - sum(len(chain.ranks) for chain in shown)
    notes = [
        *([] if is_linear else [f"{word.start}–{word.end}"]),
        *([f"{hidden} not shown"] if hidden else []),
        *([] if word.alternatives else ["unknown"]),
    ]
    form = text(word.form, "strong" if word.alive else "bad")
    return column([form, text(", ".join(notes), "muted", 10)], -3, is_centred=True)


def _chains(word: QuasiTree) -> list[_Chain]:
    alike: dict[tuple[bool, tuple[tuple[str, ...], ...]], list[int]] = {}
    for rank, each in enumerate(word.alternatives):
        levels = ((each.lexical,), each.phrasal, each.propositional)
        alike.setdefault((each.alive, tuple(tuple(map(str, n)) for n in levels)), []).append(rank)
    chains = []
    for alive, nodes in sorted(alike, key=lambda key: not key[0])[:_MOST_CHAINS]:
        ranks = alike[alive, nodes]
        cells = [_cell(each, "plain" if alive else "dead") for each in nodes]
        members = (word.alternatives[rank] for rank in ranks)
        hints = (f"{m.name}, removed: {m.reason}" if m.reason else m.name for m in members)
        cells[0].hint = clipped("; ".join(hints), 400)
        chains.append(_Chain(ranks, alive, cells))
    return chains


def _cell(nodes: Sequence[str], tone: Tone) -> Box:
    shown = nodes if len(nodes) <= _MOST_NODES else nodes[: _MOST_NODES - 1]
    lines = [text(clipped(node, _MOST_CHARACTERS), tone) for node in shown]
    if len(shown) < len(nodes):
        lines.append(text(f"+{len(nodes) - len(shown)}", "muted", SMALL))
    box = column(lines, -2, is_centred=True)
    box.hint = " | ".join(nodes)
    return box


def _tree(chains: list[_Chain], tops: list[float], heights: list[float]) -> tuple[Box, list[float]]:
    """With the middle of each chain. An ambiguous node is in braces."""
    widths = [max(cell.width for cell in chain.cells) for chain in chains]
    lefts = list(accumulate((width + 13 for width in widths), initial=0.0))
    middles = [left + width / 2 for left, width in zip(lefts, widths, strict=False)]
    tree, inset = Box(), 0.0
    for level, height in enumerate(heights if chains else ()):
        node = Box(lefts[-1] - 13, max(chain.cells[level].height for chain in chains))
        for chain, middle in zip(chains, middles, strict=True):
            cell = chain.cells[level]
            node.put(cell, middle - cell.width / 2, (node.height - cell.height) / 2)
        drawn = bracketed("choice", node) if len(chains) > 1 else node
        inset = (drawn.width - node.width) / 2
        tree.put(drawn, 0, tops[level] + (height - drawn.height) / 2)
    for chain, middle in zip(chains, middles, strict=True):
        for level in range(len(LEVELS) - 1):
            bottom = tops[level] + (heights[level] + chain.cells[level].height) / 2
            top = tops[level + 1] + (heights[level + 1] - chain.cells[level + 1].height) / 2
            dashes = "" if chain.alive else ' stroke-dasharray="2 3"'
            tree.stroke(inset + middle, bottom, f"v{top - bottom}", "muted", dashes)
    return tree, [inset + middle for middle in middles]
