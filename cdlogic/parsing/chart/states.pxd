cimport cython

from cdlogic.parsing.chart.quick_check cimport QuickCheck
from cdlogic.structures.ints cimport Ints, PairTable, fingerprint
from cdlogic.structures.loosening cimport Loosening
from cdlogic.structures.workspace cimport Workspace

cdef int _FAILS, _PEEKS, _DAUGHTER, _LEFTWARD, _SETS, _BUNDLE, _EXTRA, _FORMULAS, _MADE_CASE, _LINK_SIZE
cdef int _MISSING, _MOTHER, _TOP, _DELETED, _ATOM_SET
cdef int _MOST_CASES, _MOST_UNIFICATIONS, _MOST_WITH_FORMULAS


cdef class States:
    cdef readonly Workspace space
    cdef readonly Loosening loosening
    cdef readonly int drop, list_item, budget
    cdef readonly long long unifications
    cdef readonly bint inline
    cdef public bint folds
    cdef readonly list graphs, extras, rules, large_factors
    cdef readonly dict transitions
    cdef Ints traits, categories, forms, links, _parts, _parts_at, _gathered, _pairs, _found_sets
    cdef Ints _costs
    cdef QuickCheck quick
    cdef long long _graph_bytes
    cdef int _category
    cdef bint _tests_cycles
    cdef Ints _alike
    cdef dict _bundles, _set_graphs, _set_steps
    cdef Workspace _spare_space
    cdef PairTable _latest, _steps, _links_at

    cpdef object value_of(self, int state)
    @cython.final
    cdef int width_of(self, int state) noexcept
    @cython.final
    cdef int case_of(self, int state, int rank) noexcept
    @cython.final
    @cython.locals(low=int, high=int, middle=int)
    cdef int rank_of(self, int state, int case) noexcept
    cpdef int intern(self, bytes graph, int traits, object extra, object rule) except -3
    @cython.final
    @cython.locals(state=int, before=int, digest=int, is_held=bint)
    cdef int _intern(self, bytes graph, int traits, object extra, object rule, bint sets) except -1
    @cython.final
    cdef int _append(self, bytes graph, int traits, object extra, object rule, int category) except -1
    @cython.final
    cdef int _category_at(self, int value) except -1
    @cython.final
    @cython.locals(node=int)
    cdef bint _note_sets(self, int root) except -1
    @cython.final
    @cython.locals(at=int, index=int)
    cdef void gather(self, int case) except *
    @cython.final
    @cython.locals(count=int, first=int, form=int, category=int)
    cdef int gathered(self) except -3
    @cython.locals(feature=int)
    cpdef int opened(self, int root, int traits, object rule) except -3
    @cython.locals(at=int)
    cpdef list sets_of(self, int state, int root)
    @cython.locals(node=int, first=int)
    cpdef tuple fates(self, list sets)
    @cython.final
    @cython.locals(factor=object, rank=int, first=int, place=int)
    cdef object _factor(self, tuple fates)
    cpdef object transition(self, int left_count, tuple fates, object selection=*)
    cpdef object transition_of(self, int active, int passive, bint blank)
    @cython.final
    cdef bint may_fit(self, int active, int passive) except -1
    @cython.final
    @cython.locals(result=int)
    cdef int next_state(self, int active, int passive, bint blank) except -3
    @cython.final
    cdef int links_of(self, int active, int passive, bint blank) noexcept
    @cython.final
    cdef int _link_alone(self, int active, int passive, bint blank, object factor) except -1
    @cython.final
    @cython.locals(cell=int)
    cdef int _combine_cases(self, int active, int passive, bint blank) except -3
    @cython.final
    @cython.locals(mother=int, traits=int)
    cdef int _combine(self, int active, int passive, bint blank, bint has_sets) except -3
    cpdef bytes frozen_phrase(self, int mother, int drop)
    @cython.final
    cdef int first_step(self, int active, int passive) except -3
