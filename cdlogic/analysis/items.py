"""The items of a test suite, and what becomes of them."""

from collections.abc import Mapping
from typing import NamedTuple

import attrs

from cdlogic.errors import CdlogicError


class Result(NamedTuple):
    """A reading as a profile holds it: in UDF, and in SimpleMRS if the grammar has semantics."""

    derivation: str
    mrs: str


class Record(NamedTuple):
    """What a profile holds of an item's parse. `readings` is None if that hit a limit."""

    readings: int | None
    mrs: tuple[str, ...] = ()
    """In SimpleMRS. It is empty unless the profile has that of every reading."""
    chosen: tuple[Result, ...] = ()
    """In a treebank, the readings that its annotator preferred."""


@attrs.frozen
class SuiteItem:
    """A sentence and what a grammar should make of it."""

    input: str
    expected: int | None
    """The exact number of readings, if the suite gives one."""
    grammatical: bool | None
    """Whether it should have any reading; None if the suite does not say."""
    identifier: str
    """Its line in a text file, or its `i-id` in a profile."""
    well_formed: bool | None = attrs.field(eq=False, kw_only=True)
    """The linguist's judgement, with which a gold profile's count may disagree."""
    record: Record | None = attrs.field(default=None, eq=False, kw_only=True)
    columns: Mapping[str, str] = attrs.field(factory=dict, eq=False, kw_only=True, repr=False)
    """Its row in a profile."""

    @well_formed.default
    def _as_it_should_parse(self) -> bool | None:
        return self.grammatical

    @classmethod
    def counted(cls, sentence: str, readings: int, identifier: str) -> "SuiteItem":
        return cls(sentence, readings, readings > 0, identifier)

    def accepts(self, readings: int) -> bool:
        if self.expected is not None:
            return readings == self.expected
        return self.grammatical is None or self.grammatical == (readings > 0)


class Overlap(NamedTuple):
    """Of two bags of MRSs: how many only this run has, how many both, how many only the other."""

    test: int
    shared: int
    gold: int

    @property
    def is_whole(self) -> bool:
        return not self.test and not self.gold


class Change(NamedTuple):
    """How an item differs from an earlier run, in which it had `readings`."""

    kind: str  # new, readings or mrs
    readings: int | None = None
    mrs: Overlap | None = None


@attrs.frozen
class Outcome:
    """What became of one item. Past a limit, `error` says which, and `readings` may be None."""

    input: str
    readings: int | None
    expected: int | None
    ok: bool
    identifier: str
    error: CdlogicError | None = None
    well_formed: bool | None = None
    mrs: Overlap | None = None
    """Against the gold, if their MRSs were compared."""
    change: Change | None = None
    notes: tuple[str, ...] = ()
    """For an item that fails, what may explain it."""
    results: tuple[Result, ...] = attrs.field(default=(), repr=False)
    seconds: float = attrs.field(default=0.0, eq=False, repr=False)
    found: bool | None = None
    """Whether the tree that a treebank chose is among the readings."""
    lacked_top: bool = attrs.field(default=False, repr=False)
    """Its MRSs match stored ones only without the qeq that `invent-ltop` adds."""

    @classmethod
    def of(cls, item: SuiteItem, found: int | CdlogicError) -> "Outcome":
        readings, error = (found, None) if isinstance(found, int) else (None, found)
        ok = readings is not None and item.accepts(readings)
        return cls(
            item.input, readings, item.expected, ok, item.identifier, error, item.well_formed
        )
