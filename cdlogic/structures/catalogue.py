"""The definitions of a TDL grammar as they are written, by status and name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Final

from cdlogic.structures.terms import Definition

TYPE: Final = "type"
"""The status of a type. Those of instances are TDL's own: `lex-entry`, `rule`, `instance`..."""

Readers = Mapping[str, Mapping[str, Callable[[], Sequence[Definition]]]]
"""By status and name, what gives a definition and then its addenda."""


class Catalogue:
    """Finds the text behind a compiled grammar's types and instances. Parsing never needs it.

    So nothing is listed before the first question, and a grammar from the cache reads a
    definition again only when that one is asked for.
    """

    def __init__(self, cons_type: str = "cons", listing: Callable[[], Readers] = dict) -> None:
        self.cons_type = cons_type
        self._listing = listing
        self._read: dict[tuple[str, str], Sequence[Definition]] = {}

    @cached_property
    def readers(self) -> Readers:
        return self._listing()

    def names(self, status: str) -> Collection[str]:
        return self.readers.get(status, {}).keys()

    def pieces(self, status: str, name: str) -> Sequence[Definition]:
        """The definition, then its addenda. Empty if there is none."""
        if (status, name) not in self._read:
            read = self.readers.get(status, {}).get(name)
            self._read[status, name] = read() if read else ()
        return self._read[status, name]

    def instances_named(self, name: str) -> list[tuple[str, Sequence[Definition]]]:
        """The status and the pieces of each instance with this name."""
        statuses = (each for each in self.readers if each != TYPE and name in self.names(each))
        return [(status, self.pieces(status, name)) for status in statuses]
