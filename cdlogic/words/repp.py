"""Reads REPP, DELPH-IN's tokenizer of regular-expression rules, and splits text with it.

PyDelphin reads includes from the disk, reports errors without a place, and speaks another regex
dialect than ACE. So the files are checked and restated here, line by line, as one list of rules in
which every external module is written out in place. `rewriting.py` runs it. As in ACE, a line of
no known kind does nothing, and neither does a file that is not given.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from pathlib import PurePath
from typing import NamedTuple

import regex

from cdlogic.errors import InputError, Location
from cdlogic.source import Source
from cdlogic.words.boost import LINE_BREAK, RegexError
from cdlogic.words.rewriting import ReppRule, ReppSteps, Rewriting
from cdlogic.words.timed_regex import Clock, TimedRegex

_MOST_SECONDS_FOR_NO_TEXT = 1

_DEFAULT_SEPARATOR = regex.compile(r"[ \t]+")
# Plain text, alternatives and flat groups. Such a pattern is sound, so it need not be compiled yet.
_PLAIN_PATTERN = re.compile(r"(?:[^\\\[(){}*+?]|\((?:\(\?i\))?[^\\\[(){}*+?]*\))*+")
_REWRITE_RULE = re.compile(r"!([^\t]+)\t+(.*)")
_REPLACEMENT_ESCAPE = re.compile(rf"\\([1-9])|\\([^\w\s\\])|\\.?|{LINE_BREAK}")


class _ReppLine(NamedTuple):
    """A line of a REPP file, with its place for errors."""

    source: Source
    offset: int
    text: str

    def error(self, message: str, hint: str, column: int = 0) -> InputError:
        return self.source.error(self.offset + column, message, hint)

    def pattern_location(self) -> Location:
        return self.source.locate(self.offset + 1)


class Repp:
    """A grammar's REPP tokenizer, checked at once. The arguments are the fields of `ReppFiles`."""

    def __init__(
        self, main: Source, modules: tuple[Source, ...], active: frozenset[str] | None
    ) -> None:
        self._clock = Clock()
        script = _Script(modules, active, self._clock)
        self._steps = ReppSteps()
        script.add_module(main, (main,), self._steps)
        self._name = main.name
        self._separator = script.separator or _DEFAULT_SEPARATOR

    def split(self, text: str, seconds: float) -> list[tuple[str, tuple[int, int]]]:
        """Each token's form, and its offsets in `text`. Past `seconds` it raises a `LimitError`."""
        self._clock.start(seconds)
        rewriting = Rewriting(self._name, text)
        rewriting.run(self._steps)
        rewritten = rewriting.text
        gaps = [gap.span() for gap in self._separator.finditer(rewritten)]
        words, at = [], 0
        for stop, resume in [*gaps, (len(rewritten), 0)]:
            if at < stop:
                start = rewriting.starts[at]
                end = max(rewriting.ends[stop - 1], start)
                words.append((rewritten[at:stop], (start, end)))
            at = resume
        return words


class _Groups:
    """The numbered groups of one module. Its lines outside any group go to `outside`."""

    def __init__(self, outside: ReppSteps) -> None:
        self._outside = outside
        self._steps: dict[str, ReppSteps] = defaultdict(ReppSteps)
        self._defined: dict[str, _ReppLine] = {}
        self._called: dict[str, _ReppLine] = {}
        self._callees: dict[str, list[str]] = defaultdict(list)
        self._open: list[str] = []

    @property
    def current(self) -> ReppSteps:
        """The rules that the next line is added to."""
        return self._steps[self._open[-1]] if self._open else self._outside

    def open(self, line: _ReppLine, name: str) -> None:
        if not name.isdecimal() or name in self._defined:
            raise line.error("a group needs a number of its own", "Write #1, #2 and so on.")
        self._defined[name] = line
        self._open.append(name)

    def close(self, line: _ReppLine) -> None:
        if not self._open:
            raise line.error("there is no group to close", "Open one with #1.")
        self._open.pop()

    def call(self, line: _ReppLine, name: str) -> None:
        self._called.setdefault(name, line)
        if self._open:
            self._callees[self._open[-1]].append(name)
        self.current.append(self._steps[name])

    def check(self) -> None:
        if self._open:
            raise self._defined[self._open[-1]].error("this group is never closed", "Add a line #.")
        for name, line in self._called.items():
            if name not in self._defined:
                raise line.error(
                    f"group {name} is not defined", f"Put its rules between #{name} and #."
                )
        try:
            TopologicalSorter(self._callees).prepare()
        except CycleError as cycle:
            raise self._defined[cycle.args[1][0]].error(
                "this group leads back to itself", "Remove the call: a group repeats unasked."
            ) from None


class _Script:
    """Reads the modules into rules, and finds the pattern that separates tokens."""

    def __init__(
        self, modules: tuple[Source, ...], active: frozenset[str] | None, clock: Clock
    ) -> None:
        # Called modules come before included files, which may have the same names.
        self._modules = {PurePath(module.name).stem: module for module in reversed(modules)}
        self._files = modules
        self._active = self._modules.keys() if active is None else self._modules.keys() & active
        self._clock = clock
        self.separator: TimedRegex | None = None

    def add_module(self, source: Source, callers: tuple[Source, ...], steps: ReppSteps) -> None:
        groups = _Groups(steps)
        for line in self._lines(source, callers):
            operator, operand = line.text[0], line.text[1:].strip()
            if operator == "!":
                groups.current.append(_rewrite_rule(line, self._clock))
            elif operator == "=":
                pattern = _checked_regex(line, line.text[1:], self._clock)
                groups.current.append(ReppRule(pattern, None))
            elif operator == ":":
                pattern = _checked_regex(line, line.text[1:].rstrip() or line.text[1:], self._clock)
                if len(callers) == 1 or self.separator is None:
                    self.separator = pattern
            elif operator == "#" and operand:
                groups.open(line, operand)
            elif operator == "#":
                groups.close(line)
            elif operator == ">" and operand.isdecimal():
                groups.call(line, operand)
            elif operator == ">" and operand in self._active:
                module = _entered(line, self._modules[operand], callers)
                self.add_module(module, (*callers, module), groups.current)
        groups.check()

    def _lines(self, source: Source, callers: tuple[Source, ...]) -> Iterator[_ReppLine]:
        for match in re.finditer(".+", source.text):
            line = _ReppLine(source, match.start(), match[0])
            if line.text.startswith("<"):
                if included := self._included(line, callers):
                    yield from self._lines(included, (*callers, _entered(line, included, callers)))
            elif line.text.strip() and not line.text.lstrip().startswith(";"):
                yield line

    def _included(self, line: _ReppLine, callers: tuple[Source, ...]) -> Source | None:
        path = PurePath(line.source.name).parent / line.text[1:].strip()
        # By name first: where there is only a copy of the texts, no link can be followed.
        for tidy in (os.path.normpath, os.path.realpath):
            with suppress(ValueError):
                for file in (*self._files, *callers):
                    if tidy(file.name) == tidy(path):
                        return file
        return None


def _entered(line: _ReppLine, file: Source, callers: tuple[Source, ...]) -> Source:
    if file in callers:
        name = PurePath(file.name).stem
        raise line.error(f"'{name}' leads back to itself", "Remove this line.", 1)
    return file


def _rewrite_rule(line: _ReppLine, clock: Clock) -> ReppRule:
    rule = _REWRITE_RULE.fullmatch(line.text)
    if rule is None:
        raise line.error(
            "this rule has no replacement", "Put a tab between the pattern and its replacement."
        )
    pattern = _checked_regex(line, rule[1], clock)

    def restate(escape: re.Match[str]) -> str:
        groups = pattern.compiled.groups
        if escape[1] and int(escape[1]) <= groups:
            return rf"\g<{escape[1]}>"  # PyDelphin would read a following digit too
        if escape[2]:
            return escape[2]
        raise line.error(
            f"{escape[0]!r} cannot stand in this replacement",
            rf"Only \1 to \9 are special there, and the pattern has {groups} group(s).",
            rule.start(2) + escape.start(),
        )

    return ReppRule(pattern, _REPLACEMENT_ESCAPE.sub(restate, rule[2]))


def _checked_regex(line: _ReppLine, boost: str, clock: Clock) -> TimedRegex:
    pattern = TimedRegex(boost, clock, line.pattern_location)
    try:
        if not _PLAIN_PATTERN.fullmatch(boost):
            # PyDelphin will do so too, with no timeout.
            pattern.compiled.search("", timeout=_MOST_SECONDS_FOR_NO_TEXT)
    except (TimeoutError, MemoryError):
        hint = "Look for a huge repeat, or a recursion that takes no character."
        raise line.error("this pattern cannot be run even on an empty text", hint, 1) from None
    except RegexError as error:
        raise line.error(error.message, error.hint, 1 + error.position) from None
    return pattern
