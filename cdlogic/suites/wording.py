"""A run's regressions in words, for its summary and its page."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath

from cdlogic.analysis.items import Outcome
from cdlogic.display import cards
from cdlogic.display.blocks import Block, Caption, Fold
from cdlogic.display.counts import counted
from cdlogic.display.spans import Run
from cdlogic.suites.regressions import Regression
from cdlogic.suites.suspicion import SuspectDefinition

_MOST_CAUSES = 3
_MOST_ITEMS = 8


def regression_lines(regression: Regression) -> Iterator[str]:
    """The likeliest fault and the other suspects, then the commonest causes."""
    first, others = regression.suspects[:1], regression.suspects[1:]
    verdict = "".join(f"; most likely at fault: {_blamed(each)}" for each in first)
    yield f"LOST {_extent(regression)}{verdict}"
    if others:
        yield f"  or else: {', '.join(map(_blamed, others))}"
    causes = regression.causes
    for cause, items in causes[:_MOST_CAUSES]:
        yield f"  {_items(items)}: {items[0].input}"
        if cause.origins:
            within = f", in {cause.within}" if cause.within else ""
            yield f"    clash at {cause.path or 'the top'}{within}"
        else:
            yield f"    {cause}"
        for owner, *details in (origin.lines() for origin in cause.origins):
            yield f"      {owner}"
            yield from (f"        {each}" for each in details)
    if rest := len(causes[_MOST_CAUSES:]):
        yield f"  and {counted(rest, 'more cause')}, which --json and --html show"


def regression_blocks(regression: Regression) -> Iterator[Block]:
    """The same for a page, with every cause. It names no folder."""
    suspects = [
        _blamed(each._replace(file=each.file and PurePath(each.file).name))
        for each in regression.suspects
    ]
    verdict = [Run("   most likely at fault: "), Run(suspects[0], "strong")] if suspects else []
    yield Caption([Run(f"{_extent(regression)} lost", "bad"), *verdict])
    if suspects[1:]:
        yield cards.note(f"or else: {', '.join(suspects[1:])}")
    blocks: list[Block] = []
    for cause, items in regression.causes:
        blocks.append(Caption([Run(f"{_items(items)}   ", "muted"), Run(items[0].input, "strong")]))
        blocks.append(cards.cause_cards([cause]))
    yield from blocks[: 2 * _MOST_CAUSES]
    if rest := blocks[2 * _MOST_CAUSES :]:
        yield Fold(counted(len(rest) // 2, "more cause"), rest)


def _extent(regression: Regression) -> str:
    readings = sum(len(loss.derivations) for _, loss in regression.losses)
    items = len({id(outcome) for outcome, _ in regression.losses})
    return f"{counted(readings, 'reading')} of {counted(items, 'item')}"


def _blamed(suspect: SuspectDefinition) -> str:
    if suspect.file is None:
        return f"{suspect.name} (gone)"
    return f"{suspect.name} ({suspect.file}:{suspect.line}{', edited' if suspect.edited else ''})"


def _items(items: Sequence[Outcome]) -> str:
    shown = ", ".join(each.identifier for each in items[:_MOST_ITEMS])
    more = f" and {len(items) - _MOST_ITEMS} more" if items[_MOST_ITEMS:] else ""
    return f"item{'s' if items[1:] else ''} {shown}{more}"
