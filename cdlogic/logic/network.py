"""A network: the choices of a structure and everything that constrains them.

Choice number k is variable k of the formulas. A choice nested in an alternative exists only when
that alternative is selected: it is then *live*. Such a choice has one more value, its last, which
it takes exactly when it is not live. So a choice that is not live multiplies nothing, every test
on its alternatives is false, and models are plain total assignments that any solver can count.
"""

from collections.abc import Iterable

import attrs

from cdlogic.logic.formula import TRUE, Formula, Iff, Is, shifted


@attrs.frozen
class Choice:
    """A variable with ordered alternatives, as one disjunction or all those of one name make it.

    `alternatives` has each as it was written. `live` is the condition under which the choice
    exists.
    """

    label: str
    alternatives: tuple[str, ...]
    live: Formula = TRUE

    @property
    def size(self) -> int:
        """The number of values: one for each alternative, and "not live" if that can be."""
        return len(self.alternatives) + (self.live != TRUE)


@attrs.frozen
class Network:
    """A constraint problem over choices. Its *models* are the assignments that meet it all."""

    choices: tuple[Choice, ...]
    controls: tuple[Formula, ...]
    """What the grammar's author wrote."""
    conflicts: tuple[Formula, ...] = ()
    """What unification has learned."""

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(choice.size for choice in self.choices)

    def constraints(self) -> tuple[Formula, ...]:
        """All that a model must meet: liveness, then controls, then conflicts."""
        liveness = [
            Iff(choice.live, Is(variable, (1 << len(choice.alternatives)) - 1))
            for variable, choice in enumerate(self.choices)
            if choice.live != TRUE
        ]
        return (*liveness, *self.controls, *self.conflicts)

    def joined(self, other: "Network") -> "Network":
        """Both networks side by side, with the variables of `other` numbered after these."""
        offset = len(self.choices)
        moved = (Choice(c.label, c.alternatives, shifted(c.live, offset)) for c in other.choices)
        return Network(
            (*self.choices, *moved),
            (*self.controls, *(shifted(control, offset) for control in other.controls)),
            (*self.conflicts, *(shifted(learned, offset) for learned in other.conflicts)),
        )

    def learning(self, conflicts: Iterable[Formula]) -> "Network":
        """The same network with more conflicts."""
        return Network(self.choices, self.controls, (*self.conflicts, *conflicts))
