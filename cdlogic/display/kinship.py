"""The supertypes or the subtypes of a type, as an indented tree of a bounded size."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.display.counts import number
from cdlogic.display.svg.boxes import Box, text

_INDENT = 18


class Relative(NamedTuple):
    """One row. For each level down to its own, `lasts` says whether no sister follows there."""

    label: str
    lasts: tuple[bool, ...]
    is_remark: bool = False


class Kinship(NamedTuple):
    """The `rows` of a tree under its `title`, which counts all the types, shown or not."""

    title: str
    rows: list[Relative]


def kinship(
    what: str, first: Sequence[str], further: Callable[[str], Sequence[str]], most: float
) -> Kinship:
    """The `most` nearest of the types that `further` leads to from `first`, each once."""
    below: dict[str | None, list[str]] = {None: list(first)}
    order, seen = list(first), set(first)
    for name in order:
        below[name] = [each for each in further(name) if each not in seen]
        seen.update(below[name])
        order += below[name]
    shown = {name for rank, name in enumerate(order) if rank < most}

    def branches(name: str | None, lasts: tuple[bool, ...]) -> list[Relative]:
        kept = [each for each in below[name] if each in shown]
        rows = [Relative(each, (*lasts, each == below[name][-1])) for each in kept]
        if kept and (left := len(below[name]) - len(kept)):
            rows.append(Relative(f"and {number(left)} more", (*lasts, True), True))
        return rows[::-1]

    rows, pending = [], branches(None, ())
    while pending:
        row = pending.pop()
        inner = [] if row.is_remark else branches(row.label, row.lasts)
        is_cut = not (row.is_remark or inner) and below[row.label]
        rows.append(row._replace(label=f"{row.label} …") if is_cut else row)
        pending += inner
    count = number(len(order))
    part = count if len(shown) == len(order) else f"the nearest {len(shown)} of {count}"
    return Kinship(f"{what} ({part})", rows)


def kinship_lines(tree: Kinship) -> Iterator[str]:
    yield tree.title
    for label, (*outer, last), _ in tree.rows:
        stems = "".join("   " if each else "│  " for each in outer)
        yield f"  {stems}{'└─' if last else '├─'} {label}"


def kinship_box(tree: Kinship) -> Box:
    whole = Box().put(text(tree.title, "muted"), 0, 0)
    for label, lasts, is_remark in tree.rows:
        name, top = text(label, "muted" if is_remark else "value"), whole.height
        for level, last in enumerate(lasts):
            x = 6.5 + level * _INDENT
            if not last:
                whole.stroke(x, top, f"v{name.height}", "muted")
            if level == len(lasts) - 1:
                stem = f"v{name.height / 2}" if last else f"m0 {name.height / 2}"
                whole.stroke(x, top, f"{stem}h8", "muted")
        whole.put(name, len(lasts) * _INDENT, top)
    return whole
