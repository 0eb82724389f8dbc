cimport cython

from cdlogic.structures.ints cimport Ints
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING, _TOP, _OPAQUE


@cython.final
cdef class QuickCheck:
    cdef Workspace _space
    cdef Ints tree, slots, cells, starts, _found
    @cython.locals(type_=int, slot=int, path=int)
    cdef int note(self, int value, bint is_active) except -1
    @cython.locals(type_=int, path=int, index=int, rank=int)
    cdef int note_bundle(self, Ints cases, int count, bint is_active) except -1
    cdef int _begin(self, bint is_active) except -1
    cdef int _add(self, int start, int path, int type_, bint is_active) except -1
    @cython.locals(at=int, index=int)
    cdef int _type_at(self, int state, int path, bint is_active) noexcept
    @cython.locals(first=int, index=int, cell=int, ahead=int)
    cdef bint passes(self, Ints checks, int at, int passive) except -1
