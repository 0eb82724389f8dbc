"""Keeps of a resolved structure only the choices that it still shows, in one standard form.

Alternatives that look alike merge, and choices that no longer show retire. How the old
variables relate to those that are left is a `Transition`, which the forest keeps for counting.
So two mothers that look the same are the same value, whatever their history, and can pack.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from cdlogic.limits import Deadline
from cdlogic.logic import formula
from cdlogic.logic.elimination import live_values, project
from cdlogic.logic.formula import Context, Formula, Is
from cdlogic.logic.weights import ONE, Weights, satisfying
from cdlogic.structures.patches import difference
from cdlogic.structures.resolver import Resolved, cases, patched
from cdlogic.structures.template import Disjunct, Group
from cdlogic.structures.workspace import Workspace

_FEW_CASES = 32


class OpenPart(NamedTuple):
    """The choices that a structure still has: its groups, and the size of each variable.

    `support` is 1 for the assignments that have a model, and 0 for the others.
    """

    groups: tuple[Group, ...] = ()
    sizes: tuple[int, ...] = ()
    support: Weights = ONE


DEFINITE = OpenPart()


class Transition:
    """One unification, as a relation between the variables of its parts and of its result.

    Its variables are the left part's, then the right part's, then some that those determine.
    `outputs` names each variable of the result as one of these, with the order of its values.
    """

    _links: Weights | None = None
    factor: int | None = None
    """What it multiplies a count by, if that is the same for all assignments of its parts."""

    def __init__(
        self,
        sizes: Sequence[int],
        counts: tuple[int, int],
        allowed: Weights,
        outputs: Sequence[tuple[int, tuple[int, ...]]] = (),
    ) -> None:
        self.sizes = sizes
        self.left_count, self.right_count = counts
        self.allowed = allowed
        self.outputs = outputs
        self.is_open = bool(outputs)

    @cached_property
    def _known(self) -> dict[object, Weights]:
        return {}

    @property
    def result_sizes(self) -> tuple[int, ...]:
        return tuple([len(order) for _, order in self.outputs])

    def joint(self, left: Weights, right: Weights) -> Weights:
        """The number of readings for each assignment of all its variables."""
        return left * right.shifted(self.left_count) * self.allowed

    def inside(self, left: Weights, right: Weights, deadline: Deadline) -> Weights:
        """The number of readings for each assignment of the result's variables."""
        key = (left.factors, right.factors)
        unit = self._known.get(key)
        if unit is None:
            joint = self.joint(Weights(1, left.factors), Weights(1, right.factors))
            kept = {variable for variable, _ in self.outputs}
            unit = project(joint, self.sizes, kept, deadline).renamed(self.outputs)
            self._known[key] = unit
        return Weights(unit.scale * left.scale * right.scale, unit.factors)

    def around(self, outside: Weights, deadline: Deadline) -> tuple[Weights, list[int]]:
        """Pushes outside weights down through this step, from the result's variables to its own.

        It gives the weights, and the sizes of all their variables.

        The result's variables stay, after its own, each tied to the one that it renames.
        """
        count = len(self.sizes)
        sizes = [*self.sizes, *self.result_sizes]
        if self._links is None:
            links = [
                formula.Iff(Is(new, 1 << value), Is(old, 1 << old_value))
                for new, (old, order) in enumerate(self.outputs, count)
                for value, old_value in enumerate(order)
            ]
            self._links = satisfying(links, sizes, deadline) * self.allowed
        return outside.shifted(count).times(self._links, deadline), sizes


class StepLogic:
    """The logic of one unification with formulas: takes its conflicts, gives its `Transition`.

    Its variables are the `left` part's, then the `right` part's. A caller passes what a `Resolver`
    has learned to `require`, and what it has left to `finish`. `inline` is as for
    `Workspace.freeze`.
    """

    def __init__(
        self, space: Workspace, left: OpenPart, right: OpenPart, deadline: Deadline, inline: bool
    ) -> None:
        self._inline = inline
        self._space = space
        self._left, self._right = left, right
        self._deadline = deadline
        self._sizes = [*left.sizes, *right.sizes]
        self._pending: list[Formula] = []
        self._allowed = ONE
        self._live: list[int] = []

    def require(self, constraints: Sequence[Formula]) -> None:
        """Add constraints that every model of the result must meet."""
        self._pending += constraints

    def classify(self, classes: Sequence[Sequence[Context]]) -> int:
        """A new variable that says which of these exclusive sets of contexts holds."""
        variable = len(self._sizes)
        self._sizes.append(len(classes))
        # The first value is what is left, so the variable has one value even where none holds.
        for value, contexts in enumerate(classes[1:], 1):
            holds = formula.Or(tuple(formula.And(context) for context in contexts))
            self._pending.append(formula.Iff(Is(variable, 1 << value), holds))
        return variable

    def finish(self, resolved: Resolved) -> tuple[bytes, OpenPart, Transition] | None:
        """The result's graph and open part in standard form, and the transition to them.

        None if the constraints leave no model.
        """
        left, right = self._left, self._right
        known = left.support * right.support.shifted(len(left.sizes))
        graph, groups = resolved
        while True:
            self._allowed *= satisfying(self._pending, self._sizes, self._deadline)
            self._pending = []
            if not groups:
                break
            live = live_values(known * self._allowed, self._sizes, self._deadline)
            if live is None:
                return None
            self._live = live
            graph, groups = self._simplify(graph, groups)
            if len(self._sizes) == len(live):
                break
        outputs: dict[int, tuple[int, list[int]]] = {}
        groups = _renumber(groups, outputs)
        order = [(old, self._all_values(old, values)) for old, (_, values) in outputs.items()]
        counts = len(left.sizes), len(right.sizes)
        transition = Transition(self._sizes, counts, self._allowed, order)
        support = transition.inside(left.support, right.support, self._deadline).support()
        if not support.scale:
            return None
        return (
            graph,
            OpenPart(groups, tuple(len(values) for _, values in order), support),
            transition,
        )

    def _all_values(self, variable: int, shown: list[int]) -> tuple[int, ...]:
        live = self._live[variable]
        rest = (v for v in range(self._sizes[variable]) if live >> v & 1 and v not in shown)
        return (*shown, *rest)

    def _simplify(self, base: bytes, groups: tuple[Group, ...]) -> Resolved:
        kept: list[Group] = []
        pending = list(groups)
        while pending:
            self._deadline.check()
            group = pending.pop()
            outcomes = self._flat_outcomes(base, group) or self._outcomes(base, group)
            if len(outcomes) == 1:
                patch, nested = next(iter(outcomes))
                base = patched(self._space, base, (patch,), self._inline)
                # Their new variables have no live values yet, so they are not simplified again.
                kept += nested
            elif outcomes:
                kept.append(self._selecting(group.variable, outcomes))
        return Resolved(base, tuple(sorted(kept, key=_appearance)))

    def _outcomes(self, base: bytes, group: Group) -> "_Outcomes":
        outcomes: _Outcomes = {}
        for values, patch, nested in group.alternatives:
            values &= self._live[group.variable]
            if values and nested:
                graph, nested = self._simplify(
                    patched(self._space, base, (patch,), self._inline), nested
                )
                patch = difference(self._space, base, graph)
            if values:
                outcomes.setdefault((patch, nested), []).append((Is(group.variable, values),))
        return outcomes

    def _flat_outcomes(self, base: bytes, group: Group) -> "_Outcomes | None":
        """A nested group as a flat one, unless that would multiply it out."""
        case_count, size = _measure(group)
        if size == len(group.alternatives) or case_count > max(size, _FEW_CASES):
            return None
        outcomes: _Outcomes = {}
        for context, chosen in cases((group,)):
            if all(test.values & self._live[test.variable] for test in context):
                patch = difference(
                    self._space, base, patched(self._space, base, chosen, self._inline)
                )
                outcomes.setdefault((patch, ()), []).append(context)
        return outcomes if len(outcomes) <= size else None

    def _selecting(self, variable: int, outcomes: "_Outcomes") -> Group:
        """A group in which each outcome has one value of a variable, a new one if need be."""
        ordered = sorted(outcomes, key=lambda outcome: outcome[0])
        classes = [outcomes[outcome] for outcome in ordered]
        masks = [contexts[0][0].values for contexts in classes]
        if any(
            len(contexts) > 1 or len(contexts[0]) > 1 or mask.bit_count() > 1
            for contexts, mask in zip(classes, masks, strict=True)
        ):
            variable = self.classify(classes)
            masks = [1 << value for value in range(len(classes))]
        pairs = zip(masks, ordered, strict=True)
        return Group(variable, tuple(Disjunct(mask, *outcome) for mask, outcome in pairs))


# What a group can come to, as a patch and nested groups, and the selections that lead there.
_Outcomes = dict[tuple[bytes, tuple[Group, ...]], list[Context]]


def _appearance(group: Group) -> list[bytes]:
    return [alternative.patch for alternative in group.alternatives]


def _measure(group: Group) -> tuple[int, int]:
    """How many cases a group multiplies out to, and how many alternatives it is written with."""
    case_count = size = 0
    for alternative in group.alternatives:
        nested = [_measure(inner) for inner in alternative.groups]
        case_count += math.prod(inner_cases for inner_cases, _ in nested)
        size += 1 + sum(inner_size for _, inner_size in nested)
    return case_count, size


def _renumber(
    groups: tuple[Group, ...], outputs: dict[int, tuple[int, list[int]]]
) -> tuple[Group, ...]:
    """Number variables and values as they are met. `outputs` gathers, by old variable, both."""
    renumbered = []
    for old, alternatives in groups:
        variable, order = outputs.setdefault(old, (len(outputs), []))
        renamed = []
        for mask, patch, nested in alternatives:
            value = mask.bit_length() - 1
            if value not in order:
                order.append(value)
            renamed.append(Disjunct(1 << order.index(value), patch, _renumber(nested, outputs)))
        renumbered.append(Group(variable, tuple(renamed)))
    return tuple(renumbered)
