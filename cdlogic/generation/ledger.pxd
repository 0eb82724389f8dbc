cimport cython

from cdlogic.structures.ints cimport Ints
from cdlogic.structures.workspace cimport Workspace

cdef int _LEDGER, _DEAD, _MISSING, _TOP, _OPAQUE, _LISTED, _ATOM_SET, _SEALED


@cython.final
cdef class Watch:
    cdef readonly int number, uses, skolem
    cdef readonly bint stays
    cdef object _test
    cdef dict _verdicts
    cpdef bint accepts(self, bytes graph) except -1


@cython.final
cdef class Posting:
    cdef readonly Watch watch
    cdef readonly int role, direct
    cdef readonly tuple fact


@cython.final
cdef class Ledger:
    cdef int _first, _high, _low, _skolem
    cdef list _postings
    cdef dict _features
    cdef Ints _behind, _below
    cpdef Posting posting(self, int feature)
    @cython.locals(watch=Watch, feature=int, value=int, cell=int, arcs=dict, owners=dict, skolems=dict, final=dict, features=list)
    cpdef int settled(self, Workspace space, int sign, int drop) except? -1
    @cython.locals(place=int)
    cpdef bint keeps_apart(self, Workspace space, int value, Watch watch, dict skolems) except -1
    @cython.locals(node=int, index=int, feature=int)
    cdef int _see(self, Workspace space, int sign, int drop, int seen) except -1
    @cython.locals(node=int, index=int, feature=int, value=int)
    cdef list _hidden_cells(self, Workspace space, int drop, int seen)
    @cython.locals(node=int, index=int)
    cdef bint _is_final(self, Workspace space, int value, int seen) except -1
    cdef bint _is_done_with(self, Workspace space, int item, dict owners, dict arcs) except -1
