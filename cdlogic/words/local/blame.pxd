cimport cython

from cdlogic.words.local.alphabet cimport Symbol
from cdlogic.words.local.automaton cimport Automaton
from cdlogic.words.local.states cimport Kind, States


# These hold no cycles, and are many.
@cython.final
@cython.no_gc
cdef class _Place:
    cdef object bindings, reached, reached_by_kept, completing, completing_by_kept


@cython.final
@cython.no_gc
cdef class _Step:
    cdef object token, cases, positions
    cdef _Place before, after


@cython.final
cdef class Blame:
    cdef States _states
    cdef Automaton _automaton
    cdef tuple _tokens
    cdef list _kinds, _kept, _usable, _places, _steps
    cdef dict _causes
    @cython.locals(causes=dict, by_rules=dict, kind=Kind)
    cpdef list removals(self)
    @cython.locals(
        kind=Kind, symbol=Symbol, here=dict, there=dict, stays=bint, before=_Place, after=_Place
    )
    cdef void _step_over(self, index)
    @cython.locals(step=_Step, before=_Place, after=_Place, causes=dict, is_explained=bint)
    cdef bint _trace_back(self) except -1
