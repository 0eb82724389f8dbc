"""Rows as CSV that a spreadsheet shows as they are."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from cdlogic.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def dumps(rows: Iterable[Mapping[str, object]], columns: Sequence[str]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue()


def dump(
    rows: Iterable[Mapping[str, object]], columns: Sequence[str], path: str | os.PathLike[str]
) -> None:
    """With a byte-order mark, without which Excel does not take it for UTF-8."""
    target = Path(path)
    draft = target.parent / f".{target.name}.{os.urandom(4).hex()}"
    try:
        draft.write_bytes(dumps(rows, columns).encode("utf-8-sig", "backslashreplace"))
        draft.replace(target)
    except OSError as error:
        hint = "Name a file in a folder that exists and can be written."
        raise InputError(f"cannot write {path}: {error.strerror}", hint=hint) from None
    finally:
        if draft.parent.is_dir():
            draft.unlink(missing_ok=True)


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    # Decimal has no limit on the digits it prints, as int has.
    return Decimal(value) if isinstance(value, int) else value
