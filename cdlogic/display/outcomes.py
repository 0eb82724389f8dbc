"""The outcomes of a suite as text."""

from collections import Counter

from cdlogic.analysis.items import Change, Outcome, Overlap
from cdlogic.display.counts import number


def fault(outcome: Outcome) -> str:
    """Why an item fails."""
    if outcome.mrs and not outcome.mrs.is_whole:
        return _difference(outcome.mrs, "the gold")
    if outcome.found is False and outcome.readings:
        return f"got {number(outcome.readings)}, but not the treebank's tree"
    if outcome.error and outcome.readings is not None:
        return f"counted {number(outcome.readings)}, but could not go through the readings"
    expected = "a reading" if outcome.expected is None else number(outcome.expected)
    return f"expected {expected}, got {_count(outcome.readings)}"


def change_text(change: Change, readings: int | None) -> str:
    if change.kind == "new":
        return f"new, got {_count(readings)}"
    if change.mrs:
        return _difference(change.mrs, "the earlier run")
    return f"had {_count(change.readings)}, got {_count(readings)}"


def _count(readings: int | None) -> str:
    return "no count" if readings is None else number(readings)


def _difference(overlap: Overlap, other: str) -> str:
    return f"MRS of {overlap.test} of {overlap.test + overlap.shared} not in {other}"


def share_text(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / whole:.1%})"


class Tally:
    """What the summary needs, so that no outcome has to be kept."""

    def __init__(self) -> None:
        self.passed = self.failed = self.changed = self._compared = self._matched = 0
        self._found: Counter[bool | None] = Counter()
        self._items: Counter[bool | None] = Counter()
        self._parsed: Counter[bool | None] = Counter()

    def add(self, outcome: Outcome) -> None:
        self.passed += outcome.ok
        self.failed += not outcome.ok
        self.changed += outcome.change is not None
        self._items[outcome.well_formed] += 1
        self._parsed[outcome.well_formed] += bool(outcome.readings)
        self._found[outcome.found] += 1
        if outcome.mrs:
            self._compared += 1
            self._matched += outcome.mrs.is_whole

    def shares(self) -> list[tuple[str, int, int]]:
        shares = [
            ("coverage", self._parsed[True], self._items[True]),
            ("overgeneration", self._parsed[False], self._items[False]),
            ("trees found", self._found[True], self._found[True] + self._found[False]),
            ("MRS as in the gold", self._matched, self._compared),
        ]
        return [share for share in shares if share[2]]

    def lines(self) -> list[str]:
        return [
            *(f"{name}: {share_text(part, of)}" for name, part, of in self.shares()),
            f"{self.passed} passed, {self.failed} failed",
        ]
