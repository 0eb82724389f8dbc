"""Test suites: text files with one sentence a line, and [incr tsdb()] profiles."""

import gzip
import re
import zlib
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import attrs

from cdlogic.analysis.items import Item, Record
from cdlogic.errors import InputError, Location
from cdlogic.source import Source

# A colon with a digit on each side belongs to the sentence: `10:30 is late`.
_COUNTED = re.compile(r"([0-9]+)(?:\s+:|:(?![0-9]))\s*(.*)")
_INTEGER = re.compile(r"\s*[-+]?[0-9]+\s*")
_SCHEMA_LINE = re.compile(r"^[^\S\n]*+([^\s#][^\n#]*)", re.M)
_KEYS = ("i-id", "parse-id")
_DAMAGED = "The profile is damaged: restore it, or write it again with `delphin mkprof`."


class Cell(str):
    """A field of a table that is read only later, and so remembers where it stands."""

    __slots__ = ("column", "file", "line")
    file: str
    line: int
    column: int

    @property
    def location(self) -> Location:
        return Location(self.file, self.line, self.column, " " * (self.column - 1) + self)


def load(path: str | Path, *, mrs: bool = False) -> list[Item]:
    """The items of a text file, of a profile's folder, or of a folder with a profile `gold`.

    With `mrs`, a profile's results are read too.
    """
    if not Path(path).is_dir():
        items = _read_lines(Source.read(path))
        if not items:
            hint = "Write one a line, as `2: sentence`, `*sentence` or `sentence`."
            raise InputError(f"the suite {path} has no sentences", hint=hint)
        return items
    return _Profile(profile_folder(path)).items(mrs)


def profile_folder(path: str | Path) -> Path:
    for folder in (Path(path), Path(path, "gold")):
        if (folder / "relations").is_file():
            return folder
    raise InputError(
        f"{path} is not an [incr tsdb()] profile: it has no file named relations",
        hint="Give the folder that holds `relations` and `item`, or a text file of sentences.",
    )


def loads(text: str, name: str = "<text>") -> list[Item]:
    """The items of `count: sentence`, `*sentence` and plain lines."""
    return _read_lines(Source(name, text))


def _read_lines(source: Source) -> list[Item]:
    items = []
    for number, written in enumerate(source.text.split("\n"), 1):
        line = written.strip()
        if counted := _COUNTED.match(line):
            items.append(_counted(counted[2], _integer(counted[1]), str(number)))
        elif line.startswith("*"):
            items.append(_counted(line[1:].lstrip(), 0, str(number)))
        elif line and not line.startswith("#"):
            items.append(Item(line, None, True, str(number)))
    return items


def _counted(sentence: str, readings: int, identifier: str) -> Item:
    return Item(sentence, readings, readings > 0, identifier)


def _integer(digits: str) -> int:
    return int(Decimal(digits))  # int() alone refuses more than a few thousand digits


class _Profile:
    """PyDelphin finds and splits the tables; they are decoded here, as every other file is."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._relations = Source.read(folder / "relations")
        self._columns = _read_columns(self._relations)

    def items(self, mrs: bool) -> list[Item]:
        records = self._records(mrs)
        if not self._has("item", "i-id", "i-input"):
            raise self._relations.error(0, "there is no table item with i-id and i-input", _DAMAGED)
        items = []
        for row, place in self._rows("item", required=True):
            sentence, identifier = row["i-input"], row["i-id"]
            if not sentence.strip():  # a blank line of the text that the profile was made from
                continue
            mark, record = _number(row, "i-wf", place), records.get(identifier)
            if record and record.readings is not None:
                item = _counted(sentence, record.readings, identifier)
            elif mark == 0:
                item = _counted(sentence, 0, identifier)
            else:
                item = Item(sentence, None, True if mark == 1 else None, identifier)
            well_formed = bool(mark) if mark in (0, 1) else None
            items.append(attrs.evolve(item, well_formed=well_formed, record=record, columns=row))
        return items

    def _records(self, mrs: bool) -> dict[str, Record]:
        """By item, the last parse that has a count, or else one that has none."""
        results: dict[str, list[str]] = {}
        if mrs and self._has("result", "parse-id", "mrs"):
            before = self._columns["result"].index("mrs")
            for row, place in self._rows("result", required=False):
                cell = Cell(row["mrs"].strip())
                cell.file, cell.line = place.file, place.line
                cell.column = len(place.text) - len(place.text.split("@", before)[-1]) + 1
                results.setdefault(row["parse-id"], []).append(cell)
        records = {}
        if self._has("parse", "i-id", "readings"):
            for row, place in self._rows("parse", required=False):
                count = _number(row, "readings", place)
                if count is not None and count >= 0:
                    found = results.get(row.get("parse-id", ""), [])
                    is_whole = len(found) == count and all(found)
                    records[row["i-id"]] = Record(count, tuple(found) if is_whole else ())
                else:
                    records.setdefault(row["i-id"], Record(None))
        return records

    def _has(self, table: str, *columns: str) -> bool:
        return set(columns) <= set(self._columns.get(table, ()))

    def _rows(self, table: str, required: bool) -> Iterator[tuple[dict[str, str], Location]]:
        from delphin import tsdb

        try:
            source = _read_table(tsdb.get_path(self._folder, table))
        except tsdb.TSDBError:
            if required:
                message = f"the profile {self._folder} has no file named {table} or {table}.gz"
                raise InputError(message, hint=_DAMAGED) from None
            return
        columns = self._columns[table]
        for number, line in enumerate(source.text.split("\n"), 1):
            if not line.strip():
                continue
            place = Location(source.name, number, 1, line)
            try:
                cells = [cell or "" for cell in tsdb.split(line)]
            except tsdb.TSDBError as error:
                raise InputError(str(error), place, r"Write a backslash as \\.") from None
            if len(cells) != len(columns):
                message = f"this row has {len(cells)} fields, but relations lists {len(columns)}"
                raise InputError(message, place, rf"An @ inside a field is written \s. {_DAMAGED}")
            row = dict(zip(columns, cells, strict=True))
            yield row | {key: row[key].strip() for key in _KEYS if key in row}, place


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
    return _integer(cell)
