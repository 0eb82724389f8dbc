cimport cython

cdef int _MISSING


@cython.final
cdef class FeatureTable:
    cdef readonly object data, weights
    cdef readonly bint by_rule
    cdef const int[::1] _firsts, _seconds, _features_at, _longer_at, _last_labels, _shorter, _kept
    cdef object _offsets, _letters
    cdef dict _numbers
    @cython.locals(low=int, high=int, end=int, middle=int)
    cpdef int below(self, int state, int label) noexcept
    cdef int kept(self, int state) noexcept
    cdef int shorter(self, int state) noexcept
    @cython.locals(low=int, high=int, middle=int)
    cdef int feature(self, int state, int first, int second) noexcept
