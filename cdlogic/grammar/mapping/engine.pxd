cimport cython

from cdlogic.grammar.mapping.board cimport Board, BoardItem
from cdlogic.grammar.mapping.positions cimport holds, output_spans
from cdlogic.grammar.mapping.slots cimport Slot, SlotIndex
from cdlogic.structures.workspace cimport Workspace

cdef int _STEPS_PER_CHECK, _EXHAUSTED, _AGAIN, _JUMPED


@cython.final
cdef class _OrderedRule:
    cdef object rule, texts
    cdef readonly object bits
    cdef bytes graph
    cdef int inputs, matched, outputs
    cdef long long left
    cdef readonly bint jumps, compares, is_in_place
    cdef list slots, features, positions_of


@cython.final
cdef class Engine:
    cdef object _hierarchy, _deadline
    cdef Workspace _space
    cdef SlotIndex _index
    cdef list _rules, _nodes, _fitting
    cdef long long _steps
    cdef int _root
    cdef readonly dict made_by
    cdef dict _outputs
    cdef readonly object compared
    @cython.locals(rule=_OrderedRule, slot=Slot, item=BoardItem, slots=object, number=int, node=int)
    cpdef object slots_taking(self, bytes graph, object seconds)
    @cython.locals(rule=_OrderedRule, item=BoardItem, number=int, outcome=int)
    cpdef run(self, Board board, object characters, object limits, object deadline)
    cdef _step(self)
    @cython.locals(items=list)
    cdef bint _begin(self, _OrderedRule rule, Board board) except -1
    cdef bint _unifies(self, int slot, BoardItem item) except -1
    @cython.locals(fitting=list, item=BoardItem, earlier=BoardItem, outcome=int)
    cdef int _search(self, _OrderedRule rule, Board board, list found) except -1
    @cython.locals(graphs=list, removed=list, spans=list, first=BoardItem, start=int, end=int, number=int)
    cdef bint _apply(self, _OrderedRule rule, Board board, list found) except -1
    cdef _add(self, _OrderedRule rule, Board board, BoardItem item, tuple match)
    @cython.locals(item=BoardItem)
    cdef list _unified(self, _OrderedRule rule, list match)
    cdef _fill(self, _OrderedRule rule, list match)

@cython.locals(item=BoardItem, offered=object)
cdef object _offered(Board board)
cdef object _filled(object part, list found)
cdef bint _all_hold(list positions, list found, Board board) except -1
