"""An attribute-value matrix in aligned characters."""

from collections.abc import Iterator, Sequence

from cdlogic.display.avm.shapes import Avm, Sheet
from cdlogic.display.text import columns, visible

_Block = list[str]
# For each side: the bracket of one line; then its top, its stretch, its middle and its bottom.
_BRACKETS = {
    "matrix": ("[⎡⎢⎢⎣", "]⎤⎥⎥⎦"),
    "choice": ("{⎧⎪⎨⎩", "}⎫⎪⎬⎭"),
    "list": ("<╱│<╲", ">╲│>╱"),
}


def matrix_lines(sheet: Sheet) -> Iterator[str]:
    for avm in (sheet.body, *sheet.asides):
        yield from (line.rstrip() for line in avm.drawn(_block))
    for rank, control in enumerate(sheet.controls):
        yield f"{'     ' if rank else 'where'} {visible(control)}"


def _block(avm: Avm, parts: list[_Block]) -> _Block:
    text, tag = visible(avm.text), [[f"#{avm.tag}"]] if avm.tag else []
    if avm.kind in ("atom", "dead"):
        return _beside([*tag, [f"✗{text}" if avm.kind == "dead" else text]])
    rows = list(zip(map(visible, avm.signs), parts, strict=True))
    if avm.is_stacked:
        width = max((columns(label) for label, _ in rows), default=0)
        inside = [text] if avm.kind == "matrix" and text else []
        for label, part in rows:
            is_bare = avm.kind == "matrix" and not label
            inside += part if is_bare else _beside([[_padded(label, width)], part])
    else:
        inside = _beside([piece for label, part in rows for piece in ([label], part)])
    name = [[text]] if avm.kind == "choice" else []
    return _beside([*tag, *name, _bracketed(avm.kind, inside)])


def _padded(text: str, width: int) -> str:
    return text + " " * (width - columns(text))


def _beside(blocks: Sequence[_Block]) -> _Block:
    """Level at the top, with a space between them unless a comma follows."""
    blocks = [block for block in blocks if any(block)]
    lines = [""] * max(map(len, blocks), default=1)
    for rank, block in enumerate(blocks):
        width = columns(lines[0]) + (rank > 0 and block != [","])
        width = max(width, *(columns(line) for line in lines[: len(block)]))
        lines[: len(block)] = (_padded(lines[row], width) + line for row, line in enumerate(block))
        lines[0] = _padded(lines[0], width + max(map(columns, block)))
    return lines


def _bracketed(kind: str, lines: _Block) -> _Block:
    if kind not in _BRACKETS:
        return lines
    left, right = _BRACKETS[kind]
    if not any(lines):
        return [f"{left[0]} {right[0]}"]
    width, last = max(map(columns, lines)), len(lines) - 1
    pieces = {last // 2: 3, 0: 1, last: 4} if last else {0: 0}
    return [
        f"{left[pieces.get(row, 2)]} {_padded(line, width)} {right[pieces.get(row, 2)]}"
        for row, line in enumerate(lines)
    ]
