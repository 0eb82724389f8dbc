"""Keeps an annotator's verdicts as a thinned [incr tsdb()] treebank: only chosen trees are stored.

Each verdict makes a whole new profile, which then takes the place of the old one at once.
"""

import os
import shutil
import stat
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import attrs

from cdlogic.analysis.items import Outcome, SuiteItem
from cdlogic.errors import InputError
from cdlogic.formats import profile
from cdlogic.formats.decisions import key
from cdlogic.formats.tsdb import ProfileTables
from cdlogic.grammar.grammar import CompiledGrammar

ACCEPTED, REJECTED = "accepted", "rejected"
_OF_A_VERDICT = ("parse", "result", "tree", "decision", "preference")
_TABLES = ("item", "run", *_OF_A_VERDICT)

_ItemKey = tuple[str, int]
"""A sentence, and how often it has come before. Numbers shift when a text file is edited."""
_TableRows = dict[str, list[Mapping[str, object]]]


class TreebankFolder:
    """The treebank of a suite's items. It may hold other items too, and those stay.

    Nothing is written before the first verdict. `verdicts` has `ACCEPTED`, `REJECTED` or None for
    each item of the suite, as the folder had them at the start or at the latest `save`.
    """

    def __init__(self, folder: Path, items: Sequence[SuiteItem], grammar: CompiledGrammar) -> None:
        self._items, self._grammar = items, grammar
        self._keys = _keys(item.input for item in items)
        try:
            self._folder = folder.resolve()
            if Path.cwd().is_relative_to(self._folder):
                message = f"{folder} is, or holds, the working folder"
                raise InputError(message, hint="Give the treebank a folder of its own.")
            self._take_verdicts(self._read())
            nearest = next(each for each in self._folder.parents if each.exists())
        except OSError as error:
            raise profile.unwritable(folder, error) from None
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            message = f"cannot write {folder}: nothing can be made in {nearest}"
            raise InputError(message, hint="Write to another folder.")

    def save(self, index: int, outcome: Outcome) -> None:
        """Accepts the one result of the outcome for an item, or with none rejects its readings."""
        try:
            self._folder.parent.mkdir(parents=True, exist_ok=True)
            with _locked(self._folder.parent):
                tables = self._read()  # again, since another annotator may have saved
                identifier = self._with_items(tables)[self._keys[index]]
                _put_verdict(tables, attrs.evolve(outcome, identifier=identifier))
                self._write(tables)
        except OSError as error:
            raise profile.unwritable(self._folder, error) from None
        self._take_verdicts(tables)

    def _read(self) -> _TableRows:
        folder = self._folder
        if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
            return {table: [] for table in _TABLES} | {"run": [profile.run_row(self._grammar)]}
        stored = ProfileTables(folder) if (folder / "relations").is_file() else None
        ours = {table: [field.name for field in profile.SCHEMA[table]] for table in _TABLES}
        if stored is None or stored.columns != ours:
            hint = "Name a new folder. Any profile can be the suite."
            raise InputError(f"{folder} exists, and is not a treebank that cdlogic made", hint=hint)
        return {table: [*stored.table(table)] for table in _TABLES}

    def _take_verdicts(self, tables: _TableRows) -> None:
        preferred = {str(row["parse-id"]) for row in tables["preference"]}
        judged = {str(row["parse-id"]) for row in tables["tree"]}
        by_item = {
            str(row["i-id"]): ACCEPTED if parse in preferred else REJECTED
            for row in tables["parse"]
            if (parse := str(row["parse-id"])) in judged
        }
        identifiers = _identifiers(tables)
        self.verdicts = [by_item.get(identifiers.get(each, "")) for each in self._keys]

    def _with_items(self, tables: _TableRows) -> dict[_ItemKey, str]:
        """Adds the suite's new items, each with its own `i-id` if that is free. Gives all ids."""
        identifiers = _identifiers(tables)
        taken = set(identifiers.values())
        wished = {item.identifier for item in self._items}
        spare = (each for each in map(str, count(1)) if each not in taken and each not in wished)
        for item, own in zip(self._items, self._keys, strict=True):
            if own not in identifiers:
                identifiers[own] = next(spare) if item.identifier in taken else item.identifier
                taken.add(identifiers[own])
                tables["item"].append(profile.item_row(item) | {"i-id": identifiers[own]})
        return identifiers

    def _write(self, tables: _TableRows) -> None:
        folder, draft = self._folder, profile.draft_beside(self._folder)
        run = {"end": profile.now(), "items": len(tables["parse"]), "status": "complete"}
        tables["run"] = [{**row, **run} for row in tables["run"]]
        own = {name for table in _TABLES for name in (table, f"{table}.gz")}
        try:
            if folder.exists():  # with whatever else the user keeps there
                shutil.copytree(folder, draft, True, lambda at, _: own if at == str(folder) else ())
                draft.chmod(stat.S_IMODE(draft.stat().st_mode) | stat.S_IRWXU)
            if not (draft / "relations").exists():
                draft.mkdir(exist_ok=True)
                profile.start_profile(draft, _TABLES, self._grammar)
            for table, rows in tables.items():
                text = "".join(profile.row_line(table, row) for row in rows)
                with (draft / table).open("wb") as file:
                    file.write(text.encode(errors="backslashreplace"))
                    file.flush()
                    os.fsync(file.fileno())  # a verdict cannot be computed again
            profile.move_into_place(draft, folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _keys(sentences: Iterable[str]) -> list[_ItemKey]:
    seen: Counter[str] = Counter()
    keys = []
    for sentence in map(key, sentences):
        keys.append((sentence, seen[sentence]))
        seen[sentence] += 1
    return keys


def _identifiers(tables: _TableRows) -> dict[_ItemKey, str]:
    keys = _keys(str(row["i-input"]) for row in tables["item"])
    return {own: str(row["i-id"]) for own, row in zip(keys, tables["item"], strict=True)}


def _put_verdict(tables: _TableRows, outcome: Outcome) -> None:
    """Replaces the rows of an item's earlier verdict, if it has one."""
    old = {row["parse-id"] for row in tables["parse"] if row["i-id"] == outcome.identifier}
    for table in _OF_A_VERDICT:
        tables[table] = [row for row in tables[table] if row["parse-id"] not in old]
    taken = {row["parse-id"] for table in _OF_A_VERDICT for row in tables[table]}
    number = next(each for each in count(1) if str(each) not in taken)
    rows = profile.parse_rows(number, outcome)
    version = {"parse-id": number, "t-version": 1}
    tables["parse"] += rows["parse"]
    tables["result"] += rows["result"]
    tables["tree"].append({**version, "t-active": len(outcome.results), "t-end": profile.now()})
    tables["preference"] += [{**version, "result-id": row["result-id"]} for row in rows["result"]]


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Makes other savers in this folder wait, where the system can lock one."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
