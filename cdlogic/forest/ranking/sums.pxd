cimport cython
from libc.math cimport exp, log

cdef double _IMPOSSIBLE


@cython.final
cdef class Hypergraph:
    cdef const int[::1] _ends, _arcs, _features_at, _features
    cdef const double[::1] _models
    cdef readonly int node_count, arc_count
    cpdef object arcs_of(self, int node)
    cpdef tuple arc(self, int arc)
    @cython.locals(scores="double[::1]", bundle=int, at=int)
    cdef double[::1] _bundle_scores(self, const double[::1] weights)
    @cython.locals(own="double[::1]", best="double[::1]", through="double[::1]", node=int, arc=int, most=double, score=double)
    cpdef double[::1] maxima(self, const double[::1] weights)
    @cython.locals(own="double[::1]", sums="double[::1]", node=int, arc=int, start=int, end=int, most=double, score=double, total=double)
    cpdef double inside(self, const double[::1] weights, double[::1] shares) except? -1
    @cython.locals(uses="double[::1]", node=int, arc=int)
    cpdef void outside(self, double[::1] shares) except *
    @cython.locals(shares="double[::1]", uses="double[::1]", arc=int, bundle=int, at=int)
    cpdef double expect(self, const double[::1] weights, double factor, double[::1] counts) except? -1
    @cython.locals(sums="double[::1]", arc=int)
    cpdef double[::1] by_origin(self, const double[::1] shares)
