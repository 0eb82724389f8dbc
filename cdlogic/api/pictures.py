"""Which picture each public class has. `Drawable` comes here, and `display` does the drawing."""

import os
from collections.abc import Iterator

import cdlogic
from cdlogic.analysis.questions.picking import Question
from cdlogic.api.causes import Causes
from cdlogic.api.dialogue import Dialogue
from cdlogic.api.forest import Forest
from cdlogic.api.guard import brief
from cdlogic.api.quasitrees import QuasiTrees
from cdlogic.api.residue import Residue, Survey
from cdlogic.api.shown import Shown
from cdlogic.api.structure import Structure
from cdlogic.api.tree import Tree
from cdlogic.display import cards, pictures
from cdlogic.display.blocks import Block, Figures, Fold
from cdlogic.display.cards import note
from cdlogic.display.html.pictures import picture_html
from cdlogic.display.pictures import first_trees, heading, open_choices
from cdlogic.display.svg.quasitrees import network_box
from cdlogic.errors import LimitError
from cdlogic.words.lattice import Lattice


def html(thing: object) -> str:
    """The picture of a public object, for a notebook."""
    return picture_html(
        pictures.lattice_start(thing) if isinstance(thing, Lattice) else picture(thing)
    )


def svg(thing: object, path: str | os.PathLike[str] | None) -> str:
    """The picture of a public object as a document, also written to `path` if there is one."""
    return pictures.svg_document(picture(thing), path)


def picture(thing: object) -> Iterator[Block]:
    """The blocks of a public object's picture, lazily."""
    match thing:
        case Structure():
            yield from [thing._sheet()] if thing else picture(thing.why())
        case Tree():
            yield pictures.side_by_side([thing])
        case QuasiTrees() if thing.words:
            yield Figures([network_box(thing.words, thing.links, thing.areas)])
        case QuasiTrees():
            yield note("no words")
        case Lattice():
            yield from pictures.whole_lattice(thing)
        case Residue():
            yield cards.headline("", thing.readings, thing._unit)
            yield from open_choices(thing)
        case Forest():
            yield from heading(thing)
            yield from first_trees(thing)
            if thing.quick_residue is not None:
                yield from open_choices(thing.quick_residue)
            elif thing.count > 1:
                yield note("The open choices would take long to count: residue() waits for them.")
        case Question():
            yield cards.question_cards(thing)
        case Dialogue():
            yield from heading(thing.forest)
            yield from cards.steps([each.text or each.action for each in thing.decisions])
            yield from picture(thing.question) if thing.question else first_trees(thing.forest)
        case Causes() if thing and thing._unit == "realization":
            yield from (cards.headline("", 0, thing._unit), cards.cause_cards(thing))
        case Causes():
            yield from cards.cause_blocks(thing._text, thing) if thing else [note(str(thing))]
            yield from [note(f"assuming {thing.tree}")] if thing.tree else []
            for rival in thing.rivals:
                yield Fold(f"or else, assuming {rival.tree}", [cards.cause_cards(rival)])
        case Shown():
            yield from thing._blocks()
        case Survey():
            yield from cards.survey_blocks(thing.culprits, thing.unused)
            yield from (note(f"left out: {text}: {why.message}") for text, why in thing.failures)
        case cdlogic.Realizations():
            yield from _sentences(thing) if thing else picture(thing.why())
        case _:
            raise TypeError(f"there is no picture of a {type(thing).__name__}")


def _sentences(realizations: "cdlogic.Realizations") -> Iterator[Block]:
    yield cards.headline("", realizations.count, "realization")
    yield cards.sentence_cards(realizations.ranked())
    try:
        yield from open_choices(realizations._residue(brief(realizations._limits)))
    except LimitError:
        yield note("The open choices would take long to count: residue() waits for them.")
