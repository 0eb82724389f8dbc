cimport cython
from cpython cimport array as carray
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from libc.string cimport memcpy

cdef int ABSENT

cdef inline void copy_in(int* cells, int start, bytes data) noexcept:
    memcpy(cells + start, PyBytes_AS_STRING(data), PyBytes_GET_SIZE(data) & ~3)

cdef inline bytes copy_out(int* cells, int count):
    return PyBytes_FromStringAndSize(<char*>cells, 4 * <Py_ssize_t>count)


@cython.final
cdef class Ints:
    cdef carray.array _cells
    cdef int* at
    cdef readonly int size
    cdef int capacity
    cdef void _grow(self, long long capacity) except *
    cdef void reserve(self, long long more) except *
    cdef void push(self, int value) except *
    cdef void push_pair(self, int first, int second) except *
    cdef void extend(self, bytes data) except *
    cdef bytes to_bytes(self)


@cython.final
cdef class PairTable:
    cdef readonly int count
    cdef int _mask
    cdef Ints _slots
    @cython.locals(mixed=cython.longlong)
    cdef int _slot(self, int first, int second) noexcept
    cdef int get(self, int first, int second) noexcept
    cdef void put(self, int first, int second, int value) except *
    cdef void _double(self) except *
