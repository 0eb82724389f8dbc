cimport cython

from cdlogic.grammar.mapping.board cimport BoardItem
from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.structures.workspace cimport Workspace

cdef int _MISSING


@cython.final
cdef class _SlotRegex:
    cdef readonly int probe
    cdef public object slots
    cdef str _boost
    cdef list _needs
    cdef object _compiled
    cdef long _longest_untimed
    cdef object match(self, str string, double seconds)


@cython.final
cdef class Slot:
    cdef readonly object bit
    cdef readonly list regexes


@cython.final
cdef class _PathValue:
    cdef object slots
    cdef str string
    cdef readonly dict matches


@cython.final
cdef class _Probe:
    cdef Ints path
    cdef public dict wanted
    cdef public object spelled


@cython.final
cdef class SlotIndex:
    cdef object _hierarchy, _all
    cdef Workspace _space
    cdef double _seconds
    cdef int _spelled
    cdef readonly list slots
    cdef list _probes, _values
    cdef PairTable _places
    @cython.locals(probe=_Probe, value=_PathValue, number=int, node=int, type_=int, place=int)
    cpdef describe(self, BoardItem item)
    cdef _PathValue _value(self, _Probe probe, object type_)
    @cython.locals(regex=_SlotRegex, value=_PathValue)
    cpdef bint admits(self, Slot slot, BoardItem item) except -1
    cpdef list captures(self, Slot slot, BoardItem item)
