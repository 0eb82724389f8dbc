cimport cython


@cython.final
cdef class Edge:
    cdef readonly int start, end
    cdef readonly bint complete
    cdef readonly object use
    cdef readonly list steps
    cdef public object inside, value

@cython.locals(edge=Edge, step=tuple)
cpdef list bottom_up(Edge goal)

@cython.locals(left=Edge, right=Edge)
cpdef object inside_of(tuple step, object deadline)

@cython.locals(edge=Edge, done=cython.longlong)
cpdef void count(list order, object deadline) except *
