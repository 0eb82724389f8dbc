"""Where a model places a treebank's chosen trees among the readings of their item."""

import math
from collections.abc import Sequence

import attrs

from cdlogic.analysis.items import Outcome
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.errors import LimitError
from cdlogic.forest.derivations import Chosen, with_derivation
from cdlogic.forest.forest import PackedForest
from cdlogic.limits import Deadline
from cdlogic.suites.handles import TestedForest

# Sums of the same weights in another order differ by less.
_TIE = 1e-9


def with_place(
    forest: TestedForest, trees: Sequence[Sequence[Chosen]], outcome: Outcome
) -> Outcome:
    """The outcome with its `top` and `tied`, given that one of the `trees` is among the readings.

    Ranking fails no item: going past a limit is only a note.
    """
    whole = forest._narrowing
    deadline = Deadline(whole.limits.seconds)

    def chosen_of(part: PackedForest) -> list[PackedForest]:
        return [found for tree in trees if (found := with_derivation(part, tree, deadline)).count]

    def best_score(part: PackedForest) -> float:
        handle = forest._of(NarrowedForest(whole.parser, part, whole.limits))
        score = (handle[0] if part.count == 1 else next(handle.ranked())).score
        assert score is not None
        return score

    def is_best(part: PackedForest) -> bool:
        return math.isclose(best_score(part), best, rel_tol=_TIE, abs_tol=_TIE)

    try:
        with whole.packed.grammar.lock:
            chosen = chosen_of(whole.packed)
            if any(part.count == forest.count for part in chosen):
                return attrs.evolve(outcome, top=True)
            assert forest._ranking
            parts = map(whole.packed.with_goal, forest._ranking.derivations())
            first = next(parts)
            best = best_score(first)
            if not chosen_of(first):
                return attrs.evolve(outcome, top=False, tied=any(map(is_best, chosen)))
            rival = next((part for part in parts if not chosen_of(part)), None)
            return attrs.evolve(outcome, top=True, tied=rival is not None and is_best(rival))
    except LimitError as error:
        note = f"item {outcome.identifier} is not ranked, and counts as a miss: {error.message}"
        return attrs.evolve(outcome, top=False, notes=(*outcome.notes, note))
