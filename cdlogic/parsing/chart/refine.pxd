cimport cython

from cdlogic.parsing.chart.packed cimport Packed
from cdlogic.parsing.chart.states cimport States
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _START, _END, _HEIGHT, _WORDS, _PEEKS


@cython.final
cdef class _Source:
    cdef int part
    cdef bint is_active
    cdef list variants, uses


@cython.final
cdef class _Attempt:
    cdef readonly Packed full
    cdef readonly list peeked
    cdef Packed _restricted
    cdef object _roots
    cdef States _states
    cdef set _in_full
    cdef dict _sources
    cdef PairTable _nodes
    cdef Ints _agenda
    cdef long long _step_count
    @cython.locals(source=_Source, parent=_Source, other=_Source, variant=int, sister=int, use=int)
    cpdef list run(self, list tops, list words, object placed)
    @cython.locals(source=_Source, active=_Source, passive=_Source, left=int, right=int, rule=int)
    cdef int _index(self, list tops, list used, object placed) except -1
    @cython.locals(source=_Source)
    cdef _Source _source(self, int part, list pending)
    cdef bint _blanks(self, _Source source) except -1
    @cython.locals(height=int)
    cdef int _combine(self, _Source parent, _Source left, _Source right, int active, int passive) except -1
    cdef void _add(self, _Source parent, int state, int left, int right, int height) except *
