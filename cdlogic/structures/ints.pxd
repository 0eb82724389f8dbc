cimport cython
from cpython cimport array as carray
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from libc.string cimport memcpy

cdef int ABSENT
cdef long long _SMALL, _LARGE

cdef inline void copy_in(int* cells, int start, bytes data) noexcept:
    memcpy(cells + start, PyBytes_AS_STRING(data), PyBytes_GET_SIZE(data) & ~3)

cdef inline bytes copy_out(int* cells, int count):
    return PyBytes_FromStringAndSize(<char*>cells, 4 * <Py_ssize_t>count)

cdef inline int mix_words(bytes data) noexcept:
    cdef const unsigned int* at = <const unsigned int*>PyBytes_AS_STRING(data)
    cdef Py_ssize_t index, count = PyBytes_GET_SIZE(data) >> 2
    cdef unsigned int total = 0, word
    for index in range(count):
        word = (at[index] + <unsigned int>index * 0x61C88647U) * 0x2545F491U
        total += (word ^ (word >> 15)) * 0x2C1B3C6DU
    return total >> 2

cpdef int fingerprint(bytes data) noexcept


# Where a function gives nothing, "int except -1" is cheaper to check than "void except *".
@cython.final
cdef class Ints:
    cdef carray.array _cells
    cdef int* at
    cdef readonly int size
    cdef int capacity
    cdef void _grow(self, long long capacity) except *
    cdef int reserve(self, long long more) except -1
    cdef int push(self, int value) except -1
    cdef int push_pair(self, int first, int second) except -1
    cdef int extend(self, bytes data) except -1
    cdef bytes to_bytes(self)


@cython.final
cdef class PairTable:
    cdef readonly int count
    cdef int _mask
    cdef Ints _slots
    @cython.locals(mixed=cython.longlong)
    cdef int _slot(self, int first, int second) noexcept
    cdef int get(self, int first, int second) noexcept
    cdef int put(self, int first, int second, int value) except -1
    cdef void _double(self) except *


@cython.final
cdef class Counts:
    cdef carray.array _cells
    cdef long long* _at
    cdef int _size, _capacity
    cdef dict _large
    cdef int allot(self, int count) except -1
    cdef object get(self, int cell)
    cdef int add(self, int cell, object amount) except -1
    cdef int add_product(self, int cell, int first, int second, int factor) except -1

cdef long long _times(long long first, long long second) noexcept
