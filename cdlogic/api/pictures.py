"""Says what the picture of each public class shows. `Drawable` comes here."""

import os
from collections.abc import Iterable, Iterator
from functools import singledispatch
from itertools import islice
from pathlib import PurePath

from cdlogic.analysis.questions.picking import Question
from cdlogic.api.causes import Causes
from cdlogic.api.dialogue import Dialogue
from cdlogic.api.forest import Forest
from cdlogic.api.quasitrees import QuasiTrees
from cdlogic.api.residue import Residue, Survey
from cdlogic.api.structure import Structure
from cdlogic.api.tree import Tree
from cdlogic.display import cards
from cdlogic.display.blocks import Block, Figures, Fold
from cdlogic.display.counts import counted, number
from cdlogic.display.digest import leads
from cdlogic.display.html.pictures import picture_html
from cdlogic.display.svg.lattices import lattice_rows
from cdlogic.display.svg.pictures import picture_svg
from cdlogic.display.svg.quasitrees import network_box
from cdlogic.display.svg.trees import tree_box
from cdlogic.errors import InputError, LimitError
from cdlogic.formats.saving import save
from cdlogic.words.lattice import Lattice

_MOST_TREES = 2
_ROWS_AT_FIRST, _MOST_ROWS = 4, 60


def html(thing: object) -> str:
    if isinstance(thing, Lattice):
        return picture_html(_lattice_start(thing))
    return picture_html(picture(thing))


def svg(thing: object, path: str | os.PathLike[str] | None) -> str:
    if path is not None and PurePath(path).suffix.lower() not in ("", ".svg"):
        hint = "End the name in .svg. A browser, Inkscape or rsvg-convert makes PNG or PDF of that."
        raise InputError(f"svg() writes only SVG, which {path} would not be taken for", hint=hint)
    document = picture_svg(list(picture(thing)))
    if path is not None:
        save(path, document.encode())
    return document


@singledispatch
def picture(thing: object) -> Iterable[Block]:
    raise TypeError(f"there is no picture of a {type(thing).__name__}")


@picture.register
def _structure(structure: Structure) -> Iterable[Block]:
    return [structure._sheet()] if structure else picture(structure.why())


@picture.register
def _tree(tree: Tree) -> Iterable[Block]:
    return [Figures([tree_box(tree._branches())])]


@picture.register
def _quasi_trees(network: QuasiTrees) -> Iterable[Block]:
    if not network.words:
        return [cards.note("no words")]
    return [Figures([network_box(network.words, network.links, network.areas)])]


@picture.register
def _lattice(lattice: Lattice) -> Iterable[Block]:
    return (Figures([row]) for row in lattice_rows(lattice))


def _lattice_start(lattice: Lattice) -> Iterator[Block]:
    """A whole book would make a notebook too heavy to open."""
    rows = iter(_lattice(lattice))
    yield from islice(rows, _ROWS_AT_FIRST)
    rest = list(islice(rows, _MOST_ROWS - _ROWS_AT_FIRST))
    if next(rows, None):
        rest.append(cards.note("It goes on: svg() draws it all."))
    if rest:
        yield Fold(f"on to vertex {number(lattice.last)}", rest)


@picture.register
def _residue(residue: Residue) -> Iterable[Block]:
    yield cards.headline("", residue.readings)
    yield from open_choices(residue)


def open_choices(residue: Residue, is_clickable: bool = False) -> Iterator[Block]:
    yield from cards.choice_blocks(leads(residue.choices), residue.readings, is_clickable)
    try:
        yield from cards.identical_blocks(residue.identical)
    except LimitError:
        yield cards.note("Readings that are identical once resolved would take long to find.")


@picture.register
def _forest(forest: Forest) -> Iterable[Block]:
    yield from heading(forest)
    yield from first_trees(forest)
    if forest.count > 1:
        if forest.quick_residue is not None:
            yield from open_choices(forest.quick_residue)
        else:
            yield cards.note("The open choices would take long to count: residue() waits for them.")


def heading(forest: Forest) -> Iterator[Block]:
    yield cards.headline(forest.input, forest.count)
    yield from map(cards.note, forest.notes)


def first_trees(forest: Forest) -> Iterator[Block]:
    """All of them if they are few, and else one."""
    if not forest:
        return
    trees = forest[: forest.count if forest.count <= _MOST_TREES else 1]
    yield Figures([tree_box(tree._branches()) for tree in trees])
    if len(trees) < forest.count:
        yield cards.note(f"and {counted(forest.count - 1, 'other reading')}")


@picture.register
def _question(question: Question) -> Iterable[Block]:
    return [cards.question_cards(question)]


@picture.register
def _dialogue(dialogue: Dialogue) -> Iterable[Block]:
    yield from heading(dialogue.forest)
    yield from cards.steps([each.text or each.action for each in dialogue.decisions])
    yield from picture(dialogue.question) if dialogue.question else first_trees(dialogue.forest)


@picture.register
def _causes(causes: Causes) -> Iterable[Block]:
    return cards.cause_blocks(causes._text, causes) if causes else [cards.note(str(causes))]


@picture.register
def _survey(survey: Survey) -> Iterable[Block]:
    yield from cards.survey_blocks(survey.culprits, survey.unused)
    yield from (cards.note(f"left out: {text}: {error.message}") for text, error in survey.failures)
