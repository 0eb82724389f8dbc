"""Groups the readings that a run has lost by the definition that is most likely at fault."""

from collections.abc import Iterator, Sequence

import attrs

from cdlogic.analysis.items import Loss, Outcome
from cdlogic.analysis.why.causes import Cause
from cdlogic.formats.digests import Vintage
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.suites.suspicion import Evidence, SuspectDefinition
from cdlogic.suites.trials import Trial

_MOST_SUSPECTS = 5


@attrs.frozen
class Regression:
    """The lost readings of a run that one edit would account for.

    Attributes:
        suspects: The definitions that may be at fault, the likeliest first. There may be none.
        losses: Each item's outcome with one of its `lost`, in the order of the suite.
    """

    suspects: tuple[SuspectDefinition, ...]
    losses: tuple[tuple[Outcome, Loss], ...] = attrs.field(repr=False)

    @property
    def causes(self) -> list[tuple[Cause, list[Outcome]]]:
        """Each distinct cause, as the first item has it, with its items; the commonest first.

        Two clashes are the same if the same lines wrote their values, whatever the words are.
        """
        groups: dict[object, tuple[Cause, dict[int, Outcome]]] = {}
        for outcome, loss in self.losses:
            for cause in loss.causes:
                groups.setdefault(_identity(cause), (cause, {}))[1][id(outcome)] = outcome
        found = [(cause, list(items.values())) for cause, items in groups.values()]
        return sorted(found, key=lambda each: -len(each[1]))


def _identity(cause: Cause) -> object:
    writers = (each.stated or each for each in cause.origins)
    return frozenset((each.value, each.file, each.line) for each in writers) or cause.message


def regressions(
    grammar: CompiledGrammar, checked: Sequence[tuple[Trial, Outcome]], vintage: Vintage
) -> Iterator[Regression]:
    """The best suspect takes the losses that it accounts for, and the rest are weighed again.

    `vintage` is that of the profile that had the readings.
    """
    with grammar.lock:
        evidence = Evidence(grammar, checked, vintage)
    left = [(outcome, loss) for _, outcome in checked for loss in outcome.lost if loss.causes]
    unexplained = [(each, loss) for _, each in checked for loss in each.lost if not loss.causes]
    while left:
        suspects, accounted = evidence.weighed(left)
        losses = [each for rank, each in enumerate(left) if rank in accounted]
        left = [each for rank, each in enumerate(left) if rank not in accounted]
        items = {id(outcome) for outcome, _ in losses}
        losses += [each for each in unexplained if id(each[0]) in items]
        unexplained = [each for each in unexplained if id(each[0]) not in items]
        yield Regression(tuple(suspects[:_MOST_SUSPECTS]), tuple(losses))
