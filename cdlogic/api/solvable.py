"""What everything that has a network of choices can be asked."""

from collections.abc import Iterator

from cdlogic.display.controls import distinct_labels
from cdlogic.limits import Deadline, Limits
from cdlogic.logic import solvers
from cdlogic.logic.network import Network


class Solvable:
    """A network of choices that a solver can answer for: a `Structure`, or `QuasiTrees`.

    Attributes:
        SOLVERS: `counter`, `cp-sat` and `python-constraint`. They give the same answers.
    """

    SOLVERS = solvers.SOLVER_NAMES
    _limits: Limits

    @property
    def _network(self) -> Network:
        raise NotImplementedError

    def satisfiable(self, solver: str = "counter") -> bool:
        """Whether it has a model.

        Args:
            solver: One of `SOLVERS`.

        Raises:
            InputError: If there is no such solver.
            LimitError: If the time runs out.
        """
        return self._solver(solver).satisfiable()

    def models(self, solver: str = "counter") -> Iterator[dict[str, str]]:
        """Go through the models, in an order that depends on the solver.

        Args:
            solver: One of `SOLVERS`.

        Returns:
            Lazily, each model as a dictionary from live choice to selected alternative.

        Raises:
            InputError: If there is no such solver.
            LimitError: If the time runs out.

        >>> list(cdlogic.structure("[CASE=$c(acc | dat)]").models())
        [{'$c': 'acc'}, {'$c': 'dat'}]
        """
        network = self._network
        return (_selection(network, dict(enumerate(m))) for m in self._solver(solver).models())

    def forced(self, solver: str = "counter") -> dict[str, str]:
        """Find the alternatives that every model selects.

        Args:
            solver: One of `SOLVERS`.

        Returns:
            A dictionary from choice to alternative, which is empty if there is no model.

        Raises:
            InputError: If there is no such solver.
            LimitError: If the time runs out.

        >>> cdlogic.structure("[A=$a(x | y), B=$b(x | y)] :where $b=y").forced("cp-sat")
        {'$b': 'y'}
        """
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
