"""A forest as a CP-SAT model that its user can add to. Importing this imports OR-Tools."""

from collections.abc import Mapping

from ortools.sat.python import cp_model

from cdlogic.analysis.conditions import Requirement
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.analysis.objective import literal_of, maximize, maximize_score
from cdlogic.api.forest import Forest
from cdlogic.api.tree import Tree
from cdlogic.errors import InputError
from cdlogic.forest.cpsat import CompiledForest
from cdlogic.forest.ranking.labels import NodeLabels
from cdlogic.forest.ranking.uniform import with_one_label
from cdlogic.limits import Deadline
from cdlogic.logic.cpsat import solve
from cdlogic.turns import takes_turns


@takes_turns(but=("solve",))  # while the solver runs, other threads may parse
class ForestModel:
    """A forest as a CP-SAT model, for side constraints. Get one from `Forest.cp_model`.

    Attributes:
        model: An OR-Tools `CpModel` with one solution for each reading, until you add to it.
        levels: The Booleans of the words' quasi-trees, as in `levels["ferme@3 phrasal"]["NP"]`.

    >>> problem = cdlogic.load("fr").parse("le pilote ferme la porte").cp_model()
    >>> _ = problem.model.add(problem.literal("porte-noun") == 0)
    >>> "porte-verb" in [node.name for node in problem.solve().subtrees()]
    True
    """

    def __init__(self, forest: NarrowedForest, levels: bool) -> None:
        self._forest = forest
        self._lock = forest.packed.grammar.lock
        deadline = Deadline(forest.limits.seconds)
        self._whole = Forest._of(forest)
        edges, facts = forest.placed(deadline, levels)
        # So that a step's Boolean says which features of a model the reading has.
        edges = with_one_label(edges, forest.packed.grammar.cached(NodeLabels), deadline)
        self._compiled = CompiledForest(edges, facts, deadline)
        self.model = self._compiled.model
        self.levels = self._compiled.levels

    def literal(self, wish: Requirement) -> cp_model.IntVar:
        """Add a Boolean to the model that is true where the reading meets a requirement.

        Args:
            wish: An `Alternative`, a `Phrase`, a `Level`, or the name of a rule or an entry.

        Returns:
            The Boolean, for constraints on `model`.

        Raises:
            InputError: If `wish` names what the grammar lacks, or a feature that is packed away.
        """
        return literal_of(self._forest, self._compiled, wish)

    def maximize(self, weights: Mapping[Requirement, float]) -> None:
        """Set the objective: the sum of the weights of the requirements that a reading meets.

        Weights are rounded to about 12 digits of the largest, as they are for `Forest.best`.

        Args:
            weights: As for `Forest.best`. That of a name counts for each use of the rule or entry.

        Raises:
            InputError: If `literal` would refuse a key, or a weight is not a finite number.
        """
        maximize(self._forest, self._compiled, weights)

    def maximize_score(self) -> None:
        """Set the objective: the reading's score by the grammar's model, as `Tree.score` has it.

        Raises:
            InputError: If the grammar has no model.
            LimitError: If ranking goes past a limit of the parse.
        """
        scorer = self._whole._scorer
        if scorer is None:
            raise InputError("this grammar has no model", hint="Load it with model=FILE.")
        if self._whole:
            maximize_score(self._compiled, scorer, self._forest.limits)

    def solve(self) -> Tree | None:
        """Find a reading that meets all that was added, the best if there is an objective.

        Returns:
            The reading, or None if there is none.

        Raises:
            LimitError: If the time limit of the parse runs out.
        """
        solver = solve(self.model, Deadline(self._forest.limits.seconds))
        return None if solver is None else self.reading(solver)

    def reading(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Tree:
        """Turn a solution of `model` that you found yourself into a reading.

        Args:
            solver: A solver that holds a solution, or a callback that has been given one.

        Returns:
            The reading of that solution.
        """
        edges = self._compiled.solution(solver, Deadline(self._forest.limits.seconds))
        return self._whole._tree(self._forest.packed.with_goal(edges[-1]), 0)
