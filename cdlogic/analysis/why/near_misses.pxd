cimport cython

from cdlogic.parsing.chart.states cimport States
from cdlogic.structures.ints cimport PairTable

cdef int _NEVER


@cython.final
cdef class NearMisses:
    cdef States _states
    cdef object _penalty_of
    cdef int _most_shared
    cdef PairTable _penalties
    @cython.locals(
        at=int, types=int, index=int, wanted=int, offered=int, penalty=int, lightest=int, worst=int
    )
    cpdef int miss(self, int active, int passive, int allowance) except -1
    @cython.locals(index=int, left=int, miss=int)
    cpdef list among(self, int active, list passives, list spent, int allowance, int least)
    @cython.locals(index=int, miss=int)
    cpdef list takers(self, list actives, int passive, int allowance)
