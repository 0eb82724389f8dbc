"""A network as a CP-SAT model.

Each value of each choice is a Boolean, and exactly one is true for a choice. A constraint that is
a clause is added as it stands. Any other gets a Boolean for each connective, tied to its parts by
implications in *both* directions: the extra Booleans are then determined by the choices, so CP-SAT
has exactly one solution for each model.

Importing this module imports OR-Tools, which takes most of a second.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import Literal

from cdlogic.errors import LimitError
from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic.formula import (
    And,
    Connective,
    Formula,
    Iff,
    Is,
    Not,
    conjuncts,
    fold,
    forbidden_values,
)
from cdlogic.logic.network import Network

_SECONDS_BETWEEN_CHECKS = 0.02
_FIRST_BATCH = 16
_BATCH_GROWTH = 4


class CompiledNetwork:
    """A network encoded as a CP-SAT `model`, to which a caller may add side constraints."""

    def __init__(self, network: Network, deadline: Deadline = NO_DEADLINE) -> None:
        self.model = cp_model.CpModel()
        self._sizes = network.sizes
        self.selected = [
            [self.model.new_bool_var(f"{choice.label}#{variable}={v}") for v in range(choice.size)]
            for variable, choice in enumerate(network.choices)
        ]
        """For each variable and value, the Boolean that says it is taken."""
        self._disjunctions: dict[frozenset[int], cp_model.IntVar] = {}
        for values in self.selected:
            self.model.add_exactly_one(values)
        for constraint in network.constraints():
            deadline.check()
            self.require(constraint)

    def require(self, formula: Formula) -> None:
        """Add the constraint that `formula` holds."""
        for part in conjuncts([formula]):
            forbidden = forbidden_values(part, self._sizes)
            if forbidden is None:
                self.model.add_bool_or([self.literal(part)])
            else:
                self.model.add_bool_or([~self._test(Is(*item)) for item in forbidden.items()])

    def literal(self, formula: Formula) -> Literal:
        """A literal that is true exactly when `formula` holds. It constrains nothing."""
        return fold(formula, self._test, self._join)

    def values_in(
        self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback
    ) -> tuple[int, ...]:
        """The value of each variable in a solution."""
        return tuple(
            next(value for value, taken in enumerate(values) if solution.boolean_value(taken))
            for values in self.selected
        )

    def _test(self, test: Is) -> Literal:
        values = self.selected[test.variable]
        return self._any([taken for value, taken in enumerate(values) if test.values >> value & 1])

    def _join(self, connective: Connective, parts: list[Literal]) -> Literal:
        if isinstance(connective, Not):
            return ~parts[0]
        if isinstance(connective, Iff):
            left, right = parts
            return self._any([~self._any([left, right]), ~self._any([~left, ~right])])
        if isinstance(connective, And):
            return ~self._any([~part for part in parts])
        return self._any(parts)

    def _any(self, parts: Sequence[Literal]) -> Literal:
        if len(parts) == 1:
            return parts[0]
        key = frozenset(part.index for part in parts)
        if key not in self._disjunctions:
            whole = self._disjunctions[key] = self.model.new_bool_var("")
            self.model.add_bool_or([~whole, *parts])
            for part in parts:
                self.model.add_implication(part, whole)
        return self._disjunctions[key]


def solve(
    model: cp_model.CpModel,
    deadline: Deadline = NO_DEADLINE,
    listener: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolver | None:
    """Runs CP-SAT, and gives the solver with its solution, or None if the model has none.

    A `listener` is called for every solution. The deadline and Ctrl-C both stop the search.
    """
    deadline.check()
    engine = cp_model.CpSolver()
    engine.parameters.num_workers = 1
    engine.parameters.enumerate_all_solutions = listener is not None
    # Presolve can settle on a solution of its own without looking at the hints.
    engine.parameters.cp_model_presolve = not model.proto.solution_hint.vars
    # Left to itself, CP-SAT takes Ctrl-C from Python and returns as if time had run out. So it
    # runs in a thread, and this one stays free to notice Ctrl-C and the deadline.
    engine.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(engine.solve, model, listener)
        try:
            while not wait([search], _SECONDS_BETWEEN_CHECKS).done:
                deadline.check()
        finally:
            # A request to stop is lost if it comes before the search starts, so it is repeated.
            while not search.done():
                engine.stop_search()
                wait([search], _SECONDS_BETWEEN_CHECKS)
    status = search.result()
    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        reason = model.validate() or engine.status_name(status)
        raise LimitError(f"CP-SAT stopped without an answer: {reason}")
    return engine


class _Batch(cp_model.CpSolverSolutionCallback):
    """Collects the models that CP-SAT lists, and stops the search at `size` of them."""

    def __init__(self, compiled: CompiledNetwork, size: int) -> None:
        super().__init__()
        self._compiled = compiled
        self._size = size
        self.models: list[tuple[int, ...]] = []

    def on_solution_callback(self) -> None:
        self.models.append(self._compiled.values_in(self))
        if len(self.models) >= self._size:
            self.stop_search()


class CpSatSolver:
    """The `Solver` that asks CP-SAT. It lists models, but cannot count them without listing."""

    def __init__(self, network: Network, deadline: Deadline = NO_DEADLINE) -> None:
        self.compiled = CompiledNetwork(network, deadline)
        self._deadline = deadline

    def satisfiable(self) -> bool:
        return solve(self.compiled.model, self._deadline) is not None

    def models(self) -> Iterator[tuple[int, ...]]:
        # CP-SAT cannot pause a search. Starting again for ever larger batches costs a constant
        # factor, and leaves nothing running when the caller loses interest.
        seen: set[tuple[int, ...]] = set()
        size = _FIRST_BATCH
        while True:
            batch = _Batch(self.compiled, size)
            solve(self.compiled.model, self._deadline, batch)
            for model in batch.models:
                if model not in seen:
                    seen.add(model)
                    yield model
            if len(batch.models) < size:
                return
            size *= _BATCH_GROWTH

    def forced(self) -> dict[int, int] | None:
        solution = solve(self.compiled.model, self._deadline)
        if solution is None:
            return None
        candidates = dict(enumerate(self.compiled.values_in(solution)))
        # Ask for a model that differs on some candidate, until there is none.
        while candidates:
            probe = self.compiled.model.clone()
            agreements = [self.compiled.selected[v][value] for v, value in candidates.items()]
            probe.add_bool_or([~agreement for agreement in agreements])
            # Trying to differ everywhere rules many candidates out with each model.
            for agreement in agreements:
                probe.add_hint(agreement, False)
            solution = solve(probe, self._deadline)
            if solution is None:
                break
            other = self.compiled.values_in(solution)
            candidates = {v: value for v, value in candidates.items() if other[v] == value}
        return candidates
