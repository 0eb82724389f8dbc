"""Long productions, shown by what tells them apart."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby

_PIECE = re.compile(r"(?<=, )|(?<=\[)|(?=\])")


def contrast(rivals: Iterable[str]) -> Callable[[str], str]:
    """A function that shortens one of the rivals, with `...` for the features that all have."""
    common = set.intersection(*(set(_PIECE.split(rival)) for rival in rivals))

    def is_shared(piece: str) -> bool:
        return piece in common and not piece.startswith("]") and not piece.endswith("[")

    def shortened(name: str) -> str:
        first, *pieces = _PIECE.split(name)
        runs = groupby(pieces, is_shared)
        short = first + "".join("..., " if shared else "".join(run) for shared, run in runs)
        return short.replace(", ]", "]").removesuffix(", ")

    return shortened
