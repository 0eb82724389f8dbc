"""What is to be inflected: one line of a DELAS or a DELAC.

Spellings that will be written out keep the escapes of a DELA line, since a bare `=` there stands
for a space and for a hyphen, and an escaped one for itself.
"""

import re
from typing import NamedTuple

from cdlogic.errors import Location

_SPECIAL_IN_FORM = re.compile(r"[\\,]|^/")


class Annotation(NamedTuple):
    """How a unit inflects: its own lemma and graph, and the code of the form that is cited."""

    lemma: str
    graph: str
    code: str


class Unit(NamedTuple):
    """A word, a space or a sign of a lemma. Only a unit with an annotation can be inflected."""

    written: str
    annotation: Annotation | None = None


class Lemma(NamedTuple):
    """An entry to inflect: its citation form, the name of its graph, and its codes.

    `filter` lists the inflection codes to keep or, unless `filter_keeps`, to drop. If it is
    `semitic`, it is a root whose letters the graph picks by number.
    """

    text: str
    """Without escapes or annotations."""
    written: str
    units: tuple[Unit, ...]
    graph: str
    codes: tuple[str, ...]
    """The part of speech, and the codes after it."""
    compound_pos: str
    """The part of speech if the graph is a multi-word one, in whose name NC means N."""
    filter: frozenset[str] | None
    filter_keeps: bool
    semitic: bool
    comment: str
    location: Location


def escaped(form: str) -> str:
    """A form with the backslashes that it needs at the start of a DELA line."""
    return _SPECIAL_IN_FORM.sub(r"\\\g<0>", form)
