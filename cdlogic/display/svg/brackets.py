"""Brackets that are as tall as what they hold."""

from cdlogic.display.spans import Tone
from cdlogic.display.svg.boxes import Box, padded


def bracketed(kind: str, inside: Box) -> Box:
    """Square for a `matrix`, angled for a `list`, and braces for a `choice`."""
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
