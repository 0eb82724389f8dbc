cimport cython


@cython.final
cdef class Edge:
    cdef readonly int start, end
    cdef readonly bint complete
    cdef readonly object use
    cdef readonly list steps
    cdef public object inside, levels
    cdef object _shown
    cdef Edge _original
    cpdef void show(self, object value) noexcept
    cpdef void show_as(self, Edge other) noexcept
    cpdef object scale(self)
    @cython.locals(edge=Edge)
    cpdef Edge copy(self, int start, int end, list steps)

@cython.locals(edge=Edge)
cpdef list bottom_up(Edge goal)

@cython.locals(left=Edge, right=Edge)
cpdef object inside_of(tuple step, object deadline)

@cython.locals(edge=Edge, done=cython.longlong)
cpdef void count(list order, object deadline) except *
