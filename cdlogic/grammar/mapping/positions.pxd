cimport cython

from cdlogic.grammar.mapping.board cimport Board, BoardItem

@cython.locals(left=int, right=int, relation=str, end=int, first=BoardItem, second=BoardItem)
cpdef bint holds(tuple position, list items, Board board) except -1
@cython.locals(left=int, right=int, relation=str, first=BoardItem, second=BoardItem, item=BoardItem)
cpdef list output_spans(object rule, list matched, Board board)
cdef _widen(BoardItem output, BoardItem covered, Board board)
