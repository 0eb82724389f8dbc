cimport cython

from cdlogic.forest.edges cimport Edge
from cdlogic.forest.word cimport Lookup, Word
from cdlogic.parsing.chart.quick_check cimport CheckIndex
from cdlogic.parsing.chart.states cimport States
from cdlogic.structures.ints cimport Counts, Ints, PairTable

cdef int _STATE, _START, _END, _LAST_STEP, _BLANK, _RIGHT, _BEFORE, _NODE_SIZE, _STEP_SIZE, _NONE
cdef int _RIGHT_CASE, _MADE_CASE, _FACTOR, _LINK_SIZE, _FORMULAS, _DELAYED, _OPEN, _DONE


@cython.final
cdef class RuleIndex:
    cdef readonly States states
    cdef readonly list rules, leaves
    cdef Ints actives, starts, _starts_at
    cdef object _by_corner, _start
    cdef dict _numbers, _numbered
    @cython.locals(rule=int, index=CheckIndex)
    cdef int starts_of(self, int passive, int unknown) except -1


cpdef list taking(States states, dict actives, int passive)
@cython.locals(active=int, passive=int, edge=Edge, added=int)
cpdef int extend(States states, dict made, tuple parts, Edge like, bint blank) except -1


@cython.final
cdef class Packed:
    cdef readonly RuleIndex rules
    cdef readonly States states
    cdef readonly list groups
    cdef readonly bint restricted
    cdef int state_of_word(self, Word word) noexcept
    @cython.locals(node=int, rank=int, step=int, left=int, right=int, link=int, index=int, seen=PairTable, pending=Ints)
    cpdef list used_words(self, list tops, object accepted)
    cdef Ints nodes, steps, _cells
    cdef Counts _counts
    cdef PairTable _rule_cells

    cpdef int add_node(self, int state, int start, int end, int height, bint blank) except -1
    cpdef void add_step(self, int node, int left, int right) except *
    cpdef int state_of(self, int node) noexcept
    @cython.locals(step=int)
    cpdef list steps_of(self, int node)
    @cython.locals(node=int, index=int)
    cpdef list phrases(self)
    @cython.locals(node=int, index=int)
    cpdef list spanning(self, int last)
    @cython.locals(node=int, step=int, side=int, order=Ints, pending=Ints, marks=Ints)
    cdef Ints _bottom_up(self, list tops, bint oldest_only)
    cdef object _loop_through(self, int first, Ints pending, Ints marks)
    @cython.locals(node=int)
    cpdef dict count(self, list tops, object deadline)
    @cython.locals(word=Word, step=int, link=int, made=int, one=int, other=int, first=int, left=int, right=int, factor=int, cell=int)
    cdef bint _count_node(self, int node) except -1
    @cython.locals(edge=Edge, cell=int)
    cdef int _rule_cell(self, int rule) except -1
    @cython.locals(plain=int, delayed=int, formulas=int, index=int, left=int, right=int)
    cpdef tuple step_counts(self)
    @cython.locals(node=int, left=int, right=int, steps_left=double)
    cpdef list export(self, list tops, object limits, bint oldest_only=*)
    @cython.locals(lookup=Lookup, word=Word, edge=Edge)
    cdef void _place_words(self, dict cases, int group, Edge like) except *
