"""Writes a run as an [incr tsdb()] profile: the tables item, run, parse and result."""

import os
import platform
import re
import shutil
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from delphin import tsdb

from cdlogic.analysis.items import Item, Outcome
from cdlogic.errors import InputError
from cdlogic.version import VERSION

# The standard fields. A name is an integer's, unless it ends in $ (a string) or % (a date).
_TABLES = {
    "item": """i-id i-origin$ i-register$ i-format$ i-difficulty i-category$ i-input$ i-tokens$
        i-gloss$ i-translation$ i-wf i-length i-comment$ i-author$ i-date%""",
    "run": """run-id run-comment$ platform$ protocol tsdb$ application$ environment$ grammar$ avms
        sorts templates lexicon lrules rules user$ host$ os$ start% end% items status$""",
    "parse": """parse-id run-id i-id ninputs p-input$ ntokens p-tokens$ readings first total tcpu
        tgc treal words l-stasks p-ctasks p-ftasks p-etasks p-stasks aedges pedges raedges rpedges
        tedges eedges ledges sedges redges unifications copies conses symbols others gcs i-load
        a-load date% error$ comment$""",
    "result": """parse-id result-id time r-ctasks r-ftasks r-etasks r-stasks size r-aedges r-pedges
        derivation$ surface$ tree$ mrs$ flags$""",
}
_KEYS = ("i-id", "run-id", "parse-id")
_SCHEMA = {
    table: [
        tsdb.Field(
            name.rstrip("$%"),
            {"$": ":string", "%": ":date"}.get(name[-1], ":integer"),
            [":key"] if name in _KEYS else None,
        )
        for name in names.split()
    ]
    for table, names in _TABLES.items()
}


def check_destination(output: Path, suite: Path, force: bool) -> Path:
    """The folder to write, if that would destroy nothing but, with `force`, another profile."""
    try:
        folder = output.resolve()
        if any(path.resolve().is_relative_to(folder) for path in (suite, suite / "gold")):
            raise InputError(f"{output} is, or holds, the suite", hint="Write to another folder.")
        if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
            return folder
        if not _holds_only_a_profile(folder):
            hint = "Name a new folder. Not even --force replaces anything but a profile."
            raise InputError(f"{output} exists, and is not just a profile", hint=hint)
    except OSError as error:
        raise _unwritable(output, error) from None
    if not force:
        raise InputError(f"the profile {output} exists", hint="Replace it with --force.")
    return folder


def _holds_only_a_profile(folder: Path) -> bool:
    if not (folder / "relations").is_file():
        return False
    relations = (folder / "relations").read_text(encoding="latin-1")
    tables = {"relations", *re.findall(r"^(\S+):", relations, re.MULTILINE)}
    return all(
        file.is_file() and file.name.removesuffix(".gz") in tables for file in folder.iterdir()
    )


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"cannot write {folder}: {error.strerror}", hint="Write to another folder.")


class ProfileWriter:
    """Rows go to a draft beside the folder as they come, and `close` puts that in its place."""

    def __init__(self, folder: Path, items: Sequence[Item], grammar_name: str) -> None:
        self._folder = folder
        self._draft = folder.with_name(f"{folder.name}.{os.urandom(4).hex()}.draft")
        self._total = len(items)
        self._parses = 0
        self._run: dict[str, object] = {
            "run-id": 1,
            "platform": f"Python {platform.python_version()}",
            "application": f"cdlogic {VERSION}",
            "grammar": grammar_name,
            "os": platform.system(),
            "start": _now(),
        }
        try:
            self._draft.mkdir(parents=True)
            tsdb.write_schema(self._draft, _SCHEMA)
            for table in _SCHEMA:
                (self._draft / table).touch()
            self._append("item", [_item_row(item) for item in items])
            self._append("run", [self._run])
        except OSError as error:
            shutil.rmtree(self._draft, ignore_errors=True)
            raise _unwritable(folder, error) from None

    def add(self, outcome: Outcome) -> None:
        number = self._parses + 1
        results = [
            {"parse-id": number, "result-id": rank, "derivation": derivation, "mrs": mrs}
            for rank, (derivation, mrs) in enumerate(outcome.results)
        ]
        parse = {
            "parse-id": number,
            "run-id": 1,
            "i-id": outcome.identifier,
            # Decimal has no limit on the digits it prints, as int has.
            "readings": -1 if outcome.readings is None else Decimal(outcome.readings),
            "total": round(1000 * outcome.seconds),
            "treal": round(1000 * outcome.seconds),
            "date": _now(),
            "error": outcome.error.message if outcome.error else "",
        }
        sizes = {table: (self._draft / table).stat().st_size for table in ("result", "parse")}
        try:
            self._append("result", results)
            self._append("parse", [parse])
        except BaseException:  # a full disk or an interrupt must not leave half a row
            for table, size in sizes.items():
                os.truncate(self._draft / table, size)
            raise
        self._parses = number

    def close(self) -> None:
        if self._total and not self._parses:  # a run that never began replaces nothing
            shutil.rmtree(self._draft)
            return
        status = "complete" if self._parses == self._total else "interrupted"
        (self._draft / "run").write_bytes(b"")
        self._append("run", [self._run | {"end": _now(), "items": self._parses, "status": status}])
        replaced = self._draft.with_suffix(".replaced")
        if self._folder.exists():
            self._folder.rename(replaced)
        self._draft.rename(self._folder)
        shutil.rmtree(replaced, ignore_errors=True)

    def _append(self, table: str, rows: Sequence[Mapping[str, object]]) -> None:
        path, fields = self._draft / table, _SCHEMA[table]
        with path.open("a", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            for row in rows:
                cells = [row.get(f.name, -1 if f.datatype == ":integer" else "") for f in fields]
                file.write(tsdb.join(cells) + "\n")


def _item_row(item: Item) -> Mapping[str, object]:
    known = {
        "i-id": item.identifier,
        "i-input": item.input,
        "i-wf": 2 if item.well_formed is None else int(item.well_formed),
        "i-length": len(item.input.split()),
    }
    return known | dict(item.columns)


def _now() -> str:
    text: str = tsdb.format(":date", datetime.now())
    return text
