cimport cython

from cdlogic.forest.edges cimport Edge
from cdlogic.parsing.chart.states cimport States
from cdlogic.forest.word cimport Lookup, Word
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _STATE, _START, _END, _NEXT, _LAST_STEP, _HEIGHT, _NODE_SIZE, _NONE, _UNKNOWN


@cython.final
cdef class RuleIndex:
    cdef readonly States states
    cdef list leaves
    cdef Ints actives, starts
    cdef PairTable _starts_at
    cdef object _rules_for
    cdef dict _ranges
    @cython.locals(first=int, end=int)
    cdef int starts_of(self, int passive) except -1


@cython.final
cdef class Chart:
    cdef RuleIndex _rules
    cdef States _states
    cdef int _last, _most_nodes, _most_height
    cdef long long _work
    cdef object _limits, _deadline
    cdef list _words, _lookups
    cdef dict _edges
    cdef Ints _nodes, _steps, _agenda
    cdef PairTable _numbers, _passives, _empty_actives, _leftward_actives

    @cython.locals(lookup=Lookup, word=Word, state=int, index=int, vertex=int, node=int, whole=bint)
    cpdef list fill(self, list lookups, bint rough)
    cdef int _take_passive(self, int node) except -1
    cdef int _start_rules(self, int node, int state, int start, int end) except -1
    cdef bint _has_room(self, int traits, int start, int end) noexcept
    cdef void _take_active(self, int node) except *
    cdef int _link(self, PairTable table, int vertex, int category, int node) except -1
    @cython.locals(height=int)
    cdef void _advance(self, int active, int passive, int start, int end) except *
    cdef void _add(self, int state, int start, int end, int left, int right, int height) except *
    cdef int _tick(self) except -1
    @cython.locals(edge=Edge, left=int, right=int)
    cpdef Edge export(self, int top)
    @cython.locals(edge=Edge)
    cdef Edge _edge(self, int node, Ints pending)
