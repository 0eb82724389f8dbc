cimport cython

from cdlogic.structures.ints cimport Ints
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING, _SEALED, _STAND_IN, _SHARED


@cython.final
cdef class Loosening:
    cdef readonly dict types
    cdef readonly int most_nodes, least_depth
    cdef readonly bint unfills
    cdef Ints _declared
    cdef int phrase(self, Workspace space, int mother, int drop) except? -1
    cpdef int rule(self, Workspace space, int root, int drop) except? -1
    @cython.locals(done=int, size=int, depth=int, level_end=int, node=int, index=int, feature=int, child=int, cell=int, kept=int, first=int, last=int, known=int, type_=int, is_atom=int, is_bare=bint, is_new=bint)
    cdef void _loosen(self, Workspace space, int root, int drop, int most) except *


@cython.locals(node=int, index=int, cell=int)
cdef list _literal_cells(Workspace space, int root, int first)
@cython.locals(cell=int)
cpdef set literals_in(Workspace space, bytes graph, int first)
@cython.locals(root=int, cell=int)
cpdef int without_strings(Workspace space, bytes graph, int first, frozenset kept, int string) except -1
@cython.locals(node=int, cell=int, end=int)
cpdef bytes with_strings(Workspace space, bytes graph, dict strings)
