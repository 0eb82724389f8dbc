cimport cython

from cdlogic.forest.ranking.table cimport FeatureTable
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _FIRST_ARC, _NODE_SIZE, _NONE, _RIGHT, _SHAPE, _NEXT_ARC, _ARC_SIZE
cdef int _FIRST, _SECOND, _SHAPE_SIZE

@cython.locals(ints=Ints)
cdef Ints _loaded(bytes data)


@cython.final
cdef class _Contexts:
    cdef FeatureTable _table
    cdef bytes _models
    cdef Ints _nodes, _arcs, _shapes, _labels, _latest, _states, _earlier, _made, _ends
    cdef Ints _features, _features_at
    cdef PairTable _copies, _below, _bundles
    @cython.locals(most=double, goal=int, node=int, copy=int, arc=int, side=int, places=Ints)
    cpdef object hypergraph(self, object limits, object deadline)
    @cython.locals(at=int, arc=int, left=int, right=int)
    cdef int _add_arcs(self, int node, int state) except -1
    @cython.locals(first=int)
    cdef int _copy(self, int node, int state) except -1
    cdef int _state_below(self, int state, int daughter) except -1
    @cython.locals(bundle=int, line=int, table=FeatureTable)
    cdef int _bundle(self, int state, int shape) except -1
