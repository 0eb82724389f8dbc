"""An attribute-value matrix as a box of SVG, with nothing folded."""

from cdlogic.display.avm.shapes import Avm, Sheet
from cdlogic.display.spans import Run
from cdlogic.display.svg.boxes import SMALL, Box, bracketed, column, padded, paragraph, row, text


def matrix_box(sheet: Sheet) -> Box:
    boxes = [avm.drawn(_box) for avm in (sheet.body, *sheet.asides)]
    if sheet.controls:
        controls = column([paragraph([Run(each, "accent")]) for each in sheet.controls])
        where = text("where", "muted")
        controls.axis = where.axis
        boxes.append(row([where, controls], 7))
    return column(boxes, 7)


def _box(avm: Avm, parts: list[Box]) -> Box:
    tag = padded(text(str(avm.tag), size=10), 3.5, 0).frame(1) if avm.tag else Box()
    if avm.kind in ("atom", "dead"):
        return row([tag, text(avm.text, "dead" if avm.kind == "dead" else "value")], 4)
    if avm.kind == "matrix":
        labels = [text(label, size=SMALL + 1) for label in avm.signs]
    else:
        labels = [text(label, "accent" if avm.kind == "choice" else "plain") for label in avm.signs]
    if avm.is_stacked:
        width = max((label.width for label in labels), default=0)
        width += 8 if width else 0
        rows = [text(avm.text, "value")] if avm.kind == "matrix" and avm.text else []
        for label, part in zip(labels, parts, strict=True):
            label.width = width if label.width or avm.kind != "matrix" else 0
            rows.append(row([label, part]))
        inside = column(rows, 2)
    else:
        pieces = []
        for sign, label, part in zip(avm.signs, labels, parts, strict=True):
            pieces += [Box(5 if sign not in "," else 0), label, Box(5 if sign else 0), part]
        inside = row(pieces)
    name = text(avm.text, "accent", SMALL + 1) if avm.kind == "choice" else Box()
    return row([tag, name, inside if avm.kind == "all" else bracketed(avm.kind, inside)], 3)
