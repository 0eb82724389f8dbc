"""The one place where bytes become text: any common encoding, one newline, one normal form."""

import codecs
import os
import re
import unicodedata
import warnings
import zlib
from array import array
from bisect import bisect_right
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.garbled import garbling

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED_ENCODING = re.compile(rb"^[ \t]*[;#].*?coding[:=][ \t]*([-\w.]+)", re.I | re.M)
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_PLAIN_TEXT = re.compile("[\t\n\r -\ufffc]{16,}")
_WIDE_TAIL = re.compile(r"\0(?:[\n -~]\0){2}")
_SAVE_AS_TEXT = "Save the file as plain text in UTF-8."
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
# How a file starts that is text, but not the text that its author saw.
_DISGUISES = {
    "{\\rtf": ("this is Rich Text (RTF), not plain text", _SAVE_AS_TEXT),
    "ï»¿": (
        "this file was read as Windows-1252 and saved again, which garbles its accents",
        "Go back to the original, and open it as UTF-8.",
    ),
}
# What word processors and web pages put in place of what was typed.
_TYPED_AS = {
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("–—", "-"),
    "…": "...",
    "→": "->",
}
_INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060"
_WORD = re.compile(r"\S{0,80}")

_warned: set[tuple[str, int]] = set()


def normalize(text: str) -> str:
    """Text in the form in which all text is compared (NFC)."""
    return unicodedata.normalize("NFC", text)


def small_letters(text: str) -> str:
    """Text in lower case, letter by letter as in ACE. Python looks at context, and adds letters."""
    if text.isascii():
        return text.lower()
    return normalize(text.replace("İ", "i").replace("Σ", "σ").lower())


def capitals(text: str) -> str:
    """Text in upper case, letter by letter as in ACE: ß stays as it is."""
    forms = ((letter.upper(), letter.title(), letter) for letter in text)
    return normalize("".join(next(form for form in each if len(form) == 1) for each in forms))


def decode(data: bytes, name: str) -> str:
    """Normalized text with `\\n` line ends. `name` says where the bytes came from."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data)
    except UnicodeDecodeError as error:
        before = Source(name, data[: error.start].decode(encoding or "latin-1", "replace"))
        raise before.error(
            len(before.text), f"this is not valid {encoding}", "Save the file as UTF-8."
        ) from None
    text = as_read(text)
    if "\0" in text:
        at = text.index("\0")
        message, hint = "this is not a text file", _SAVE_AS_TEXT
        if "\n" in text[:at] and _WIDE_TAIL.match(text, at):
            message = "from here on the file is in UTF-16, as if PowerShell's >> had added to it"
            hint = "Type these lines again in an editor, and save the file as UTF-8."
        raise Source(name, text).error(at, message, hint)
    return text


def as_read(text: str) -> str:
    """Decoded text without what only its saving put there."""
    # Files that were joined end to end keep a mark at each seam, and `copy` adds a Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return normalize(text.replace("\r\n", "\n").replace("\r", "\n"))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Whole lines of UTF-8 come first, so any zero bytes were added to the file later.
    head = data[:4096].partition(b"\0")[0].decode(errors="replace")
    if _PLAIN_TEXT.fullmatch(head) and 0 < head[:-1].count("\n") < len(head) // 3:
        return None
    # UTF-16 without a mark shows in its spaces and line ends, which have a zero byte on one side.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(4 * min(even, odd), len(data[:4096]) // 40):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    declared = _DECLARED_ENCODING.search(data[:400])
    if declared:
        try:
            return data.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            pass
    # Byte by byte, so that one Latin-1 comment does not garble a file that is otherwise UTF-8.
    return _ESCAPED_BYTE.sub(_western_character, data.decode(errors="surrogateescape"))


def _western_character(escaped: re.Match[str]) -> str:
    byte = bytes([ord(escaped[0]) - 0xDC00])
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")


def _unreadable_hint(path: Path, named_at: Location | None) -> str:
    """Names what a path that works on Windows may trip over elsewhere."""
    if named_at and "\\" in named_at.text:
        return "Write / between folders, in place of a backslash."
    with suppress(OSError, ValueError):
        for other in () if path.exists() else path.parent.iterdir():
            if other.name.lower() == path.name.lower():
                return f"There is a file {other.name}: upper and lower case differ here."
            if other.name.lower() == f"{path.name.lower()}.txt":
                return f"There is a file {other.name}: take .txt off its name."
    return "Check the name of the file."


def _look_alike_hint(word: str) -> str:
    """Names a character that is not what it seems, if `word` has one."""
    for character in word:
        if character in _TYPED_AS:
            return f" A word processor may have put {character} for {_TYPED_AS[character]} here."
        if character in _INVISIBLE:
            return f" There is an invisible {unicodedata.name(character).lower()} here: delete it."
    return ""


class Source:
    """A text and its name, which turns offsets into located errors and warnings.

    A source read from a file keeps its bytes in `data` and decodes them on first use.
    """

    def __init__(self, name: str, content: str | bytes) -> None:
        self.name = name
        self._located_lines: dict[int, str] = {}
        self.same_files: set[tuple[str, str]] = set()
        """Pairs of paths that led to one file when this was read, as a link and its target do."""
        self.data = content.encode(errors="surrogatepass") if isinstance(content, str) else content
        if isinstance(content, str):
            self.text = normalize(content.removeprefix("\ufeff").replace("\r\n", "\n"))

    @classmethod
    def read(cls, path: str | Path, named_at: Location | None = None) -> "Source":
        """The file at `path`. `named_at` is the place that asked for it."""
        try:
            # A Path and a buffer would double the time for a small file.
            with open(os.fspath(path), "rb", buffering=0) as file:  # noqa: PTH123
                source = cls(str(path), file.read())
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            hint = _unreadable_hint(Path(path), named_at)
            raise InputError(f"cannot read {path}: {reason}", named_at, hint) from None
        source.warn_if_garbled()
        return source

    @property
    def is_file(self) -> bool:
        """Whether it was read from a file. A text given as such has a name like `<text>`."""
        return not (self.name.startswith("<") and self.name.endswith(">"))

    def warn_if_garbled(self) -> None:
        """Warns, once a process, if the file seems to have been saved in a wrong encoding.

        It looks at the bytes, so a file whose compiled form is cached is checked too.
        """
        data = self.data
        found = None if data.isascii() else garbling(data, _marked_encoding(data))
        if not found or (key := (self.name, zlib.crc32(data))) in _warned:
            return
        word = _decode_unmarked(found.word) if isinstance(found.word, bytes) else found.word
        with suppress(InputError):  # its reader will say more
            # A word is not there if a declared encoding reads it otherwise.
            if (at := self.text.find(normalize(word))) >= 0:
                warnings.warn(self.warning(at, found.message, found.hint), stacklevel=1)
                _warned.add(key)

    @cached_property
    def text(self) -> str:
        """The decoded text. Raises `InputError` if the file is not plain text."""
        text = decode(self.data, self.name)
        for start, (message, hint) in _DISGUISES.items():
            if text.startswith(start):
                raise Source(self.name, text).error(0, message, hint)
        if "\x1b" in text and (code := _COLOUR_CODE.search(text)):
            hint = "Remove these codes, or write the file again with colours turned off."
            raise Source(self.name, text).error(
                code.start(), "this is a terminal colour code", hint
            )
        return text

    def locate(self, offset: int) -> Location:
        line = bisect_right(self._line_starts, offset)
        start = self._line_starts[line - 1]
        if line not in self._located_lines:  # one long line may have thousands of warnings
            end = self.text.find("\n", start)
            self._located_lines[line] = self.text[start : None if end < 0 else end]
        return Location(self.name, line, offset - start + 1, self._located_lines[line])

    @cached_property
    def _line_starts(self) -> "array[int]":
        return array("q", [0, *(end.end() for end in re.finditer("\n", self.text))])

    def error(self, offset: int, message: str, hint: str) -> InputError:
        """The error for an offset in `text`. Its hint also names a look-alike character there."""
        word = _WORD.match(self.text, offset)
        if word:
            hint += _look_alike_hint(word[0])
        return InputError(message, self.locate(offset), hint)

    def warning(self, offset: int, message: str, hint: str, kind: str = "") -> CdlogicWarning:
        return CdlogicWarning(message, self.locate(offset), hint, kind)

    def __repr__(self) -> str:
        return f"Source({self.name!r})"
