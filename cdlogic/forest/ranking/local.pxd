cimport cython

from cdlogic.forest.edges cimport Edge
from cdlogic.structures.ints cimport Ints, PairTable

cdef int _NODE_SIZE, _NEXT_ARC, _ARC_SIZE, _FIRST, _SECOND, _LEFTWARD, _SHAPE_SIZE, _NONE


@cython.final
cdef class LocalTreeMaker:
    cdef readonly list origins
    cdef object _labels, _models
    cdef bint _by_rule
    cdef dict _numbers
    cdef list _places
    cdef Ints _nodes, _arcs, _shapes, _keys, _last_arcs, _bounds
    cdef PairTable _shape_numbers, _beginnings, _splits
    cdef int _first_node
    @cython.locals(edge=Edge, step=tuple, words=Ints, waiting=int, word=int, inner=int, places=dict)
    cpdef object of_forest(self, Edge goal, object deadline)
    cdef int _word_below(self, Edge edge, int word) except -1
    cdef int _number(self, str label) except -1
    @cython.locals(step=tuple, models=double, low=int, high=int, place=int, places=dict, left=int, right=int)
    cdef int _split(self, Edge edge, int word, bint is_goal) except -1
    @cython.locals(label=int, shape=int)
    cdef int _add_leaf(self, Edge edge, int word, tuple origin, double models) except -1
    cdef void _add_daughter(self, bint complete, int left, int right, tuple origin, double models) except *
    @cython.locals(at=int)
    cdef int _with_daughter(self, int shape, int label) except -1
    cdef int _shape(self, int mother, int first, int second, bint leftward) except -1
    @cython.locals(arc=int)
    cdef int _add(self, int key, int label, int left, int right, int shape, tuple origin, double models) except -1
