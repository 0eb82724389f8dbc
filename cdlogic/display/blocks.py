"""A picture is a column of blocks, which both HTML and SVG can show."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from cdlogic.display.avm.shapes import Sheet
from cdlogic.display.spans import Line
from cdlogic.display.svg.boxes import Box


class Caption(NamedTuple):
    line: Line


class Row(NamedTuple):
    """A bar behind it shows its `share`. With an `action`, a widget makes it a button."""

    line: Line
    figure: str = ""
    share: float = 0
    action: str | None = None


class Card(NamedTuple):
    heading: Line
    rows: Sequence[Row]


class Cards(NamedTuple):
    """Side by side, unless they are `wide`."""

    cards: Sequence[Card]
    wide: bool = False


class Figures(NamedTuple):
    """Side by side, as far as there is room."""

    boxes: Sequence[Box]


class Fold(NamedTuple):
    """Closed at first in HTML, and open in SVG."""

    summary: str
    blocks: Sequence["Block"]


class Button(NamedTuple):
    label: str
    action: str
    is_enabled: bool


class Buttons(NamedTuple):
    """Only in the widget."""

    buttons: Sequence[Button]


Block: TypeAlias = Caption | Cards | Figures | Fold | Sheet
