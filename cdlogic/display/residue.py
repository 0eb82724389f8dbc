"""Open choices as lines of text."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.residue.ambiguity import Culprit, Unused
from cdlogic.analysis.residue.choices import Alternative, OpenChoice
from cdlogic.analysis.residue.dependence import Conflict
from cdlogic.analysis.residue.identical import Identical
from cdlogic.analysis.residue.splits import OpenChoices
from cdlogic.display.counts import number, percent, with_chance
from cdlogic.display.digest import Lead, leads, unfolded
from cdlogic.display.productions import contrast

_MOST_CHARACTERS = 60
_MOST_IN_A_GROUP = 6
_MOST_IN_A_LINE = 4


def _short(text: str) -> str:
    """A long structure, cut after a whole word."""
    if len(text) <= _MOST_CHARACTERS:
        return text
    return f"{text[:_MOST_CHARACTERS].rsplit(' ', 1)[0]} …"


def _production(label: str, shorten: Callable[[str], str] = abridged) -> str:
    """The words in brackets that an attachment starts with are kept."""
    words = re.match(r"(\[[^\]]*\] )*", label)
    start = words.end() if words else 0
    return label[:start] + shorten(label[start:])


def alternative_labels(choice: OpenChoice) -> dict[Alternative, str]:
    """How each alternative is shown: long ones are shortened, unless two would then look alike."""
    alike = defaultdict(set)
    for each in choice.alternatives:
        alike[(_short if choice.kind == "value" else _production)(each.label)].add(each.label)
    shown: dict[str, str] = {}
    for short, labels in alike.items():
        shown |= _told_apart(labels) if len(labels) > 1 else dict.fromkeys(labels, short)
    return {each: shown[each.label] for each in choice.alternatives}


def _told_apart(labels: set[str]) -> dict[str, str]:
    shorten = contrast(labels)
    short = {label: _production(label, shorten) for label in labels}
    return short if len(set(short.values())) == len(labels) else {each: each for each in labels}


def selection_text(choice: OpenChoice, alternative: Alternative) -> str:
    """A choice with one alternative selected, as in `sheep: $n = sg`."""
    return f"{abridged(choice.label)} = {alternative_labels(choice)[alternative]}"


def residue_lines(
    choices: OpenChoices, most: int | None = None, whole: bool = False
) -> Iterator[str]:
    """At most `most` choices, and as many alternatives of each.

    Unless the list is `whole`, it has the leads. The choices that are folded under one get a line
    each, or with `most` are only counted.
    """
    found = [Lead(choice, [choice], (), ()) for choice in choices] if whole else leads(choices)
    places = {} if whole else places_of(unfolded(found))
    for lead in found[:most]:
        remark = "; ".join(filter(None, [places.get(lead.choice), lead.followers]))
        yield from _choice_lines(lead.choice, most, remark)
        for choice, _ in (*lead.alone, *lead.jointly) if most is None else ():
            yield _folded_line(choice, places.get(choice))
    if most is not None and found[most:]:
        yield f"  and {len(found) - most} more open choices"


def places_of(choices: Sequence[OpenChoice]) -> dict[OpenChoice, str]:
    """Where each of those choices is that shares its label and kind with another."""
    alike = Counter((choice.label, choice.kind) for choice in choices)
    return {c: place_text(c.start, c.end) for c in choices if alike[c.label, c.kind] > 1}


def likeliest_first(choice: OpenChoice) -> list[Alternative]:
    """A choice's alternatives as they are shown. With no model, that is in their own order."""
    return sorted(choice.alternatives, key=lambda each: -round(each.probability or 0, 12))


def _folded_line(choice: OpenChoice, place: str | None) -> str:
    labels = alternative_labels(choice)
    shown = [
        f"{with_chance(number(each.readings), each.probability)} {labels[each]}"
        for each in likeliest_first(choice)
    ]
    if len(shown) > _MOST_IN_A_LINE:
        shown[_MOST_IN_A_LINE - 1 :] = [f"and {len(shown) - _MOST_IN_A_LINE + 1} more"]
    kind = f"{choice.kind}; {place}" if place else choice.kind
    return f"      so {abridged(choice.label)} ({kind}): {' | '.join(shown)}"


def _choice_lines(choice: OpenChoice, most: int | None, remark: str) -> Iterator[str]:
    yield f"  {abridged(choice.label)}  ({choice.kind}{remark and f'; {remark}'})"
    shown, labels = likeliest_first(choice)[:most], alternative_labels(choice)
    counts = [number(alternative.readings) for alternative in shown]
    width = max(map(len, counts))
    for count, alternative in zip(counts, shown, strict=True):
        chance = "" if alternative.probability is None else f"{percent(alternative.probability):>6}"
        yield f"    {count:>{width}}{chance}  {labels[alternative]}"
    if rest := choice.alternatives[len(shown) :]:
        yield f"    and {len(rest)} more"


def identical_lines(pairs: Sequence[Identical], most: int | None = None) -> Iterator[str]:
    """The first `most` pairs that give the same reading once resolved, each with its causes."""
    for pair in pairs[:most]:
        yield f"  identical once resolved, at {place_text(pair.start, pair.end)}:"
        yield from (f"    {cause}" for cause in pair.causes)


def forced_lines(forced: Sequence[OpenChoice]) -> Iterator[str]:
    if forced:
        yield "  forced"
        yield from (f"    {selection_text(each, each.alternatives[0])}" for each in forced)


def group_lines(groups: Sequence[Sequence[OpenChoice]]) -> Iterator[str]:
    """A line for each independent group, with its words and choices. None for a single group."""
    if len(groups) > 1:
        yield "  independent groups"
        for group in groups:
            # Choices of one word or phrase share a label, and two words may be spelled alike.
            labels = [key[0] for key in dict.fromkeys((c.label, c.start, c.end) for c in group)]
            if len(labels) > _MOST_IN_A_GROUP:
                labels[_MOST_IN_A_GROUP - 1 :] = [f"and {len(labels) - _MOST_IN_A_GROUP + 1} more"]
            place = place_text(min(c.start for c in group), max(c.end for c in group))
            yield f"    {place}: {'; '.join(map(abridged, labels))}"


def conflict_lines(conflicts: Sequence[Conflict]) -> Iterator[str]:
    if conflicts:
        yield "  conflicts"
    yield from (f"    {conflict_text(conflict)}" for conflict in conflicts)


def conflict_text(conflict: Conflict) -> str:
    return " excludes ".join(map(selection_text, conflict.choices, conflict.alternatives))


def place_text(start: int, end: int) -> str:
    """The span between two vertices, in words counted from 1: `word 2`, `words 1-3`."""
    if start == end:
        return f"the gap after word {end}" if end else "the start"
    return f"word {end}" if end - start == 1 else f"words {start + 1}-{end}"


def survey_lines(culprits: Sequence[Culprit], unused: Sequence[Unused]) -> Iterator[str]:
    """The table of what causes a suite's ambiguity, and the list of what no reading uses."""
    yield f"{'bits':>8} {'items':>6} {'choices':>8}  cause of ambiguity"
    for each in culprits:
        yield f"{each.bits:8.1f} {each.items:6} {each.choices:8}  {abridged(each.name)}"
    if unused:
        yield "never used"
    yield from (f"  {file}:{line}: {what}" for file, line, what in unused_texts(unused))


def unused_texts(unused: Sequence[Unused]) -> Iterator[tuple[str, int, str]]:
    """For each definition or disjunction, its file, its line, and what no reading uses of it."""
    for (file, line, name, choice), idle in groupby(
        unused, lambda each: (each.file, each.line, each.name, each.choice)
    ):
        alternatives = " | ".join(_short(each.alternative or "") for each in idle)
        yield file, line, f"{abridged(name)}{f': {choice} = {alternatives}' if choice else ''}"
