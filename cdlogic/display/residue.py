"""Open choices as lines of text."""

from collections.abc import Iterator, Sequence

from cdlogic.analysis.ambiguity import Culprit, Unused
from cdlogic.analysis.identical import Identical
from cdlogic.analysis.residue import OpenChoice
from cdlogic.display.counts import number


def residue_lines(choices: Sequence[OpenChoice], most: int | None = None) -> Iterator[str]:
    """At most `most` choices, and that many alternatives of each."""
    for choice in choices[:most]:
        yield f"  {choice.label}  ({choice.kind})"
        shown = choice.alternatives[:most]
        counts = [number(alternative.readings) for alternative in shown]
        width = max(map(len, counts))
        for count, alternative in zip(counts, shown, strict=True):
            yield f"    {count:>{width}}  {alternative.label}"
        if rest := choice.alternatives[len(shown) :]:
            yield f"    and {len(rest)} more"
    if most is not None and choices[most:]:
        yield f"  and {len(choices) - most} more open choices"


def identical_lines(pairs: Sequence[Identical], most: int | None = None) -> Iterator[str]:
    for pair in pairs[:most]:
        place = (
            f"word {pair.end}"
            if pair.end - pair.start == 1
            else f"words {pair.start + 1}-{pair.end}"
        )
        yield f"  identical once resolved, at {place}:"
        yield from (f"    {cause}" for cause in pair.causes)


def detail_lines(
    forced: Sequence[OpenChoice],
    groups: Sequence[Sequence[OpenChoice]],
    conflicts: Sequence[object],
) -> Iterator[str]:
    if forced:
        yield "  forced"
        yield from (f"    {each.label} = {each.alternatives[0].label}" for each in forced)
    if len(groups) > 1:
        yield "  independent groups"
        for group in groups:
            yield f"    {'; '.join(dict.fromkeys(choice.label for choice in group))}"
    if conflicts:
        yield "  conflicts"
        yield from (f"    {conflict}" for conflict in conflicts)


def survey_lines(culprits: Sequence[Culprit], unused: Sequence[Unused]) -> Iterator[str]:
    yield f"{'bits':>8} {'items':>6} {'choices':>8}  cause of ambiguity"
    for each in culprits:
        yield f"{each.bits:8.1f} {each.items:6} {each.choices:8}  {each.name}"
    if unused:
        yield "never used"
    for idle in unused:
        detail = f": {idle.choice} = {idle.alternative}" if idle.choice else ""
        yield f"  {idle.file}:{idle.line}: {idle.name}{detail}"
