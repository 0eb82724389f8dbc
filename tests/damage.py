"""What happens to users' files: the ways they are saved, and seeded damage for fuzzing."""

import re
import unicodedata


def _windows(encoding, mark=""):
    return lambda text: (mark + text.replace("\n", "\r\n")).encode(encoding)


# Each turns a text into bytes that every reader must take to mean the same.
ENCODINGS = {
    "UTF-8": str.encode,
    "CRLF": _windows("utf-8"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-8 with a mark": _windows("utf-8", "\ufeff"),
    "UTF-16 LE with a mark": _windows("utf-16-le", "\ufeff"),
    "UTF-16 BE with a mark": _windows("utf-16-be", "\ufeff"),
    "UTF-16 LE": _windows("utf-16-le"),
    "UTF-16 BE": _windows("utf-16-be"),
    "cp1252": _windows("cp1252"),
    "no last line end": lambda text: text.removesuffix("\n").encode(),
}
# Running text keeps these, so that offsets into it hold.
SAVINGS = ENCODINGS | {
    "Ctrl-Z at the end": lambda text: text.encode() + b"\x1a",
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
}

_TOKEN = re.compile(
    r""""[^"\n]*"|'[^'\n]*'|[#$?]?[\w*+-]*\w\*?|:[=+<]|->|<!|!>|<?=>|\.\.\.|\s+|."""
)


def mangled(text, rng, pieces, cuts=(0, 1, 2, 3)):
    """`text` with one of `pieces`, or nothing, in place of a few characters here and there."""
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(["", *pieces]) + text[at + rng.choice(cuts) :]
    return text


def mutated(text, rng, pieces):
    """`text` with whole tokens and lines changed, so that it often gets past the syntax."""
    for _ in range(rng.choice([1, 1, 2, 3])):
        by_line = rng.random() < 0.15
        parts = (text.splitlines(True) if by_line else _TOKEN.findall(text)) or [""]
        at = rng.choice([n for n, part in enumerate(parts) if part.strip()] or [0])
        old = parts[at]
        alike = rng.choice([part for part in parts if _kind(part) == _kind(old)])
        piece = rng.choice(pieces)
        parts[at] = rng.choice([alike, alike, alike, "", piece, f"{old} {piece}", f"{alike} {old}"])
        text = "".join(parts)
    return text


def _kind(token):
    first = token[:1]
    return (first.isdigit(), token.isupper()) if first.isalnum() else first
