"""Readings to and from NLTK's trees."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from cdlogic.analysis.conditions import Phrase
from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.api.structure import Structure
from cdlogic.api.tree import Tree
from cdlogic.display.walk import bottom_up
from cdlogic.errors import InputError
from cdlogic.formats.nltk_structures import imported_nltk
from cdlogic.limits import Deadline


def to_nltk(top: Tree) -> Any:
    """A reading as an `nltk.Tree`, whose labels are feature structures if any has a feature."""
    nltk = imported_nltk()
    labels = {} if top._grammar.lexicon else {id(t): t.structure.to_nltk() for t in top.subtrees()}
    has_features = any(len(label) > 1 for label in labels.values())

    def convert(tree: Tree | str, children: list[Any]) -> Any:
        if isinstance(tree, str):
            return tree
        return nltk.Tree(labels[id(tree)] if has_features else tree.label, children)

    root: Tree | str = top
    return bottom_up(root, lambda tree: () if isinstance(tree, str) else tree.children, convert)


class _Wanted(NamedTuple):
    """A node of NLTK's tree. `shape` says which of its children are words."""

    span: tuple[int, int]
    category: str | None
    features: Any
    shape: list[bool]


def from_nltk(given: Any, grammar: Grammar) -> Tree:
    """The first reading of an `nltk.Tree`'s words that has its shape and labels."""
    if not isinstance(given, imported_nltk().Tree):
        raise InputError(f"{given!r} is not a tree", hint="Give an nltk.Tree.")
    words, wanted = _nodes(given)
    forest = grammar.parse(words)
    deadline = Deadline(grammar.limits.seconds)
    structures = [each.features and _unnumbered(each.features) for each in wanted]
    for candidates in _narrowings(forest, wanted):
        for reading in candidates:
            deadline.check()
            nodes = list(reading.subtrees())
            if len(nodes) == len(wanted) and all(map(_fits, nodes, wanted, structures)):
                return reading
    hint = "Its labels must be those that the grammar's own trees show."
    raise InputError(f"no reading of '{forest.input}' has this tree", hint=hint)


def _nodes(top: Any) -> tuple[list[str], list[_Wanted]]:
    """The words, and the nodes, each before its children."""
    nltk = imported_nltk()
    words: list[str] = []
    nodes: list[_Wanted] = []
    pending: list[tuple[Any, int | None]] = [(top, None)]
    while pending:
        tree, index = pending.pop()
        if index is not None:
            nodes[index] = nodes[index]._replace(span=(nodes[index].span[0], len(words)))
        elif isinstance(tree, nltk.Tree):
            label = tree.label()
            features = label if isinstance(label, dict) else None
            category = label if features is None else label.get(nltk.featstruct.TYPE)
            name = None if isinstance(category, nltk.Variable | None) else str(category)
            shape = [not isinstance(child, nltk.Tree) for child in tree]
            pending += [(tree, len(nodes)), *((child, None) for child in reversed(tree))]
            nodes.append(_Wanted((len(words), 0), name, features, shape))
        else:
            words.append(str(tree))
    return words, nodes


def _narrowings(forest: Forest, wanted: list[_Wanted]) -> Iterator[Forest]:
    """Forests in which to look, the smallest first. The last has every reading that can fit."""
    is_typed = forest._packed.grammar.lexicon is not None
    # Token mapping renumbers the vertices, and a TDL label may depend on what is above it.
    for span, category, _, _ in wanted if forest._packed.lattice.origin is None else ():
        if forest and span[0] < span[1]:
            try:
                forest = forest.require(Phrase(span, None if is_typed else category))
            except InputError:  # the grammar has no such category
                return
    likeliest = forest
    for span, _, features, _ in wanted:
        for path, value in features.items() if features and likeliest.count > 1 else ():
            if isinstance(path, str) and isinstance(value, str | int):
                with suppress(InputError):
                    likeliest = likeliest.require(Phrase(span, path=path, value=value)) or likeliest
    yield likeliest
    if likeliest.count < forest.count:
        yield forest


def _binding_variables(features: Any) -> list[Any]:
    found = imported_nltk().featstruct.find_variables(features)
    return [variable for variable in found if variable.name.startswith("@")]


def _unnumbered(features: Any) -> Structure:
    """With one name for all binding variables, since each parser numbers them in its own way."""
    nltk = imported_nltk()
    if names := dict.fromkeys(_binding_variables(features), nltk.Expression.fromstring("bound")):
        features = nltk.featstruct.substitute_bindings(features, names)
    return Structure.from_nltk(features)


def _fits(node: Tree, wanted: _Wanted, structure: Structure | None) -> bool:
    shape = [isinstance(child, str) for child in node.children]
    if shape != wanted.shape or wanted.category not in (None, node.label):
        return False
    if not wanted.features:
        return True
    own = node.structure
    if _binding_variables(wanted.features):
        own = _unnumbered(own.to_nltk())
    return structure is not None and bool(own & structure)
