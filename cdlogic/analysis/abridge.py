"""Makes names fit to show. A production's name is its text, and may fill a screen."""

import re
from collections import Counter
from collections.abc import Iterable

_MOST_CHARACTERS = 80
_INNERMOST = re.compile(r"""('[^']*'|"[^"]*")|\[[^\[\]]*\]""")
_ELIDED = "\0"


def abridged(text: str) -> str:
    """A long production without its features. Any other text stays as it is."""
    if len(text) <= _MOST_CHARACTERS or " ->" not in text:
        return text
    return without_features(text, "[…]")


def without_features(text: str, mark: str) -> str:
    """A production with the mark in place of each structure in brackets."""
    while (shorter := _INNERMOST.sub(lambda match: match[1] or _ELIDED, text)) != text:
        text = shorter
    return text.replace(_ELIDED, mark)


def numbered(names: Iterable[str]) -> list[str]:
    """The names made distinct: one that comes again is followed by `~2`, then `~3`."""
    seen = Counter[str]()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name}~{seen[name]}")
    return distinct
