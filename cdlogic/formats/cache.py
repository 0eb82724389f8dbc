"""Keeps compiled grammars on disk. The cache is disposable: any doubt about a file is a miss.

A file is a checksum, the length of a JSON index, the index, and a block of graphs. The index
names every source with a hash of its content, and the file's name covers the code's version.
"""

import hashlib
import json
import os
import struct
import sys
import zlib
from functools import cache
from pathlib import Path

from cdlogic.errors import CdlogicError
from cdlogic.formats import compiled
from cdlogic.formats.cachefolder import folder, write
from cdlogic.formats.file_block import FileBlock, GrammarBlock
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.source import Source
from cdlogic.version import VERSION

_HEADER = struct.Struct("<IQ")
_SUFFIX = ".grammar"
_CHUNK = 1 << 18
_MOST_READ_WHOLE = 1 << 22  # a `FileBlock` holds a file open, and small grammars come in numbers


def load(path: Path, nesting: int) -> CompiledGrammar | None:
    """The cached grammar that starts at `path`, or None if it must be compiled.

    Edits to its lexical entries alone are taken in, and stored.
    """
    try:
        index, block = _read(_file_for(path, nesting))
        sources = [Source.read(name) for name, _ in index["sources"]]
        stored = index["grammar"]
        if any(Path(name).exists() for name in stored["absent"]):
            return None
        if any(os.path.realpath(a) != os.path.realpath(b) for a, b in stored["same files"]):
            return None
        pairs = zip(index["sources"], _fingerprints(sources), strict=True)
        if changed := {file for file, (old, new) in enumerate(pairs) if old != new}:
            if not changed <= {file for file, _, _ in stored["entry files"]}:
                return None
            from cdlogic.formats.edits import revise

            block = memoryview(revise(stored, block, sources, changed, nesting))
            _write(_file_for(path, nesting), sources, stored, block)
        return compiled.loads(stored, block, sources)
    except (OSError, CdlogicError, ValueError, LookupError, TypeError, struct.error):
        return None


def store(path: Path, nesting: int, grammar: CompiledGrammar) -> None:
    """Caches the grammar that starts at `path`, unless the folder cannot be written."""
    data, block = compiled.dumps(grammar)
    data["same files"] = sorted(pair for source in grammar.sources for pair in source.same_files)
    _write(_file_for(path, nesting), grammar.sources, data, memoryview(block))


def _read(path: Path) -> tuple[compiled.Data, GrammarBlock]:
    """A file's index and block. A large block stays on disk, since a run looks at little of it."""
    with path.open("rb") as file:
        checksum, length = _HEADER.unpack(file.read(_HEADER.size))
        found = 0
        while chunk := file.read(_CHUNK):
            found = zlib.crc32(chunk, found)
        size = file.tell()
        if found != checksum or length > size:
            raise ValueError("the file is damaged")
        file.seek(_HEADER.size)
        index = json.loads(file.read(length))
        # Windows could not replace a file that is open.
        if size <= _MOST_READ_WHOLE or sys.platform == "win32":
            return index, memoryview(file.read())
        return index, FileBlock(file.fileno(), file.tell(), size - file.tell())


def _write(target: Path, sources: list[Source], data: compiled.Data, block: memoryview) -> None:
    content = {"sources": _fingerprints(sources), "grammar": data}
    index = json.dumps(content, separators=(",", ":")).encode()
    header = _HEADER.pack(zlib.crc32(block, zlib.crc32(index)), len(index))
    write(target, [header, index, block])


def _fingerprints(sources: list[Source]) -> list[list[str]]:
    return [[source.name, hashlib.sha256(source.data).hexdigest()] for source in sources]


def _file_for(path: Path, nesting: int) -> Path:
    # Sources are named as the user named them, so the name that was given is part of the key.
    key = repr((str(path), str(path.resolve()), nesting, _code_version(), sys.byteorder))
    return folder() / (hashlib.sha256(key.encode()).hexdigest()[:32] + _SUFFIX)


@cache
def _code_version() -> object:
    """Two installs from git may share a version number, so the code's own files count too."""
    stats = [
        os.stat(f"{folder}/{name}")  # noqa: PTH116 - paths would triple the time this takes
        for folder, _, names in os.walk(Path(__file__).parents[1])
        for name in names
        if name.endswith(".py")
    ]
    return VERSION, sorted((stat.st_size, stat.st_mtime_ns) for stat in stats)
