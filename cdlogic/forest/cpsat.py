"""A placed forest as a CP-SAT model, with exactly one solution for each reading.

There is a Boolean for each edge, each step, and each value of each choice that an edge has open.
An edge that is used takes one of its steps; a step implies its parts, and what its transition
allows. A word's node at a level is the sum of its edges that have it.
Importing this module imports OR-Tools.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import Literal

from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.facts import Fact, Facts
from cdlogic.forest.levels import LEVELS
from cdlogic.forest.narrowing import reweighted
from cdlogic.forest.placed import span_of
from cdlogic.limits import Deadline
from cdlogic.logic import diagram
from cdlogic.logic.factor import Factor
from cdlogic.logic.formula import TRUE, Is, Not
from cdlogic.logic.weights import ONE, ZERO, Weights, satisfying

# For each variable, a Boolean for each value. One is true if their owner is used, else none.
_Values = list[list[cp_model.IntVar]]


class CompiledForest:
    """The CP-SAT `model` of a placed forest, to which a caller adds constraints on facts.

    If the forest is split by levels, `levels["ferme@3 phrasal"]["NP"]` is the Boolean for that node
    of that word.
    """

    def __init__(self, edges: list[Edge], facts: Facts, deadline: Deadline) -> None:
        self.model = model = cp_model.CpModel()
        self._edges = edges
        self._facts = facts
        self._used = {edge: model.new_bool_var(f"edge {edge.start}:{edge.end}") for edge in edges}
        self._values: dict[Edge | None, _Values] = {None: []}
        self._steps: list[tuple[Edge, Step, cp_model.IntVar, _Values]] = []
        self._literals: dict[Fact, list[cp_model.IntVar]] = {}
        users: dict[Edge, list[cp_model.IntVar]] = defaultdict(list)
        for edge in edges:
            deadline.check()
            taken = [self._add_step(edge, step) for step in edge.steps]
            model.add(sum(taken) == self._used[edge])
            for step, literal in zip(edge.steps, taken, strict=True):
                for part in filter(None, step[:2]):
                    users[part].append(literal)
        for edge in edges:
            model.add(self._used[edge] == (1 if edge is edges[-1] else sum(users[edge])))
        self.levels = self._add_levels()

    def _add_levels(self) -> dict[str, dict[str, cp_model.IntVar]]:
        """In a levelled forest, for each level of each word, a Boolean for each of its nodes."""
        uses: dict[str, dict[str, list[cp_model.IntVar]]] = {}
        words = {edge: edge.levels for edge in self._edges if edge.levels}
        for edge in sorted(words, key=span_of):
            word = f"{self._facts.word_form(edge)}@{edge.start + 1}"
            for level, node in zip(LEVELS, words[edge].nodes, strict=True):
                uses.setdefault(f"{word} {level}", {}).setdefault(node, []).append(self._used[edge])
        levels: dict[str, dict[str, cp_model.IntVar]] = {label: {} for label in uses}
        for label, nodes in uses.items():
            for node, edges in sorted(nodes.items()):
                levels[label][node] = literal = self.model.new_bool_var(f"{label}={node}")
                self.model.add(literal == sum(edges))
        return levels

    def _new_values(self, sizes: Sequence[int], owner: cp_model.IntVar) -> _Values:
        values = [[self.model.new_bool_var("") for _ in range(size)] for size in sizes]
        for row in values:
            self.model.add(sum(row) == owner)
        return values

    def _add_step(self, edge: Edge, step: Step) -> cp_model.IntVar:
        left, right, transition = step
        taken = self._used[edge] if len(edge.steps) == 1 else self.model.new_bool_var("")
        own = self._values[left] + self._values[right]
        results = own
        if transition:
            own = own + self._new_values(transition.sizes[len(own) :], taken)
            results = [[own[old][value] for value in order] for old, order in transition.outputs]
            for clause in _clauses(transition.allowed, own):
                self.model.add_bool_or([~taken, *clause])
        if edge not in self._values:
            self._values[edge] = self._new_values(list(map(len, results)), self._used[edge])
        for row, source in zip(self._values[edge], results, strict=True):
            for value, old in zip(row, source, strict=True):
                self.model.add(value == old).only_enforce_if(taken)
        self._steps.append((edge, step, taken, own))
        return taken

    def occurrences(self, fact: Fact) -> list[cp_model.IntVar]:
        """A Boolean for each step of which the fact may hold."""
        if fact not in self._literals:
            found = self._literals[fact] = []
            test = self._facts.test(fact)
            for edge, step, taken, own in self._steps:
                holds = test(edge, step)
                if holds == TRUE:
                    found.append(taken)
                elif holds is not None and step[2]:
                    found.append(occurs := self.model.new_bool_var(""))
                    self.model.add_implication(occurs, taken)
                    for when, formula in (([~occurs], holds), ([~taken, occurs], Not(holds))):
                        for clause in _clauses(satisfying([formula], step[2].sizes), own):
                            self.model.add_bool_or([*when, *clause])
        return self._literals[fact]

    @property
    def goal(self) -> Edge:
        return self._edges[-1]

    def step_literals(self) -> dict[tuple[Edge, int], cp_model.IntVar]:
        """The Boolean of each step, by its edge and the step's `id`."""
        return {(edge, id(step)): taken for edge, step, taken, _ in self._steps}

    def has(self, fact: Fact) -> cp_model.IntVar:
        """A new Boolean that is true exactly when the fact holds somewhere in the reading."""
        literal = self.model.new_bool_var(f"{fact.kind} {fact.name} {fact.start}:{fact.end}")
        self.model.add_max_equality(literal, [0, *self.occurrences(fact)])
        return literal

    def solution(
        self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback, deadline: Deadline
    ) -> list[Edge]:
        """The forest that has only the reading of a solution."""
        chosen: dict[tuple[Edge, int], Weights] = {}
        for edge, step, taken, own in self._steps:
            if solver.boolean_value(taken):
                values = [[solver.boolean_value(v) for v in row].index(True) for row in own]
                tests = (Is(variable, 1 << value) for variable, value in enumerate(values))
                chosen[edge, id(step)] = satisfying(tests, step[2].sizes) if step[2] else ONE
        return reweighted(
            self._edges, lambda edge, step: chosen.get((edge, id(step)), ZERO), deadline
        )


def _clauses(weights: Weights, values: _Values) -> Iterator[list[Literal]]:
    """A clause against each path on which a factor is 0."""
    if not weights.scale:
        yield []
    for factor in weights.factors:
        for path in _paths_to_zero(factor):
            # Written with the other values, so that it has one literal for each of those.
            yield [
                other
                for variable, ruled_out in path
                for value, other in enumerate(values[variable])
                if value not in ruled_out
            ]


def _paths_to_zero(factor: Factor) -> Iterator[tuple[tuple[int, list[int]], ...]]:
    pending: list[tuple[diagram.Diagram, tuple[tuple[int, list[int]], ...]]] = [
        (factor.diagram, ())
    ]
    while pending:
        node, path = pending.pop()
        if isinstance(node, diagram.DecisionNode):
            for child in dict.fromkeys(node.children):
                leading = [value for value, each in enumerate(node.children) if each == child]
                pending.append((child, (*path, (factor.scope[node.variable], leading))))
        elif not node:
            yield path
