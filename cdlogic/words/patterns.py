"""Affix patterns: `%suffix (!ty !ties)` rewrites the edge of a stem, and can be run backwards."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from cdlogic.source import small_letters


class LetterSet(NamedTuple):
    """A letter set or a wild card of TDL, which matches any one of `letters`.

    A `bound` set (`!x`) takes the same letter everywhere in a pair; a wild card (`?x`) does not.
    """

    name: str
    letters: frozenset[str]
    bound: bool


AffixPattern = tuple[str | LetterSet, ...]
"""Single lower-case characters and letter sets. TDL's `*` is the empty pattern."""


class Affix(NamedTuple):
    """The spelling of one rule, as pairs of a stem side and a surface side."""

    is_prefix: bool
    patterns: tuple[tuple[AffixPattern, AffixPattern], ...]


def outer_letters(pattern: AffixPattern, is_prefix: bool) -> str:
    """The plain letters between the edge of the word and the nearest letter set."""
    letters = []
    for item in pattern if is_prefix else reversed(pattern):
        if not isinstance(item, str):
            break
        letters.append(item)
    return "".join(letters if is_prefix else reversed(letters))


def rewrite(word: str, old: AffixPattern, new: AffixPattern, is_prefix: bool) -> Iterator[str]:
    """`word` with `new` in place of `old` at its edge: nothing if `old` is not there.

    There are several results only if `new` has a letter set that `old` does not settle.
    """
    kept = len(word) - len(old)
    if kept < 0:
        return
    bindings = _match(old, word[: len(old)] if is_prefix else word[kept:])
    if bindings is None:
        return
    for edge in _spellings(new, bindings):
        yield edge + word[len(old) :] if is_prefix else word[:kept] + edge


def _match(pattern: AffixPattern, letters: str) -> dict[str, str] | None:
    bindings: dict[str, str] = {}
    for item, letter in zip(pattern, letters, strict=True):
        if isinstance(item, str):
            if item != letter:
                return None
        elif small_letters(letter) not in item.letters or (
            item.bound and bindings.setdefault(item.name, letter) != letter
        ):
            return None
    return bindings


def _spellings(pattern: AffixPattern, bindings: dict[str, str]) -> Iterator[str]:
    options: list[str | list[str]] = []
    for item in pattern:
        if isinstance(item, str):
            options.append([item])
        elif not item.bound:
            options.append(sorted(item.letters))
        elif item.name in bindings:
            options.append(bindings[item.name])
        else:
            for letter in sorted(item.letters):
                yield from _spellings(pattern, {**bindings, item.name: letter})
            return
    yield from map("".join, product(*options))
