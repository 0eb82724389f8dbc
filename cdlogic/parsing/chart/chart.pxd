cimport cython

from cdlogic.forest.word cimport Lookup, Word
from cdlogic.parsing.chart.packed cimport Packed, RuleIndex
from cdlogic.parsing.chart.states cimport States
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _STATE, _START, _END, _NEXT, _HEIGHT, _NODE_SIZE, _WORDS
cdef int _LEFTWARD, _SPANNING, _DAUGHTER, _FAILS, _UNKNOWN


@cython.final
cdef class Chart:
    cdef readonly Packed packed
    cdef readonly int tower
    cdef RuleIndex _rules
    cdef States _states
    cdef int _last, _most_nodes, _most_height
    cdef long long _work
    cdef object _limits, _deadline
    cdef Ints _nodes, _agenda
    cdef PairTable _numbers, _passives, _empty_actives, _leftward_actives

    @cython.locals(index=int, vertex=int, node=int)
    cpdef void fill(self, list lookups, bint split) except *
    @cython.locals(word=Word, first=int, end=int)
    cdef int _add_words(self, Lookup lookup, bint split) except -1
    cdef int _take_passive(self, int node) except -1
    cdef int _start_rules(self, int node, int state, int start, int end) except -1
    cdef bint _has_room(self, int traits, int start, int end) noexcept
    cdef void _take_active(self, int node) except *
    cdef int _link(self, PairTable table, int vertex, int category, int node) except -1
    @cython.locals(height=int)
    cdef void _advance(self, int active, int passive, int start, int end) except *
    cdef void _add(self, int state, int start, int end, int left, int right, int height) except *
    cdef int _tick(self) except -1
