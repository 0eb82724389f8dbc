"""The few features that tell rival entries, productions or alternatives apart."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from cdlogic.analysis.questions.messages import IN_ENGLISH, Messages
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.structures import terms
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import RESTRICTED, TOP
from cdlogic.structures.template import MOTHER, Template, daughter_feature
from cdlogic.structures.values import python_value
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_COMPARED = 200
_MOST_SHOWN = 3
_FEATURES_OF_A_PATH = 2
_SPECIAL = {terms.CATEGORY: "category", terms.SLASH: "gap"}


class Rival(NamedTuple):
    """A definition, with a choice and its value if it is the alternative that is meant."""

    template: Template
    selection: tuple[int, int] | None = None


class Contrast(NamedTuple):
    """What tells some rivals apart, in words."""

    texts: list[str]
    """One for each rival. Those that no feature tells apart have the same."""
    is_of_sense: bool
    """They differ only where the chart does not look, or in a string but not in shape."""


class _Difference(NamedTuple):
    """A path at which the rivals do not all have one type. `types` has that of each."""

    part: int  # the number of a production's daughter, or 0 for its mother
    path: tuple[int, ...]
    types: tuple[int, ...]
    in_shape: bool  # some rival has no such path


def contrast(
    grammar: CompiledGrammar, rivals: Sequence[Rival], say: Messages = IN_ENGLISH
) -> Contrast:
    """Describe each rival by up to three features that divide them: strings, then short paths."""
    hierarchy = grammar.hierarchy
    space = Workspace(hierarchy, guarded=False)
    signs = [_signs(space, _loaded(space, rival), hierarchy.typed) for rival in rivals]
    differences = list(islice(_differences(space, signs), _MOST_COMPARED))

    def has_string(difference: _Difference) -> bool:
        return hierarchy.typed and any(map(hierarchy.is_literal, difference.types))

    def is_inert(difference: _Difference) -> bool:
        return any(hierarchy.flags_of_feature(f) & RESTRICTED for f in difference.path)

    shown: list[_Difference] = []
    for difference in sorted(differences, key=lambda each: not has_string(each)):
        if len(shown) < _MOST_SHOWN and _classes([*shown, difference]) > _classes(shown):
            shown.append(difference)
    texts = [", ".join(_text(grammar, say, each, n) for each in shown) for n in range(len(rivals))]
    seen = [each for each in differences if not is_inert(each)]
    is_renamed = any(map(has_string, differences)) and not any(each.in_shape for each in seen)
    return Contrast(texts, is_renamed or not seen)


def _loaded(space: Workspace, rival: Rival) -> int:
    root = space.load(rival.template.graph)
    variable, value = rival.selection or (-1, 0)
    pending = list(rival.template.groups)
    while pending:
        group = pending.pop()
        for values, patch, nested in group.alternatives:
            pending += nested
            if patch and group.variable == variable and values >> value & 1:
                checkpoint = space.checkpoint()
                # A name may recur under alternatives that exclude each other.
                if not space.unify(root, space.load(patch)):
                    space.undo(checkpoint)
    return root


def _signs(space: Workspace, root: int, typed: bool) -> list[int]:
    """The mother, then a production's daughters. A typed mother has its own."""
    daughters: list[int] = []
    while not typed and (node := space.arc(root, daughter_feature(len(daughters) + 1))) != MISSING:
        daughters.append(node)
    return [space.arc(root, MOTHER), *reversed(daughters)]


def _differences(space: Workspace, signs: list[list[int]]) -> Iterator[_Difference]:
    """The shortest paths first."""
    pending: deque[tuple[int, tuple[int, ...], tuple[int, ...]]] = deque(
        (part, (), nodes) for part, nodes in enumerate(zip(*signs, strict=False))
    )
    seen = set()
    while pending:
        part, path, nodes = pending.popleft()
        types = tuple(TOP if node == MISSING else space.type_of(node) for node in nodes)
        if len(set(types)) > 1:
            yield _Difference(part, path, types, MISSING in nodes)
        found = tuple(node if node == MISSING else space.find(node) for node in nodes)
        if found not in seen:
            seen.add(found)
            arcs = [{} if node == MISSING else dict(space.arcs(node)) for node in found]
            for feature in dict.fromkeys(feature for each in arcs for feature in each):
                below = tuple(each.get(feature, MISSING) for each in arcs)
                pending.append((part, (*path, feature), below))


def _classes(differences: list[_Difference]) -> int:
    return len(set(zip(*(each.types for each in differences), strict=True))) or 1


def _text(grammar: CompiledGrammar, say: Messages, difference: _Difference, rival: int) -> str:
    hierarchy, type_ = grammar.hierarchy, difference.types[rival]
    names = [hierarchy.feature_names[f] for f in difference.path[-_FEATURES_OF_A_PATH:]]
    path = ".".join(_SPECIAL.get(name, name) for name in names) or "type"
    if names[-1:] == ["PRED"] and hierarchy.is_literal(type_):
        text = say("meaning", name=text_of(hierarchy, type_))
    else:
        text = say("any-value", path=path) if type_ == TOP else f"{path} {hierarchy.show(type_)}"
    return say("in-part", feature=text, number=difference.part) if difference.part else text


def text_of(hierarchy: Hierarchy, literal: int) -> str:
    """The text of a string or an atom, without the quotes that a grammar writes."""
    name = hierarchy.names[literal]
    return name if hierarchy.typed else str(python_value(name))
