"""Unitex's Morphology.txt and Equivalences.txt. The first line of each names the language."""

import re
from collections.abc import Iterator

from cdlogic.errors import InputError, Location
from cdlogic.source import Source
from cdlogic.words.inflection.morphology import Morphology

_NAME = r"[^\s:,=()]+"
_CATEGORY = re.compile(rf"({_NAME})\s*:\s*({_NAME}(?:\s*,\s*{_NAME})*)")
_MEMBER = rf"\(\s*({_NAME})\s*,\s*<(?:var|fixed)>\s*\)"
_CLASS = re.compile(rf"{_NAME}\s*(?::\s*(?:{_MEMBER}\s*,?\s*)*)?")
_EQUIVALENCE = re.compile(rf"(\S)\s*:\s*({_NAME})\s*=\s*({_NAME})")
_SECTIONS = ("<CATEGORIES>", "<CLASSES>")


def _lines(source: Source) -> Iterator[tuple[str, Location]]:
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.strip():
            yield line.strip(), Location(source.name, number, 1, line)


def read_categories(source: Source, morphology: Morphology) -> None:
    """Adds the categories of a Morphology.txt. Its classes are checked, but restrict nothing."""
    section = ""
    for index, (line, location) in enumerate(_lines(source)):
        if line in _SECTIONS:
            section = line
        elif section == "<CATEGORIES>":
            found = _CATEGORY.fullmatch(line)
            if not found:
                raise InputError("this is no category", location, "Write it as in Nb: s, p.")
            values = [value.strip() for value in found[2].split(",")]
            morphology.add_category(found[1], values, location)
        elif section:
            if not _CLASS.fullmatch(line):
                hint = "Write it as in noun: (Nb,<var>),(Gen,<fixed>)."
                raise InputError("this is no class", location, hint)
            for category in re.findall(_MEMBER, line):
                morphology.check(category, None, location)
        elif index:
            raise InputError("<CATEGORIES> is missing", location, "It follows the language's name.")


def read_letters(source: Source, morphology: Morphology) -> None:
    """Adds the letters of an Equivalences.txt."""
    for index, (line, location) in enumerate(_lines(source)):
        if found := _EQUIVALENCE.fullmatch(line):
            morphology.add_letter(found[1], found[2], found[3], location)
        elif index:
            hint = "Write one character and its meaning, as in s: Nb=s."
            raise InputError("this is no equivalence", location, hint)
