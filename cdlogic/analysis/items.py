"""The items of a test suite, and running them."""

from collections.abc import Callable, Iterable, Iterator

import attrs

from cdlogic.errors import CdlogicError


@attrs.frozen
class Item:
    """A sentence and what a grammar should make of it."""

    input: str
    expected: int | None
    """The exact number of readings, if the suite gives one."""
    grammatical: bool | None
    """Whether it should have any reading; None if the suite does not say."""
    identifier: str
    """Its line in a text file, or its `i-id` in a profile."""

    def accepts(self, readings: int) -> bool:
        if self.expected is not None:
            return readings == self.expected
        return self.grammatical is None or self.grammatical == (readings > 0)


@attrs.frozen
class Outcome:
    """What became of one item. Past a limit, `readings` is None and `error` says which."""

    input: str
    readings: int | None
    expected: int | None
    ok: bool
    identifier: str
    error: CdlogicError | None = None


def run_items(items: Iterable[Item], count: Callable[[str], int]) -> Iterator[Outcome]:
    for item in items:
        try:
            readings = count(item.input)
        except CdlogicError as error:
            yield Outcome(item.input, None, item.expected, False, item.identifier, error)
        else:
            yield Outcome(
                item.input, readings, item.expected, item.accepts(readings), item.identifier
            )
