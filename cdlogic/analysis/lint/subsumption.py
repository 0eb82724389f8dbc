"""Whether each model of one definition is an instance of some model of another.

Each patch of the general one is entailed under certain selections of the specific one. From these
conditions comes a guess, for any specific model, at the general model that covers it. One solve
then looks for a specific model that the guess fails on. A bad guess can only lose a finding.
"""

from collections import defaultdict
from collections.abc import Iterator

from cdlogic.analysis.lint.queries import satisfiable
from cdlogic.analysis.lint.settled import Settler
from cdlogic.logic.formula import (
    FALSE,
    TRUE,
    And,
    Context,
    Formula,
    Is,
    Not,
    Or,
    fold,
    implies,
    rebuilt,
)
from cdlogic.structures.template import Group, Template
from cdlogic.structures.workspace import Workspace

_Conditions = dict[bytes, list[Context]]
"""For each patch, the selections of the specific definition under which it adds nothing."""


def subsumes(settler: Settler, general: Template, specific: Template) -> bool:
    """Whether every model of `specific` is shown to be an instance of one of `general`.

    Both must be settled, and have models.
    """
    space = settler.space
    space.clear()
    root = space.load(specific.graph)
    checkpoint = space.checkpoint()
    if not space.unify(root, space.load(general.graph)):
        return False
    if not specific.groups and space.freeze(root, 0, True) != specific.graph:
        return False
    space.undo(checkpoint)
    patches = [((), general.graph), *_patches(general.groups, ())]
    conditions: _Conditions = {patch: [] for _, patch in patches}
    _find_conditions(space, root, specific.groups, (), list(conditions), conditions)
    if not conditions[general.graph]:
        return False
    deadline = settler.deadline()
    if all(() in contexts for contexts in conditions.values()):
        return True
    if not specific.groups:
        unfit = (Not(And(context)) for context, patch in patches if not conditions[patch])
        return satisfiable(general.network.learning(unfit), deadline)
    entailed = {patch: Or(tuple(map(And, each))) for patch, each in conditions.items()}
    guess = _Guess(general, patches, conditions)
    demands = [guess.translated(each) for each in general.network.constraints()]
    demands += [implies(guess.translated(And(at)), entailed[patch]) for at, patch in patches]
    return not satisfiable(specific.network.learning([Not(And(tuple(demands)))]), deadline)


def _patches(groups: tuple[Group, ...], context: Context) -> Iterator[tuple[Context, bytes]]:
    for variable, alternatives in groups:
        for values, patch, nested in alternatives:
            inner = (*context, Is(variable, values))
            yield inner, patch
            yield from _patches(nested, inner)


def _find_conditions(
    space: Workspace,
    root: int,
    groups: tuple[Group, ...],
    context: Context,
    patches: list[bytes],
    conditions: _Conditions,
) -> None:
    before = space.freeze(root, 0, True)
    undecided = []
    for patch in patches:
        checkpoint = space.checkpoint()
        if not patch or space.unify(root, space.load(patch)):
            if space.freeze(root, 0, True) == before:
                conditions[patch].append(context)
            else:
                undecided.append(patch)
        space.undo(checkpoint)
    for variable, alternatives in groups if undecided else ():
        for values, patch, nested in alternatives:
            checkpoint = space.checkpoint()
            if not patch or space.unify(root, space.load(patch)):
                inner = (*context, Is(variable, values))
                _find_conditions(space, root, nested, inner, undecided, conditions)
            space.undo(checkpoint)


class _Guess:
    """Gives each variable of the general definition one value in each specific model."""

    def __init__(
        self, general: Template, patches: list[tuple[Context, bytes]], conditions: _Conditions
    ) -> None:
        # A value's patches, by the outer selections that they lie under.
        needs: dict[Is, dict[Context, list[bytes]]] = defaultdict(lambda: defaultdict(list))
        for context, patch in patches:
            if context:
                needs[context[-1]][context[:-1]].append(patch)

        def fit(own: list[bytes]) -> Formula:
            return And(tuple(Or(tuple(map(And, conditions[patch]))) for patch in own))

        def breadth(test: Is) -> float:
            found = [conditions[patch] for own in needs[test].values() for patch in own]
            return min((len(each) for each in found if () not in each), default=float("inf"))

        self._values: list[list[Formula]] = []
        for variable, choice in enumerate(general.network.choices):
            tests = [Is(variable, 1 << rank) for rank in range(len(choice.alternatives))]
            values = [FALSE] * choice.size
            passed_over: list[Formula] = []
            if choice.live != TRUE:
                values[-1] = Not(self.translated(choice.live))
                passed_over.append(Not(values[-1]))
            # The most specific alternative that fits is the likeliest counterpart.
            *earlier, last = sorted(tests, key=lambda test: (bool(needs[test]), breadth(test)))
            for test in earlier:
                fits = Or(tuple(map(fit, needs[test].values())))
                values[tests.index(test)] = And((*passed_over, fits))
                passed_over.append(Not(fits))
            values[tests.index(last)] = And(tuple(passed_over))
            self._values.append(values)

    def translated(self, formula: Formula) -> Formula:
        """A formula about the general definition, as one about the specific definition."""
        return fold(formula, self._test, rebuilt)

    def _test(self, test: Is) -> Formula:
        if test.variable >= len(self._values):  # only while guessing, where anything is safe
            return TRUE
        values = enumerate(self._values[test.variable])
        return Or(tuple(formula for value, formula in values if test.values >> value & 1))
