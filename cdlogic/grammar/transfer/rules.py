"""Compiled transfer rules.

The *items* of an MRS are its relations and its handle constraints. A rule has a *slot* for each
item that it mentions: it applies where distinct items fill its INPUT and CONTEXT slots and no
further items fill its FILTER slots, and it removes those of the INPUT.
"""

from typing import NamedTuple

from cdlogic.grammar.description import TransferSettings
from cdlogic.grammar.grammar import Place
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.workspace import Workspace

ANY_PREDICATE = "semi-predicate"
"""ACE's name for the top of a SEM-I's predicates."""


class TransferSlot(NamedTuple):
    """What a rule asks of one relation or handle constraint, besides the values of its roles."""

    is_constraint: bool
    type: int
    predicate: int
    """The type of its PRED, which counts if the grammar has no SEM-I."""
    names: tuple[str, ...] | None
    """With a SEM-I, the predicates that are compatible with its own. None if all are."""
    pattern: str
    """The regular expression of a PRED that is written "~...", or else empty."""
    variables: tuple[tuple[int, int], ...]
    """Each role that holds a variable, with a number that the variable has throughout the rule."""
    private: tuple[int, ...]
    """The roles whose values share nothing with the rest of the rule."""


class TransferRule(NamedTuple):
    """A transfer rule. Its slots are those of its INPUT, then its CONTEXT, then its FILTER.

    Under `aside_feature(n)`, the root of `graph` has the roles of each slot, then the nodes of
    `hook`, then those of `flags`, and last any TRIGGER-CONSTRAINT.
    """

    name: str
    place: Place
    graph: bytes
    slots: tuple[TransferSlot, ...]
    inputs: int
    required: int
    """How many slots its INPUT and CONTEXT have together."""
    hook: tuple[str, ...]
    """LTOP or INDEX, for each node of its hooks that asks anything of an MRS."""
    flags: tuple[str, ...]
    """EQUAL or SUBSUME, for each variable that its FLAGS list."""
    loses: tuple[str, ...]
    """LTOP or INDEX, for each that its OUTPUT does not carry over: a new variable stands there."""
    is_optional: bool
    adds: bool
    """Whether its OUTPUT has any item."""
    trigger: str = ""
    """The entry that it lets a generator use."""
    constrains: bool = False
    """Whether it has a TRIGGER-CONSTRAINT for that entry."""


class RuleSet(NamedTuple):
    """Transfer rules in their order, with what it takes to apply them."""

    rules: tuple[TransferRule, ...]
    settings: TransferSettings
    predicates: str | None
    """All those of the SEM-I, each between two line ends. None if the grammar has no SEM-I."""


def predicate_name(hierarchy: Hierarchy, type_: int, has_semi: bool) -> str:
    """A PRED as ACE's rules see it: with a SEM-I it loses its quotes and its `_rel`."""
    name = hierarchy.names[type_]
    if not has_semi:
        return hierarchy.show(type_)
    return ANY_PREDICATE if hierarchy.types.get("predsort") == type_ else name.removesuffix("_rel")


def entails(space: Workspace, value: int, wanted: int) -> bool:
    """Whether `value` has all that `wanted` says already, and so will whatever it becomes."""
    mark, before = space.checkpoint(), space.freeze(value, 0, True)
    result = space.unify(value, wanted) and space.freeze(value, 0, True) == before
    space.undo(mark)
    return result


class Sorts:
    """The first section of a VPM, which maps the types of variables to sorts such as x, and back.

    Transfer rules know a variable's type no more exactly than its sort tells.
    """

    def __init__(self, hierarchy: Hierarchy, settings: TransferSettings) -> None:
        self._hierarchy = hierarchy
        self._forward = [rule for rule in settings.sorts if rule[1] not in ("<<", "<=")]
        self._backward = [rule[::-1] for rule in settings.sorts if rule[1] not in (">>", "=>")]

    def sort_of(self, type_: int) -> str:
        return self._mapped(self._forward, self._hierarchy.names[type_], type_)

    def type_of(self, sort: str) -> int | None:
        """The type that stands for a sort, if the grammar has one."""
        types = self._hierarchy.types
        return types.get(self._mapped(self._backward, sort, types.get(sort)))

    def coarse(self, type_: int) -> int:
        """The type that stands for the sort of this one."""
        return self.type_of(self.sort_of(type_)) or type_

    def _mapped(self, rules: list[tuple[str, str, str]], name: str, type_: int | None) -> str:
        for pattern, operator, output in rules:
            above = None if "=" in operator else self._hierarchy.types.get(pattern)
            is_below = type_ and above is not None and self._hierarchy.is_below(type_, above)
            if is_below or pattern in ("*", name):
                return name if output == "*" else output
        return name
