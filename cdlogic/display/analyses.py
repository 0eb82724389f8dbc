"""A lattice as a list of analyses, for people."""

from cdlogic.display.counts import number
from cdlogic.words.lattice import Lattice, Token

_WIDEST_COLUMN = 28


def lattice_lines(lattice: Lattice, tags: bool = True) -> list[str]:
    """A lattice as `cdlogic lattice` prints it.

    Args:
        lattice: One sentence.
        tags: Whether to show each token's tag, or "(unknown)" for a word that has no analysis.

    Returns:
        Its text, its number of paths, and a line for each token, after its two vertices.
    """
    rows = []
    previous = None
    for token in sorted(lattice.tokens, key=lambda token: token[:2]):
        edge = (f"{token.start}-{token.end}", _one_line(token.form))
        tag = _tag(token) if tags else ""
        rows.append((*(("", "") if edge == previous else edge), token.lemma or "", tag))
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
        return str(token.tag)
    return "(unknown)" if token.lemma is None and token.form[:1].isalpha() else ""
