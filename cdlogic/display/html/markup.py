"""The one place where users' text enters HTML."""

import re
from html import escape

from cdlogic.display.spans import Line, Tone
from cdlogic.display.text import visible

# A browser would end a line after the sign of `-AUX`, or inside `->`.
_SIGN = re.compile(r"(?<=[ \[,])-(?:&gt;|\w)")


def escaped(text: str) -> str:
    """Text made safe for an element or an attribute, with control characters made visible."""
    return escape(visible(text))


def span(text: str, tone: Tone = "plain") -> str:
    """Text as HTML in a tone."""
    markup = _SIGN.sub(r'<span class="cd-whole">\g<0></span>', escaped(text))
    return markup if tone == "plain" or not text else f'<span class="cd-{tone}">{markup}</span>'


def spans(line: Line) -> str:
    return "".join(span(*each) for each in line)
