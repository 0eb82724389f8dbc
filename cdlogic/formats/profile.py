"""Writes a run as an [incr tsdb()] profile: the tables item, run, parse, result and score.

For a TDL grammar it adds the `digests` of its definitions.
"""

import os
import platform
import re
import shutil
import stat
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from delphin import tsdb

from cdlogic.analysis.items import Outcome, SuiteItem
from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import digests
from cdlogic.formats.saving import exchange, keep_permissions, replace
from cdlogic.grammar.grammar import CompiledGrammar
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
    "score": "parse-id result-id score-start score-end score-id learner$ rank score$",
    "tree": "parse-id t-version t-active t-confidence t-author$ t-start% t-end% t-comment$",
    "decision": "parse-id t-version d-state d-type d-key$ d-value$ d-start d-end d-date%",
    "preference": "parse-id t-version result-id",
}
_OF_A_RUN = ("item", "run", "parse", "result", "score")
_KEYS = ("i-id", "run-id", "parse-id")
SCHEMA = {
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
        raise unwritable(output, error) from None
    if not force:
        raise InputError(f"the profile {output} exists", hint="Replace it with --force.")
    return folder


def _holds_only_a_profile(folder: Path) -> bool:
    if not (folder / "relations").is_file():
        return False
    relations = (folder / "relations").read_text(encoding="latin-1")
    tables = {"relations", digests.FILE_NAME, *re.findall(r"^(\S+):", relations, re.MULTILINE)}
    return all(
        file.is_file() and file.name.removesuffix(".gz") in tables for file in folder.iterdir()
    )


def unwritable(folder: Path, error: OSError) -> InputError:
    """The error for a profile that the system would not let us write."""
    return InputError(f"cannot write {folder}: {error.strerror}", hint="Write to another folder.")


class ProfileWriter:
    """Writes the profile of one run over a suite.

    Rows go to a draft beside the folder as they come, and `close` puts that in its place.

    A profile that is there already gives way only to a whole run.
    """

    def __init__(self, folder: Path, items: Sequence[SuiteItem], grammar: CompiledGrammar) -> None:
        self._folder = folder
        self._draft = draft_beside(folder)
        self._total = len(items)
        self._parses = 0
        self._run = run_row(grammar) | {"status": "interrupted"}  # which is what a kill leaves
        try:
            self._draft.mkdir(parents=True)
            keep_permissions(folder, self._draft, stat.S_IRWXU)
            start_profile(self._draft, _OF_A_RUN, grammar)
            self._append("item", [item_row(item) for item in items])
            self._append("run", [self._run])
        except OSError as error:
            shutil.rmtree(self._draft, ignore_errors=True)
            raise unwritable(folder, error) from None

    def add(self, outcome: Outcome) -> None:
        """Writes an item's rows in `parse`, `result` and `score`: all of them, or none."""
        rows = parse_rows(self._parses + 1, outcome)
        sizes = {table: (self._draft / table).stat().st_size for table in rows}
        try:
            for table, own in rows.items():
                self._append(table, own)
        except BaseException as error:  # a full disk or an interrupt must not leave half a row
            for table, size in sizes.items():
                os.truncate(self._draft / table, size)
            if isinstance(error, OSError):
                raise unwritable(self._folder, error) from None
            raise
        self._parses += 1

    def close(self) -> None:
        """Marks the run as complete or interrupted, and moves the draft into place if it may."""
        if self._total and not self._parses:  # a run that never began replaces nothing
            shutil.rmtree(self._draft)
            return
        try:
            self._finish()
        except OSError as error:
            hint = f"What the run wrote is in {self._draft}."
            raise InputError(f"cannot write {self._folder}: {error.strerror}", hint=hint) from None

    def _finish(self) -> None:
        folder, is_whole = self._folder, self._parses == self._total
        status = "complete" if is_whole else "interrupted"
        run = self._run | {"end": now(), "items": self._parses, "status": status}
        replace(self._draft / "run", [row_line("run", run).encode(errors="backslashreplace")])
        is_vacant = not (folder.exists() and any(folder.iterdir()))
        if is_vacant or (is_whole and _holds_only_a_profile(folder)):
            move_into_place(self._draft, folder)
        elif is_whole:
            hint = f"What the run wrote is in {self._draft}."
            raise InputError(f"{folder} has come to hold more than a profile", hint=hint)
        else:
            message = f"the run stopped after {self._parses} of {self._total} items"
            hint = f"Those items are in {self._draft}, which you may delete."
            warnings.warn(
                CdlogicWarning(f"{message}, so {folder} is kept", hint=hint), stacklevel=1
            )

    def _append(self, table: str, rows: Sequence[Mapping[str, object]]) -> None:
        path = self._draft / table
        with path.open("a", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            file.writelines(row_line(table, row) for row in rows)


def draft_beside(folder: Path) -> Path:
    """A new name for the folder in which a profile is made before it takes its place."""
    return folder.with_name(f"{folder.name}.{os.urandom(4).hex()}.draft")


def move_into_place(draft: Path, folder: Path) -> None:
    """Makes a draft the profile, at once and with the permissions of the one that it replaces."""
    if not folder.exists():
        draft.rename(folder)
        return
    for file in draft.iterdir():
        for name in (f"{file.name}.gz", file.name):
            keep_permissions(folder / name, file)
    keep_permissions(folder, draft)
    old = exchange(draft, folder)
    with suppress(OSError):
        old.chmod(stat.S_IRWXU)
    shutil.rmtree(old, ignore_errors=True)


def start_profile(folder: Path, tables: Sequence[str], grammar: CompiledGrammar) -> None:
    """Writes `relations`, these tables with no rows, and the digests of a TDL grammar."""
    tsdb.write_schema(folder, {table: SCHEMA[table] for table in tables})
    for table in tables:
        (folder / table).touch()
    if grammar.lexicon:
        (folder / digests.FILE_NAME).write_text(digests.dumps(grammar.sources))


def run_row(grammar: CompiledGrammar) -> dict[str, object]:
    """The row in `run` of a run that starts now."""
    return {
        "run-id": 1,
        "platform": f"Python {platform.python_version()}",
        "application": f"cdlogic {VERSION}",
        "grammar": grammar.sources[0].name,
        "os": platform.system(),
        "start": now(),
    }


def parse_rows(number: int, outcome: Outcome) -> dict[str, Sequence[Mapping[str, object]]]:
    """An item's rows by table, with this `parse-id`. They should be written in this order."""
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
        "date": now(),
        "error": outcome.error.message if outcome.error else "",
    }
    scores = [
        {"parse-id": number, "result-id": n, "score-id": 1, "rank": n + 1, "score": f"{score:.12g}"}
        for n, score in enumerate(outcome.scores)
    ]
    return {"result": results, "score": scores, "parse": [parse]}


def row_line(table: str, row: Mapping[str, object]) -> str:
    """A row as a line of its table. A field that it lacks is -1 or empty."""
    cells = [row.get(f.name, -1 if f.datatype == ":integer" else "") for f in SCHEMA[table]]
    return f"{tsdb.join(cells)}\n"


def item_row(item: SuiteItem) -> dict[str, object]:
    """A suite's item as a row of `item`."""
    known = {
        "i-id": item.identifier,
        "i-input": item.input,
        "i-wf": 2 if item.well_formed is None else int(item.well_formed),
        "i-length": len(item.input.split()),
    }
    return known | dict(item.columns)


def now() -> str:
    """The present time, as a profile writes dates."""
    text: str = tsdb.format(":date", datetime.now())
    return text
