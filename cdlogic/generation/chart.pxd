cimport cython

from cdlogic.parsing.chart.foresight cimport Foresight
from cdlogic.parsing.chart.quick_check cimport CheckIndex
from cdlogic.parsing.chart.states cimport States
from cdlogic.parsing.chart.subsumption cimport Subsumers
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _DAUGHTER, _ANY


@cython.final
cdef class Seed:
    cdef readonly int state
    cdef readonly object covers, rule, origin
    cdef readonly bint is_lexical


@cython.final
cdef class Cell:
    cdef readonly int number
    cdef readonly object covers
    cdef readonly list phrases
    cdef Ints states
    cdef list waits, apart


@cython.final
cdef class Sign:
    cdef readonly int state, height
    cdef readonly Cell cell
    cdef readonly bint is_lexical
    cdef readonly list steps


@cython.final
cdef class Wait:
    cdef Cell cell
    cdef int demand
    cdef list held, sisters
    cdef dict rules


@cython.final
cdef class SeedIndex:
    cdef States _states
    cdef list _seeds
    cdef CheckIndex _index
    cdef dict _found
    @cython.locals(seed=Seed, found=list)
    cdef list taking(self, int state)


@cython.final
cdef class ChartRules:
    cdef readonly States states
    cdef int any_spelling
    cdef SeedIndex rules
    cdef readonly Foresight foresight
    cdef PairTable _demands
    cdef int demand(self, int active, int passive) except -1


@cython.final
cdef class GenerationChart:
    cdef readonly dict cells
    cdef readonly long long size
    cdef ChartRules _shared
    cdef States _states
    cdef object _can_go_on, _limits, _deadline
    cdef long long _work
    cdef list _signs, _waits, _agenda, _unfinished
    cdef PairTable _numbers, _wait_at
    cdef Subsumers _subsumers
    @cython.locals(seed=Seed, sign=Sign, rule=Sign, rules=SeedIndex)
    cpdef void fill(self, list seeds) except *
    @cython.locals(cell=Cell, other=Cell)
    cdef Cell _cell(self, object covers)
    @cython.locals(cell=Cell, wait=Wait)
    cdef int _offer(self, Sign sign) except -1
    cdef bint _meets(self, int state, int demand) except -1
    @cython.locals(height=int)
    cdef void _start(self, Seed seed, Sign sign, Cell cell) except *
    @cython.locals(other=Cell, rank=int)
    cdef Wait _wait(self, Cell cell, int demand)
    @cython.locals(rule=Sign)
    cdef int _release(self, Wait wait, Seed seed, Sign first) except -1
    cdef int _enlist(self, Wait wait, Sign rule) except -1
    @cython.locals(height=int)
    cdef int _advance(self, Sign rule, Sign sign) except -1
    @cython.locals(sign=Sign, number=int, place=int, is_finished=bint, is_plain=bint)
    cdef void _add(self, int state, Cell cell, bint is_lexical, object left, Sign right, int height) except *
    cdef Sign _new(self, int state, Cell cell, bint is_lexical, int height)
    cdef int _tick(self) except -1
