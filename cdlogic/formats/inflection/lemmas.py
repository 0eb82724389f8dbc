"""The files of an inflection run: the lemmas that it reads, and the DELAF that it writes."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from cdlogic.errors import InputError, Location
from cdlogic.formats.inflection.library import shipped
from cdlogic.source import Source, normalize

Lemmas = str | os.PathLike[str] | Iterable[str]
"""A DELAS or DELAC: its file, its text, its lines, or the name of a shipped one."""


def _file_of(lemmas: Lemmas) -> Path | None:
    """Every entry has a comma, so a string without one is the name of a file."""
    if isinstance(lemmas, str):
        return None if "," in lemmas or "\n" in lemmas or not lemmas else shipped(lemmas, ".dic")
    return Path(lemmas) if isinstance(lemmas, os.PathLike) else None


def entry_lines(lemmas: Lemmas) -> Iterator[Location]:
    """Each line that is neither blank nor a comment, with its place. A file is read at once."""
    if isinstance(lemmas, str | os.PathLike) and (file := _file_of(lemmas)):
        source = Source.read(file)
        name, lines = source.name, iter(source.text.split("\n"))
    else:
        name = str(getattr(lemmas, "name", "<text>"))
        given = [str(lemmas)] if isinstance(lemmas, str | os.PathLike) else lemmas
        texts = (normalize(text.removeprefix("\ufeff").rstrip("\r\n")) for text in given)
        lines = (line for text in texts for line in re.split(r"\r\n?|\n", text))
    return (
        Location(name, number, 1, text)
        for number, text in enumerate(lines, 1)
        if text.strip() and not text.startswith("/")
    )


def check_output(
    output: Path, lemmas: Lemmas, source: str | Path | None, alphabet: str | Path | None
) -> None:
    """Refuses what is no ordinary file, or is the lemmas, the alphabet or a file of `source`."""
    from cdlogic.formats.destination import check_file

    hint = "Give another name for the output."
    if output.is_dir():
        raise InputError(f"{output} is a folder", hint=hint)
    check_file(output, [])
    inputs = [_file_of(lemmas), Path(alphabet) if alphabet else None]
    if source is not None:
        graphs = shipped(source, ".paradigms")
        inputs += [graphs, None if alphabet else graphs / "../Alphabet.txt"]
        if graphs.is_dir():
            inputs += [each for each in graphs.iterdir() if each.suffix != ".dic"]
    if output.exists() and any(each and each.exists() and output.samefile(each) for each in inputs):
        raise InputError(f"{output} is one of the inputs", hint=hint)
