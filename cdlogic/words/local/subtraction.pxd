cimport cython

from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.words.local.states cimport WordClass, SubsetStates

cdef int _VERTICES_BETWEEN_CHECKS, _NONE


@cython.final
cdef class Subtraction:
    cdef SubsetStates _states
    cdef tuple _tokens
    cdef object _deadline, _lattice
    cdef int _last
    cdef readonly list kinds, kept, origins
    cdef PairTable _pairs
    cdef Ints _ends, _firsts, _newest, _older, _state, _fate, _future, _arcs, _starts
    @cython.locals(index=int, start=int)
    cdef void _index(self)
    cdef int _reach(self, int vertex, int state) except -1
    @cython.locals(vertex=int, index=int, move=int, extra=cython.longlong)
    cdef void _forward(self, most)
    cpdef list reached(self, int vertex)
    @cython.locals(vertex=int, number=int, numbers=dict, future=bytes)
    cdef void _backward(self)
    @cython.locals(index=int, move=int, arc=int)
    cdef bytes _future_of(self, int vertex, int state)
    @cython.locals(last=int, start=int, arc=int, kind=WordClass)
    cdef list _new_tokens(self)
