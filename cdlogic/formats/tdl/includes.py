"""Follows `:include`, `:begin` and `:end`, to give each statement its status."""

from collections.abc import Iterator
from pathlib import Path
from typing import Final

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.tdl.affixes import LetterSets
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.formats.tdl.scanner import Scanner
from cdlogic.formats.tdl.statements import Command, Defined, Setting, StatementReader
from cdlogic.grammar.description import Settings
from cdlogic.source import Source

# Neither is a status that `:status` can name, since those are single words.
TYPES: Final = "a type"
CONFIG: Final = "a setting"
GENERATION_STATUSES: Final = frozenset(
    {"post-generation-mapping-rule", "trigger-rule", "fixup-rule", "cleanup-rule"}
)
_COMMANDS = (":begin", ":end", ":include")


def included_path(source: Source, name: str) -> Path:
    return beside(source, name if ".tdl" in name or ".mtr" in name else f"{name}.tdl")


class Walk:
    """The statements of a file and of those that it includes, in order."""

    def __init__(
        self, files: Files, letter_sets: LetterSets, settings: Settings, nesting: int
    ) -> None:
        self._files = files
        self._letter_sets = letter_sets
        self._settings = settings
        self._nesting = nesting
        self._readers: list[StatementReader] = []
        self._environments: list[tuple[str, Command]] = []
        self.failures: list[InputError] = []
        """What went wrong in the files that a config includes, some of which it can do without."""

    def statements(self, top: Source, outermost: str) -> Iterator[tuple[str, Defined | Setting]]:
        """Each statement with its status, which is `outermost` outside any `:begin`."""
        readers, environments = self._readers, self._environments
        self._enter(top)
        while readers:
            status = environments[-1][0] if environments else outermost
            statement = None
            try:
                statement = readers[-1].read(as_setting=status == CONFIG)
                if isinstance(statement, Command):
                    self._obey(statement, status)
                    continue
            except InputError as error:
                is_include = isinstance(statement, Command) and statement.name == ":include"
                if outermost != CONFIG or not (is_include or len(readers) > 1):
                    raise
                self.failures.append(error)
                if not is_include:
                    self._abandon_file()
                continue
            if statement is None:
                readers.pop()
            else:
                if status != "lex-entry":
                    self._files.mixed.add(readers[-1].source)
                yield status, statement
        while environments:
            self._warn(environments.pop()[1], "this ':begin' has no ':end'", "Add its ':end'.")

    def _enter(self, source: Source) -> None:
        scanner = Scanner(source, self._files, self._letter_sets)
        self._readers.append(StatementReader(scanner, self._settings, self._nesting))

    def _abandon_file(self) -> None:
        source = self._readers.pop().source
        while self._environments and self._environments[-1][1].source is source:
            self._environments.pop()

    def _obey(self, command: Command, status: str) -> None:
        self._files.mixed.add(command.source)
        if command.name == ":include":
            if status not in GENERATION_STATUSES:
                self._include(command)
        elif command.name == ":begin":
            self._environments.append((_status(command), command))
        elif command.name != ":end":
            hint = did_you_mean(
                command.name, _COMMANDS, f"The commands are {', '.join(_COMMANDS)}."
            )
            self._warn(command, f"the unknown command '{command.name}' is ignored", hint)
        elif not self._environments:
            self._warn(command, "this ':end' has no ':begin'", "Remove it.")
        else:
            begun = self._environments.pop()[1].words[0].lower()
            if command.words and command.words[0].lower() != begun:
                self._warn(command, f"this ends a ':begin {begun}'", f"Write ':end {begun}.'")

    def _include(self, command: Command) -> None:
        source, at = command.source, command.at
        if len(command.words) != 1 or not command.words[0]:
            raise source.error(at, "':include' takes one file", 'Write :include "lexicon".')
        included = self._files.read(included_path(source, command.words[0]), source.locate(at))
        chain = [reader.source for reader in self._readers]
        if included in chain:
            cycle = [*chain[chain.index(included) :], included]
            names = " -> ".join(Path(link.name).name for link in cycle)
            raise source.error(at, f"a file includes itself: {names}", "Remove one ':include'.")
        self._enter(included)

    def _warn(self, command: Command, message: str, hint: str) -> None:
        self._files.warn(command.source, command.at, message, hint)


def _status(begin: Command) -> str:
    match [word.lower() for word in begin.words]:
        case [":type"]:
            return TYPES
        case [":instance"]:
            return "instance"
        case [":instance", ":status", "tree-node-label"]:
            return "label"
        case [":instance", ":status", status] if " " not in status:
            return status
    raise begin.source.error(
        begin.at,
        "this begins neither types nor instances",
        "Write ':begin :type.', ':begin :instance.' or ':begin :instance :status lex-entry.'",
    )
