cimport cython


@cython.final
cdef class BoardItem:
    cdef public int start, end
    cdef readonly bytes graph
    cdef bint is_on_board
    cdef object slots
    cdef list values


@cython.final
cdef class Board:
    cdef readonly int last
    cdef readonly dict items
    cdef list _arcs
    cdef dict _reached
    cpdef int new_vertex(self) except -1
    @cython.locals(arcs=dict)
    cpdef add(self, BoardItem item)
    @cython.locals(arcs=dict)
    cpdef remove(self, BoardItem item)
    @cython.locals(item=BoardItem, arcs=dict)
    cpdef BoardItem find(self, int start, int end, bytes graph)
    @cython.locals(arcs=dict)
    cpdef bint leads(self, int first, int second) except -1
