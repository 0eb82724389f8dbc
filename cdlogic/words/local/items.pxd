cimport cython

from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.words.local.alphabet cimport Symbol
from cdlogic.words.local.automaton cimport Automaton


@cython.final
cdef class Items:
    cdef Automaton _automaton
    cdef list _items, whole, whole_at_the_end
    cdef dict _numbers, _symbols
    cdef PairTable _first_moves
    cdef Ints moves
    cpdef remembered(self)
    cdef int number(self, Symbol symbol) except -1
    cdef int first_move(self, int item, int number, Symbol symbol) except -1
    @cython.locals(index=object, positions=object)
    cdef int _learn(self, int item, Symbol symbol) except -1
    cdef int _item(self, bindings, positions) except -1
