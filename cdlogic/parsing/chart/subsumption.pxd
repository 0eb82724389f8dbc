cimport cython

from cdlogic.parsing.chart.states cimport States
from cdlogic.structures.ints cimport Ints, PairTable


@cython.final
cdef class Subsumers:
    cdef States _states
    cdef PairTable _latest
    cdef Ints _phrases
    cdef int add(self, int node, int state, int start, int end) except -1
    @cython.locals(at=int, narrow=int)
    cdef int find(self, int state, int start, int end) except -2
    @cython.locals(path=int)
    cdef bint _may_subsume(self, int phrase, int specific) noexcept
    @cython.locals(wide=int, narrow=int, top=int, type_=int, cell=int, end=int, index=int)
    cdef bint _subsumes(self, int general, int specific) except -1
