cimport cython


@cython.final
cdef class _Shortcut:
    cdef dict _tails
    cdef str _last_tail
    @cython.locals(
        at=Py_ssize_t, comma=Py_ssize_t, dot=Py_ssize_t, character=cython.Py_UCS4, known=tuple
    )
    cdef entry(self, str line)
    cdef learn(self, entry)
