cimport cython


@cython.final
cdef class DictionaryMatcher:
    cdef readonly object lists
    cdef object _table, _arguments, _keys, _is_key, _elisions, _has_no_capital, _is_plain, _pieces
    cdef object _vocabulary
    cdef dict _letters, _elided, _words, _compounds
    cdef list _classes
    @cython.locals(
        words=list, ends=list, tokens=list, piece=str, at=Py_ssize_t,
        start=Py_ssize_t, length=Py_ssize_t, analyses=list, beginnings=tuple,
    )
    cpdef lattice(self, str text)
    @cython.locals(
        reach=Py_ssize_t, keys=tuple, sequels=list, endings=list, analyses=list, beginning=str,
        sequel=str,
    )
    cdef _add_compounds(
        self, list tokens, str text, list words, list ends, Py_ssize_t start, tuple beginnings
    )
    @cython.locals(written=str, key=str, gap=str, spellings=list)
    cdef tuple _word(self, str piece)
    cdef tuple _compound(self, tuple keys)
    cdef tuple _elided_compound(self, tuple keys, tuple beginnings, list endings)
    @cython.locals(needs_merging=bint, classes=dict, edits=list, key=str)
    cdef tuple _look(self, keys)
    @cython.locals(letters=dict, guesses=list, done=Py_ssize_t, index=Py_ssize_t)
    cdef list _spellings(self, str key)
