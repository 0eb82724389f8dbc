cimport cython

from cdlogic.forest.edges cimport Edge


@cython.final
cdef class Word:
    cdef readonly int state
    cdef readonly Edge edge
    cdef public int restricted_state
    cdef public list profiles
    cdef public object dependencies
    cdef readonly object family
    cdef bint is_beside(self, Word other) noexcept


@cython.final
cdef class Lookup:
    cdef readonly int start, end, mark
    cdef readonly tuple tokens
    cdef readonly list words
    cpdef Lookup keeping(self, list words)
    @cython.locals(edge=Edge)
    cpdef Edge edge_for(self, Word word)
