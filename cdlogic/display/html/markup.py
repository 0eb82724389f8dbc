"""The one place where users' text enters HTML."""

from html import escape

from cdlogic.display.spans import Line, Tone
from cdlogic.display.text import visible


def escaped(text: str) -> str:
    return escape(visible(text))


def span(text: str, tone: Tone = "plain") -> str:
    if tone == "plain" or not text:
        return escaped(text)
    return f'<span class="cd-{tone}">{escaped(text)}</span>'


def spans(line: Line) -> str:
    return "".join(span(*each) for each in line)
