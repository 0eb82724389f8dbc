"""Puts questions about one network to CP-SAT, with each control as an assumption."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product

import attrs

from cdlogic.limits import Deadline
from cdlogic.logic.formula import TRUE, And, Formula, Not, Or, holds, variables
from cdlogic.logic.network import Network
from cdlogic.structures.tabulation import Model

_MOST_NEIGHBOURS = 64
_MOST_SOLVES_BY_HALVING = 40


def satisfiable(network: Network, deadline: Deadline) -> bool:
    """Whether a network has a model. CP-SAT is imported only if there are constraints."""
    if not network.controls and not network.conflicts:
        return True
    return NetworkQueries(network, deadline).model(range(len(network.controls))) is not None


class NetworkQueries:
    """One network compiled for CP-SAT, to be solved with any subset of its controls.

    Controls go by their numbers in the network. `asked` is the number of solves so far.
    """

    def __init__(self, network: Network, deadline: Deadline) -> None:
        from cdlogic.logic import cpsat

        self.asked = 0
        self._solve = cpsat.solve
        self._controls = network.controls
        self._sizes = network.sizes
        self._deadline = deadline
        self._uncontrolled = attrs.evolve(network, controls=())
        self._compiled = cpsat.CompiledNetwork(self._uncontrolled, deadline)
        self._switches = [self._compiled.literal(control) for control in network.controls]

    def model(
        self, controls: Iterable[int], goal: Formula = TRUE, preferred: Iterable[Formula] = ()
    ) -> Model | None:
        """A model of these controls and the goal, which leans towards the `preferred`."""
        compiled = self._compiled
        assumed = [*(self._switches[control] for control in controls), compiled.literal(goal)]
        hinted = {each.index: each for each in map(compiled.literal, preferred)}
        compiled.model.clear_assumptions()
        compiled.model.add_assumptions(assumed)
        compiled.model.clear_hints()  # type: ignore[no-untyped-call]
        for index, literal in hinted.items():
            if index >= 0:
                compiled.model.add_hint(literal, True)
        self.asked += 1
        solution = self._solve(compiled.model, self._deadline)
        return None if solution is None else compiled.values_in(solution)

    def covering(self, goals: Sequence[Formula]) -> tuple[list[Model], set[Formula]]:
        """Models that between them meet every goal that can be met, and the other goals."""
        models, unmet = [], list(goals)
        everything = range(len(self._controls))
        while unmet and (model := self.model(everything, Or(tuple(unmet)), unmet)) is not None:
            models.append(model)
            unmet = [goal for goal in unmet if not holds(goal, model)]
        return models, set(unmet)

    def minimal_conflict(self, controls: Sequence[int], goal: Formula = TRUE) -> list[int]:
        """Of controls that rule the goal out, some that still do and have none to spare.

        This is QuickXplain, which favours the earlier controls. The solver's own cores take fewer
        solves, but which conflict they name depends on its search.
        """
        enough = self.asked + _MOST_SOLVES_BY_HALVING

        def shrink(kept: list[int], doubtful: list[int], grew: bool) -> list[int]:
            if grew and self.model(kept, goal) is None:
                return []
            if len(doubtful) <= 1 or self.asked > enough:
                return doubtful
            left, right = doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]
            from_right = shrink(kept + left, right, True)
            return shrink(kept + from_right, left, bool(from_right)) + from_right

        conflict = shrink([], list(controls), True)
        if self.asked <= enough:
            return conflict
        # Halving finds a small conflict quickly, but takes two solves for each control of a large.
        spare = self._removable(conflict, [], {*range(len(self._controls))} - {*conflict}, goal)
        return [control for control in conflict if control not in spare]

    def removable(self, suspects: Sequence[int], models: Sequence[Model]) -> list[int]:
        """Suspects that can all go at once and change no model. The later ones go first."""
        return self._removable(suspects, models, set(), TRUE)

    def _removable(
        self, suspects: Sequence[int], models: Sequence[Model], absent: set[int], goal: Formula
    ) -> list[int]:
        constraints = [*self._controls, *self._uncontrolled.constraints(), goal]
        about = defaultdict(list)
        for number, constraint in enumerate(constraints):
            for variable in variables(constraint):
                about[variable].append(number)
        gone = set(absent)

        def breaking_only(suspect: int, start: Model, broken: list[int]) -> Model | None:
            """Most controls are shown to matter by a small change to a known assignment."""
            tested = sorted(variables(constraints[suspect]))
            if math.prod(self._sizes[v] for v in tested) > _MOST_NEIGHBOURS:
                return None
            touched = {*broken, *(n for v in tested for n in about[v])} - gone - {suspect}
            changed = list(start)
            for values in product(*(range(self._sizes[v]) for v in tested)):
                for variable, value in zip(tested, values, strict=True):
                    changed[variable] = value
                if not holds(constraints[suspect], changed) and all(
                    holds(constraints[number], changed) for number in touched
                ):
                    return tuple(changed)
            return None

        starts: list[tuple[Model, list[int]]] = [(model, []) for model in models[:2]]
        latest: list[tuple[Model, list[int]]] = []
        for suspect in reversed(suspects):
            nearby = (breaking_only(suspect, *start) for start in latest + starts)
            others = (n for n in range(len(self._controls)) if n != suspect and n not in gone)
            witness = next(filter(None, nearby), None)
            witness = witness or self.model(others, And((goal, Not(constraints[suspect]))))
            if witness is None:
                gone.add(suspect)
            else:
                latest = [(witness, [suspect])]
        return sorted(gone - absent)
