cimport cython

from cdlogic.structures.ints cimport Ints, PairTable

cdef int _RECENT


cdef class Signature:
    cdef readonly bint typed
    cdef Ints type_flags, feature_flags, colours, _recent
    cdef PairTable _meets
    cdef readonly dict constraints, atom_sets
    cpdef bytes constraint(self, int type_)
    @cython.final
    @cython.locals(found=int, slot=int)
    cdef int meet_of(self, int first, int second) except -2

cdef void _add_flags(Ints table, int index, int flags) except *
