"""The first half of the idiom check, which is all that most sentences need."""

from itertools import islice

from cdlogic.grammar.grammar import Idioms
from cdlogic.structures.projection import OpenPart
from cdlogic.structures.resolver import cases
from cdlogic.structures.workspace import Workspace

_MOST_CASES = 256


def is_suspect(space: Workspace, idioms: Idioms, graph: bytes, choices: OpenPart | None) -> bool:
    """Whether a whole phrase may have a model that does not unify with the `non-idiom-root`."""
    patched = [
        patches for _, patches in islice(cases(choices.groups if choices else ()), _MOST_CASES)
    ]
    for patches in patched:
        space.clear()
        root = space.load(graph)
        if not all(space.unify(root, space.load(each)) for each in (*patches, idioms.root) if each):
            return True
    return len(patched) == _MOST_CASES
