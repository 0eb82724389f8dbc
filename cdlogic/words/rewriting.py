"""Runs a REPP tokenizer's rules on a text, and follows where each character came from.

The text that comes out is PyDelphin's, and PyDelphin says which matches a mask blocks. Its offsets
drift after a rule that matches anything between two groups, so those are kept here.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from cdlogic.errors import LoopError
from cdlogic.words.delphin_repp import DelphinRule
from cdlogic.words.timed_regex import TimedRegex

if TYPE_CHECKING:
    from regex import Match

# Rules are taken to loop once they have fired this many times, or grown the text this much.
_MOST_REWRITES = 10_000
_MOST_GROWTH = 100
_REFERENCE = re.compile(r"\\g<(\d)>")


class ReppRule:
    """A `!` rule with its replacement as PyDelphin reads it, or an `=` mask, which has none."""

    def __init__(self, pattern: TimedRegex, replacement: str | None) -> None:
        self.pattern = pattern
        self.replacement = replacement

    @cached_property
    def parts(self) -> list[tuple[list[str | int], int]]:
        """Its replacement in runs: some text and groups, then the next group that is followed or 0.

        As in PET, groups are followed up to the last that is the nth reference and has number n.
        """
        pieces = _REFERENCE.split(self.replacement or "")
        groups = list(map(int, pieces[1::2]))
        followed = max([group for rank, group in enumerate(groups, 1) if group == rank], default=0)
        rest = [int(each) if n % 2 else each for n, each in enumerate(pieces[2 * followed :])]
        return [*(([pieces[2 * n]], groups[n]) for n in range(followed)), (rest, 0)]

    @cached_property
    def masked(self) -> tuple[TimedRegex, DelphinRule]:
        """The rule as PyDelphin runs it on a text with masks, and the pattern for its matches."""
        text = self.pattern.compiled.pattern
        # PyDelphin fails on a match in which no group takes part, so an empty one is added.
        rule = DelphinRule(
            f"={text}" if self.replacement is None else f"!(?:{text})()\t{self.replacement}"
        )
        return self.pattern.restated(rule.pattern), rule


class ReppSteps(list["ReppRule | ReppSteps"]):
    """Rules in order. A group among them is repeated until the text stays the same."""

    @cached_property
    def index_by_character(self) -> tuple[int, dict[str, int]]:
        """As bits: the steps that any text may need, and those that a character may bring in."""
        always, by_character = 0, defaultdict[str, int](int)
        for number, step in enumerate(self):
            if isinstance(step, ReppRule) and step.replacement is not None and step.pattern.needs:
                for character in step.pattern.needs[0]:
                    by_character[character] |= 1 << number
            else:
                always |= 1 << number
        return always, by_character


class Rewriting:
    """One text on its way through the rules of the tokenizer `name`.

    The character at n of `text` comes from `starts[n]` to `ends[n]` in the original.
    """

    def __init__(self, name: str, text: str) -> None:
        self.text = text
        self.starts = list(range(len(text)))
        self.ends = list(range(1, len(text) + 1))
        self._name = name
        self._size = len(text)
        self._mask: array[int] | None = None
        self._characters = frozenset(text)
        self._longest = _MOST_GROWTH * (len(text) + 10)
        self._rewrites = 0

    def run(self, steps: ReppSteps) -> None:
        """Applies all the rules. Raises `LoopError` if they rewrite the text without end."""
        self._pass(steps)
        self._count()

    def _pass(self, steps: ReppSteps) -> None:
        rewrites = self._rewrites
        for step in self._likely(steps):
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

    def _likely(self, steps: ReppSteps) -> "Iterator[ReppRule | ReppSteps]":
        """The steps, less most of the rules that need a character which the text lacks by then."""
        always, by_character = steps.index_by_character
        at, characters, likely = 0, None, 0
        while True:
            if characters is not self._characters:
                characters, likely = self._characters, always
                for character in by_character.keys() & characters:
                    likely |= by_character[character]
            ahead = likely >> at
            if not ahead:
                return
            at += (ahead & -ahead).bit_length()
            yield steps[at - 1]

    def _apply(self, rule: ReppRule) -> None:
        is_masked = self._mask is not None or rule.replacement is None
        matches = self._unblocked(rule) if is_masked else rule.pattern.finditer(self.text)
        if not matches or rule.replacement is None:
            return
        # Each piece of the new text, and the stretch of the old one that it is or stands for.
        pieces: list[tuple[str | None, int, int]] = []
        at = 0
        for match in matches:
            pieces.append((None, at, match.start()))
            at = match.start()
            for written, group in rule.parts:
                start, end = match.span(group) if group else (match.end(), match.end())
                text = "".join([p if isinstance(p, str) else match[p] or "" for p in written])
                pieces += (text, at, max(at, start)), (None, start, end)
                at = max(at, end)
            at = match.end()
        pieces.append((None, at, len(self.text)))
        self._join(pieces)
        self._count()

    def _join(self, pieces: list[tuple[str | None, int, int]]) -> None:
        texts, starts, ends = [], [], []
        for text, start, end in pieces:
            if text is None:
                texts.append(self.text[start:end])
                starts += self.starts[start:end]
                ends += self.ends[start:end]
            elif text:
                first = self.starts[start] if start < len(self.starts) else self._size
                texts.append(text)
                starts += [first] * len(text)
                ends += [self.ends[end - 1] if start < end else first] * len(text)
        self.text, self.starts, self.ends = "".join(texts), starts, ends
        self._characters = frozenset(self.text)

    def _unblocked(self, rule: ReppRule) -> "list[Match[str]]":
        """The matches that change nothing which is masked. The mask moves on to the next text."""
        (pattern, delphin), text = rule.masked, self.text
        mask = self._mask or array("i", [0]) * (len(text) + 2)
        matches = [
            match
            for match in pattern.finditer(text)
            if not any(mask[match.start() : match.end() + 2])
            or delphin.step(text, mask, [match]).applied
        ]
        self._mask = delphin.step(text, mask, matches).mask
        return matches

    def _count(self) -> None:
        if self._rewrites > _MOST_REWRITES or len(self.text) > self._longest:
            raise LoopError(
                f"the tokenizer {self._name} rewrites this text without end",
                hint="Look for a group with a rule that matches its own output.",
            )
        self._rewrites += 1
