"""The pictures of forests, residues and lattices, as blocks that HTML and SVG can both show."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import PurePath
from typing import Protocol

from cdlogic.analysis.residue.identical import Identical
from cdlogic.analysis.residue.splits import OpenChoices
from cdlogic.display import cards
from cdlogic.display.blocks import Block, Figures, Fold
from cdlogic.display.branches import DrawnNode
from cdlogic.display.counts import counted, number
from cdlogic.display.digest import leads
from cdlogic.display.svg.lattices import lattice_rows
from cdlogic.display.svg.pictures import picture_svg
from cdlogic.display.svg.trees import tree_box
from cdlogic.errors import InputError, LimitError
from cdlogic.formats.saving import save
from cdlogic.words.lattice import Lattice

_MOST_TREES = 2
_ROWS_AT_FIRST, _MOST_ROWS = 4, 60


class ShownTree(Protocol):
    """What a picture needs of a `Tree`."""

    def _branches(self) -> DrawnNode: ...


class ShownResidue(Protocol):
    """What a picture needs of a `Residue`."""

    readings: int
    choices: OpenChoices

    @property
    def identical(self) -> Sequence[Identical]: ...


class ShownForest(Protocol):
    """What a picture needs of a `Forest`."""

    @property
    def input(self) -> str: ...
    @property
    def count(self) -> int: ...
    @property
    def notes(self) -> Sequence[str]: ...
    def ranked(self) -> Iterator[ShownTree]: ...


def svg_document(blocks: Iterable[Block], path: str | os.PathLike[str] | None) -> str:
    """A picture as an SVG document, which is also written to `path` if there is one."""
    if path is not None and PurePath(path).suffix.lower() not in ("", ".svg"):
        hint = "End the name in .svg. A browser, Inkscape or rsvg-convert makes PNG or PDF of that."
        raise InputError(f"svg() writes only SVG, which {path} would not be taken for", hint=hint)
    document = picture_svg(list(blocks))
    if path is not None:
        save(path, document.encode())
    return document


def whole_lattice(lattice: Lattice) -> Iterator[Block]:
    """A figure for each row that the lattice is wrapped into."""
    return (Figures([row]) for row in lattice_rows(lattice))


def lattice_start(lattice: Lattice) -> Iterator[Block]:
    """The first rows, and some more in a fold: a whole book would make a notebook too heavy."""
    rows = whole_lattice(lattice)
    yield from islice(rows, _ROWS_AT_FIRST)
    rest = list(islice(rows, _MOST_ROWS - _ROWS_AT_FIRST))
    if next(rows, None):
        rest.append(cards.note("It goes on: svg() draws it all."))
    if rest:
        yield Fold(f"on to vertex {number(lattice.last)}", rest)


def heading(forest: ShownForest) -> Iterator[Block]:
    """The input with its count, and the forest's notes."""
    yield cards.headline(forest.input, forest.count)
    yield from map(cards.note, forest.notes)


def side_by_side(trees: Iterable[ShownTree]) -> Figures:
    return Figures([tree_box(tree._branches()) for tree in trees])


def first_trees(forest: ShownForest) -> Iterator[Block]:
    """All the readings if they are few, and else the first. With a model the best comes first."""
    shown = forest.count if forest.count <= _MOST_TREES else 1
    if shown:
        yield side_by_side(islice(forest.ranked(), shown))
    if shown < forest.count:
        yield cards.note(f"and {counted(forest.count - 1, 'other reading')}")


def open_choices(residue: ShownResidue, is_clickable: bool = False) -> Iterator[Block]:
    """A card for each way to split the readings, and for those that resolve to the same."""
    yield from cards.choice_blocks(leads(residue.choices), residue.readings, is_clickable)
    try:
        yield from cards.identical_blocks(residue.identical)
    except LimitError:
        yield cards.note("Readings that are identical once resolved would take long to find.")
