"""Runs a REPP tokenizer's rules on a text, and follows where each character came from.

The results are PyDelphin's. But it remakes its maps of offsets for every rule, whether or not that
matches, so the rules are tried here, and it is handed only those that match.
"""

from array import array
from collections.abc import Callable, Sequence
from functools import cached_property

from cdlogic.errors import LoopError
from cdlogic.words.delphin_repp import DelphinRule
from cdlogic.words.timed_regex import TimedRegex

# Rules are taken to loop once they have fired this many times, or grown the text this much.
_MOST_REWRITES = 10_000
_MOST_GROWTH = 100


class ReppRule:
    """A `!` rule with its replacement as PyDelphin reads it, or an `=` mask, which has none."""

    def __init__(self, pattern: TimedRegex, replacement: str | None) -> None:
        self.pattern = pattern
        self.replacement = replacement

    @cached_property
    def fine(self) -> DelphinRule:
        """The rule, with the offsets of groups followed."""
        return self._restated("")

    @cached_property
    def coarse(self) -> DelphinRule:
        """The same rule, except that all its output gets the offsets of the whole match."""
        # PyDelphin follows group n only if it is the nth reference, which padding prevents.
        groups = self.pattern.compiled.groups
        return self._restated(rf"\g<{groups + 1}>" * groups)

    def _restated(self, padding: str) -> DelphinRule:
        text = self.pattern.compiled.pattern
        if self.replacement is None:
            return DelphinRule(f"={text}", self.pattern.restated)
        # PyDelphin fails on a match in which no group takes part, so an empty one is added.
        return DelphinRule(f"!(?:{text})()\t{padding}{self.replacement}", self.pattern.restated)


ReppSteps = list["ReppRule | ReppSteps"]
"""Rules in order. A list among them is a group, which is repeated until the text stays the same."""


class Rewriting:
    """One text on its way through the rules of the tokenizer `name`, each in the `version` given.

    The character at n of `text` starts at `n + start_shifts[n + 1]` in the original, and the one
    before it ends at `n + end_shifts[n]`.
    """

    def __init__(self, name: str, text: str, version: Callable[[ReppRule], DelphinRule]) -> None:
        self.text = text
        self.start_shifts = [1] + [0] * (len(text) + 1)
        self.end_shifts = [0] * (len(text) + 1) + [-1]
        self._name = name
        self._version = version
        self._mask = array("i", [0]) * (len(text) + 2)
        self._characters = frozenset(text)
        self._longest = _MOST_GROWTH * (len(text) + 10)
        self._rewrites = 0

    def run(self, steps: ReppSteps) -> None:
        """Applies all the rules. Raises `LoopError` if they rewrite the text without end."""
        self._pass(steps)
        self._count()

    def _pass(self, steps: ReppSteps) -> None:
        rewrites = self._rewrites
        for step in steps:
            if isinstance(step, ReppRule):
                for needed in step.pattern.needs:
                    if needed.isdisjoint(self._characters):
                        break
                else:
                    if step.pattern.occurs_in(self.text):
                        self._apply(step)
                if step.replacement is None:
                    self._count()
            else:
                before = None
                while before != self.text:
                    before = self.text
                    self._pass(step)
        if self._rewrites > rewrites:
            self._count()

    def _apply(self, rule: ReppRule) -> None:
        step = self._version(rule).step(self.text, self._mask)
        self._mask = step.mask
        if step.applied and rule.replacement is not None:
            self.text = step.output
            self._characters = frozenset(self.text)
            self._count()
            self.start_shifts = _composed(self.start_shifts, step.startmap)
            self.end_shifts = _composed(self.end_shifts, step.endmap)

    def _count(self) -> None:
        if self._rewrites > _MOST_REWRITES or len(self.text) > self._longest:
            raise LoopError(
                f"the tokenizer {self._name} rewrites this text without end",
                hint="Look for a group with a rule that matches its own output.",
            )
        self._rewrites += 1


def _composed(earlier: list[int], later: Sequence[int]) -> list[int]:
    return [shift + earlier[at + shift] for at, shift in enumerate(later)]
