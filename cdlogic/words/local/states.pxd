cimport cython

from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.words.local.alphabet cimport Symbol
from cdlogic.words.local.automaton cimport Automaton
from cdlogic.words.local.items cimport Items


@cython.final
cdef class WordClass:
    cdef readonly int number
    cdef readonly dict symbols
    cdef readonly object every_case


@cython.final
cdef class SubsetStates:
    cdef readonly Automaton automaton
    cdef dict _words, _kinds, _narrowed, _started, _bound_steps, _bound_numbers, _numbers
    cdef list _bound, _states
    cdef PairTable _first_moves
    cdef Ints moves
    cdef readonly Items items
    cdef list case_sets
    cdef dict _case_numbers
    cpdef WordClass kind(self, token)
    cpdef narrowed(self, tag, cases)
    cpdef closing(self, state)
    cdef int first_move(self, WordClass kind, int state) except -1
    @cython.locals(leading=dict)
    cdef int _learn(self, WordClass kind, state) except -1
    @cython.locals(number=int)
    cdef int _case_number(self, cases) except -1
    cdef int joined(self, int first, int second) except -1
    cdef _step(self, state, Symbol symbol)
    cdef tuple _bound_step(self, bound, linked, Symbol symbol)
