"""What `show` has found, before it is put into words or drawn."""

from typing import NamedTuple

from cdlogic.errors import Location, nearest
from cdlogic.grammar.provenance.statements import Statement
from cdlogic.structures.structure import Unified


class Excerpt(NamedTuple):
    """The text of a definition or of one addendum, and where it starts."""

    location: Location
    text: str


class Exhibit(NamedTuple):
    """One thing in a grammar. The public `Shown` documents the fields that it shares with it.

    `expanded` is its structure, or with a `path` the value there. If there is none, `note` may say
    why.
    """

    name: str
    kind: str
    excerpts: tuple[Excerpt, ...] = ()
    supertypes: tuple[str, ...] = ()
    subtypes: tuple[str, ...] = ()
    expanded: Unified | None = None
    note: str = ""
    path: str | None = None
    value: str | None = None
    stated: tuple[Statement, ...] = ()
    affixes: tuple[tuple[str, ...], ...] = ()
    definitions: tuple["Exhibit", ...] = ()
    namesakes: tuple["Exhibit", ...] = ()

    @property
    def location(self) -> Location | None:
        """Where it is defined. For a word or a category, where its first definition is."""
        if self.excerpts:
            return self.excerpts[0].location
        return self.definitions[0].location if self.definitions else None


def alternatives(values: list[str]) -> str:
    """The distinct values, as a disjunction if there are several."""
    distinct = list(dict.fromkeys(values))
    return distinct[0] if len(distinct) == 1 else f"({' | '.join(distinct)})"


def gathered(name: str, kind: str, definitions: list[Exhibit]) -> Exhibit:
    """A word or a category. If its definitions have a path, it has all their values there."""
    whole = Exhibit(name, kind, definitions=tuple(definitions))
    if definitions[0].path is None:
        return whole
    return whole._replace(
        path=definitions[0].path,
        value=alternatives([each.value for each in definitions if each.value]),
        stated=tuple(statement for each in definitions for statement in each.stated),
    )


def near_names(name: str, known: set[str]) -> str:
    """A hint with the names that are spelled nearly so, or else with some that hold this one."""
    close = nearest(name, known) or sorted(
        (k for k in known if name in k), key=lambda k: (len(k), k)
    )
    return f"Did you mean {' or '.join(close[:3])}?" if close and name else ""
