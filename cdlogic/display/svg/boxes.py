"""Rectangles of ink that know their size, and the SVG of one."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape

from cdlogic.display.spans import COLOURS, DARK, FONTS, LIGHT, Line, Tone
from cdlogic.display.svg.metrics import text_width
from cdlogic.display.text import visible

SIZE, SMALL = 14, 11
PAGE_WIDTH = 860
_FAINT = {"muted": ".68", "dead": ".5"}
_Ink = Callable[[float, float], str]


class Box:
    """A rectangle of drawing, which holds ink and other boxes at offsets from its top left.

    `axis` is the height at which it lines up with its neighbours. `hint` is a tooltip.
    """

    __slots__ = ("axis", "height", "hint", "parts", "width")

    def __init__(self, width: float = 0, height: float = 0, axis: float | None = None) -> None:
        self.width, self.height = width, height
        self.axis = height / 2 if axis is None else axis
        self.hint = ""
        self.parts: list[tuple[float, float, Box | _Ink]] = []

    def put(self, part: "Box", x: float, y: float) -> "Box":
        """Place a part in this box, which grows to hold it and is returned."""
        self.parts.append((x, y, part))
        self.width = max(self.width, x + part.width)
        self.height = max(self.height, y + part.height)
        return self

    def stroke(self, x: float, y: float, moves: str, tone: Tone = "plain", more: str = "") -> None:
        """Draw a line from a point. `moves` are relative SVG path commands; `more`, attributes."""
        rest = re.sub(r"-?\d+\.\d+(e-\d+)?", lambda number: _short(float(number[0])), moves)
        paint = f'fill="none"{_paint("stroke", tone)}{more}'
        self.parts.append(
            (x, y, lambda x, y: f'<path d="M{_short(x)} {_short(y)}{rest}" {paint}/>')
        )

    def tint(
        self, x: float, y: float, size: tuple[float, float], tone: Tone, strength: float
    ) -> None:
        """Fill a rectangle with a tone, at an opacity of `strength`."""
        shape = f'width="{_short(size[0])}" height="{_short(size[1])}" rx="3"'
        paint = f'fill="{COLOURS.get(tone, "currentColor")}" opacity="{strength}"'
        self.parts.append((x, y, lambda x, y: f"<rect {_at(x, y)} {shape} {paint}/>"))

    def frame(self, radius: float, tone: Tone = "plain", strength: float = 1) -> "Box":
        """Draw a rounded border around this box at its present size, and return the box."""
        shape = f'width="{_short(self.width)}" height="{_short(self.height)}" rx="{radius}"'
        paint = f'fill="none"{_paint("stroke", tone)} stroke-opacity="{strength}"'
        self.parts.append((0, 0, lambda x, y: f"<rect {_at(x, y)} {shape} {paint}/>"))
        return self


def text(words: str, tone: Tone = "plain", size: float = SIZE) -> Box:
    """One line of text, escaped. A `dead` one is struck through."""
    words = visible(words)
    is_bold = tone in ("strong", "bad")
    # Programs disagree on runs of spaces and on those at the ends, so these become blank space.
    space = text_width(" ", size)
    before, after = (
        space * (len(words) - len(rest)) for rest in (words.lstrip(" "), words.rstrip(" "))
    )
    words = re.sub(" +", " ", words.strip(" "))
    length = text_width(words, size, is_bold)
    box = Box(before + length + (after if words else 0), round(size * 1.35))
    style = (
        (f' font-size="{size}"' if size != SIZE else "")
        + (' font-weight="bold"' if is_bold else "")
        + (' font-style="italic"' if tone in ("value", "dead") else "")
        + (_paint("fill", tone) if tone in COLOURS or tone in _FAINT else "")
        + f' textLength="{_short(length)}" lengthAdjust="spacingAndGlyphs"'
    )
    if words:
        box.parts.append(
            (before, size, lambda x, y: f"<text {_at(x, y)}{style}>{escape(words)}</text>")
        )
    if tone == "dead":
        box.stroke(0, size * 0.72, f"h{box.width}", tone)
    return box


def row(boxes: Iterable[Box], gap: float = 0) -> Box:
    """Boxes side by side, with their axes level."""
    boxes = [box for box in boxes if box.width]
    whole, x = Box(axis=max((box.axis for box in boxes), default=0)), 0.0
    for box in boxes:
        whole.put(box, x, whole.axis - box.axis)
        x += box.width + gap
    return whole


def column(boxes: Sequence[Box], gap: float = 0, is_centred: bool = False) -> Box:
    """Boxes one below another, with the axis halfway down."""
    whole, y = Box(max((box.width for box in boxes), default=0)), 0.0
    for box in boxes:
        whole.put(box, (whole.width - box.width) / 2 if is_centred else 0, y)
        y += box.height + gap
    whole.axis = whole.height / 2
    return whole


def padded(box: Box, x: float, y: float) -> Box:
    return Box(box.width + 2 * x, box.height + 2 * y, box.axis + y).put(box, x, y)


def bracketed(kind: str, inside: Box) -> Box:
    """A box in tall brackets: square for a `matrix`, angled for a `list`, braces for a `choice`."""
    inside = inside if inside.height else Box(2, 17)
    box = padded(inside, {"matrix": 7, "list": 9, "choice": 12}[kind], 2 if kind == "matrix" else 1)
    box.axis = box.height / 2
    tall = box.height - 2
    tone: Tone = "accent" if kind == "choice" else "plain"
    for edge, way in ((1, 1), (box.width - 1, -1)):
        if kind == "matrix":
            box.stroke(edge + 4 * way, 1, f"h{-4 * way}v{tall}h{4 * way}")
        elif kind == "list":
            box.stroke(edge + 5 * way, 1, f"l{-5 * way} {tall / 2}l{5 * way} {tall / 2}")
        else:
            turn, stretch = 4 * way, f"v{tall / 2 - 8}"
            down = f"q{-turn} 0 {-turn} 4{stretch}q0 4 {-turn} 4"
            back = f"q{turn} 0 {turn} 4{stretch}q0 4 {turn} 4"
            box.stroke(edge + 2 * turn, 1, down + back, tone, ' stroke-width="1.3"')
    return box


def flow(boxes: Iterable[Box], gap: float, width: float = PAGE_WIDTH) -> Box:
    """Boxes from left to right, level at the top, and on to a new row when one is full."""
    whole, x, y = Box(), 0.0, 0.0
    for box in boxes:
        if x and x + box.width > width:
            x, y = 0, whole.height + gap
        whole.put(box, x, y)
        x += box.width + gap
    return whole


def paragraph(line: Line, width: float = PAGE_WIDTH, size: float = SIZE) -> Box:
    """Text wrapped to a width: after spaces, and inside a word that has none for too long."""
    rows: list[list[tuple[str, Tone]]] = [[]]
    used = 0.0
    for words, tone in line:
        rows[-1].append(("", tone))
        for word in re.findall(r"[^ ]{1,24} *| +", visible(words)):
            needed = text_width(word, size, tone in ("strong", "bad"))
            if used and used + needed > width:
                rows.append([("", tone)])
                used = 0
            rows[-1][-1] = rows[-1][-1][0] + word, tone
            used += needed
    return column([row(text(*piece, size) for piece in each) for each in rows])


def inline(box: Box) -> str:
    """The `<svg>` element of a box for HTML, where it takes the colour of the text around it."""
    return _element(padded(box, 2, 2), "", "")


def document(box: Box) -> str:
    """A box as an SVG file, with a background so that it reads on a page of any colour."""
    rule = ".cdlogic-svg{{color:{}}}.cdlogic-svg>.paper{{fill:{}}}".format
    paper = (
        f"<style>@media(prefers-color-scheme:dark){{{rule(*DARK)}}}</style>\n"
        f'<rect class="paper" width="100%" height="100%" rx="8" fill="{LIGHT[1]}"/>\n'
    )
    return _element(padded(box, 14, 12), f' class="cdlogic-svg" color="{LIGHT[0]}"', paper) + "\n"


def _element(box: Box, attributes: str, first: str) -> str:
    width, height = math.ceil(box.width), math.ceil(box.height)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="{SIZE}"'
        f' fill="currentColor"{attributes}>\n{first}' + "\n".join(_elements(box)) + "\n</svg>"
    )


def _elements(box: Box) -> Iterator[str]:
    pending: list[tuple[float, float, Box | _Ink]] = [(0, 0, box)]
    while pending:
        x, y, part = pending.pop()
        if not isinstance(part, Box):
            yield part(x, y)
            continue
        if part.hint:
            yield f"<g><title>{escape(visible(part.hint))}</title>"
            pending.append((0, 0, lambda _x, _y: "</g>"))
        pending += ((x + dx, y + dy, inner) for dx, dy, inner in reversed(part.parts))


def _paint(attribute: str, tone: Tone) -> str:
    faint = f' opacity="{_FAINT[tone]}"' if tone in _FAINT else ""
    return f' {attribute}="{COLOURS.get(tone, "currentColor")}"{faint}'


def _at(x: float, y: float) -> str:
    return f'x="{_short(x)}" y="{_short(y)}"'


def _short(number: float) -> str:
    return f"{number:.1f}".removesuffix(".0")
