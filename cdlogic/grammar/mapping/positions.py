"""A rule's +POSITION: where its inputs and contexts must lie, and where its outputs go."""

import re
from collections.abc import Iterator

from cdlogic.grammar.grammar import MappingRule
from cdlogic.grammar.mapping.board import Board, BoardItem

BOUNDARY = -1
Position = tuple[int, str, int]

_ITEM = r"(?:[ICO][1-9][0-9]?|[$^])"
_RELATION = re.compile(r"\s*(<<|>>|[<>@])\s*")
_CHAIN = re.compile(rf"{_ITEM}(?:{_RELATION.pattern}{_ITEM})+")


def read_positions(text: str) -> Iterator[tuple[str, str, str]]:
    """The constraints of a +POSITION as (item, relation, item), with `>` turned round.

    Raises `ValueError` with the text of one that is malformed.
    """
    for chain in filter(None, map(str.strip, text.split(","))):
        if not _CHAIN.fullmatch(chain):
            raise ValueError(chain)
        parts = _RELATION.split(chain)
        for left, relation, right in zip(parts[:-1:2], parts[1::2], parts[2::2], strict=True):
            if ">" in relation:
                left, relation, right = right, relation.replace(">", "<"), left
            boundaries = (left == "^") + (right == "$")
            if left == "$" or right == "^" or boundaries > (relation == "<"):
                raise ValueError(chain)
            yield left, relation, right


def holds(position: Position, items: list[BoardItem], board: Board) -> bool:
    """Whether matched items meet a constraint: `<` adjoins, `<<` precedes and `@` covers."""
    left, relation, right = position
    if relation == "<":
        end = 0 if left == BOUNDARY else items[left].end
        return end == (board.last if right == BOUNDARY else items[right].start)
    first, second = items[left], items[right]
    if relation == "<<":
        return board.leads(first.end, second.start)
    return board.covers(first, second)


def output_spans(
    rule: MappingRule, matched: list[BoardItem], board: Board
) -> list[tuple[int, int]]:
    """The start and end of each output of a match. -1 is an end that no constraint settles.

    As in ACE, the constraints act one after the other.
    """
    items = matched + [BoardItem(-1, -1, b"") for _ in range(rule.outputs)]
    first_new = len(matched)
    for left, relation, right in rule.positions:
        new_left, new_right = left >= first_new, right >= first_new
        first, second = items[left], items[right]
        if relation == "<":
            if new_left and new_right:
                first.end = second.start = board.new_vertex()
            elif new_left:
                first.end = board.last if right == BOUNDARY else second.start
            elif new_right:
                second.start = 0 if left == BOUNDARY else first.end
        elif relation == "@":
            if new_left:
                _widen(first, second, board)
            if new_right:
                second.start = first.start if second.start < 0 else second.start
                second.end = first.end if second.end < 0 else second.end
    return [(item.start, item.end) for item in items[first_new:]]


def _widen(output: BoardItem, covered: BoardItem, board: Board) -> None:
    if output.start < 0 or board.leads(covered.start, output.start):
        output.start = covered.start
    if output.end < 0 or board.leads(output.end, covered.end):
        output.end = covered.end
