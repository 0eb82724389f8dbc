cimport cython

from cdlogic.words.local.alphabet cimport SymbolTable, Symbol


@cython.final
cdef class Automaton:
    cdef readonly SymbolTable alphabet
    cdef readonly object first, last, linked, opening, closing
    cdef object _patterns
    cdef tuple _follow
    cdef list _owners
    cdef dict _links, _after, _names, _bound
    cpdef tuple symbols(self, token)
    cpdef after(self, positions)
    cpdef tuple names(self, positions)
    cpdef list matched(self, bindings, next_, Symbol symbol)
    cpdef bint advance(self, threads, Symbol symbol, dict onto) except -1


@cython.locals(joined=object)
cdef _union(masks, positions)
cdef _bind(bindings, tuple links, Symbol symbol)
