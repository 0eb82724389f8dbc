"""The nodes of declared quasi-trees, strings or structures, and how they match a constraint's."""

from typing import TypeAlias

from cdlogic.api.structure import Structure, described
from cdlogic.structures.terms import AND, FEATURE, TAG, Term

DeclaredNode: TypeAlias = str | Structure
_BINDINGS = "*bindings*"


class UnifyingMatcher:
    """Decides whether a word's node matches the node that a constraint names.

    Strings match if they are equal, and structures if they unify. It remembers its answers.
    """

    def __init__(self) -> None:
        self._answers: dict[tuple[object, ...], bool] = {}

    def matches(self, node: DeclaredNode, pattern: DeclaredNode) -> bool:
        if not (isinstance(node, Structure) and isinstance(pattern, Structure)):
            return node == pattern
        if (node, pattern) not in self._answers:
            self._answers[node, pattern] = bool(node & pattern)
        return self._answers[node, pattern]

    def binds(self, pattern: DeclaredNode, other: DeclaredNode) -> bool:
        """Whether two patterns share a variable, and so cannot be matched one at a time."""
        if not (isinstance(pattern, Structure) and isinstance(other, Structure)):
            return False
        return not _variables(pattern).isdisjoint(_variables(other))

    def agree(
        self,
        node: DeclaredNode,
        pattern: DeclaredNode,
        other: DeclaredNode,
        other_pattern: DeclaredNode,
    ) -> bool:
        """Given that `node` matches, whether `other` does with the same values for variables."""
        fits = self.matches(other, other_pattern)
        if not fits or not self.binds(pattern, other_pattern):
            return fits
        assert isinstance(pattern, Structure) and isinstance(other_pattern, Structure)
        # Structures that differ only in the names of their variables are equal.
        key = node, other, id(pattern), id(other_pattern)
        if key not in self._answers:
            assert isinstance(node, Structure) and isinstance(other, Structure)
            self._answers[key] = bool(_bindings(node, pattern) & _bindings(other, other_pattern))
        return self._answers[key]


def _variables(pattern: Structure) -> set[str]:
    """Those that it was written with, such as `?n`."""
    written = pattern._definition.body.walk() if pattern._definition else ()
    return {term.text for term in written if term.kind == TAG and term.text.startswith("?")}


def _bindings(node: Structure, pattern: Structure) -> Structure:
    """A structure with a feature for each variable of a pattern, as a node binds it."""
    definition = pattern._definition
    assert definition
    at = definition.at
    values = [Term(FEATURE, name, (Term(TAG, name, (), at),), at) for name in _variables(pattern)]
    shown = Term(FEATURE, _BINDINGS, (Term(AND, "", tuple(values), at),), at)
    body = Term(AND, "", (definition.body, shown), at)
    found = (described(definition._replace(body=body), pattern._limits) & node)[_BINDINGS]
    assert isinstance(found, Structure)
    return found
