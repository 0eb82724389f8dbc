"""What callers give: a grammar by any of its names, and things that are not what was asked for."""

import math
import os
import re
import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from cdlogic.errors import InputError
from cdlogic.formats import grammars, unread

if TYPE_CHECKING:
    from cdlogic.api.grammar import Grammar

Named: TypeAlias = "str | os.PathLike[str] | Grammar"
_DEFINITION = re.compile(r"->|:=")


class GrammarText(NamedTuple):
    """A grammar as `loads` was given it, kept so that `check` can read it again."""

    text: str
    format: str


def origin_of(grammar: Named) -> Path | GrammarText:
    """The file or the text of a grammar, given as a path, a shipped name or a `Grammar`."""
    if isinstance(grammar, str | os.PathLike):
        if isinstance(grammar, str) and _DEFINITION.search(grammar) and not os.path.exists(grammar):  # noqa: PTH110, never raises
            hint = "Give its text to cdlogic.loads(), or save it in a file."
            raise InputError("expected a file's name, but got the text of a grammar", hint=hint)
        unread.refuse_path(os.fspath(grammar))
        return grammars.find(grammar if isinstance(grammar, str) else Path(grammar))
    origin: Path | GrammarText | None = getattr(grammar, "_origin", None)
    if origin is None:
        raise refusal(grammar, "a file's name", "Give a path, or one of de, en and fr.")
    return origin


def file_of(grammar: Named) -> Path:
    """The file of a grammar. One that came from `loads` has none, and is an `InputError`."""
    origin = origin_of(grammar)
    if isinstance(origin, GrammarText):
        hint = f"Save its text as a .{origin.format} file, and give the name of that."
        raise InputError("this grammar has no file, since it comes from loads()", hint=hint)
    return origin


def refusal(given: object, wanted: str, hint: str) -> InputError:
    """The error for an argument of the wrong type, with advice if it is an NLTK grammar."""
    if hasattr(given, "productions"):
        hint = (
            "For an NLTK grammar g, give load() its file, or loads() its text: "
            r'"\n".join([f"% start {g.start()!r}", *map(str, g.productions())]).'
        )
    return InputError(f"expected {wanted}, but got {type(given).__name__}", hint=hint)


def strings(given: Iterable[str], what: str, hint: str, most: float = math.inf) -> list[str]:
    """The first `most` items of an argument, each of which must be a string."""
    stop = None if most >= sys.maxsize else int(most)
    listed = list(islice(given, stop)) if isinstance(given, Iterable) else [given]
    for each in listed:
        if not isinstance(each, str):
            raise refusal(given if isinstance(given, bytes) else each, f"{what} as strings", hint)
    return listed


def shipped_suite(grammar: Named) -> Path | None:
    """The test suite of `en`, `de` or `fr`, however it is named. None for any other grammar."""
    origin = origin_of(grammar)
    for folder in map(grammars.shipped_folder, grammars.SHIPPED):
        if isinstance(origin, Path) and origin.parent.resolve() == folder.resolve():
            return folder / "suite.txt"
    return None
