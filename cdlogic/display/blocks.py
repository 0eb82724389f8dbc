"""A picture is a column of blocks, which both HTML and SVG can show."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from cdlogic.display.avm.shapes import Sheet
from cdlogic.display.spans import Line
from cdlogic.display.svg.boxes import Box


class Caption(NamedTuple):
    """A block of one line of styled text."""

    line: Line


class Row(NamedTuple):
    """A line of a card, with a `figure` such as a count beside it.

    A bar behind it shows its `share`. With an `action`, a widget makes it a button.
    """

    line: Line
    figure: str = ""
    share: float = 0
    action: str | None = None


class Card(NamedTuple):
    """A framed list of rows under a heading, such as a choice with its alternatives."""

    heading: Line
    rows: Sequence[Row]


class Cards(NamedTuple):
    """A block of cards. They stand side by side, unless they are `wide`."""

    cards: Sequence[Card]
    wide: bool = False


class Figures(NamedTuple):
    """A block of drawings, such as trees. They stand side by side as far as there is space."""

    boxes: Sequence[Box]


class Fold(NamedTuple):
    """Blocks under a summary line. They are hidden at first in HTML, and always shown in SVG."""

    summary: str
    blocks: Sequence["Block"]


class Button(NamedTuple):
    """A button of the widget. A click sends its `action` back to Python."""

    label: str
    action: str
    is_enabled: bool


class Buttons(NamedTuple):
    """A bar of buttons. Only the widget has one, so it is no `Block`."""

    buttons: Sequence[Button]


Block: TypeAlias = Caption | Cards | Figures | Fold | Sheet
