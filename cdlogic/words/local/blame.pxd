cimport cython

from cdlogic.structures.ints cimport Ints, PairTable
from cdlogic.words.local.alphabet cimport Symbol
from cdlogic.words.local.items cimport Items
from cdlogic.words.local.states cimport WordClass, SubsetStates

cdef int _NONE, _STAYS


@cython.final
cdef class Blame:
    cdef SubsetStates _states
    cdef Items _items
    cdef tuple _tokens
    cdef list _kinds, _kept, _usable, _lost, _by_any, _by_kept
    cdef dict _causes
    cdef int _last
    cdef PairTable _places
    cdef Ints _newest, _older, _item, _after_kept, _steps
    @cython.locals(causes=dict, by_rules=dict, kind=WordClass, index=int)
    cpdef list removals(self)
    @cython.locals(place=int, ends=list)
    cdef int _place(self, int vertex, int item) except -1
    @cython.locals(
        kind=WordClass, symbol=Symbol, start=int, end=int, loss=int, number=int, before=int, after=int,
        move=int,
    )
    cdef void _step_over(self, int index)
    @cython.locals(
        step=int, before=int, after=int, loss=int, is_explained=bint, beside_kept=list,
        beside_any=list,
    )
    cdef bint _trace_back(self) except -1
