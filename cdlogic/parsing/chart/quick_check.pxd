cimport cython

from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.structures.signature cimport Signature
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING, _TOP, _OPAQUE, _BITS, _ALL_FIT


@cython.final
cdef class QuickCheck:
    cdef Workspace _space
    cdef Signature signature
    cdef Ints tree, slots, cells, starts, _ends, _found, _types, _implied
    cdef PairTable _implied_at
    cdef dict _introducers
    @cython.locals(type_=int, slot=int, path=int, above=int, feature=int, cell=int, end=int, distance=int, count=int)
    cdef int note(self, int value, bint is_active, bint implies) except -1
    @cython.locals(at=int, index=int)
    cdef int _imply(self, int slot, int holder) except -1
    cdef list _implied_by(self, int slot, int holder)
    @cython.locals(type_=int, path=int, index=int, rank=int)
    cdef int note_bundle(self, Ints cases, int count, bint is_active) except -1
    cdef int _begin(self, bint is_active) except -1
    @cython.locals(size=int)
    cdef inline void _add(self, int start, int path, int type_, bint is_active) noexcept
    @cython.locals(at=int, index=int)
    cdef int type_at(self, int state, int path, bint is_active) noexcept
    @cython.locals(first=int, index=int, cell=int, ahead=int, count=int, types=int, path=int, type_=int)
    cdef bint passes(self, Ints checks, int at, int passive) except -1
    @cython.locals(index=int, type_=int, other=int)
    cdef int _first_clash(self, Ints checks, int at, int types) except -1


@cython.final
cdef class CheckIndex:
    cdef QuickCheck _quick
    cdef list _keys
    cdef dict _wanted
    cdef int _width
    cdef bint is_complete
    cdef Ints _paths, _rows, _left
    cdef PairTable _row_at
    @cython.locals(word=int, index=int, rank=int, row=int, bits=int, skip=int, count=int, path=int, type_=int)
    cdef list fitting(self, int passive)
    @cython.locals(rank=int, wanted=int, ranks=list, row=int)
    cdef int _add_row(self, int path, int type_) except -2
