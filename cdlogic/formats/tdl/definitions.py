"""Gathers definitions and their addenda into the types and instances of a grammar."""

from collections.abc import Collection

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.tdl.affixes import LetterSets, WrittenAffix
from cdlogic.formats.tdl.files import Files
from cdlogic.formats.tdl.includes import (
    CONFIG,
    GENERATION_STATUSES,
    TYPES,
    UNREAD_STATUSES,
    USED_STATUSES,
    Walk,
)
from cdlogic.formats.tdl.statements import Defined
from cdlogic.grammar.description import Instance, Settings
from cdlogic.source import Source
from cdlogic.structures.terms import Definition

_REDEFINITION_HINT = "Rename one of the two, or write ':+' to add to the first."


class TdlDefinitions:
    """The definitions read so far, by status and name: each a `:=` and then its `:+` addenda.

    A *status* says what an instance is for, as in `:begin :instance :status lex-entry.`
    """

    def __init__(self, files: Files, settings: Settings, nesting: int) -> None:
        self._files = files
        self._maps_tokens = settings.token_mapping
        self._checks_idioms = bool(settings.non_idiom_root)
        self._letter_sets = LetterSets(files)
        self._walk = Walk(files, self._letter_sets, settings, nesting)
        self.types: dict[str, list[Definition]] = {}
        self._by_status = {TYPES: self.types}
        self._affixes: dict[str, WrittenAffix] = {}

    def read(self, source: Source, outermost: str) -> None:
        """Takes in `source`, whose definitions outside any `:begin` have the status `outermost`."""
        for status, statement in self._walk.statements(source, outermost):
            if isinstance(statement, Defined) and status not in UNREAD_STATUSES:
                self._add(status, statement)

    def read_config(self, source: Source, roots: Collection[str]) -> None:
        """Takes in what a config defines, less its plain instances: those are for a quick check."""
        for status, statement in self._walk.statements(source, CONFIG):
            if (
                isinstance(statement, Defined)
                and status not in UNREAD_STATUSES
                and (status != "instance" or statement.definition.name in roots)
            ):
                self._add(status, statement)

    def instances(self) -> dict[str, dict[str, Instance]]:
        """The instances by status and name. Every letter set must have been read by now."""
        instances = {
            status: {name: Instance(pieces) for name, pieces in named.items()}
            for status, named in self._by_status.items()
            if status != TYPES
        }
        for name, affix in self._affixes.items():
            instances["lex-rule"][name].affix = self._letter_sets.resolve(affix)
        return instances

    def refuse_if_all_skipped(self) -> None:
        """Raises if statements were skipped and none was read: such a file is no grammar at all."""
        if self._files.skipped and not any(self._by_status.values()):
            first = self._files.skipped[0].warning
            message = f"nothing is defined: {first.message}"
            raise InputError(message, first.location, first.hint)

    def entry_files(self) -> list[Source]:
        """The files of plain lexical entries alone, whose edits the cache can take in."""
        entries = self._by_status.get("lex-entry", {}).values()
        sources = dict.fromkeys(pieces[0].source for pieces in entries)
        return [source for source in sources if source not in self._files.mixed]

    def _add(self, status: str, statement: Defined) -> None:
        definition, is_addendum, affix = statement
        name = definition.name
        if status not in self._by_status:
            self._by_status[status] = {}
            self._check_status(status, definition)
        named = self._by_status[status]
        if affix or name in named:
            self._files.mixed.update(piece.source for piece in (definition, *named.get(name, ())))
        if not is_addendum:
            if name in named:
                self._warn_of_redefinition(definition, named[name][0])
                if status == "lex-rule":
                    self._affixes.pop(name, None)
            named[name] = [definition]
        elif name in named:
            named[name].append(definition)
        else:
            raise definition.source.error(
                definition.at,
                f"':+' adds to '{name}', which is not defined before it",
                did_you_mean(name, named, "Define it first, with ':='."),
            )
        if affix and status == "lex-rule" and not is_addendum:
            if affix.error:
                raise affix.error
            self._affixes[name] = affix
        elif affix:
            self._files.warn(
                affix.source,
                affix.at,
                "this '%' line is ignored",
                "Patterns belong in the ':=' definition of a rule with the status lex-rule. "
                "A comment starts with ';'.",
            )

    def _warn_of_redefinition(self, later: Definition, earlier: Definition) -> None:
        message = f"this replaces the definition of '{later.name}' at {earlier.location}"
        self._files.warn(later.source, later.at, message, _REDEFINITION_HINT)

    def _check_status(self, status: str, first: Definition) -> None:
        if status == "token-mapping-rule" and not self._maps_tokens:
            message = "token-mapping rules are ignored, since token-mapping is not enabled"
            hint = "Load the grammar by a config that has token-mapping := enabled."
        elif status == "idiom-rule" and not self._checks_idioms:
            message = f"instances with the status {status} are ignored without a non-idiom-root"
            hint = "Load the grammar by a config that sets non-idiom-root."
        elif status in USED_STATUSES or status in GENERATION_STATUSES:
            return
        else:
            message = f"instances with the unknown status {status} are ignored"
            hint = did_you_mean(
                status, USED_STATUSES, f"The statuses in use are {', '.join(USED_STATUSES)}."
            )
        self._files.warn(first.source, first.at, message, hint, "ignored status")
