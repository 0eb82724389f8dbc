"""Three independent ways to solve a network, behind one interface.

The counter is cdlogic's own and needs no library. CP-SAT copes with networks too entangled to
count. python-constraint is a plain backtracking search, slow but easy to trust. They agree on
everything except the order of the models. A library is imported only when its solver is asked for.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Protocol

from cdlogic.errors import InputError, did_you_mean
from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic.elimination import Numbering, live_values
from cdlogic.logic.network import Network
from cdlogic.logic.weights import satisfying

SOLVER_NAMES = ("counter", "cp-sat", "python-constraint")
_ALIASES = {"cpsat": "cp-sat", "ortools": "cp-sat", "constraint": "python-constraint"}


class Solver(Protocol):
    """What every back end answers about one network. Past its deadline, it raises `LimitError`."""

    def satisfiable(self) -> bool: ...

    def models(self) -> Iterator[tuple[int, ...]]:
        """Each model once, lazily, as a value for every variable."""

    def forced(self) -> dict[int, int] | None:
        """The values, "not live" included, that all models share. None if there is no model."""


class CountingSolver:
    """The `Solver` that uses the exact counter of `elimination.py`."""

    def __init__(self, network: Network, deadline: Deadline = NO_DEADLINE) -> None:
        self._sizes = network.sizes
        self._weights = satisfying(network.constraints(), self._sizes, deadline)
        self._deadline = deadline

    @cached_property
    def _live_values(self) -> list[int] | None:
        return live_values(self._weights, self._sizes, self._deadline)

    def satisfiable(self) -> bool:
        return self._live_values is not None

    def models(self) -> Iterator[tuple[int, ...]]:
        numbering = Numbering(self._weights, self._sizes, self._deadline)
        for index in range(numbering.total):
            self._deadline.check()
            yield tuple(numbering.unrank(index)[0])

    def forced(self) -> dict[int, int] | None:
        if self._live_values is None:
            return None
        return {
            variable: mask.bit_length() - 1
            for variable, mask in enumerate(self._live_values)
            if mask.bit_count() == 1
        }


def solver(name: str, network: Network, deadline: Deadline = NO_DEADLINE) -> Solver:
    """The solver with one of the `SOLVER_NAMES`, for `network`."""
    match _ALIASES.get(name, name):
        case "counter":
            return CountingSolver(network, deadline)
        case "cp-sat":
            from cdlogic.logic.cpsat import CpSatSolver

            return CpSatSolver(network, deadline)
        case "python-constraint":
            from cdlogic.logic.backtracking import BacktrackingSolver

            return BacktrackingSolver(network, deadline)
    hint = did_you_mean(name, SOLVER_NAMES, f"The solvers are {', '.join(SOLVER_NAMES)}.")
    raise InputError(f"there is no solver named '{name}'", hint=hint)
