"""A whole picture as one SVG file."""

from collections.abc import Sequence

from cdlogic.display.avm.shapes import Sheet
from cdlogic.display.blocks import Block, Caption, Card, Cards, Figures, Fold
from cdlogic.display.svg.boxes import (
    PAGE_WIDTH,
    Box,
    column,
    document,
    flow,
    padded,
    paragraph,
    text,
)
from cdlogic.display.svg.matrices import matrix_box

_GAP = 10
_CARDS_IN_A_ROW = 3


def picture_svg(blocks: Sequence[Block]) -> str:
    return document(_picture_box(blocks))


def _picture_box(blocks: Sequence[Block]) -> Box:
    return column([_box(block) for block in blocks], _GAP)


def _box(block: Block) -> Box:
    match block:
        case Caption(line):
            return paragraph(line)
        case Figures(boxes):
            return flow(boxes, 4 * _GAP)
        case Fold(_, blocks):
            return _picture_box(blocks)
        case Sheet():
            return matrix_box(block)
        case Cards(cards, wide):
            across = 1 if wide or len(cards) < 2 else _CARDS_IN_A_ROW
            most = (PAGE_WIDTH + _GAP) // across - _GAP
            width = max((_card_box(card, most).width for card in cards), default=0)
            return flow((_card_box(card, most, width) for card in cards), _GAP)


def _card_box(card: Card, most: float, least: float = 0) -> Box:
    """As wide as its text, within these bounds."""
    usable = most - 26
    figures = [text(row.figure) for row in card.rows]
    figure_width = max((figure.width + 16 for figure in figures if figure.width), default=0)
    heading = paragraph(card.heading, usable)
    labels = [paragraph(row.line, max(usable - figure_width, usable / 2)) for row in card.rows]
    width = max(least - 26, heading.width, *(label.width + figure_width for label in labels)) + 10
    rows = [padded(heading, 5, 2)]
    for row, label, figure in zip(card.rows, labels, figures, strict=True):
        box = Box(width, label.height + 3)
        if row.share:
            box.tint(0, 0, (max(2, width * row.share), box.height), "accent", 0.2)
        rows.append(box.put(label, 5, 1.5).put(figure, width - 5 - figure.width, 1.5))
    return padded(column(rows, 3), 8, 7).frame(6, "plain", 0.25)
