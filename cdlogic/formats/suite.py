"""Test suites: text files of sentences or of glossed examples, and [incr tsdb()] profiles."""

import re
from pathlib import Path

from cdlogic.analysis.items import SuiteItem
from cdlogic.errors import InputError
from cdlogic.formats import glossed
from cdlogic.formats.tsdb import ProfileTables, integer
from cdlogic.source import Source

# A colon with a digit on each side belongs to the sentence: `10:30 is late`.
_COUNTED = re.compile(r"([0-9]+)(?:\s+:|:(?![0-9]))\s*(.*)")


def load(path: str | Path, *, mrs: bool = False) -> list[SuiteItem]:
    """The items of a text file, of a profile's folder, or of a folder with a profile `gold`.

    With `mrs`, a profile's results are read too.
    """
    if not Path(path).is_dir():
        folder = Path(path).parent
        if Path(path).name in ("item", "item.gz", "relations") and (folder / "relations").is_file():
            hint = f"Give the profile's folder: {folder}"
            raise InputError(f"{path} is only a part of an [incr tsdb()] profile", hint=hint)
        items = _read_lines(Source.read(path))
        if not items:
            hint = "Write one a line, as `2: sentence`, `*sentence` or `sentence`."
            raise InputError(f"the suite {path} has no sentences", hint=hint)
        return items
    return ProfileTables(profile_folder(path)).items(mrs)


def profile_folder(path: str | Path) -> Path:
    """The folder with a profile's tables: `path` itself, or its `gold`."""
    for folder in (Path(path), Path(path, "gold")):
        if (folder / "relations").is_file():
            return folder
    raise InputError(
        f"{path} is not an [incr tsdb()] profile: it has no file named relations",
        hint="Give the folder that holds `relations` and `item`, or a text file of sentences.",
    )


def loads(text: str, name: str = "<text>") -> list[SuiteItem]:
    """The items of `count: sentence`, `*sentence` and plain lines, or of glossed examples."""
    return _read_lines(Source(name, text))


def _read_lines(source: Source) -> list[SuiteItem]:
    if glossed.is_glossed(source):
        return glossed.items(source)
    items = []
    for number, written in enumerate(source.text.split("\n"), 1):
        line = written.strip()
        if counted := _COUNTED.match(line):
            items.append(SuiteItem.counted(counted[2], integer(counted[1]), str(number)))
        elif line.startswith("*"):
            items.append(SuiteItem.counted(line[1:].lstrip(), 0, str(number)))
        elif line and not line.startswith(("#", ";")):
            items.append(SuiteItem(line, None, True, str(number)))
    return items
