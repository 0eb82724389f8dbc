"""Reads users' text in any common encoding, as the commands do, and checks where a report goes."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from cdlogic.source import Source, decode, normalize


def read_text(source: str | os.PathLike[str] | bytes, name: str = "<text>") -> str:
    """A whole text, with its accents composed (NFC) and line feeds for line ends.

    Args:
        source: A file's name, or bytes: in UTF-8, UTF-16, UTF-32 or Windows-1252.
        name: What an error calls the bytes.

    Raises:
        InputError: If the file cannot be read, or is not text.

    >>> read_text("été".encode("utf-16"))
    'été'
    """
    if isinstance(source, bytes):
        return decode(source, name)
    return decode(Source.read(os.fspath(source)).data, os.fspath(source))


def stream_text(
    source: str | os.PathLike[str] | io.BufferedIOBase, name: str = "<text>", *, lines: bool = True
) -> Iterator[str]:
    """A text of any length, as it arrives. Accents stay as typed, so offsets stay true.

    Args:
        source: A file's name or a binary stream, in an encoding that `read_text` knows.
        name: What an error calls the stream.
        lines: If false, it comes in pieces that are cut anywhere, and keep their line feeds.

    Returns:
        Its lines, blank ones too, without their ends.

    Raises:
        InputError: If the file cannot be read, or on reaching what is not text.
    """
    from cdlogic.formats import text

    if isinstance(source, str | os.PathLike):
        with text.open_file(path := os.fspath(source)) as file:
            yield from stream_text(file, path, lines=lines)
    else:
        pieces = text.chunks(source, name)
        yield from text.lines(pieces) if lines else pieces


def split_text(text: str | Iterable[str]) -> Iterator[str]:
    """Cut running text into sentences, where `Dictionary.lattices` does.

    Args:
        text: A string, or its pieces, which may be cut anywhere.

    Returns:
        Lazily, each sentence on one line, with its accents composed (NFC).

    >>> list(split_text("M. Roy dort. Il\\nrêve."))
    ['M. Roy dort.', 'Il rêve.']
    """
    from cdlogic.formats.dictionaries import abbreviations
    from cdlogic.words.sentences import sentences

    for _, sentence in sentences([text] if isinstance(text, str) else text, abbreviations()):
        yield normalize(" ".join(line.strip() for line in re.split(r"[\r\n]+", sentence)))


def check_writable(path: str | os.PathLike[str]) -> Path:
    """Check before a long run that its report has somewhere to go. Nothing is written.

    Args:
        path: The file that is to be written.

    Returns:
        Its absolute path, with links followed.

    Raises:
        InputError: If its folder does not exist, or it exists and is not an ordinary file.
    """
    from cdlogic.formats.saving import check_place

    return check_place(path)
