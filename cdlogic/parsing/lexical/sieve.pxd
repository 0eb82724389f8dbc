cimport cython

from cdlogic.grammar.outline.propagation cimport Propagator
from cdlogic.forest.word cimport Lookup, Word


@cython.final
cdef class Sieve:
    cdef object _outline, _states
    cdef Propagator _propagator
    cdef int _unforeseen
    cdef dict _contexts, _narrowed, _by_state
    @cython.locals(lookup=Lookup, word=Word, profile=int, first=int, count=int, dead=int, rank=int)
    cpdef list alive(self, list lookups, int last)
