cimport cython

from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING, _MOTHER, _DELETED


cdef class States:
    cdef readonly Workspace space
    cdef readonly int drop
    cdef public int list_item, most_nodes, least_depth, budget
    cdef public bint inline
    cdef readonly list graphs, extras, rules
    cdef readonly dict transitions, looser_types
    cdef Ints traits, categories, _costs, _tree, _ranked, _found, _checks, _check_at
    cdef long long _graph_bytes
    cdef int _category
    cdef dict _numbers
    cdef PairTable _steps

    cpdef tuple value_of(self, int state)
    @cython.locals(state=int)
    cpdef int intern(self, bytes graph, int traits, object extra, object rule) except -3
    cpdef int open_rule(self, bytes graph, int traits, object rule) except -1
    @cython.final
    @cython.locals(type_=int)
    cdef void _index(self, int value, int traits) except *
    @cython.final
    cdef bint may_fit(self, int active, int passive) except -1
    @cython.final
    @cython.locals(result=int)
    cdef int next_state(self, int active, int passive, bint blank) except -3
    @cython.final
    @cython.locals(mother=int)
    cdef int _combine(self, int active, int passive, bint blank) except -3
    cpdef int loosened(self, int mother) except? -1
