"""Runs REPP, DELPH-IN's tokenizer of regular-expression rules, through PyDelphin.

PyDelphin reads includes from the disk, reports errors without a place, and speaks another regex
dialect than ACE. So the files are first checked and restated here, line by line, as one module in
which every external module has become a group of rules written out in place. As in ACE, a line of
no known kind does nothing, and neither does a file that is not given.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import count
from pathlib import PurePath
from typing import NamedTuple

import regex

from cdlogic.errors import InputError, Location, LoopError
from cdlogic.source import Source
from cdlogic.words.boost import LINE_BREAK, RegexError, compile_regex
from cdlogic.words.delphin_repp import REPP, wrap_patterns
from cdlogic.words.timed_regex import Clock, TimedRegex, longest_harmless

# Rules are taken to loop once they have fired this many times, or grown the text this much.
_MOST_REWRITES = 10_000
_MOST_GROWTH = 100
_MOST_SECONDS_FOR_NO_TEXT = 1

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


class _Rewrite(NamedTuple):
    """A `!` rule, restated for PyDelphin. `groups` is how many its pattern has."""

    pattern: str
    groups: int
    replacement: str

    @property
    def padded(self) -> str:
        """PyDelphin fails on a match in which no group takes part, so an empty one is added."""
        return f"(?:{self.pattern})()"

    def __str__(self) -> str:
        return f"!{self.padded}\t{self.replacement}"

    def untracked(self) -> str:
        """The same rule, except that all its output gets the offsets of the whole match."""
        # PyDelphin follows group n only if it is the nth reference, which padding prevents.
        padding = rf"\g<{self.groups + 1}>" * self.groups
        return str(self._replace(replacement=padding + self.replacement))


class Repp:
    """A grammar's REPP tokenizer, checked at once. The arguments are the fields of `ReppFiles`."""

    def __init__(
        self, main: Source, modules: tuple[Source, ...], active: frozenset[str] | None
    ) -> None:
        script = _Script(modules, active)
        script.add_module(main, (main,))
        self._name = main.name
        self._lines = script.lines
        self._origins = script.origins
        self._clock = Clock()
        self._separator = self._timed(regex.compile(script.separator or r"[ \t]+"))
        self._rules = self._compiled(map(str, script.lines))

    @cached_property
    def _rules_with_coarse_offsets(self) -> REPP:
        return self._compiled(
            line if isinstance(line, str) else line.untracked() for line in self._lines
        )

    def _compiled(self, lines: Iterable[str]) -> REPP:
        return wrap_patterns(REPP.from_string("\n".join(lines)), self._timed)

    def _timed(self, pattern: "regex.Pattern[str]") -> "TimedRegex | regex.Pattern[str]":
        if pattern.pattern not in self._origins:  # the default separator
            return pattern
        line, longest = self._origins[pattern.pattern]
        return TimedRegex(pattern, longest, self._clock, line.pattern_location)

    def split(self, text: str, seconds: float) -> list[tuple[str, tuple[int, int]]]:
        """Each token's form, and its offsets in `text`. Past `seconds` it raises a `LimitError`."""
        self._clock.start(seconds)
        try:
            return self._split(self._rules, text)
        except IndexError:
            # PyDelphin loses its place when it follows a group that took no part in the match.
            return self._split(self._rules_with_coarse_offsets, text)

    def _split(self, rules: REPP, text: str) -> list[tuple[str, tuple[int, int]]]:
        longest = _MOST_GROWTH * (len(text) + 10)
        for rewrites, step in enumerate(rules.trace(text)):
            if rewrites > _MOST_REWRITES or len(getattr(step, "output", "")) > longest:
                raise LoopError(
                    f"the tokenizer {self._name} rewrites this text without end",
                    hint="Look for a group with a rule that matches its own output.",
                )
        # PyDelphin's own splitting makes a lattice, which costs more than the rewriting.
        rewritten, start_shifts, end_shifts = step
        gaps = [gap.span() for gap in self._separator.finditer(rewritten)]
        words, at, size = [], 0, len(text)
        for stop, resume in [*gaps, (len(rewritten), 0)]:
            if at < stop:
                start = min(max(at + start_shifts[at + 1], 0), size)
                end = min(max(stop + end_shifts[stop], start), size)
                words.append((rewritten[at:stop], (start, end)))
            at = resume
        return words


class _Groups:
    """The numbered groups of one module, renumbered so as not to clash with another module's."""

    def __init__(self, unused_numbers: Iterator[int]) -> None:
        self._number: dict[str, int] = defaultdict(lambda: next(unused_numbers))
        self._defined: dict[str, _ReppLine] = {}
        self._called: dict[str, _ReppLine] = {}
        self._callees: dict[str, list[str]] = defaultdict(list)
        self._open: list[str] = []

    def open(self, line: _ReppLine, name: str) -> str:
        if not name.isdecimal() or name in self._defined:
            raise line.error("a group needs a number of its own", "Write #1, #2 and so on.")
        self._defined[name] = line
        self._open.append(name)
        return f"#{self._number[name]}"

    def close(self, line: _ReppLine) -> str:
        if not self._open:
            raise line.error("there is no group to close", "Open one with #1.")
        self._open.pop()
        return "#"

    def call(self, line: _ReppLine, name: str) -> str:
        self._called.setdefault(name, line)
        if self._open:
            self._callees[self._open[-1]].append(name)
        return f">{self._number[name]}"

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
    """The lines to hand to PyDelphin, and the pattern that separates tokens."""

    def __init__(self, modules: tuple[Source, ...], active: frozenset[str] | None) -> None:
        # Called modules come before included files, which may have the same names.
        self._modules = {PurePath(module.name).stem: module for module in reversed(modules)}
        self._files = modules
        self._active = self._modules.keys() if active is None else self._modules.keys() & active
        self._group_numbers = count(1)
        self.lines: list[str | _Rewrite] = []
        self.separator: str | None = None
        self.origins: dict[str, tuple[_ReppLine, int]] = {}
        """By restated pattern: its first line, and the longest text that needs no timeout."""

    def add_module(self, source: Source, callers: tuple[Source, ...]) -> None:
        groups = _Groups(self._group_numbers)
        for line in self._lines(source, callers):
            operator, operand = line.text[0], line.text[1:].strip()
            if operator == "!":
                rule = _rewrite_rule(line)
                self._note(line, line.text[1:].partition("\t")[0], rule.padded)
                self.lines.append(rule)
            elif operator == "=":
                pattern = _checked_regex(line, line.text[1:]).pattern
                self._note(line, line.text[1:], pattern)
                self.lines.append("=" + pattern)
            elif operator == ":":
                pattern = _checked_regex(line, line.text[1:].rstrip() or line.text[1:]).pattern
                self._note(line, line.text[1:], pattern)
                if len(callers) == 1 or self.separator is None:
                    self.separator = pattern
            elif operator == "#":
                self.lines.append(groups.open(line, operand) if operand else groups.close(line))
            elif operator == ">" and operand.isdecimal():
                self.lines.append(groups.call(line, operand))
            elif operator == ">" and operand in self._active:
                module = _entered(line, self._modules[operand], callers)
                self.add_module(module, (*callers, module))
        groups.check()

    def _note(self, line: _ReppLine, boost: str, restated: str) -> None:
        self.origins.setdefault(restated, (line, longest_harmless(boost)))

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


def _rewrite_rule(line: _ReppLine) -> _Rewrite:
    rule = _REWRITE_RULE.fullmatch(line.text)
    if rule is None:
        raise line.error(
            "this rule has no replacement", "Put a tab between the pattern and its replacement."
        )
    pattern = _checked_regex(line, rule[1])

    def restate(escape: re.Match[str]) -> str:
        if escape[1] and int(escape[1]) <= pattern.groups:
            return rf"\g<{escape[1]}>"  # PyDelphin would read a following digit too
        if escape[2]:
            return escape[2]
        raise line.error(
            f"{escape[0]!r} cannot stand in this replacement",
            rf"Only \1 to \9 are special there, and the pattern has {pattern.groups} group(s).",
            rule.start(2) + escape.start(),
        )

    return _Rewrite(pattern.pattern, pattern.groups, _REPLACEMENT_ESCAPE.sub(restate, rule[2]))


def _checked_regex(line: _ReppLine, boost: str) -> "regex.Pattern[str]":
    try:
        pattern = compile_regex(boost)
        pattern.search("", timeout=_MOST_SECONDS_FOR_NO_TEXT)  # as PyDelphin will, with no timeout
    except (TimeoutError, MemoryError):
        hint = "Look for a huge repeat, or a recursion that takes no character."
        raise line.error("this pattern cannot be run even on an empty text", hint, 1) from None
    except RegexError as error:
        raise line.error(error.message, error.hint, 1 + error.position) from None
    return pattern
