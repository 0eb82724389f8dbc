cimport cython

from cdlogic.structures.signature cimport Signature


@cython.final
cdef class _RulePlan:
    cdef list mother, daughters, done_with
    cdef bint leftward


@cython.final
cdef class SketchMatcher:
    cdef readonly Signature signature
    cdef object _sketcher
    cdef dict _implied
    @cython.locals(index=int, variable=int, before=int, offered=int, position=int, size=int)
    cpdef list apply(self, list sign, tuple types, tuple sketch)
    @cython.locals(implied=list, position=int, type_=int, lowest=int)
    cdef int _narrow(self, list offers, int index, int meet) except -2


@cython.final
cdef class Closure:
    cdef SketchMatcher _matcher
    cdef Signature _signature
    cdef int _width
    cdef long long _tries_left, _most_cells
    cdef object _skeleton
    cdef dict _numbers, _unfinished
    @cython.locals(plan=_RulePlan)
    cdef tuple _wanted(self, object unfinished)
    @cython.locals(index=int)
    cdef bint _is_root(self, tuple sketch, object roots) except -1
    @cython.locals(plan=_RulePlan, found=int)
    cdef void _try(self, object unfinished, object phrase) except *
    cdef object _node(self, _RulePlan plan, int found, list types)

cpdef tuple mother_of(list sign, object types, int width)
