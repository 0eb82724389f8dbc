"""Chooses the paths to compare before unifying, for a grammar that names none."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from cdlogic.parsing.grammar import Rule
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import DELETED, RESTRICTED
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import CATEGORY
from cdlogic.structures.workspace import Workspace

_MOST_PATHS = 40
_MOST_RULES = 400
_MOST_DEPTH = 7
_MOST_TYPES = 12

Path = tuple[int, ...]


def likely_failures(hierarchy: Hierarchy, rules: Sequence[Rule]) -> list[Path]:
    """The paths at which most pairs of a rule's daughter and any phrase of a rule clash."""
    space = Workspace(hierarchy)
    wanted: dict[Path, Counter[int]] = defaultdict(Counter)
    offered: dict[Path, Counter[int]] = defaultdict(Counter)
    for rule in rules[:: len(rules) // _MOST_RULES + 1]:
        space.clear()
        for feature, value in space.arcs(space.load(rule.template.graph)):
            if feature >= MOTHER:
                for path, type_ in _types_by_path(space, value):
                    offered[path][type_] += 1
                    if feature > MOTHER:
                        wanted[path][type_] += 1
    # The chart only pairs equal categories.
    wanted.pop((hierarchy.feature(CATEGORY),), None)
    clashes = Counter[Path]()
    for path, types in wanted.items():
        for first, first_count in types.most_common(_MOST_TYPES):
            for second, second_count in offered[path].most_common(_MOST_TYPES):
                if hierarchy.meet(first, second) < 0:
                    clashes[path] += first_count * second_count
    return [path for path, _ in clashes.most_common(_MOST_PATHS) if path or hierarchy.typed]


def _types_by_path(space: Workspace, root: int) -> list[tuple[Path, int]]:
    found: list[tuple[Path, int]] = [((), root)]
    seen = {root}
    for path, node in found:
        if len(path) < _MOST_DEPTH:
            for feature, value in space.arcs(node):
                skipped = space.signature.flags_of_feature(feature) & (DELETED | RESTRICTED)
                if value not in seen and not skipped:
                    seen.add(value)
                    found.append(((*path, feature), value))
    return [(path, space.type_of(node)) for path, node in found]
