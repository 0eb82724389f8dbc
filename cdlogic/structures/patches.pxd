cimport cython

from cdlogic.structures.ints cimport Ints
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING, _TOP, _OPAQUE, _SEALED, _DELETED, _RESTRICTED, _DONE, _SHOWN, _ALL_SHOWN
cdef int _CELL, _SHARED, _FOLDED

@cython.locals(old=int, old_type=int, other=int, node=int, entry=int)
cpdef tuple changes(Workspace space, int checkpoint)

@cython.locals(value=int, visit=int, index=int, node=int, kept=bytearray)
cpdef bytes difference(Workspace space, bytes base, bytes graph)

cdef void _keep_path(Workspace space, bytearray kept, int root, int visit) except *

@cython.locals(node=int, visible=int, passed=int, top=int, index=int, feature=int, cell=int, value=int, kind=int, is_visible=bint, deleted=Ints, restricted=Ints)
cpdef list hidden_cells(Workspace space, int root, list shown, int first)

@cython.locals(index=int)
cdef int _show(Workspace space, int node, int visible, int stop, int way) except -1

@cython.locals(cell=int, rest=int, start=int, end=int, feature=int, link=int, is_link=bint)
cpdef list fold_runs(Workspace space, list cells, int first)

@cython.locals(cell=int, blanks=dict, arc=int, blank=int)
cpdef void blank_items(Workspace space, list cells, int first) except *
