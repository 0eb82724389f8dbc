"""A lattice as a list of analyses: for people, and for JSON."""

from functools import lru_cache

from cdlogic.display.counts import number
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.tags import Tag

Analysis = tuple[int | None, int | None, str, str | None, str | None, str | None]
_WIDEST_COLUMN = 28


def analyses(lattice: Lattice, is_typed: bool) -> list[Analysis]:
    """Start, end, form, lemma, codes and inflection, once each.

    If the lattice was made from typed text, forms are as typed and the list is sorted.
    """
    found: list[Analysis] = []
    text = lattice.text
    for _, _, form, characters, _, _, _, _, lemma, tag in lattice.tokens:
        start, end = characters or (None, None)
        if is_typed:
            form = text[start:end]
        codes, inflections = _labels(tag)
        for inflection in inflections:
            found.append((start, end, form, lemma, codes, inflection))
    found = list(dict.fromkeys(found))
    if is_typed:
        found.sort()
    return found


@lru_cache(maxsize=1 << 14)
def _labels(tag: Tag | None) -> tuple[str | None, tuple[str | None, ...]]:
    if tag is None:
        return None, (None,)
    return "+".join(tag.codes), tuple(sorted(tag.inflections)) or ("",)


def lattice_lines(lattice: Lattice) -> list[str]:
    """The text, the number of paths, and a line for each token, after its two vertices."""
    rows = []
    previous = None
    for token in sorted(lattice.tokens, key=lambda token: token[:2]):
        edge = (f"{token.start}-{token.end}", _one_line(token.form))
        rows.append((*(("", "") if edge == previous else edge), token.lemma or "", _tag(token)))
        previous = edge
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*rows, strict=True)]
    paths = lattice.paths
    return [
        _one_line(lattice.text),
        f"  {number(paths)} path{'' if paths == 1 else 's'}",
        *(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows),
    ]


def _one_line(text: str) -> str:
    return text.replace("\n", " ")


def _tag(token: Token) -> str:
    if token.tag is not None:
        return ":".join(["+".join(token.tag.codes), *token.tag.inflections])
    return "(unknown)" if token.lemma is None and token.form[:1].isalpha() else ""
