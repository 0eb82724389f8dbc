"""The bytes of a cached grammar, which stay on disk until they are asked for."""

import os
import weakref

from cdlogic.errors import InputError


class FileBlock:
    """The `size` bytes from `start` of an open file. A slice is read when it is taken.

    It keeps the file open, so another may be put in its place. Mapping the file instead would make
    ten times as much resident, since the system maps the neighbours of each page too.
    """

    def __init__(self, descriptor: int, start: int, size: int) -> None:
        self._descriptor = os.dup(descriptor)
        weakref.finalize(self, os.close, self._descriptor).atexit = False
        self._start = start
        self._size = size

    def __getitem__(self, span: slice) -> memoryview:
        start, end, _ = span.indices(self._size)
        data = os.pread(self._descriptor, end - start, self._start + start)
        if len(data) < end - start:
            raise InputError("the grammar's file in the cache was cut short", hint="Load it again.")
        return memoryview(data)


GrammarBlock = memoryview | FileBlock
