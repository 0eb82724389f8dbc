"""The items of a test suite, and what becomes of them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

import attrs

from cdlogic.errors import CdlogicError

if TYPE_CHECKING:
    from cdlogic.analysis.why.causes import Cause


class Result(NamedTuple):
    """A reading as an [incr tsdb()] profile holds it.

    Attributes:
        derivation: Its rules and entries, in UDF.
        mrs: Its semantics in SimpleMRS; empty if the grammar has none.
    """

    derivation: str
    mrs: str


class Record(NamedTuple):
    """What a profile holds of an item's parse.

    Attributes:
        readings: The count; None if the parse hit a limit.
        mrs: In SimpleMRS. It is empty unless the profile has that of every reading.
        chosen: In a treebank, the readings that its annotator preferred.
        derivations: In UDF, those of the readings that it stores.
    """

    readings: int | None
    mrs: tuple[str, ...] = ()
    chosen: tuple[Result, ...] = ()
    derivations: tuple[str, ...] = ()


@attrs.frozen
class SuiteItem:
    """A sentence of a test suite, and what a grammar should make of it.

    Attributes:
        input: The sentence.
        expected: The exact number of readings, if the suite gives one.
        grammatical: Internal: whether it should have any reading; None if the suite does not say.
        identifier: Its line in a text file, or its `i-id` in a profile.
        well_formed: The linguist's judgement, with which a gold profile's count may disagree.
        record: Internal: what a profile holds of its parse, if anything.
        columns: Internal: its row in a profile's table of items, by field.
    """

    input: str
    expected: int | None
    grammatical: bool | None
    identifier: str
    well_formed: bool | None = attrs.field(eq=False, kw_only=True)
    record: Record | None = attrs.field(default=None, eq=False, kw_only=True)
    columns: Mapping[str, str] = attrs.field(factory=dict, eq=False, kw_only=True, repr=False)

    @well_formed.default
    def _as_it_should_parse(self) -> bool | None:
        return self.grammatical

    @classmethod
    def counted(cls, sentence: str, readings: int, identifier: str) -> "SuiteItem":
        """Internal: an item that must have exactly this many readings.

        Args:
            sentence: Its input.
            readings: Its count.
            identifier: Its number in the suite.
        """
        return cls(sentence, readings, readings > 0, identifier)

    def accepts(self, readings: int) -> bool:
        """Internal: whether this number of readings is what the suite asks for.

        Args:
            readings: The count that a grammar gave.
        """
        if self.expected is not None:
            return readings == self.expected
        return self.grammatical is None or self.grammatical == (readings > 0)


class Overlap(NamedTuple):
    """How two bags of MRSs compare, up to isomorphism.

    Attributes:
        test: How many only this run has.
        shared: How many both have.
        gold: How many only the gold profile, or the earlier run, has.
    """

    test: int
    shared: int
    gold: int

    @property
    def is_whole(self) -> bool:
        """Internal: whether the two bags are the same."""
        return not self.test and not self.gold


class Change(NamedTuple):
    """How an item differs from an earlier run.

    Attributes:
        kind: `new` if that run lacks it, `readings` if the counts differ, or else `mrs`.
        readings: Its count in that run; None if it is new, or hit a limit there.
        mrs: For the kind `mrs`, how the two runs' MRSs compare.
    """

    kind: str
    readings: int | None = None
    mrs: Overlap | None = None


class RoundTrip(NamedTuple):
    """What came of generating from the readings of an item.

    Attributes:
        returned: Whether the item itself came out; None if it had not when the search stopped.
        starred: The sentences that came out though the suite stars them, as it writes them.
        nearest: If the item did not come out, the few sentences that are most like it.
        meanings: How many distinct MRSs were tried.
        sentences: How many distinct sentences were looked at.
        complete: Whether those are all the sentences of all its readings.
    """

    returned: bool | None
    starred: tuple[str, ...]
    nearest: tuple[str, ...]
    meanings: int
    sentences: int
    complete: bool


class Clue(NamedTuple):
    """A constraint that one cause of a loss depends on, by its definition and its line.

    Its `role` is `value`, `tie`, the `declaration` of a feature, the use of a `feature`, naming a
    `parent`, being an `instance` in the tree, or being `gone`. Constraints of one kind have one
    `pattern`. It `is_needed` unless others would bring the cause about without it.
    """

    name: str
    file: str | None
    line: int | None
    role: str
    pattern: tuple[str, ...] = ()
    is_needed: bool = True


@attrs.frozen
class Loss:
    """Readings that a profile has of an item, and that the grammar has lost for the same causes.

    Attributes:
        derivations: That of each reading, in UDF as the profile has it.
        causes: Where they break when they are rebuilt with today's grammar. There are none for
            the rest of an item that is broken in very many ways.
        clues: Internal: for each cause, the definitions that it depends on.
    """

    derivations: tuple[str, ...]
    causes: "tuple[Cause, ...]"
    clues: tuple[tuple[Clue, ...], ...] = attrs.field(default=(), eq=False, repr=False)


@attrs.frozen
class Outcome:
    """What became of one item of a test suite.

    Attributes:
        input: The sentence.
        readings: Its count; None if parsing failed.
        expected: The exact count that the suite gives, if any.
        ok: Whether the item passes.
        identifier: Its line in a text file, or its `i-id` in a profile.
        error: What stopped the parse or the listing of its readings, such as a `LimitError`.
        well_formed: The suite's judgement, if it has one.
        mrs: How its MRSs compare with the gold, if they were compared.
        change: How it differs from an earlier run, if one was given and it does.
        notes: For an item that fails, what may explain it.
        results: Its readings, if the run is written as a profile.
        seconds: How long it took.
        found: In a treebank, whether the preferred tree is among the readings.
        lacked_top: Internal: whether MRSs were compared without the qeq that `invent-ltop` adds.
        lost: The readings of the earlier run, the gold or the treebank that it no longer has.
        mrs_differences: For each of its first MRSs that is not among the stored ones, how it
            differs from the nearest of those, in words.
        top: In a treebank and with a model, whether the preferred tree is the first that
            `Forest.ranked` gives. It is False if that tree is lost, or the item hit a limit.
        tied: Whether the preferred tree shares the best score with another derivation, so that
            the model did not decide `top`.
        scores: With a model, that of each of its `results`, which then come best first.
        round_trip: What its readings generate, if that was asked and it is not starred.
    """

    input: str
    readings: int | None
    expected: int | None
    ok: bool
    identifier: str
    error: CdlogicError | None = None
    well_formed: bool | None = None
    mrs: Overlap | None = None
    change: Change | None = None
    notes: tuple[str, ...] = ()
    results: tuple[Result, ...] = attrs.field(default=(), repr=False)
    seconds: float = attrs.field(default=0.0, eq=False, repr=False)
    found: bool | None = None
    lacked_top: bool = attrs.field(default=False, repr=False)
    lost: tuple[Loss, ...] = attrs.field(default=(), repr=False)
    mrs_differences: tuple[str, ...] = attrs.field(default=(), repr=False)
    top: bool | None = None
    tied: bool = attrs.field(default=False, repr=False)
    scores: tuple[float, ...] = attrs.field(default=(), repr=False)
    round_trip: RoundTrip | None = attrs.field(default=None, repr=False)

    @property
    def fault(self) -> str | None:
        """Why the item fails, as in "expected 2, got 1". None if it passes."""
        if self.ok:
            return None
        if self.mrs and not self.mrs.is_whole:
            return _difference(self.mrs, "the gold")
        if self.found is False and self.readings:
            return f"got {_count(self.readings)}, but not the treebank's tree"
        if self.round_trip and self.expected in (None, self.readings):
            return _generation_fault(self.round_trip)
        if self.error and self.readings is not None:
            return f"counted {_count(self.readings)}, but could not go through the readings"
        expected = "a reading" if self.expected is None else _count(self.expected)
        return f"expected {expected}, got {_count(self.readings)}"

    @property
    def change_text(self) -> str | None:
        """Its `change` in words, as in "had 0, got 2". None if it has none."""
        if self.change is None:
            return None
        if self.change.kind == "new":
            return f"new, got {_count(self.readings)}"
        if self.change.mrs:
            return _difference(self.change.mrs, "the earlier run")
        return f"had {_count(self.change.readings)}, got {_count(self.readings)}"

    @classmethod
    def of(cls, item: SuiteItem, found: int | CdlogicError) -> "Outcome":
        """The outcome of an item by its count alone, or by the error that left it none.

        Args:
            item: The item that was parsed.
            found: Its count, or the error.
        """
        readings, error = (found, None) if isinstance(found, int) else (None, found)
        ok = readings is not None and item.accepts(readings)
        return cls(
            item.input, readings, item.expected, ok, item.identifier, error, item.well_formed
        )


def _count(readings: int | None) -> str:
    # Decimal has no limit on the digits it prints, as int has.
    return "no count" if readings is None else f"{Decimal(readings):,}"


def _generation_fault(trip: RoundTrip) -> str:
    faults = []
    if trip.returned is False:
        faults.append("does not come back" if trip.sentences else "generates nothing")
    if trip.starred:
        faults.append("generates what the suite stars")
    return ", and ".join(faults) or "could not generate from its readings"


def _difference(overlap: Overlap, other: str) -> str:
    return f"MRS of {overlap.test} of {overlap.test + overlap.shared} not in {other}"
