"""Recognizes a dictionary that Unitex has compiled, and finds its .inf, without reading either.

The first byte of a .bin says its layout. Numbers of a fixed size have their high byte first.

    0   the file's size in 4 bytes, then the initial state
    1   the encodings of states, line numbers, characters and offsets, then the initial offset
    2   the same; but transitions spell the codes, so there is no .inf
"""

import re
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.source import Source

OLD, NEW, WITH_CODES = range(3)
TWO_BYTES, THREE_BYTES, FOUR_BYTES, VARIABLE = range(4)
_SUFFIXES = (".bin", ".bin2")
_DELAF_START = re.compile(r"(?:\s*+/.*+\n)*+\s*+[^\n\0-\x08,]++,[^\n\0-\x08.]*+\.\w")


def has_header(data: bytes) -> bool:
    """Whether these bytes start as a .bin does."""
    if len(data) > 9 and data[0] in (NEW, WITH_CODES):
        return data[1] <= WITH_CODES and max(data[2:5]) <= VARIABLE
    return len(data) > 5 and data[0] == OLD and int.from_bytes(data[:4]) == len(data)


def needs_inf(data: bytes) -> bool:
    """Whether a .bin with a sound header keeps its codes in an .inf."""
    return data[0] != WITH_CODES


def is_compiled(source: Source) -> bool:
    """Whether a file is a .bin: by its content, or else by its name unless it is a DELAF."""
    if has_header(source.data):
        return True
    if not source.name.lower().endswith(_SUFFIXES):
        return False
    try:
        return not _DELAF_START.match(source.text)
    except InputError:
        return True


def inf_of(binary: Source) -> Source | None:
    """The .inf beside a .bin. None if the file needs none, or has no sound header."""
    if not (has_header(binary.data) and needs_inf(binary.data)):
        return None
    path = Path(binary.name)
    for suffix in (".inf", ".INF"):
        if path.with_suffix(suffix).exists():
            return Source.read(path.with_suffix(suffix))
    hint = "Unitex writes the two together: put it beside the .bin."
    if path.with_suffix(".inp").exists():
        hint = "Its packed form, .inp, is not read. Run Unitex's Compress without --pack-inf."
    message = f"the compiled dictionary {path} needs its codes, {path.with_suffix('.inf')}"
    raise InputError(message, hint=hint)
