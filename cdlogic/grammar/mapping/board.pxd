cimport cython


@cython.final
cdef class BoardItem:
    cdef public int start, end
    cdef readonly bytes graph
    cdef readonly bint is_on_board
    cdef bint is_known
    cdef object slots
    cdef list values


@cython.final
cdef class Board:
    cdef readonly int last
    cdef readonly dict items
    cdef list _arcs
    cdef dict _reached
    cdef bint _is_ordered
    cpdef bint covers(self, BoardItem outer, BoardItem inner) except -1
    cpdef int new_vertex(self) except -1
    @cython.locals(arcs=dict)
    cpdef add(self, BoardItem item)
    @cython.locals(arcs=dict)
    cpdef remove(self, BoardItem item)
    @cython.locals(item=BoardItem, arcs=dict)
    cpdef BoardItem find(self, int start, int end, bytes graph)
    @cython.locals(arcs=dict)
    cpdef bint leads(self, int first, int second) except -1
