"""The items of a test suite."""

import attrs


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
