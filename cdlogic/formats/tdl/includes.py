"""Follows `:include`, `:begin` and `:end`, to give each statement its status."""

from collections.abc import Iterator
from pathlib import Path
from typing import Final

from cdlogic.errors import InputError
from cdlogic.formats.tdl.affixes import LetterSets
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.formats.tdl.scanner import TdlScanner
from cdlogic.formats.tdl.statements import Defined, Directive, Setting, StatementReader
from cdlogic.grammar.description import Settings
from cdlogic.grammar.skipped import Skipped
from cdlogic.source import Source

# None of these is a status that `:status` can name, since those are single words.
TYPES: Final = "a type"
CONFIG: Final = "a setting"
NOWHERE: Final = "an ignored definition"
USED_STATUSES: Final = (
    *("lex-entry", "lex-rule", "rule", "instance", "label"),
    *("generic-lex-entry", "token-mapping-rule", "lexical-filtering-rule", "idiom-rule"),
)
TRIGGER_RULES: Final = "trigger-rule"
POST_GENERATION_RULES: Final = "post-generation-mapping-rule"
UNREAD_STATUSES: Final = frozenset({"fixup-rule", "cleanup-rule"})
GENERATION_STATUSES: Final = UNREAD_STATUSES | {TRIGGER_RULES, POST_GENERATION_RULES}
_BEGUN = (":type", ":instance", ":config")
_BEGIN_HINT = "Write ':begin :type.', ':begin :instance.' or ':begin :instance :status lex-entry.'"


def included_path(source: Source, name: str) -> Path:
    """The file that `:include "name"` means in `source`. The .tdl may be left off."""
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
        self._environments: list[tuple[str, Directive]] = []
        self._outermost = TYPES
        self.failures: list[InputError] = []
        """What went wrong in the files that a config includes, some of which it can do without."""

    def statements(self, top: Source, outermost: str) -> Iterator[tuple[str, Defined | Setting]]:
        """Each statement with its status, which is `outermost` outside any `:begin`."""
        readers, environments = self._readers, self._environments
        self._outermost = outermost
        self._enter(top)
        while readers:
            status = environments[-1][0] if environments else self._outermost
            statement = None
            try:
                statement = readers[-1].read(
                    as_setting=status == CONFIG, is_used=self._is_used(status)
                )
                if isinstance(statement, Directive):
                    self._obey(statement, status)
                    continue
            except InputError as error:
                is_include = isinstance(statement, Directive) and statement.name == ":include"
                if outermost != CONFIG or not (is_include or len(readers) > 1):
                    raise
                self.failures.append(error)
                if not is_include:
                    self._abandon_file()
                continue
            if statement is None:
                readers.pop()
            elif status == NOWHERE:
                self._ignore(statement)
            else:
                if status != "lex-entry":
                    self._files.mixed.add(readers[-1].source)
                yield status, statement
        while environments:
            self._warn(environments.pop()[1], "this ':begin' has no ':end'", "Add its ':end'.")

    def _is_used(self, status: str) -> bool:
        """ACE reads only the definitions that it uses, so the others may hold anything."""
        if status == "token-mapping-rule":
            return self._settings.token_mapping
        return status in (TYPES, CONFIG, *USED_STATUSES)

    def _ignore(self, statement: Defined | Setting) -> None:
        if isinstance(statement, Defined):
            name, _, _, source, at, end = statement.definition
            message = f"as in ACE, '{name}' is ignored, since no known ':begin' holds it"
            hint = "Move it before the last ':end', or correct the ':begin' above it."
            self._files.skip(source, at, end, message, hint)

    def _enter(self, source: Source) -> None:
        scanner = TdlScanner(source, self._files, self._letter_sets)
        self._readers.append(StatementReader(scanner, self._settings, self._nesting))

    def _abandon_file(self) -> None:
        source = self._readers.pop().source
        while self._environments and self._environments[-1][1].source is source:
            self._environments.pop()

    def _obey(self, command: Directive, status: str) -> None:
        self._files.mixed.add(command.source)
        if command.name == ":include":
            if status in GENERATION_STATUSES and len(command.words) == 1:
                path = included_path(command.source, command.words[0]).absolute()
                self._files.deferred.append((status, str(path), command.source.name, command.at))
            else:
                self._include(command)
        elif command.name == ":begin":
            self._environments.append((self._status(command, status), command))
        elif not self._environments:
            self._warn(command, "this ':end' has no ':begin'", "Remove this ':end'.")
        else:
            ended, begin = self._environments.pop()
            if ended == CONFIG:  # ACE begins nothing there, so this ends the config itself
                self._outermost = NOWHERE
            begun = "".join(begin.words[:1]).lower()
            if command.words and command.words[0].lower() != begun and begun in _BEGUN:
                self._warn(command, f"this ends a ':begin {begun}'", f"Write ':end {begun}.'")

    def _status(self, begin: Directive, around: str) -> str:
        match [word.lower() for word in begin.words]:
            case [":config"] if around == CONFIG:
                return CONFIG
            case [":type", *rest]:
                status = TYPES
            case [":instance", ":status", named, *rest] if " " not in named:
                status = "label" if named == "tree-node-label" else named
            case [":instance", *rest] if rest[:1] != [":status"]:
                status = "instance"
            case _:
                self._warn(begin, "this begins neither types nor instances", _BEGIN_HINT)
                return around if self._environments or around == CONFIG else NOWHERE
        if rest:
            self._warn(begin, f"'{' '.join(rest)}' is ignored in this ':begin'", _BEGIN_HINT)
        return status

    def _include(self, command: Directive) -> None:
        source, at = command.source, command.at
        if len(command.words) != 1 or not command.words[0]:
            raise source.error(at, "':include' takes one file", 'Write :include "lexicon".')
        try:
            included = self._files.read(included_path(source, command.words[0]), source.locate(at))
        except InputError as error:
            warning = self._files.tolerate(error, "as in ACE, it is skipped")
            self._files.skipped.append(Skipped(warning, None))
            return
        chain = [reader.source for reader in self._readers]
        if included in chain:
            cycle = [*chain[chain.index(included) :], included]
            names = " -> ".join(Path(link.name).name for link in cycle)
            raise source.error(at, f"a file includes itself: {names}", "Remove one ':include'.")
        self._enter(included)

    def _warn(self, command: Directive, message: str, hint: str) -> None:
        self._files.warn(command.source, command.at, message, hint)
