"""The statements of one TDL file: definitions, commands, and the settings of a config."""

import re
from typing import NamedTuple

from cdlogic.errors import Location
from cdlogic.formats.controls import read_controls
from cdlogic.formats.tdl.affixes import WrittenAffix
from cdlogic.formats.tdl.brackets import unclosed_string
from cdlogic.formats.tdl.scanner import HEAD, STRING, Scanner, unquote
from cdlogic.formats.tdl.values import ValueReader
from cdlogic.grammar.description import Settings
from cdlogic.source import Source
from cdlogic.structures.terms import Definition, Term

# A dot inside a word does not end a setting: `../irregs.tab`.
_WORD = re.compile(rf'{STRING}|(?:[^\s";.#]|\#(?!\|)|\.(?![\s;:]|\#\||\Z))++', re.S)
_UNUSUAL_NAME = (
    r'[^\s"&,;<>\[\]:.](?:[^\S\n]*+[^\s"&,;<>\[\]:])*?(?=[^\S\n]*+:[=<+]|\s*+(?:\#\||"""))'
)


class Defined(NamedTuple):
    definition: Definition
    is_addendum: bool
    affix: WrittenAffix | None


class Command(NamedTuple):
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
    def __init__(self, scanner: Scanner, settings: Settings, nesting: int, start: int = 0) -> None:
        self.source = scanner.source
        self._scanner = scanner
        self._text = scanner.text
        self._values = ValueReader(scanner, settings, nesting)
        self._nesting = nesting
        self._end = start

    def read(self, *, as_setting: bool) -> Defined | Command | Setting | None:
        """The next statement, or None at the end of the file."""
        scanner, text = self._scanner, self._text
        at = scanner.skip(self._end)
        if at == len(text) or text[at] == ":":
            if scanner.affix:
                raise self.source.error(
                    scanner.affix.at, "no rule follows these patterns", "Put them after its ':='."
                )
            return self._command(at) if at < len(text) else None
        if head := HEAD.match(text, at):
            name, operator, start = head[1], head[2], head.end()
        else:
            name, operator, start = self._unusual_head(at)
        if as_setting:
            return Setting(name.lower(), self._words(start), operator == "+", self.source, at)
        if "|" in name:
            scanner.warn_of_bar(name, at)
        body, end = self._values.body(start)
        controls: tuple[Term, ...] = ()
        if text[end] == ":":
            controls, end = self._controls(end + len(":where"))
        self._end = end + 1
        definition = Definition(name.lower(), body, controls, self.source, at, end + 1)
        affix, scanner.affix = scanner.affix, None
        return Defined(definition, operator == "+", affix)

    def _unusual_head(self, at: int) -> tuple[str, str, int]:
        """A name that has spaces in it, or a block comment after it."""
        name = re.compile(_UNUSUAL_NAME).match(self._text, at)
        end = self._scanner.skip(name.end()) if name else at
        if not name or not self._text.startswith((":=", ":<", ":+"), end):
            hint = "A definition is written name := value, and ends at its first dot."
            if self._text.startswith("|#", at):
                hint = "This '|#' has no '#|'."
            raise self.source.error(at, "expected a name and ':='", hint)
        if len(name[0].split()) > 1:
            self._scanner.warn(
                at, f"the name '{name[0]}' has a space in it", "Join its words with '_'."
            )
        return name[0], self._text[end + 1], end + 2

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

    def _command(self, at: int) -> Command:
        if self._text.startswith((":=", ":<", ":+"), at):
            raise self.source.error(at, "this definition has no name", "Put one before ':='.")
        if self._text.startswith(":where", at):
            raise self.source.error(
                at, "these controls belong to no definition", "Remove the dot before ':where'."
            )
        name, *words = self._words(at)
        return Command(name.lower(), tuple(words), self.source, at)

    def _words(self, end: int) -> tuple[str, ...]:
        text = self._text
        words: list[str] = []
        while True:
            at = self._scanner.skip(end)
            word = _WORD.match(text, at)
            if text.startswith('"', at) and (not word or "\n" in word[0]):
                raise unclosed_string(self.source, at)
            if not word and at < len(text):
                self._end = at + 1
                return tuple(words)
            if not word or (at > end and _starts_statement(text, at)):
                raise self.source.error(end, "this statement has no final dot", "End it with '.'.")
            if text[at] in "“”„":
                raise self.source.error(at, "this does not start a string", "Use straight quotes.")
            words.append(unquote(word[0]) if text[at] == '"' else word[0])
            end = word.end()


def _starts_statement(text: str, at: int) -> bool:
    return text.startswith((":begin", ":end", ":include"), at) or bool(HEAD.match(text, at))
