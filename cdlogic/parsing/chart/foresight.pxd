cimport cython

from cdlogic.parsing.chart.states cimport States
from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.structures.workspace cimport Workspace

cdef int _DAUGHTER, _MOTHER, _MISSING, _TOP, _OPAQUE


@cython.final
cdef class Foresight:
    cdef States _states
    cdef Ints _cells, _demand, _check, _plans, _found
    cdef PairTable _places, _plan_at
    cdef Workspace _space
    cdef int _loaded
    cdef int demand(self, int active, int passive) except -1
    @cython.locals(digest=cython.longlong, index=int, size=int, at=int)
    cdef int _stored(self, Ints cells) except -1
    @cython.locals(index=int, rank=int)
    cdef bint is_met(self, int demand, int passive) except -1
    @cython.locals(at=int, place=int, index=int, cell=int, type_=int)
    cdef bint _foresee(self, int active, int passive) except -1
    @cython.locals(feature=int, slot=int, path=int, node=int, place=int, type_=int)
    cdef int _plan(self, int active) except -1
    @cython.locals(place=int, index=int)
    cdef PairTable _places_below(self, int root, Ints places)
    @cython.locals(place=int, slot=int)
    cdef Ints _add_places(self, Ints places, Ints slots)
