"""Plain text of any length, read piece by piece.

Unlike `source.decode`, this leaves accents as they were typed, so that offsets into what it gives
are offsets into the user's text.
"""

import codecs
import io
from collections.abc import Iterable, Iterator
from pathlib import Path

from cdlogic.errors import InputError, Location
from cdlogic.source import _ESCAPED_BYTE, _marked_encoding, _western_character

_CHUNK = 1 << 16
_HINT = "Save the file as plain text in UTF-8."
# What cannot be decoded is then found, and located, as a NUL is.
_AS_NUL = "cdlogic.nul"
codecs.register_error(_AS_NUL, lambda error: ("\0", getattr(error, "end", 0)))


def open_file(path: str | Path) -> io.BufferedReader:
    """A file as a stream of bytes for `chunks`, or an `InputError`."""
    try:
        return Path(path).open("rb")
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path}: {reason}", hint="Check its name.") from None


def chunks(stream: io.BufferedIOBase, name: str) -> Iterator[str]:
    """The text with `\\n` line ends, as soon as it arrives."""
    data = stream.read1(_CHUNK)
    while 0 < len(data) < 4 and b"\n" not in data and (more := stream.read1(_CHUNK)):
        data += more  # a pipe may hand over half a byte-order mark
    encoding = _marked_encoding(data[: len(data) & ~1]) or "utf-8"
    is_wide = not encoding.startswith("utf-8")
    decoder = codecs.getincrementaldecoder(encoding)(_AS_NUL if is_wide else "surrogateescape")
    decode = io.IncrementalNewlineDecoder(decoder, translate=True).decode
    line, column = 1, 1
    while True:
        text = _ESCAPED_BYTE.sub(_western_character, decode(data, not data)).replace("\ufeff", "")
        sound, fault, _ = text.partition("\0")
        yield sound
        line += sound.count("\n")
        column = len(sound) - sound.rfind("\n") if "\n" in sound else column + len(sound)
        if fault:
            place = Location(name, line, column, sound[sound.rfind("\n") + 1 :].rjust(column - 1))
            raise InputError(f"this is not text in {encoding.upper()}", place, _HINT)
        if not data:
            return
        data = stream.read1(_CHUNK)


def lines(text: Iterable[str]) -> Iterator[str]:
    """The lines of these chunks, blank ones too, without their ends."""
    held: list[str] = []
    for chunk in text:
        *ended, rest = chunk.split("\n")
        if ended:
            ended[0] = "".join([*held, ended[0]])
            held.clear()
            yield from ended
        held.append(rest)
    if last := "".join(held):
        yield last
