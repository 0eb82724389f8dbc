cimport cython

from cdlogic.structures.ints cimport Ints
from cdlogic.structures.signature cimport Signature

cdef int _MISSING, _OPAQUE, _SEALED, _CONSTRAINED, _DISJUNCTIVE, _MOST_CELLS


@cython.final
cdef class Workspace:
    cdef readonly Signature signature
    cdef readonly bint guarded, peeked
    cdef public int tolerance
    cdef readonly list forgiven
    cdef int _clash_first, _clash_second, _stamp
    cdef Ints heap, trail, stack, notes, _out

    cpdef void clear(self) noexcept
    cpdef int checkpoint(self) except -1
    cpdef void undo(self, int checkpoint) noexcept
    cdef int write(self, int cell, int content) except -1
    cpdef int load(self, bytes graph) except -1
    cpdef int new(self, int type_) except -1
    cpdef int instance(self, int type_) except -1
    cpdef int find(self, int value) noexcept
    cdef inline int target(self, int cell) noexcept
    cpdef int type_of(self, int value) noexcept
    cpdef int arc(self, int value, int feature) noexcept
    cpdef int follow(self, int value, tuple path) except? -1
    cpdef int type_at(self, int root, tuple path) except -1
    cpdef list arcs(self, int value)
    cdef int _push_arc(self, int feature, int value) except -1
    cpdef int grow(self, int node, int feature) except? -1
    cpdef int without(self, int node, int feature, int flags=*) except -1
    cdef bint flagged(self, int feature, int flags) noexcept
    @cython.locals(meet=int, node=int, first_type=int, second_type=int)
    cpdef bint unify(self, int first, int second) except -1
    @cython.locals(top=int, one=int, other=int)
    cdef inline int _merge(self, int first, int second) except -1
    cdef int _merge_into_new(self, int first, int second) except -1
    cdef void _constrain(self, int node, int first_type, int second_type) except *
    cdef int begin_walk(self) except 0
    cpdef bint is_cyclic(self, int value) except -1
    @cython.locals(size=int, start=int, top=int)
    cpdef bytes freeze(self, int value, int drop=*, bint inline=*)
    cdef int frozen_at(self, int node) noexcept
    cpdef list reachable(self, list values, int stop=*)
    @cython.locals(node=int)
    cpdef void trim(self, int value, int flags) except *
    @cython.locals(size=int)
    cdef inline void _write(self, int cell, int content) noexcept
    @cython.locals(value=int)
    cdef int _reach(self, list values, int stop, list found) except 0
