cimport cython

cdef int _FIRST_UNLISTED


@cython.final
cdef class _Packer:
    cdef object _atoms
    cdef bytes _letters
    cdef Py_ssize_t _count
    cdef dict _items, _keys
    cdef set _beginnings, _words
    @cython.locals(key=str, beginning=str, atom=str)
    cpdef add(self, str form, str lemma, codes, inflections)
    @cython.locals(character=cython.Py_UCS4, code=int)
    cdef bint _is_plain_word(self, str form) except -1
    @cython.locals(keys=dict, ranks=dict)
    cpdef bytes packed(self, notes)
    @cython.locals(met=bytearray, key=str, character=cython.Py_UCS4)
    cdef dict _inventory(self)


@cython.locals(shared=Py_ssize_t, most=Py_ssize_t)
cdef tuple _edit(str key, str lemma)
