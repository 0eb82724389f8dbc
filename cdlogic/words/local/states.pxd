cimport cython

from cdlogic.words.local.alphabet cimport Symbol
from cdlogic.words.local.automaton cimport Automaton


@cython.final
cdef class Kind:
    cdef readonly dict symbols, moves
    cdef readonly object every_case


@cython.final
cdef class States:
    cdef readonly Automaton automaton
    cdef dict _words, _kinds, _narrowed, _started, _bound_steps, _bound_numbers, _numbers
    cdef list _bound, _states
    cdef Py_ssize_t _move_count
    cpdef Kind kind(self, token)
    cpdef narrowed(self, tag, cases)
    cpdef closing(self, state)
    cdef tuple learn(self, Kind kind, state)
    cdef _step(self, state, Symbol symbol)
    cdef tuple _bound_step(self, bound, linked, Symbol symbol)
