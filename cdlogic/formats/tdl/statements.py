"""The statements of one TDL file: definitions, commands, and the settings of a config."""

import re
from itertools import pairwise
from textwrap import shorten
from typing import NamedTuple

from cdlogic.errors import InputError, Location, did_you_mean
from cdlogic.formats.controls import read_controls
from cdlogic.formats.tdl.affixes import WrittenAffix
from cdlogic.formats.tdl.brackets import unclosed_string
from cdlogic.formats.tdl.scanner import HEAD, STRING, TdlScanner, unquote
from cdlogic.formats.tdl.values import ValueReader
from cdlogic.grammar.description import Settings
from cdlogic.source import Source
from cdlogic.structures.terms import Definition, Term

# A dot inside a word does not end a setting: `../irregs.tab`.
_WORD = re.compile(rf'{STRING}|(?:[^\s";.#]|\#(?!\|)|\.(?![\s;:]|\#\||\Z))++', re.S)
_OPERATORS = (":=", ":<", ":+")
_COMMAND = re.compile(r":(?:begin|end|include)\b", re.I)
# ACE ends a statement at a dot that ends its line.
_STEP = re.compile(
    r'(:[=<+])|(\.(?=[^\S\n]*+(?:[\n;]|\#\||\Z)))|"(?:[^"\\\n]|\\.)*+"|[^\s:.;#"]++|.', re.S
)
_OPERATOR, _FINAL_DOT = 1, 2
_DOTS = re.compile(r"\.++(?!\S)|\.++(?=;)")
_DOT_HINT = "End it with '.'."
_STATEMENT_HINT = "A definition is written name := value, and ends at its first dot."
_SWALLOWED_STATEMENT = re.compile(r"\.[^\S\n]*\n|\n.*:[=<+]")
_COMMANDS = (":begin", ":end", ":include")


class Defined(NamedTuple):
    """A statement `name := body.`, or an addendum with `:+`, and any spelling patterns in it."""

    definition: Definition
    is_addendum: bool
    affix: WrittenAffix | None


class Directive(NamedTuple):
    """A statement such as `:include "lexicon".`, whose `words` are unquoted."""

    name: str
    words: tuple[str, ...]
    source: Source
    at: int


class Setting(NamedTuple):
    """A statement of a config, whose `words` are unquoted."""

    name: str
    words: tuple[str, ...]
    is_addendum: bool
    source: Source
    at: int

    @property
    def location(self) -> Location:
        return self.source.locate(self.at)


class StatementReader:
    """Reads a file's statements in turn. What ACE passes over, it skips with a warning."""

    def __init__(
        self, scanner: TdlScanner, settings: Settings, nesting: int, start: int = 0
    ) -> None:
        self.source = scanner.source
        self._scanner = scanner
        self._text = scanner.text
        self._values = ValueReader(scanner, settings, nesting)
        self._nesting = nesting
        self._end = start

    def read(
        self, *, as_setting: bool, is_used: bool = True
    ) -> Defined | Directive | Setting | None:
        """The next statement, or None at the end. Unless it `is_used`, a bad one is skipped."""
        scanner, text = self._scanner, self._text
        while (at := scanner.skip(self._end)) < len(text):
            statement: Defined | Directive | Setting | None = None
            if text[at] == ":":
                statement = self._command(at)
            elif head := self._head(at):
                try:
                    statement = (self._setting if as_setting else self._definition)(at, *head)
                except InputError as error:
                    if is_used:
                        raise
                    scanner.files.tolerate(error, "the definition is not used anyway")
                    self._end = self._next_mark(at, _FINAL_DOT) + 1
            if statement:
                return statement
            scanner.drop_affix()
        scanner.drop_affix()
        return None

    def _head(self, at: int) -> tuple[str, str, int] | None:
        """The name, the last character of the operator, and the offset after that."""
        text = self._text
        if head := HEAD.match(text, at):
            return head[1], head[2], head.end()
        if dots := _DOTS.match(text, at):
            self._skip(at, dots.end(), "this dot ends nothing and is ignored", "Remove it.")
            return None
        words: list[tuple[int, int]] = []
        end = self._next_mark(at, _OPERATOR, words)
        name = "".join(
            " " * (start > before) + text[start:stop]
            for (_, before), (start, stop) in pairwise([(at, at), *words])
        )
        is_named = text.startswith(_OPERATORS, end)
        if not self._scanner.begins_line(at) and (not is_named or "\n" in text[at:end].strip()):
            raise self.source.error(at, "expected a name and ':='", _STATEMENT_HINT)
        if not is_named:
            self._skip(at, end + 1, "this statement has no ':=' and is ignored", _STATEMENT_HINT)
            return None
        if " " in name:
            message = f"as in ACE, all up to the next ':=' is one name: '{shorten(name, 60)}'"
            hint = "Join the words of a name with '_'. A comment starts with ';'."
            self._skip(at, end + 2, message, hint)
        return name, text[end + 1], end + 2

    def _next_mark(self, at: int, kind: int, passed: list[tuple[int, int]] | None = None) -> int:
        """Where the next operator, if `kind` asks for one, or final dot is; else the file's end."""
        while step := _STEP.match(self._text, at := self._scanner.skip(at)):
            if step.lastindex in (kind, _FINAL_DOT):
                break
            if passed is not None:
                passed.append(step.span())
            at = step.end()
        return at

    def _skip(self, at: int, end: int, message: str, hint: str) -> None:
        self._scanner.files.skip(self.source, at, end, message, hint)
        self._end = end

    def _drop_unfinished(self, at: int) -> None:
        message = "this last statement has no final dot, so as in ACE it is ignored"
        self._skip(at, len(self._text), message, "End it with '.' to make it count.")

    def _setting(self, at: int, name: str, operator: str, start: int) -> Setting | None:
        words = self._words(at, start)
        if words is None:
            return None
        return Setting(name.lower(), words, operator == "+", self.source, at)

    def _definition(self, at: int, name: str, operator: str, start: int) -> Defined | None:
        scanner = self._scanner
        if "|" in name and " " not in name:
            scanner.warn_of_bar(name, at)
        body, end = self._values.body(start)
        if end == len(self._text):
            self._drop_unfinished(at)
            return None
        controls: tuple[Term, ...] = ()
        if self._text[end] == ":":
            controls, end = self._controls(end + len(":where"))
        self._end = end + 1
        definition = Definition(name.lower(), body, controls, self.source, at, end + 1)
        affix, scanner.affix = scanner.affix, None
        return Defined(definition, operator == "+", affix)

    def _controls(self, start: int) -> tuple[tuple[Term, ...], int]:
        controls, end = read_controls(
            self.source, start, len(self._text), self._nesting, comments=True, fold_case=True
        )
        dot = self._scanner.skip(end)
        if not self._text.startswith(".", dot):
            raise self.source.error(
                end,
                "expected ',' or a final dot after this control",
                "Put a comma between controls, and a dot after the last.",
            )
        return controls, dot

    def _command(self, at: int) -> Directive | None:
        text = self._text
        if text.startswith(":where", at):
            raise self.source.error(
                at, "these controls belong to no definition", "Remove the dot before ':where'."
            )
        self._scanner.drop_affix()
        if known := _COMMAND.match(text, at):
            words = self._words(at, known.end())
            return None if words is None else Directive(known[0].lower(), words, self.source, at)
        end = self._next_mark(at, _FINAL_DOT)
        if text.startswith(_OPERATORS, at):
            message, hint = "this definition has no name and is ignored", "Put one before ':='."
        else:
            name = text[at:end].split()[0]
            message = f"the unknown command '{name}' is ignored"
            hint = did_you_mean(name, _COMMANDS, f"The commands are {', '.join(_COMMANDS)}.")
        self._skip(at, end + 1, message, hint)
        return None

    def _words(self, statement_at: int, end: int) -> tuple[str, ...] | None:
        """The rest of a setting or a command; None if it is dropped for want of a dot."""
        text = self._text
        words: list[str] = []
        while (at := self._scanner.skip(end)) < len(text):
            word = _WORD.match(text, at)
            if text[at] == '"' and (not word or _SWALLOWED_STATEMENT.search(word[0])):
                raise unclosed_string(self.source, at)
            if not word:
                self._end = at + 1
                return tuple(words)
            if at > end and _starts_statement(text, at):
                return tuple(words) if self._swallow(statement_at, end, at) else None
            if text[at] in "“”„":
                raise self.source.error(at, "this does not start a string", "Use straight quotes.")
            words.append(unquote(word[0]) if text[at] == '"' else word[0])
            end = word.end()
        self._drop_unfinished(statement_at)
        return None

    def _swallow(self, at: int, end: int, next_at: int) -> bool:
        """A statement with no dot runs on through the next. Whether the first still counts."""
        is_include = self._text.startswith(":include", at)
        if is_include and not self._text.startswith(":include", next_at):
            raise self.source.error(end, "this statement has no final dot", _DOT_HINT)
        dot = self._next_mark(next_at, _FINAL_DOT)
        if dot == len(self._text):
            self._drop_unfinished(at)
            return False
        lost = "it and the next are" if is_include else "the next one is"
        message = f"this statement has no final dot, so as in ACE {lost} ignored"
        self._skip(end, dot + 1, message, _DOT_HINT)
        return not is_include


def _starts_statement(text: str, at: int) -> bool:
    return text.startswith(_COMMANDS, at) or bool(HEAD.match(text, at))
