"""A tree in line characters."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from cdlogic.display.branches import DrawnNode, NodePosition, placed
from cdlogic.display.text import columns, visible


def tree_lines(top: DrawnNode, most_columns: int | None) -> list[str]:
    """A tree drawn from the top down; or indented, if that would be over `most_columns` wide."""
    places, width = placed(top, lambda branch: max(1, columns(_label(branch))), gap=2)
    fits = most_columns is None or width <= most_columns
    return list(_top_down(places) if fits else _indented(top))


def _label(branch: DrawnNode) -> str:
    features = f"[{','.join(branch.features)}]" if branch.features else ""
    remarks = f" {{{', '.join(branch.remarks)}}}" if branch.remarks else ""
    return visible(branch.label + features + remarks)


def _top_down(places: list[NodePosition]) -> Iterator[str]:
    """Even rows hold labels and odd rows hold forks. The words share the last row."""
    last = 2 * max(place.depth for place in places)
    rows: list[list[tuple[int, str]]] = [[] for _ in range(last + 1)]
    below = defaultdict(list)
    for branch, middle, depth, parent in places:
        label = _label(branch)
        row = last if branch.is_word else 2 * depth
        rows[row].append((middle - max(0, columns(label) - 1) // 2, label))
        for passed in rows[2 * depth : row]:
            passed.append((middle, "│"))
        if parent is not None:
            below[parent].append(middle)
    for parent, middles in below.items():
        _, middle, depth, _ = places[parent]
        rows[2 * depth + 1].append((middles[0], _fork(middle, middles)))
    return map(_line, rows)


def _fork(stem: int, tines: list[int]) -> str:
    if len(tines) == 1:
        return "│"
    marks = dict.fromkeys(tines, "┬") | {stem: "┼" if stem in tines else "┴"}
    return f"┌{''.join(marks.get(x, '─') for x in range(tines[0] + 1, tines[-1]))}┐"


def _line(pieces: Iterable[tuple[int, str]]) -> str:
    written, end = [], 0
    for start, text in sorted(pieces):
        written.append(" " * (start - end) + text)
        end = start + columns(text)
    return "".join(written)


def _indented(top: DrawnNode) -> Iterator[str]:
    pending = [(top, "", "")]
    while pending:
        branch, lead, indent = pending.pop()
        if all(child.is_word for child in branch.children):
            yield lead + " ".join(map(_label, [branch, *branch.children]))
            continue
        yield lead + _label(branch)
        *others, final = branch.children
        pending.append((final, f"{indent}└─", f"{indent}  "))
        pending += ((child, f"{indent}├─", f"{indent}│ ") for child in reversed(others))
