cimport cython

from cdlogic.forest.edges cimport Edge
from cdlogic.forest.word cimport Lookup, Word
from cdlogic.structures.loosening cimport with_strings
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING, _SEALED, _STAND_IN


@cython.final
cdef class OffsetPaths:
    cdef Workspace space
    cdef object _hierarchy
    cdef list _stand_ins, _paths
    cdef tuple _ids
    cdef int _declared, _first, _rest
    @cython.locals(cell=int)
    cdef list nodes(self, int token)
    cdef int stand_in(self, int number) except -1
    cdef bint is_string(self, int type_) noexcept


@cython.final
cdef class _Spot:
    cdef tuple graphs
    cdef dict strings, copies
    @cython.locals(node=int, string=int, token=object)
    cdef int _hide(self, OffsetPaths paths, tuple tokens) except -1


@cython.final
cdef class Offsets:
    cdef OffsetPaths _paths
    cdef Workspace _space
    cdef dict _places
    @cython.locals(place=_Spot)
    cpdef tuple hidden(self, tuple tokens)
    @cython.locals(place=_Spot)
    cpdef bytes graph(self, Lookup lookup, bytes graph)
    @cython.locals(place=_Spot, lookup=Lookup)
    cpdef bint are_alike(self, list lookups) except -1
    @cython.locals(place=_Spot, word=Word)
    cpdef Lookup placed(self, Lookup lookup, object states=*)
    @cython.locals(edge=Edge, copy=Edge)
    cdef Edge _copy(self, Edge top, _Spot place)
    @cython.locals(copy=Edge)
    cdef Edge _copy_of(self, Edge edge, _Spot place, list pending)
