"""Open choices as lines of text."""

from collections.abc import Iterator, Sequence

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
