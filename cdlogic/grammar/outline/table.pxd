cimport cython

from cdlogic.structures.ints cimport Ints


@cython.final
cdef class ProfileTable:
    cdef readonly int kind_cells, group_cells
    cdef Ints records, sets
    cdef dict _places
    @cython.locals(followers=int)
    cpdef bint can_be_followed(self, int number)
    @cython.locals(low=object)
    cpdef object profile(self, int number)
    cdef object _set_at(self, int at, int cells)
