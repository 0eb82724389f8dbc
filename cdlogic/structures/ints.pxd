cimport cython
from cpython cimport array as carray
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from libc.string cimport memcpy, memset

cdef int ABSENT
cdef long long _SMALL, _LARGE

cdef inline void copy_in(int* cells, int start, bytes data) noexcept:
    memcpy(cells + start, PyBytes_AS_STRING(data), PyBytes_GET_SIZE(data) & ~3)

cdef inline bytes copy_out(int* cells, int count):
    return PyBytes_FromStringAndSize(<char*>cells, 4 * <Py_ssize_t>count)

cdef inline void zero_extend(carray.array cells, long long count) except *:
    cdef Py_ssize_t before = len(cells)
    carray.resize(cells, count)
    memset(cells.data.as_ints + before, 0, 4 * (count - before))

cdef inline int mix_words(bytes data) noexcept:
    cdef const char* at = PyBytes_AS_STRING(data)
    cdef Py_ssize_t index, size = PyBytes_GET_SIZE(data)
    cdef unsigned long long total = size, other = 0, word
    # Two sums, so that neither waits for the other.
    for index in range(size >> 4):
        memcpy(&word, at + 16 * index, 8)
        total = (total << 7 | total >> 57) + word * 0x9E3779B97F4A7C15ULL
        memcpy(&word, at + 16 * index + 8, 8)
        other = (other << 11 | other >> 53) + word * 0x9E3779B97F4A7C15ULL
    if size & 8:
        memcpy(&word, at + (size & ~15), 8)
        other += word
    total = total * 0x9E3779B97F4A7C15ULL + other
    total = (total ^ (total >> 32)) * 0x9E3779B97F4A7C15ULL
    return total >> 34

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
