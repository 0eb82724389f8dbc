"""The one place where bytes become text: any common encoding, one newline, one normal form."""

import codecs
import re
import unicodedata
from functools import cached_property
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError, Location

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


def normalize(text: str) -> str:
    """Text in the form in which all text is compared (NFC)."""
    return unicodedata.normalize("NFC", text)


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
    # Files that were joined end to end keep a mark at each seam.
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise Source(name, text).error(
            text.index("\0"), "this is not a text file", "Save the file as plain text in UTF-8."
        )
    return normalize(text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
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


class Source:
    """A text and its name, which turns offsets into located errors and warnings.

    A source read from a file keeps its bytes in `data` and decodes them on first use.
    """

    def __init__(self, name: str, content: str | bytes) -> None:
        self.name = name
        self.data = content.encode(errors="surrogatepass") if isinstance(content, str) else content
        if isinstance(content, str):
            self.text = normalize(content.removeprefix("\ufeff").replace("\r\n", "\n"))

    @classmethod
    def read(cls, path: str | Path, named_at: Location | None = None) -> "Source":
        """The file at `path`. `named_at` is the place that asked for it."""
        try:
            return cls(str(path), Path(path).read_bytes())
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(
                f"cannot read {path}: {reason}", named_at, "Check the name of the file."
            ) from None

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.name)

    def locate(self, offset: int) -> Location:
        text = self.text
        start = text.rfind("\n", 0, offset) + 1
        end = text.find("\n", offset)
        line = text[start:] if end < 0 else text[start:end]
        return Location(self.name, text.count("\n", 0, start) + 1, offset - start + 1, line)

    def error(self, offset: int, message: str, hint: str) -> InputError:
        return InputError(message, self.locate(offset), hint)

    def warning(self, offset: int, message: str, hint: str) -> CdlogicWarning:
        return CdlogicWarning(message, self.locate(offset), hint)

    def __repr__(self) -> str:
        return f"Source({self.name!r})"
