"""What everything that has a network of choices can be asked."""

from collections.abc import Iterator

from cdlogic.display.controls import distinct_labels
from cdlogic.limits import Deadline, Limits
from cdlogic.logic import solvers
from cdlogic.logic.network import Network


class Solvable:
    """`solver` is `counter`, `cp-sat` or `python-constraint`. They give the same answers."""

    SOLVERS = solvers.SOLVER_NAMES
    _limits: Limits

    @property
    def _network(self) -> Network:
        raise NotImplementedError

    def satisfiable(self, solver: str = "counter") -> bool:
        """Whether it has a model."""
        return self._solver(solver).satisfiable()

    def models(self, solver: str = "counter") -> Iterator[dict[str, str]]:
        """Lazily, each model as the selected alternative of every live choice."""
        network = self._network
        return (_selection(network, dict(enumerate(m))) for m in self._solver(solver).models())

    def forced(self, solver: str = "counter") -> dict[str, str]:
        """The alternatives that every model selects."""
        return _selection(self._network, self._solver(solver).forced() or {})

    def _solver(self, name: str) -> solvers.Solver:
        return solvers.solver(name, self._network, self._deadline())

    def _deadline(self) -> Deadline:
        return Deadline(self._limits.seconds)


def _selection(network: Network, assignment: dict[int, int]) -> dict[str, str]:
    labels = distinct_labels(network)
    return {
        labels[variable]: network.choices[variable].alternatives[value]
        for variable, value in sorted(assignment.items())
        if value < len(network.choices[variable].alternatives)
    }
