"""Detects mojibake: text that decodes without an error, but not to what its author wrote.

It knows three kinds, and misses some files of each:

- UTF-8 that was read as Windows-1252 or Latin-1 and saved again, as in `cafÃ©`. It is not noticed
  in a line that starts with `;` or `#`, or that also has sound accents.
- UTF-8 that was read as cp850 or cp437, as PowerShell's `>` does: `caf├®`. Likewise, and not if
  none of its letters is in Latin-1.
- Text in cp850 or cp437: `caf‚`. Some word must have a byte that is unlikely there in Windows-1252,
  and `á`, `ö`, `ô`, `û` and `ù` are not enough.

Only the first blocks that hold anything but ASCII are examined, and neither standard input nor
running text is. The warning is at the first word that shows it, once a process for each file,
whether or not the cache is used.
"""

import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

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


class Garbling(NamedTuple):
    """A sign of a wrong encoding: a word that shows it (bytes if not UTF-8), and the warning."""

    word: str | bytes
    message: str
    hint: str


def garbling(data: bytes, encoding: str | None) -> Garbling | None:
    """The first sign that a file was garbled, if any. `encoding` is what its first bytes show."""
    if _OTHER_XML.match(data):
        return None
    if encoding not in (None, "utf-8-sig"):
        return _in_sample(data[: _BLOCK * _MOST_BLOCKS], encoding)
    blocks = (data[at : at + _BLOCK] for at in range(0, len(data), _BLOCK))
    sample = b"".join(islice((b for b in blocks if not b.isascii()), _MOST_BLOCKS))
    is_text = b"\0" not in sample
    return _in_sample(sample, encoding) if is_text else None


def _in_sample(data: bytes, encoding: str | None) -> Garbling | None:
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "utf-8", "replace")
        if not encoding and (word := _dos_word(data)):
            dos, mac = word.decode("cp850"), word.decode("mac-roman")
            hint = f"In cp850 (OEM) this is '{dos}'"
            hint += f", and in Mac Roman '{mac}'" if mac.isalpha() else ""
            hint += ". Open the file in its code page, and save it as UTF-8."
            return Garbling(word, "this seems to be in cp850 or its like", hint)
    for code_page, sign in () if text.isascii() else _MISREAD.items():
        for found in islice(re.finditer(f"(?:{sign}).*", text), 100):
            line = text[text.rfind("\n", 0, found.start()) + 1 : found.end()]
            if not line.lstrip("\ufeff \t").startswith((";", "#")) and _restored(line, code_page):
                at = len(line) - len(found[0])
                read = line[line.rfind(" ", 0, at) + 1 :].partition(" ")[0].strip("\ufeff\t\r")
                meant = _restored(read, code_page)[:40]
                message = f"this seems to be UTF-8 that was read as {code_page} and saved again"
                return Garbling(read, message, f"It was {meant!r}. Open the original as UTF-8.")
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
