"""For each edge of a forest, in how many ways the rest of a reading can be built around it.

An edge's *outside* times its inside is the number of readings that use it. With open choices
both are `Weights`, and the product is summed over the assignments.
"""

from collections.abc import Iterator

from cdlogic.forest.edges import Edge, Step, as_weights
from cdlogic.limits import Deadline
from cdlogic.logic.elimination import marginals, project, total
from cdlogic.logic.formula import And, Context, Or
from cdlogic.logic.weights import Weights, satisfying
from cdlogic.structures.projection import Transition


class Outsides:
    """Computes the outsides of a counted forest, and from them the readings of each step."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._known: dict[object, Weights] = {}
        self._totals: dict[object, int] = {}

    def spread(self, order: list[Edge], top: Weights) -> Iterator[tuple[Edge, Step, Weights]]:
        """Each step from the top down, with its edge and the outside of that edge.

        `order` has the edges bottom up, and `top` is the outside of the last.
        """
        outsides = {order[-1]: top}
        for edge in reversed(order):
            outside = outsides.pop(edge)
            for step in edge.steps:
                self._deadline.check()
                parts = self.of_parts(step, outside)
                yield edge, step, outside
                for part, weights in zip(step[:2], parts, strict=True):
                    if part is not None:
                        before = outsides.get(part)
                        outsides[part] = before.plus(weights, self._deadline) if before else weights

    def of_parts(self, step: Step, outside: Weights) -> tuple[Weights, Weights]:
        """The outsides that a step gives its left and its right part."""
        left, right, transition = step
        if right is None:
            return outside, outside
        if transition is None and left is None and isinstance(right.inside, int):
            return outside, outside
        if transition is None and left is not None and isinstance(right.inside, int):
            scale = outside.scale  # nothing is open here, which is the common case
            return Weights(scale * right.inside, ()), Weights(scale * left.scale(), ())
        left_inside, right_inside = as_weights(left), as_weights(right)
        if transition is None:
            return outside * right_inside, outside * left_inside
        return (
            self._across(transition, outside, right_inside, to_left=True) if left else outside,
            self._across(transition, outside, left_inside, to_left=False),
        )

    def _across(
        self, transition: Transition, outside: Weights, sibling: Weights, to_left: bool
    ) -> Weights:
        key = (transition, outside.factors, sibling.factors, to_left)
        if key not in self._known:
            joint, sizes = transition.around(Weights(1, outside.factors), self._deadline)
            split = transition.left_count
            joint *= Weights(1, sibling.factors).shifted(split if to_left else 0)
            kept = range(split) if to_left else range(split, split + transition.right_count)
            self._known[key] = project(joint, sizes, kept, self._deadline).shifted(-kept.start)
        unit = self._known[key]
        return Weights(unit.scale * outside.scale * sibling.scale, unit.factors)

    def readings(self, step: Step, outside: Weights) -> int:
        """How many readings take this step, whose edge has this outside."""
        left, right, transition = step
        if transition is None:
            if left is None and right is not None and not isinstance(right.inside, int):
                # Only the steps below know the sizes of the choices that pass through.
                return sum(self.readings(below, outside) for below in right.steps)
            return outside.scale * _scale(left) * _scale(right)
        inside = transition.inside(as_weights(left), as_weights(right), self._deadline)
        sizes = transition.result_sizes
        key = (sizes, inside.factors, outside.factors)
        if key not in self._totals:
            product = Weights(1, inside.factors) * Weights(1, outside.factors)
            self._totals[key] = total(product, sizes, self._deadline)
        return self._totals[key] * inside.scale * outside.scale

    def readings_where(
        self, contexts: list[Context], edge: Edge, step: Step, outside: Weights
    ) -> int:
        """How many readings take this step, with the edge's open choices in one of the contexts."""
        selected = satisfying([Or(tuple(map(And, contexts)))], edge.choice_sizes)
        return self.readings(step, outside * selected)

    def by_alternative(self, transition: Transition, outside: Weights) -> list[list[int]]:
        """For each choice of a leaf's step, the readings that take each of its values."""
        joint, sizes = transition.around(outside, self._deadline)
        return marginals(joint, sizes, self._deadline)[: transition.left_count]


def _scale(edge: Edge | None) -> int:
    return 1 if edge is None else edge.scale()
