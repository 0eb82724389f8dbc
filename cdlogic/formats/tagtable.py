"""Tag tables: lines such as `m gender=m`, under `[POS]` if they hold for one part of speech."""

import re
from functools import cache
from pathlib import Path

from cdlogic.errors import InputError, Location
from cdlogic.formats.shipped import shipped_path
from cdlogic.source import Source
from cdlogic.words.codes import TagTable

_SECTION = re.compile(r"\[([^\s\]]+)\]")
_LINE = re.compile(r"(\S)((?:\s+[\w-]+=[^\s=]+)+)")
_COMMENT = re.compile(r"(?:^|\s)#.*")


@cache
def french() -> TagTable:
    """The shipped table for the letters of the French DELA."""
    return load(shipped_path("lexicon", "fr.tags"))


def load(path: str | Path) -> TagTable:
    """The tag table in a file."""
    return _read(Source.read(path))


def loads(text: str, name: str = "<text>") -> TagTable:
    """The tag table in a text, which errors call `name`."""
    return _read(Source(name, text))


def _read(source: Source) -> TagTable:
    sections: dict[str, dict[str, dict[str, str]]] = {"": {}}
    letters = sections[""]
    for number, line in enumerate(source.text.split("\n"), 1):
        text = _COMMENT.sub("", line).strip()
        if section := _SECTION.fullmatch(text):
            letters = sections.setdefault(section[1], {})
        elif text:
            try:
                letters.update(_letter(text, letters))
            except InputError as error:
                place = Location(source.name, number, line.index(text) + 1, line)
                raise InputError(error.message, place, error.hint) from None
    return TagTable(sections.pop(""), sections)


def _letter(text: str, earlier: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    match = _LINE.fullmatch(text)
    if not match:
        hint = "Write one letter and its features, as in 'P tense=present mood=ind', or [POS]."
        raise InputError("this is not a line of a tag table", hint=hint)
    if match[1] in earlier:
        hint = "Put its other meaning under a line such as [V], for that part of speech."
        raise InputError(f"the letter '{match[1]}' is given twice", hint=hint)
    pairs = [pair.partition("=") for pair in match[2].split()]
    meaning = {feature: value for feature, _, value in pairs}
    if len(meaning) < len(pairs):
        raise InputError("this line gives a feature twice", hint="Give each feature one value.")
    return TagTable({match[1]: meaning}).letters
