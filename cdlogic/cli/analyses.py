"""The analyses of a lattice in JSON, for `cdlogic lattice --json`."""

from functools import lru_cache
from typing import Any

from cdlogic import Lattice, Tag
from cdlogic.cli.output import json_text

_MOST_KEPT = 1 << 15
NOWHERE = ("null", "null")
"""In JSON, the offsets of a word that has none."""


def analyses_json(lattice: Lattice, is_typed: bool, is_unicode: bool = True) -> str:
    """A JSON list of start, end, form, lemma, codes and inflection, once each.

    If the lattice was made from typed text, forms are as typed and words are sorted. The rows of a
    word are encoded once, since encoding takes longer than making the lattice does.
    """
    words: dict[Any, tuple[Any, ...]] = {}
    for token in lattice.tokens:
        word = token.characters if is_typed else (*(token.characters or NOWHERE), token.form)
        analysis = token.lemma, token.tag
        words[word] = words.get(word, ()) + analysis
    pieces = []
    for word in sorted(words) if is_typed else words:
        form = lattice.text[word[0] : word[1]] if is_typed else word[2]
        pieces.append(f", [{word[0]}, {word[1]}, ".join(_rows(form, words[word], is_unicode)))
    return f"[{''.join(pieces)[2:]}]"


@lru_cache(maxsize=_MOST_KEPT)
def _rows(form: str, lemmas_and_tags: tuple[Any, ...], is_unicode: bool) -> list[str]:
    """An empty string, then the end of each row, to be joined by what they all start with."""
    written = json_text(form, is_unicode)
    rows = {}
    for lemma, tag in zip(lemmas_and_tags[::2], lemmas_and_tags[1::2], strict=True):
        start = f"{written}, {json_text(lemma, is_unicode)}, "
        for end in _ends(tag, is_unicode):
            rows[start + end] = lemma or "", end
    return ["", *sorted(rows, key=rows.__getitem__)]


@lru_cache(maxsize=_MOST_KEPT)
def _ends(tag: Tag | None, is_unicode: bool) -> list[str]:
    if tag is None:
        return ["null, null]"]
    codes = json_text("+".join(tag.codes), is_unicode)
    return [f"{codes}, {json_text(each, is_unicode)}]" for each in tag.inflections or [""]]
