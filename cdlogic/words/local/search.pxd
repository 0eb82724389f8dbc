cimport cython

from cdlogic.words.local.alphabet cimport Symbol
from cdlogic.words.local.automaton cimport Automaton


@cython.locals(tokens=tuple, reached=list, leading=list)
cpdef list on_a_path(lattice)


@cython.locals(symbol=Symbol, leaving=list, found=dict)
cpdef dict search(Automaton automaton, lattice, deadline)


@cython.locals(found=dict, agenda=dict, threads=dict, there=dict, symbol=Symbol)
cdef dict _from(Automaton automaton, list leaving, start, deadline)
