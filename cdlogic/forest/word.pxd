cimport cython

from cdlogic.forest.edges cimport Edge


@cython.final
cdef class Word:
    cdef readonly int state
    cdef readonly Edge edge
    cdef public int rough_state
    cdef public list profiles
    cdef public object dependencies


@cython.final
cdef class Lookup:
    cdef readonly int start, end
    cdef readonly tuple tokens
    cdef readonly list words
    cpdef Lookup keeping(self, list words)
    cpdef Edge edge_for(self, Word word)
