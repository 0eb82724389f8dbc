cimport cython


@cython.final
cdef class Symbol:
    cdef readonly object positions
    cdef readonly dict values


@cython.final
cdef class SymbolTable:
    cdef dict _tests, _expressions, _bit_of, _fitting
    cdef dict _forms, _cases, _positions, _symbols, _spelled
    cdef list _junctions
    cdef tuple _linked
    cdef bint _links_text
    cdef readonly frozenset paths
    cpdef tuple symbols(self, form, lemma, tag)
    cdef tuple _spell(self, truths, tag, dict text)
    cdef list _cases_of(self, tag)
    @cython.locals(truths=object)
    cdef _passed(self, subject, value)
    @cython.locals(holds=str, positions=object)
    cdef _fitted(self, tests)


cdef bint _matches(expression, text) except -1
