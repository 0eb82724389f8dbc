"""Runs REPP files through PyDelphin.

PyDelphin reads includes from the disk, reports errors without a place, and speaks another regex
dialect than ACE. So the files are first checked and restated here, line by line, as one module
in which every external module has become a group of rules written out in place.
"""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

import regex
from delphin.repp import REPP

from cdlogic.errors import InputError, LoopError
from cdlogic.source import Source

# Rules are taken to loop once they have fired this many times, or grown the text this much.
_MOST_REWRITES = 10_000
_MOST_GROWTH = 100

_REWRITE_RULE = re.compile(r"!([^\t]+)\t+(.*)")
_REGEX_PIECE = re.compile(r"\\x\{[0-9a-fA-F]{1,6}\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]")
_ESCAPE = re.compile(r"\\x\{([0-9a-fA-F]{1,6})\}|\\.")
_BOOST_ANCHORS = {r"\<": r"\m", r"\>": r"\M", r"\`": r"\A", r"\'": r"\Z", r"\z": r"\Z"}


class _Line(NamedTuple):
    source: Source
    offset: int
    text: str

    def error(self, message: str, hint: str, column: int = 0) -> InputError:
        return self.source.error(self.offset + column, message, hint)


class Repp:
    """A checked REPP tokenizer."""

    def __init__(self, main: Source, modules: tuple[Source, ...]) -> None:
        script = _Script(modules)
        script.add_module(main, (main,))
        self._name = main.name
        self._separator = script.separator or r"[ \t]+"
        self._rules = REPP.from_string("\n".join(script.lines))

    def split(self, text: str) -> list[tuple[str, tuple[int, int] | None]]:
        """Each token's form, and its offsets in `text`."""
        longest = _MOST_GROWTH * (len(text) + 10)
        for count, step in enumerate(self._rules.trace(text)):
            if count > _MOST_REWRITES or len(getattr(step, "output", "")) > longest:
                raise LoopError(
                    f"the tokenizer {self._name} rewrites this text without end",
                    hint="Look for a group with a rule that matches its own output.",
                )
        words: list[tuple[str, tuple[int, int] | None]] = []
        for token in self._rules.tokenize_result(step, self._separator).tokens:
            start, end = (min(max(offset, 0), len(text)) for offset in token.lnk.data)
            words.append((token.form, (start, max(start, end))))
        return words


class _Script:
    """The lines to hand to PyDelphin, and the pattern that separates tokens."""

    def __init__(self, modules: tuple[Source, ...]) -> None:
        self._modules = {PurePath(module.name).stem: module for module in modules}
        self._group_count = 0
        self.lines: list[str] = []
        self.separator: str | None = None

    def add_module(self, source: Source, callers: tuple[Source, ...]) -> None:
        groups: dict[str, int] = {}  # each module numbers its groups for itself
        open_groups: list[tuple[str, _Line]] = []
        for line in self._lines(source, callers):
            operator, operand = line.text[0], line.text[1:].strip()
            if operator == "!":
                self.lines.append(_rewrite_rule(line))
            elif operator == "=":
                self.lines.append("=" + _checked_regex(line, line.text[1:]).pattern)
            elif operator == ":":
                pattern = _checked_regex(line, line.text[1:].rstrip() or line.text[1:]).pattern
                if len(callers) == 1 or self.separator is None:
                    self.separator = pattern
            elif operator == "#" and not operand:
                if not open_groups:
                    raise line.error("there is no group to close", "Open one with #1.")
                open_groups.pop()
                self.lines.append("#")
            elif operator == "#":
                if not operand.isdigit() or operand in groups:
                    raise line.error("a group needs a number of its own", "Write #1, #2 and so on.")
                self._group_count += 1
                groups[operand] = self._group_count
                open_groups.append((operand, line))
                self.lines.append(f"#{self._group_count}")
            elif operator == ">" and operand.isdigit():
                if operand not in groups or operand in dict(open_groups):
                    raise line.error(
                        f"group {operand} is not defined here",
                        f"Put its rules between #{operand} and #, before this call.",
                    )
                self.lines.append(f">{groups[operand]}")
            elif operator == ">" and operand:
                if operand in self._modules:
                    module = self._module(line, operand, callers)
                    self.add_module(module, (*callers, module))
            elif operator != "@":
                raise line.error(
                    "this is not a REPP line",
                    "Write !rule, :separator, =mask, #group, >call, <include or ;comment.",
                )
        if open_groups:
            raise open_groups[-1][1].error("this group is never closed", "End it with a line #.")

    def _lines(self, source: Source, callers: tuple[Source, ...]) -> Iterator[_Line]:
        for match in re.finditer(".+", source.text):
            line = _Line(source, match.start(), match[0])
            if line.text.startswith("<"):
                included = self._module(line, PurePath(line.text[1:].strip()).stem, callers)
                yield from self._lines(included, (*callers, included))
            elif line.text.strip() and not line.text.lstrip().startswith(";"):
                yield line

    def _module(self, line: _Line, name: str, callers: tuple[Source, ...]) -> Source:
        module = self._modules.get(name)
        if module is None:
            raise line.error(f"there is no REPP file '{name}'", "Check the name of the file.", 1)
        if module in callers:
            raise line.error(f"'{name}' leads back to itself", "Remove this line.", 1)
        return module


def _rewrite_rule(line: _Line) -> str:
    rule = _REWRITE_RULE.fullmatch(line.text)
    if rule is None:
        raise line.error(
            "this rule has no replacement", "Put a tab between the pattern and its replacement."
        )
    pattern = _checked_regex(line, rule[1])
    for reference in re.finditer(r"\\(?:([1-9])|.?)", rule[2]):
        if reference[1] is None or int(reference[1]) > pattern.groups:
            raise line.error(
                f"{reference[0]} is not one of the pattern's {pattern.groups} groups",
                r"In a replacement, \1 to \9 stand for what the pattern's parentheses matched.",
                rule.start(2) + reference.start(),
            )
    # In REPP a reference has one digit, where PyDelphin would read two.
    return f"!{pattern.pattern}\t" + re.sub(r"\\([1-9])", r"\\g<\1>", rule[2])


def _checked_regex(line: _Line, boost: str) -> "regex.Pattern[str]":
    """A pattern in Boost's Perl dialect, compiled to mean the same."""
    # Version 0 has no set operations, so `[`, `--` and `||` in a class are plain characters.
    try:
        return regex.compile("(?V0)" + _REGEX_PIECE.sub(_restate_piece, boost))
    except (regex.error, ValueError, OverflowError, RecursionError) as error:
        position = (getattr(error, "pos", None) or 0) - len("(?V0)")
        raise line.error(
            f"this is not a regular expression: {getattr(error, 'msg', error)}",
            "Put a backslash before a bracket or an operator that stands for itself.",
            1 + min(max(position, 0), len(boost)),
        ) from None


def _restate_piece(piece: re.Match[str]) -> str:
    return _BOOST_ANCHORS.get(piece[0]) or _ESCAPE.sub(
        lambda escape: f"\\U{int(escape[1], 16):08x}" if escape[1] else escape[0], piece[0]
    )
