"""Reads a suite, and pairs each item with what an earlier run made of it."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from cdlogic.analysis.items import Record, SuiteItem
from cdlogic.errors import InputError
from cdlogic.formats.suite import load, loads, profile_folder

Suite: TypeAlias = str | os.PathLike[str] | Iterable[str]
"""A text file, its lines, or the folder of an [incr tsdb()] profile."""


class Trial(NamedTuple):
    """An item to be checked, with its record in the run that `--since` names, if that has one."""

    item: SuiteItem
    earlier: Record | None = None

    @property
    def chosen(self) -> Sequence[str]:
        """In a treebank, the derivations that its annotator preferred."""
        record = self.item.record
        return [each.derivation for each in record.chosen if each.derivation] if record else []

    @property
    def derivations(self) -> Sequence[str]:
        """Of the readings that it should still have: the earlier run's, or else the suite's."""
        if self.earlier and self.earlier.derivations:
            return self.earlier.derivations
        record = self.item.record
        return self.chosen or (record.derivations if record else ())


def read_trials(
    suite: Suite, since: str | os.PathLike[str] | None = None, mrs: bool = True
) -> list[Trial]:
    """The items of a file, a profile or some lines. With `mrs`, a profile's results are read too.

    An earlier run is matched by sentence, since the lines of a text file shift.
    """
    if isinstance(suite, str | os.PathLike):
        items = load(Path(suite), mrs=mrs)
    else:
        is_lines = isinstance(suite, Iterable) and not isinstance(suite, bytes)
        items = loads("\n".join(map(_line, suite if is_lines else [suite])))
    before = [] if since is None else load(profile_folder(Path(since)), mrs=mrs)
    records = {item.input: item.record for item in before if item.record}
    return [Trial(item, records.get(item.input)) for item in items]


def _line(given: object) -> str:
    if not isinstance(given, str):
        hint = "Write each as `2: sentence`, `*sentence` or `sentence`."
        raise InputError(f"expected lines as strings, but got {type(given).__name__}", hint=hint)
    return given.strip()
