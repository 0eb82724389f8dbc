"""Reads the tables of an [incr tsdb()] profile: a skeleton, a run or a treebank."""

import gzip
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import attrs

from cdlogic.analysis.items import Record, Result, SuiteItem
from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.source import Source

_INTEGER = re.compile(r"\s*[-+]?[0-9]+\s*")
_SCHEMA_LINE = re.compile(r"^[^\S\n]*+([^\s#][^\n#]*)", re.M)
_KEYS = ("i-id", "parse-id", "result-id")
_ESCAPE = re.compile(r"\\(.?)")
_ESCAPED = {"s": "@", "n": "\n", "\\": "\\"}
_UNFINISHED = ("interrupt", "incomplete", "abort", "error")
_DAMAGED = "The profile is damaged: restore it, or write it again with `delphin mkprof`."


class LocatedField(str):
    """A field of a table that is read only later, and so remembers where it stands."""

    __slots__ = ("column", "file", "line")
    file: str
    line: int
    column: int

    @property
    def location(self) -> Location:
        return Location(self.file, self.line, self.column, " " * (self.column - 1) + self)


def integer(digits: str) -> int:
    """The integer that these digits spell, however many they are."""
    return int(Decimal(digits))  # int() alone refuses more than a few thousand digits


class ProfileTables:
    """The tables in a profile's folder. PyDelphin finds them, and they are decoded here.

    `columns` has the names of each table's fields.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._relations = Source.read(folder / "relations")
        self.columns = _read_columns(self._relations)

    def items(self, mrs: bool) -> list[SuiteItem]:
        """The items, with what a run or a treebank recorded of each; with `mrs`, MRSs too."""
        if not self._has("item", "i-id", "i-input"):
            raise self._relations.error(0, "there is no table item with i-id and i-input", _DAMAGED)
        records, is_thinned = self._records(mrs)
        items = []
        for row, place in self._rows("item", required=True):
            sentence, identifier = row["i-input"], row["i-id"]
            if not sentence.strip():  # a blank line of the text that the profile was made from
                continue
            mark, record = _number(row, "i-wf", place), records.get(identifier)
            if record and is_thinned:  # its count is of the trees that were kept
                item = SuiteItem(sentence, None, True if record.chosen else None, identifier)
            elif record and record.readings is not None:
                item = SuiteItem.counted(sentence, record.readings, identifier)
            elif mark == 0:
                item = SuiteItem.counted(sentence, 0, identifier)
            else:
                item = SuiteItem(sentence, None, True if mark == 1 else None, identifier)
            well_formed = bool(mark) if mark in (0, 1) else None
            items.append(attrs.evolve(item, well_formed=well_formed, record=record, columns=row))
        self._warn_if_interrupted(items)
        return items

    def table(self, name: str) -> Iterator[dict[str, str]]:
        """The rows of a table that `columns` has, by field. Its file must be there."""
        return (row for row, _ in self._rows(name, required=True))

    def _records(self, mrs: bool) -> tuple[dict[str, Record], bool]:
        """By item, the last parse that has a count, or else one that has none.

        And whether this is a *thinned* treebank, which keeps no result but those that were chosen.
        """
        preferred = self._preferred()
        results: dict[str, list[Result]] = {}
        chosen: dict[str, list[Result]] = {}
        is_thinned = bool(preferred)
        for row, place in self._results(is_needed=mrs or bool(preferred)):
            parse, text = row["parse-id"], self._cell(row, "mrs", place) if mrs else ""
            result = Result(self._cell(row, "derivation", place), text)
            results.setdefault(parse, []).append(result)
            if row.get("result-id") in preferred.get(parse, ()):
                chosen.setdefault(parse, []).append(result)
            else:
                is_thinned = False
        is_thinned = is_thinned and bool(chosen)
        if lost := preferred.keys() - chosen.keys():
            message = f"{self._folder} lacks the preferred tree of {len(lost)} of its items"
            hint = "Those are checked against no tree. Restore its table `result`."
            warnings.warn(CdlogicWarning(message, hint=hint), stacklevel=1)
        records = {}
        if self._has("parse", "i-id", "readings"):
            for row, place in self._rows("parse", required=False):
                count, parse = _number(row, "readings", place), row.get("parse-id", "")
                trees = tuple(chosen.get(parse, ()))
                stored = results.get(parse, [])
                derivations = tuple(each.derivation for each in stored if each.derivation)
                if count is not None and count >= 0:
                    found = tuple(each.mrs for each in stored)
                    is_whole = len(found) == count and all(found) and not is_thinned
                    record = Record(count, found if is_whole else (), trees, derivations)
                    records[row["i-id"]] = record
                else:
                    records.setdefault(row["i-id"], Record(None, (), trees, derivations))
        return records, is_thinned

    def _results(self, is_needed: bool) -> Iterator[tuple[dict[str, str], Location]]:
        """The rows of `result`. If they would only explain a loss, damage just ends them."""
        with suppress(*() if is_needed else (InputError,)):
            if self._has("result", "parse-id"):
                yield from self._rows("result", required=False)

    def _preferred(self) -> dict[str, set[str]]:
        """By parse, the results that its latest annotation chose. That may have rejected all."""
        if not self._has("preference", "parse-id", "result-id"):
            return {}
        rows = [
            (row["parse-id"], _number(row, "t-version", place) or 0, row.get("result-id"))
            for table in ("preference", "tree")
            if self._has(table, "parse-id")
            for row, place in self._rows(table, required=False)
        ]
        latest = dict(sorted((parse, version) for parse, version, _ in rows))
        preferred: dict[str, set[str]] = {}
        for parse, version, result in rows:
            if result and version == latest[parse]:
                preferred.setdefault(parse, set()).add(result)
        return preferred

    def _warn_if_interrupted(self, items: list[SuiteItem]) -> None:
        with suppress(InputError):  # nothing else needs this table
            for row, place in self._rows("run", required=False) if self._has("run") else ():
                status = row.get("status", "").strip().lower()
                # The first release gave its runs a status only at their end.
                is_killed = not status and row.get("application", "").startswith("cdlogic ")
                if is_killed or status.lstrip(":").startswith(_UNFINISHED):
                    lacking = sum(item.record is None for item in items)
                    message = (
                        f"the run in {self._folder} was interrupted, "
                        f"and has no result for {lacking} of its {len(items)} items"
                    )
                    hint = "Those are checked against no count and no MRS. Make the profile again."
                    warnings.warn(CdlogicWarning(message, place, hint), stacklevel=1)
                    return

    def _has(self, table: str, *columns: str) -> bool:
        return table in self.columns and set(columns) <= set(self.columns[table])

    def _cell(self, row: dict[str, str], column: str, place: Location) -> str:
        """A field of the table `result`."""
        if column not in row:
            return ""
        before = self.columns["result"].index(column)
        cell = LocatedField(row[column].strip())
        cell.file, cell.line = place.file, place.line
        cell.column = len(place.text) - len(place.text.split("@", before)[-1]) + 1
        return cell

    def _rows(self, table: str, required: bool) -> Iterator[tuple[dict[str, str], Location]]:
        from delphin import tsdb

        try:
            source = _read_table(tsdb.get_path(self._folder, table))
        except tsdb.TSDBError:
            if required:
                message = f"the profile {self._folder} has no file named {table} or {table}.gz"
                raise InputError(message, hint=_DAMAGED) from None
            return
        columns = self.columns[table]
        for number, line in enumerate(source.text.split("\n"), 1):
            if not line.strip():
                continue
            place, cells = Location(source.name, number, 1, line), line.split("@")
            if len(cells) != len(columns):
                message = f"this row has {len(cells)} fields, but relations lists {len(columns)}"
                raise InputError(message, place, rf"An @ inside a field is written \s. {_DAMAGED}")
            row = dict(zip(columns, cells, strict=True))
            if "\\" in line:
                _check_escapes(row.get("i-input", ""), place)
                row = {name: _ESCAPE.sub(_unescaped, cell) for name, cell in row.items()}
            yield row | {key: row[key].strip() for key in _KEYS if key in row}, place


def _unescaped(escape: re.Match[str]) -> str:
    """A stray backslash stands for itself."""
    return _ESCAPED.get(escape[1], escape[0])


def _check_escapes(sentence: str, place: Location) -> None:
    """Here it would be a guess at what is to be parsed."""
    for escape in _ESCAPE.finditer(sentence):
        if escape[1] not in _ESCAPED:
            message = f"invalid escape sequence in i-input: {escape[0]}"
            raise InputError(message, place, r"Write a backslash as \\.")


def _read_columns(relations: Source) -> dict[str, list[str]]:
    """Each table's fields. PyDelphin reads them only from UTF-8, and gives a fault no place."""
    tables: dict[str, list[str]] = {}
    fields = None
    for line in _SCHEMA_LINE.finditer(relations.text):
        name, *types = line[1].split()
        if name.endswith(":") and not types and name[:-1] not in tables:
            fields = tables[name[:-1]] = []
        elif fields is not None and types and types[0].startswith(":"):
            fields.append(name)
        else:
            message = "this is not a list of tables, each given once, and their typed fields"
            raise relations.error(line.start(1), message, _DAMAGED)
    return tables


def _read_table(path: Path) -> Source:
    data = Source.read(path).data
    if path.suffix == ".gz":
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"cannot unpack {path}: {error}", hint=_DAMAGED) from None
    # A profile made from a Windows text file keeps a carriage return inside each row, which
    # must not end the row. In UTF-16, which has zero bytes, that byte may be half of a letter.
    if b"\n" in data and b"\0" not in data:
        data = data.replace(b"\r", b"")
    return Source(str(path), data)


def _number(row: dict[str, str], column: str, place: Location) -> int | None:
    cell = row.get(column, "")
    if not cell.strip():
        return None
    if not _INTEGER.fullmatch(cell):
        raise InputError(f"{column} is {cell!r}, which is not an integer", place, _DAMAGED)
    return integer(cell)
