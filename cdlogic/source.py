"""The one place where bytes become text: any common encoding, one newline, one normal form."""

import codecs
import os
import re
import unicodedata
import warnings
import zlib
from contextlib import suppress
from functools import cached_property
from itertools import islice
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

_BLOCK, _MOST_BLOCKS = 1 << 14, 16
# What Windows-1252 or Latin-1 shows for a later byte of a UTF-8 character.
_WINDOWS_SIGNS = bytes(range(0x80, 0xA0)).decode("cp1252", "ignore")
_TRAIL = f"[\x80-\xbf{_WINDOWS_SIGNS}]"
# Signs that UTF-8 was read in a code page. `IRMÃ»` and `Úžas` are none: they are real text.
_MISREAD = {
    "Windows-1252": f"[Â-ô](?={_TRAIL})(?:(?<=[a-z][Â-Ë])|(?<=Ã).[a-z]|(?<=â)€"
    f"|(?<=[à-ï])[\x80-\x9f¡-ª¬-º]{_TRAIL}|(?<![A-Z].){_TRAIL}{{1,2}}[Â-ô]{_TRAIL})",
    "cp850": "├(?:(?<=[a-z].)|.[a-z])",
    "cp437": "├(?:(?<=[a-z].)|.[a-z])",
}
# Bytes that are small letters in cp850, and that no Western text has at such a place in a word.
_DOS_LETTER = rb"[A-Za-z][\x81-\x84\x87-\x8d\xa1-\xa4\xc6][a-z]|[A-Za-z][a-z]\x82|\x82[a-z]+\x82"
_OTHER_XML = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)""", re.I)
_warned: set[tuple[str, int]] = set()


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


def _garbled(data: bytes, encoding: str | None) -> tuple[str, str, str] | None:
    """A word as it is read, what has probably become of it, and the cure."""
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "utf-8", "replace")
        if not encoding and (word := _dos_word(data)):
            dos, mac = word.decode("cp850"), word.decode("mac-roman")
            hint = f"In cp850 (OEM) this is '{dos}'"
            hint += f", and in Mac Roman '{mac}'" if mac.isalpha() else ""
            hint += ". Open the file in its code page, and save it as UTF-8."
            return _decode_unmarked(word), "this seems to be in cp850 or its like", hint
    for code_page, sign in () if text.isascii() else _MISREAD.items():
        for found in islice(re.finditer(f"(?:{sign}).*", text), 100):
            line = text[text.rfind("\n", 0, found.start()) + 1 : found.end()]
            if not line.lstrip("\ufeff \t").startswith((";", "#")) and _restored(line, code_page):
                at = len(line) - len(found[0])
                read = line[line.rfind(" ", 0, at) + 1 :].partition(" ")[0].strip("\ufeff\t\r")
                meant = _restored(read, code_page)[:40]
                message = f"this seems to be UTF-8 that was read as {code_page} and saved again"
                return read, message, f"It was {meant!r}. Open the original as UTF-8."
    return None


def _restored(text: str, code_page: str) -> str:
    """The UTF-8 that shows as `text` in the code page, or nothing if there is none."""
    text = text.removeprefix("\ufeff")
    with suppress(UnicodeError):
        if code_page != "Windows-1252":
            return text.encode(code_page).decode()
        as_latin = {ord(sign): ord(sign.encode("cp1252")) for sign in _WINDOWS_SIGNS}
        return text.translate(as_latin).encode("latin-1").decode()
    return ""


def _dos_word(data: bytes) -> bytes | None:
    """One that only cp850 explains, if nearly all the words that are not UTF-8 make sense in it."""
    if not re.search(_DOS_LETTER, data):
        return None
    words = re.findall(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+", data)
    strays = {word: word.decode("cp850") for word in words if "�" in word.decode(errors="replace")}
    fits = [b for b, w in strays.items() if w.isalpha() and (w[1:] == w[1:].lower() or w.isupper())]
    if len(fits) < 0.9 * len(strays):
        return None
    return next((word for word in fits if re.search(_DOS_LETTER, word)), None)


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

    def warn_if_garbled(self) -> None:
        """Once a process. It needs no `text`, so a file whose work is cached is checked too."""
        data = self.data
        if data.isascii() or _OTHER_XML.match(data):
            return
        encoding = _marked_encoding(data)
        if encoding in (None, "utf-8-sig"):
            blocks = (data[at : at + _BLOCK] for at in range(0, len(data), _BLOCK))
            sample = b"".join(islice((b for b in blocks if not b.isascii()), _MOST_BLOCKS))
            if b"\0" in sample:  # compressed, or no text at all
                return
        else:
            sample = data[: _BLOCK * _MOST_BLOCKS]
        found = _garbled(sample, encoding)
        if not found or (key := (self.name, zlib.crc32(data))) in _warned:
            return
        word, message, hint = found
        with suppress(InputError):  # its reader will say more
            # A word is not there if a declared encoding reads it otherwise.
            if (at := self.text.find(normalize(word))) >= 0:
                warnings.warn(self.warning(at, message, hint), stacklevel=1)
                _warned.add(key)

    @cached_property
    def text(self) -> str:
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
        text = self.text
        start = text.rfind("\n", 0, offset) + 1
        end = text.find("\n", offset)
        line = text[start:] if end < 0 else text[start:end]
        return Location(self.name, text.count("\n", 0, start) + 1, offset - start + 1, line)

    def error(self, offset: int, message: str, hint: str) -> InputError:
        word = _WORD.match(self.text, offset)
        if word:
            hint += _look_alike_hint(word[0])
        return InputError(message, self.locate(offset), hint)

    def warning(self, offset: int, message: str, hint: str) -> CdlogicWarning:
        return CdlogicWarning(message, self.locate(offset), hint)

    def __repr__(self) -> str:
        return f"Source({self.name!r})"
