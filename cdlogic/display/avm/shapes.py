"""The parts of a matrix. The terminal, HTML, SVG and LaTeX each draw these."""

import heapq
from collections.abc import Callable, Sequence
from itertools import count
from typing import Literal, NamedTuple, TypeVar

import attrs

from cdlogic.display.walk import bottom_up

_Result = TypeVar("_Result")
_MOST_CHARACTERS_IN_A_ROW = 56
# What a reader of HPSG looks at first. Other features follow by name, and are folded sooner.
LEADING = (
    *("PHON", "ORTH", "STEM", "SYNSEM", "LOCAL", "CAT", "HEAD", "VAL", "CONT"),
    *("HOOK", "LTOP", "INDEX", "RELS", "HCONS", "PRED", "LBL", "LIST", "FIRST", "REST"),
)


@attrs.define(eq=False)
class Avm:
    """A part of an attribute-value matrix: an atom, a dead alternative, or brackets with parts.

    `text` is an atom, the type of a matrix, or the name of a choice.

    Each of the `parts` comes after its label: a feature in a matrix, and else a sign such as `∨`.
    `all` is a value with disjunctions on it. An atom with a `tag` and no text is the tag alone.
    `gist` is what a matrix still shows when it is folded: a relation's predicate.
    """

    kind: Literal["atom", "dead", "matrix", "list", "choice", "all"]
    text: str = ""
    labels: Sequence[str] = ()
    parts: Sequence["Avm"] = ()
    tag: int | None = None
    gist: str = ""

    @property
    def is_stacked(self) -> bool:
        """Whether its parts go one below another."""
        if self.kind == "matrix" or len(self.parts) < 2:
            return self.kind == "matrix"
        atoms = [atom for part in self.parts for atom in part.parts or [part]]
        return (
            any(part.kind == "matrix" and len(part.parts) > 1 for part in self.parts)
            or any(atom.parts for atom in atoms)
            or sum(len(atom.text) + 3 for atom in atoms) > _MOST_CHARACTERS_IN_A_ROW
        )

    @property
    def signs(self) -> Sequence[str]:
        """The labels as they are drawn: items one below another need no commas."""
        is_column = self.kind == "list" and self.is_stacked
        return [label.strip(",") for label in self.labels] if is_column else self.labels

    def drawn(self, draw: Callable[["Avm", list[_Result]], _Result]) -> _Result:
        """What `draw` makes of it, given each part after what it made of that one's own parts."""
        return bottom_up(self, lambda avm: avm.parts, draw)


def joined(kind: Literal["list", "choice", "all"], parts: Sequence[Avm], name: str = "") -> Avm:
    """Parts in a row, with the sign of their kind between them."""
    sign = {"list": ",", "choice": "∨", "all": "∧"}[kind]
    return Avm(kind, name, [sign if rank else "" for rank in range(len(parts))], parts)


class Sheet(NamedTuple):
    """All that is drawn for a structure: its matrix, and below that its asides and controls.

    `asides` are choices that have something to show, and no place in the matrix.
    """

    body: Avm
    asides: Sequence[Avm] = ()
    controls: Sequence[str] = ()


def distance(feature: str) -> int:
    """How much deeper a value counts for being under this feature. The deepest is folded first."""
    return 1 if feature in LEADING else 6


def unfolded(body: Avm, rows: int) -> set[Avm]:
    """The matrices that fit in about so many rows: those with choices first, then the nearest."""
    with_choices: set[Avm] = set()

    def note(avm: Avm, below: list[bool]) -> bool:
        if avm.kind == "choice" or any(below):
            with_choices.add(avm)
        return avm in with_choices

    body.drawn(note)
    shown, order = set[Avm](), count()
    pending = [(False, 0, next(order), body)]
    while pending:
        _, depth, _, avm = heapq.heappop(pending)
        if avm.kind == "matrix" and shown and len(avm.parts) > rows:
            continue
        if avm.kind == "matrix":
            shown.add(avm)
        rows -= len(avm.parts) if avm.is_stacked else 0
        for label, part in zip(avm.labels, avm.parts, strict=True):
            further = depth + distance(label)
            heapq.heappush(pending, (part not in with_choices, further, next(order), part))
    return shown
