"""Users' text, made fit to show whatever is in it."""

import re
import unicodedata

# XML cannot hold most of these, a terminal obeys some, and the rest reorder their neighbours.
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """With an escape, as Python writes it, for each character that is no text."""
    return _UNSHOWABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def clipped(text: str, most: int) -> str:
    """The text in at most `most` characters, ending in an ellipsis if it was cut."""
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def columns(text: str) -> int:
    """Its width in a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )
