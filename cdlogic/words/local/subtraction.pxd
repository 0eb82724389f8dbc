cimport cython

from cdlogic.words.local.states cimport Kind, States


@cython.final
cdef class Subtraction:
    cdef States _states
    cdef tuple _tokens
    cdef object _deadline, _lattice
    cdef list _kinds, _ends, _firsts
    cdef readonly list reached, kept, origins
    @cython.locals(index=Py_ssize_t)
    cdef void _index(self, Py_ssize_t last)
    @cython.locals(
        vertex=Py_ssize_t, first=Py_ssize_t, stop=Py_ssize_t, index=Py_ssize_t, extra=cython.longlong,
        here=dict, there=dict, kind=Kind, moves=tuple, move=tuple,
    )
    cdef void _forward(self, most)
    @cython.locals(last=Py_ssize_t, vertex=Py_ssize_t, here=dict, live=dict, future=dict, number=object)
    cdef list _backward(self)
    @cython.locals(
        first=Py_ssize_t, stop=Py_ssize_t, index=Py_ssize_t, there=dict, kind=Kind, moves=tuple,
        move=tuple, arc=tuple,
    )
    cdef dict _future(self, Py_ssize_t vertex, state)
    @cython.locals(last=Py_ssize_t, start=Py_ssize_t, leaving=dict, kind=Kind)
    cdef list _new_tokens(self, list arcs)
