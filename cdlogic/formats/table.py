"""Rows as CSV that a spreadsheet shows as they are."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from cdlogic.formats.saving import save

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def dumps(rows: Iterable[Mapping[str, object]], columns: Sequence[str]) -> str:
    """CSV with a header row. A text that could be taken for a formula gets a leading apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue()


def dump(
    rows: Iterable[Mapping[str, object]], columns: Sequence[str], path: str | os.PathLike[str]
) -> None:
    """Writes CSV with a byte-order mark, without which Excel does not take it for UTF-8."""
    save(path, dumps(rows, columns).encode("utf-8-sig", "backslashreplace"))


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    # Decimal has no limit on the digits it prints, as int has.
    return Decimal(value) if isinstance(value, int) else value
