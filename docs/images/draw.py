"""Draws the README's picture: `python docs/images/draw.py`."""

from pathlib import Path

import cdlogic
from cdlogic.display.cards import headline
from cdlogic.display.svg.boxes import column, document, flow, paragraph
from cdlogic.display.svg.matrices import matrix_box
from cdlogic.display.svg.trees import tree_box

PICTURE = Path(__file__).with_name("ferme.svg")
FERME = """
[CAT=$cat(noun | adj | verb),
 AGR=[GEN=$gen(masc | fem), NUM=sg],
 SENSE=$cat(farm | firm | close)]
:where $cat=noun => $gen=fem
"""


def drawn() -> str:
    forest = cdlogic.load("fr").parse("le pilote ferme la porte")
    entry = matrix_box(cdlogic.structure(FERME)._sheet())
    trees = [tree_box(tree._branches()) for tree in sorted(forest, key=str)]
    panels = [
        column([paragraph([("ferme", "strong"), ("   one entry", "accent")]), entry], 14),
        column([paragraph(headline(forest.input, forest.count).line), flow(trees, 32)], 8),
    ]
    return document(flow(panels, 48))


if __name__ == "__main__":
    PICTURE.write_bytes(drawn().encode())
