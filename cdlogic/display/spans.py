"""Text with a tone. The colours read on white and on black, so no picture asks for the theme."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Tone = Literal["plain", "strong", "muted", "value", "dead", "accent", "bad", "good"]
COLOURS = {"accent": "#3d7fd9", "bad": "#e0454b", "good": "#2a9156"}
FONTS = "Helvetica,Arial,'Liberation Sans',sans-serif"
# Ink and paper, for a picture or a page that stands alone.
LIGHT, DARK = ("#1f2328", "#fff"), ("#e6edf3", "#0d1117")


class Run(NamedTuple):
    """A stretch of text in one tone, which each medium turns into a colour or a typeface."""

    text: str
    tone: Tone = "plain"


Line = Sequence[Run]
