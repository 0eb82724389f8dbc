"""Cuts running text into sentences, holding no more of it than one sentence and one chunk.

>>> list(sentences(["M. Roy dort. Il ", "rêve."], {"M"}))
[(0, 'M. Roy dort.'), (13, 'Il rêve.')]
"""

import re
from collections.abc import Container, Iterable, Iterator

from cdlogic.words.writing import SPACES

LONGEST = 10_000
"""A sentence that has no end within so many characters is cut at a space."""

_CHUNK = 1 << 14
_LOOK_AHEAD = 64
_BLANK = r"[^\S\n]"
# One class comes first, since `re` skips quickly to the next character in it.
_END = re.compile(
    r"[{\n.!?…](?:(?<=\{)S\}"
    rf"|(?<=\n){_BLANK}{{0,40}}+\n"
    rf"|(?<=[.!?…])(?:[\"'’”)\]]|{_BLANK}?»){{0,4}}+"
    r"(?=\s{1,40}+(?:[-–—«\"“‘'(\[¿¡]\s?){0,4}+(\w)))"
)
_LAST_WORD = re.compile(r"(?<![\w'’])[^\W\d_]+\Z")
_LONGEST_ABBREVIATION = 16


def sentences(chunks: Iterable[str], abbreviations: Container[str]) -> Iterator[tuple[int, str]]:
    """Each sentence of a text, after its offset. Where the chunks are cut makes no difference."""
    held, offset = "", 0
    searched = 0  # no sentence ends in `held` before this
    for chunk, is_last in _pieces(chunks):
        held += chunk
        sure = len(held) if is_last else len(held) - _LOOK_AHEAD
        start = 0
        while True:
            limit = start + LONGEST
            end = _next_end(held, max(start, searched), min(sure, limit), abbreviations)
            if end is None and limit < sure:
                space = max(held.rfind(" ", start, limit), held.rfind("\n", start, limit))
                end = (space, space) if space > start else (limit, limit)
                searched = 0
            if end is None:
                break
            yield from _trimmed(held[start : end[0]], offset + start)
            start = end[1]
        held, offset, searched = held[start:], offset + start, max(0, sure - start - _LOOK_AHEAD)
    yield from _trimmed(held, offset)


def _pieces(chunks: Iterable[str]) -> Iterator[tuple[str, bool]]:
    for chunk in chunks:
        for start in range(0, len(chunk), _CHUNK):
            yield chunk[start : start + _CHUNK], False
    yield "", True


def _next_end(
    text: str, start: int, limit: int, abbreviations: Container[str]
) -> tuple[int, int] | None:
    """Where the first sentence that ends by `limit` does, and where the next may start."""
    for match in _END.finditer(text, start, max(0, limit + _LOOK_AHEAD)):
        if match.end() > limit:
            break
        following = match[1]
        if following is None:
            return match.span()
        if following.islower():
            continue
        if match[0] == "." and _is_abbreviated(text, match.start(), following, abbreviations):
            continue
        return match.end(), match.end()
    return None


def _is_abbreviated(text: str, dot: int, following: str, abbreviations: Container[str]) -> bool:
    match = _LAST_WORD.search(text, max(0, dot - _LONGEST_ABBREVIATION), dot)
    if match is None:
        return False
    word = match[0]
    is_initial = len(word) == 1 and word.isupper() and text[match.start() - 1 : dot] != "°C"
    return (
        is_initial
        or word in abbreviations
        or (following.isdigit() and f"{word.lower()} 1" in abbreviations)
    )


def _trimmed(text: str, offset: int) -> Iterator[tuple[int, str]]:
    rest = text.lstrip(SPACES)
    if rest:
        yield offset + len(text) - len(rest), rest.rstrip(SPACES)
