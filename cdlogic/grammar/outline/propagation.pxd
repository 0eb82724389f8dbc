cimport cython

from cdlogic.grammar.outline.table cimport ProfileTable
from cdlogic.structures.ints cimport Ints

cdef int _NOTHING_BEFORE, _NOTHING_AFTER, _NEED_BEFORE, _NEED_AFTER, _NEED_ANYWHERE, _REASONS
cdef int _RULED_OUT, _LOW, _HIGH, _KIND, _FOLLOWERS, _GROUPS, _RECORD


@cython.final
cdef class Propagator:
    cdef int _kind_cells, _group_cells, _stride
    cdef Ints _records, _sets, _vertices, arcs
    cdef void _use(self, ProfileTable table) noexcept
    cpdef void clear(self) noexcept
    cpdef void add_arc(self, int start, int end, int profile) except *
    cpdef void set_arc(self, int arc, int profile, bint is_ruled_out) noexcept
    @cython.locals(arc=int, before=Ints)
    cpdef list run_again(self, int last)
    cpdef int outcome(self, int arc) noexcept
    @cython.locals(removed=int)
    cpdef int run(self, int last) except -1
    @cython.locals(removed=int)
    cdef int _forward(self, int last) except -1
    @cython.locals(removed=int)
    cdef int _backward(self, int last) except -1
    cdef void _reset(self, int last, int first, int cells) noexcept
    cdef void _include(self, int target, Ints source, int at, int cells) noexcept
    cdef bint _overlap(self, int kinds, int vertex, int cells) noexcept
    cdef int _unmet(self, int needs, int one, int other, int reason) except -1
