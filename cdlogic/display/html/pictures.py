"""A whole picture as a piece of HTML."""

from collections.abc import Iterable

from cdlogic.display.avm.shapes import Sheet
from cdlogic.display.blocks import Block, Buttons, Caption, Card, Cards, Figures, Fold, Row
from cdlogic.display.html.markup import escaped, spans
from cdlogic.display.html.matrices import matrix_html
from cdlogic.display.html.style import STYLE
from cdlogic.display.svg.boxes import inline

_MOST_ROWS = 10


def picture_html(blocks: Iterable[Block | Buttons]) -> str:
    """A picture with its style sheet, as a notebook's cell needs it."""
    return f"<style>{STYLE}</style>{scoped(blocks_html(blocks))}"


def scoped(markup: str) -> str:
    """HTML inside the element that the style sheet applies to."""
    # A notebook's MathJax would take all between two names such as $cat for a formula.
    return f'<div class="cdlogic tex2jax_ignore mathjax_ignore">{markup}</div>'


def blocks_html(blocks: Iterable[Block | Buttons]) -> str:
    """A picture without its style sheet, for a page that has that already."""
    return "".join(map(_block, blocks))


def _block(block: Block | Buttons) -> str:
    match block:
        case Caption(line):
            return f'<div class="cd-line">{spans(line)}</div>'
        case Figures(boxes):
            return f'<div class="cd-figures cd-scroll">{"".join(map(inline, boxes))}</div>'
        case Fold(summary, blocks):
            inside = f"<summary>{escaped(summary)}</summary><div>{blocks_html(blocks)}</div>"
            return f'<details class="cd-fold">{inside}</details>'
        case Buttons(buttons):
            each = (
                f'<button data-action="{action}"{"" if enabled else " disabled"}>{label}</button>'
                for label, action, enabled in buttons
            )
            return f'<div class="cd-buttons">{"".join(each)}</div>'
        case Sheet():
            return matrix_html(block)
        case Cards(cards, wide):
            classes = "cd-cards cd-wide" if wide else "cd-cards"
            return f'<div class="{classes}">{"".join(map(_card, cards))}</div>'


def _card(card: Card) -> str:
    rows = list(map(_row, card.rows))
    if len(rows) > _MOST_ROWS + 1:
        rest = rows[_MOST_ROWS:]
        rows[_MOST_ROWS:] = [f"<details><summary>{len(rest)} more</summary>", *rest, "</details>"]
    heading = f'<div class="cd-line">{spans(card.heading)}</div>'
    return f'<div class="cd-card">{heading}{"".join(rows)}</div>'


def _row(row: Row) -> str:
    inside = f'<span class="cd-line">{spans(row.line)}</span>'
    if row.figure:
        inside += f'<span class="cd-figure">{escaped(row.figure)}</span>'
    bar = f' style="--share:{max(row.share, 0.005):.1%}"' if row.share else ""
    if row.action is None:
        return f'<div class="cd-row"{bar}>{inside}</div>'
    return f'<button class="cd-row" data-action="{escaped(row.action)}"{bar}>{inside}</button>'
