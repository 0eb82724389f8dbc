cimport cython

from cdlogic.forest.word cimport Lookup, Word
from cdlogic.parsing.chart.foresight cimport Foresight
from cdlogic.parsing.chart.packed cimport Packed, RuleIndex
from cdlogic.parsing.chart.states cimport States
from cdlogic.parsing.chart.subsumption cimport Subsumers
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _STATE, _START, _END, _NEXT, _HEIGHT, _NODE_SIZE, _WORDS
cdef int _LEFTWARD, _SPANNING, _DAUGHTER, _FAILS, _UNKNOWN, _HOMOGRAPHS, _ALL_CASES


@cython.final
cdef class Chart:
    cdef readonly Packed packed
    cdef readonly int runaway
    cdef RuleIndex _rules
    cdef States _states
    cdef int _last, _most_nodes, _most_height
    cdef long long _work
    cdef object _limits, _deadline, _steering
    cdef Foresight _foresight
    cdef Subsumers _subsumers
    cdef Ints _nodes, _agenda, _marks, _held
    cdef PairTable _numbers, _passives, _empty_actives, _leftward_actives, _held_at
    cdef PairTable _demands_at, _answers

    @cython.locals(index=int, vertex=int, node=int)
    cpdef void fill(self, list lookups, int split) except *
    @cython.locals(word=Word, first=int, end=int)
    cdef int _add_words(self, Lookup lookup, int split) except -1
    cdef bint _are_apart(self, Word word, Word other, int split) except -1
    cdef int _take_passive(self, int node) except -1
    @cython.locals(cell=int, index=int)
    cdef int _start_rules(self, int node, int state, int start, int end) except -1
    @cython.locals(answer=int)
    cdef bint _is_met_from(self, int vertex, int demand) except -1
    cdef bint _meets(self, int sister, int demand) except -1
    cdef int _hold(self, int node, int cell, int vertex) except -1
    @cython.locals(before=int, at=int)
    cdef int _release(self, int sister, int vertex) except -1
    @cython.locals(mark=int)
    cdef void _start_rule(self, int node, int cell) except *
    cdef int _mark_of(self, int node) noexcept
    cdef int _mark_after(self, int left, int right) except -2
    cdef bint _lacks_sequel(self, int state, int start, int end) noexcept
    cdef bint _has_room(self, int traits, int start, int end) noexcept
    cdef void _take_active(self, int node) except *
    cdef int _link(self, PairTable table, int vertex, int category, int node) except -1
    @cython.locals(height=int, mark=int)
    cdef void _advance(self, int active, int passive, int start, int end) except *
    @cython.locals(subsumers=Subsumers, is_new=bint)
    cdef void _add(self, int state, int start, int end, int left, int right, int height, int mark) except *
    cdef int _tick(self) except -1
