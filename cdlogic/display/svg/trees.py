"""A tree, with its words on one line unless that would be far below some of them."""

import math
from itertools import accumulate

from cdlogic.display.branches import MOST_FEATURES, DrawnNode, placed
from cdlogic.display.svg.boxes import SMALL, Box, column, text
from cdlogic.display.text import clipped
from cdlogic.display.walk import bottom_up

_MOST_CHARACTERS = 30
_STEP = 17
_LOWEST_LINE = 700


def tree_box(top: DrawnNode) -> Box:
    """The drawing of a tree.

    Features stand under their labels, unless some node has too many. Then they are tooltips.
    """
    most = bottom_up(top, lambda branch: branch.children, _most_features)
    labels: dict[int, Box] = {}

    def width_of(branch: DrawnNode) -> int:
        labels[id(branch)] = _label(branch, most <= MOST_FEATURES)
        return math.ceil(labels[id(branch)].width)

    places, width = placed(top, width_of, gap=14)
    heights = [0.0] * (max(place.depth for place in places) + 1)
    steps = [_STEP] * len(heights)
    for branch, middle, depth, parent in places:
        heights[depth] = max(heights[depth], labels[id(branch)].height)
        if parent is not None:  # a wide fork needs height, or its lines would lie flat
            reach = abs(middle - places[parent].middle)
            steps[depth - 1] = max(steps[depth - 1], min(reach // 7, 2 * _STEP))
    tops = list(accumulate(map(sum, zip(heights, steps, strict=True)), initial=0.0))
    whole = Box(width + 2)
    for branch, middle, depth, parent in places:
        label = labels[id(branch)]
        y = tops[-2] if branch.is_word and tops[-2] <= _LOWEST_LINE else tops[depth]
        whole.put(label, middle + 1.5 - label.width / 2, y)
        if parent is None:
            continue
        above = places[parent]
        bottom, fork = (
            tops[depth - 1] + labels[id(above.branch)].height,
            tops[depth] - steps[depth - 1],
        )
        moves = f"v{fork - bottom}l{middle - above.middle} {steps[depth - 1]}"
        whole.stroke(above.middle + 1.5, bottom, moves, "muted")
        if y > tops[depth]:
            dots = ' stroke-dasharray="2 3"'
            whole.stroke(middle + 1.5, tops[depth], f"v{y - tops[depth]}", "muted", dots)
    return whole


def _most_features(branch: DrawnNode, below: list[int]) -> int:
    return max([len(branch.features), *below])


def _label(branch: DrawnNode, shows_features: bool) -> Box:
    if branch.is_word:
        return text(branch.label, "accent")
    features = [clipped(each, _MOST_CHARACTERS) for each in branch.features if shows_features]
    lines = [text(branch.label, "strong"), *(text(each, "muted", SMALL) for each in features)]
    lines += (text(each, "good", SMALL) for each in branch.remarks)
    box = column(lines, -1, is_centred=True)
    is_cut = features != list(branch.features)
    box.hint = ", ".join(branch.features) if is_cut else branch.name or ""
    return box
