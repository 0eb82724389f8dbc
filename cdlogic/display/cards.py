"""Residues, causes and surveys as blocks of a picture."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import PurePath

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.questions.picking import Question
from cdlogic.analysis.residue.ambiguity import Culprit, Unused
from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.analysis.residue.dependence import Conflict
from cdlogic.analysis.residue.identical import Identical
from cdlogic.analysis.why.causes import Cause, Origin
from cdlogic.display import residue as wording
from cdlogic.display.blocks import Block, Caption, Card, Cards, Fold, Row
from cdlogic.display.counts import counted, number, percent, readings_text, with_chance
from cdlogic.display.digest import Lead, unfolded
from cdlogic.display.spans import Run

_MOST_CARDS = 12


def headline(text: str, readings: int, unit: str = "reading") -> Caption:
    """A sentence, if there is one, with its number of readings."""
    count = Run(counted(readings, unit), "accent" if readings else "bad")
    return Caption([Run(text, "strong"), Run("   "), count] if text else [count])


def note(text: str) -> Caption:
    """A remark in muted type."""
    return Caption([Run(text, "muted")])


def choice_blocks(
    leads: Sequence[Lead], readings: int, is_clickable: bool = False
) -> Iterator[Block]:
    """A card for each lead, with a bar for each alternative. Past a dozen, in a fold.

    The choices that follow from the leads are in a fold of their own. An alternative's action is
    `choose`, the index of its choice in `unfolded(leads)`, and its own.
    """
    choices = unfolded(leads)
    cards, places = [], wording.places_of(choices)
    for index, choice in enumerate(choices):
        labels = wording.alternative_labels(choice)
        rows = [
            Row(
                [Run(labels[each])],
                with_chance(number(each.readings), each.probability),
                each.readings / readings if each.probability is None else each.probability,
                f"choose {index} {choice.alternatives.index(each)}" if is_clickable else None,
            )
            for each in wording.likeliest_first(choice)
        ]
        heading = [Run(abridged(choice.label), "strong"), Run(f"  {choice.kind}", "muted")]
        if choice in places:
            heading.append(Run(f", {places[choice]}", "muted"))
        if index < len(leads) and leads[index].followers:
            rows.append(Row([Run(leads[index].followers, "muted")]))
        cards.append(Card(heading, rows))
    cards, folded = cards[: len(leads)], cards[len(leads) :]
    if cards:
        yield Cards(cards[:_MOST_CARDS])
    if rest := cards[_MOST_CARDS:]:
        yield Fold(counted(len(rest), "more open choice"), [Cards(rest)])
    if folded:
        yield Fold("what follows from these choices", [Cards(folded)])


def question_cards(question: Question, is_clickable: bool = False) -> Cards:
    """A question with its numbered answers. An answer's action is `answer` and its number."""
    total = sum(item.readings for item in question.items)
    rows = [
        Row(
            [Run(f"{rank}.  ", "muted"), Run(item.text)],
            with_chance(readings_text(item.readings), item.probability),
            item.readings / total if item.probability is None else item.probability,
            f"answer {rank}" if is_clickable else None,
        )
        for rank, item in enumerate(question.items, 1)
    ]
    heading = [Run(question.prompt, "strong"), Run(f"  {question.kind}", "muted")]
    return Cards([Card(heading, rows)], wide=True)


def sentence_cards(ranked: Iterator[tuple[str, float | None, float | None]]) -> Cards:
    """The first dozen sentences of an MRS. Each is given with its score and its probability."""
    rows = [
        Row([Run(text)]) if chance is None else Row([Run(text)], percent(chance), chance)
        for text, _, chance in islice(ranked, _MOST_CARDS)
    ]
    rows += [Row([Run("and more", "muted")])] if next(ranked, None) else []
    return Cards([Card([Run("sentences", "strong")], rows)], wide=True)


def steps(texts: Sequence[str]) -> Iterator[Block]:
    """A numbered line for each thing that has been decided so far."""
    for rank, text in enumerate(texts, 1):
        yield Caption([Run(f"step {rank}  ", "muted"), Run(text, "good")])


def identical_blocks(pairs: Sequence[Identical]) -> Iterator[Block]:
    """A card for each pair of alternatives that give the same reading once it is resolved."""
    for pair in pairs:
        title = f"identical once resolved, at {wording.place_text(pair.start, pair.end)}"
        yield _listing(title, pair.causes)


def detail_blocks(forced: Sequence[OpenChoice], conflicts: Sequence[Conflict]) -> Iterator[Block]:
    """The forced choices and the conflicts of a residue, each in a fold."""
    if forced:
        texts = [wording.selection_text(each, each.alternatives[0]) for each in forced]
        yield Fold(f"{len(texts)} forced", [_listing("every reading has", texts)])
    if conflicts:
        texts = list(map(wording.conflict_text, conflicts))
        yield Fold(counted(len(texts), "conflict"), [_listing("no reading has both", texts)])


def _listing(title: str, texts: Sequence[str]) -> Cards:
    return Cards([Card([Run(title, "strong")], [Row([Run(t)]) for t in texts])], wide=True)


def cause_blocks(text: str, causes: Sequence[Cause]) -> Iterator[Block]:
    """Why there is no reading: the sentence `text`, if any, with its clashes marked; then cards."""
    sentence = [*_marked(text, causes), Run("   ")] if text else []
    yield Caption([*sentence, Run("no reading" if text else "no model", "muted")])
    yield cause_cards(causes)


def cause_cards(causes: Sequence[Cause]) -> Cards:
    """A card for each cause. That of a clash says where each of its values comes from."""
    return Cards(list(map(_cause_card, causes)), wide=True)


def _marked(text: str, causes: Sequence[Cause]) -> Iterator[Run]:
    end = 0
    for start, stop in sorted(place for cause in causes for place in _clashing(text, cause)):
        if start >= end:
            yield from (Run(text[end:start]), Run(text[start:stop], "bad"))
            end = stop
    yield Run(text[end:])


def _clashing(text: str, cause: Cause) -> Iterator[tuple[int, int]]:
    """An origin has no position, so a word is left alone if it stands twice where the two meet."""
    meeting = (cause.within or "").rpartition(" over '")[2].removesuffix("'")
    phrases = _places(text, meeting)
    start, end = phrases[0] if len(phrases) == 1 else (0, len(text))
    for origin in cause.origins:
        if origin.kind == "word" or len(origin.words.split()) == 1:
            inside = [at for at in _places(text, origin.words) if start <= at[0] and at[1] <= end]
            yield from inside if len(inside) == 1 else ()


def _places(text: str, words: str) -> list[tuple[int, int]]:
    """Overlapping ones too. A tokenizer may have added spaces, as in `l' ami`."""
    spaced = r"\s*".join(map(re.escape, words.split()))
    found = re.finditer(rf"(?<!\w)(?=({spaced})(?!(?<=\w)\w))", text, re.I)
    return [each.span(1) for each in found] if spaced else []


def _cause_card(cause: Cause) -> Card:
    if not cause.origins:
        return Card([Run(cause.message, "bad" if cause.kind.endswith(" word") else "plain")], [])
    heading = [
        Run(f"{cause.path or 'the type'}   ", "strong"),
        Run(" ≠ ".join(origin.value for origin in cause.origins), "bad"),
    ]
    within = [Row([Run(f"they meet in {cause.within}", "muted")])] if cause.within else []
    return Card(heading, [*map(_origin_row, cause.origins), *within])


def _origin_row(origin: Origin) -> Row:
    line = [Run(origin.value, "bad"), Run(f" from the {origin.kind} ")]
    line.append(Run(abridged(origin.name), "strong"))
    if origin.words and origin.words != origin.name.rpartition(" -> ")[2].strip("'\""):
        line.append(Run(f" on '{origin.words}'"))
    if origin.selection:
        line.append(Run(f", as {origin.selection}"))
    line.append(_where(origin.file, origin.line))
    for each in (origin.stated, *origin.also):
        if each and (each.file, each.line) != (origin.file, origin.line):
            line += [Run(", written in "), Run(each.name, "strong"), _where(each.file, each.line)]
    return Row(line)


def _where(file: str | None, line: int | None) -> Run:
    """Without its folder, which means nothing to whoever is sent the picture."""
    return Run(f"   {PurePath(file).name}:{line}" if file else "", "muted")


def survey_blocks(culprits: Sequence[Culprit], unused: Sequence[Unused]) -> Iterator[Block]:
    """A card that ranks the causes of a suite's ambiguity, and one of what no reading uses."""
    most = max((each.bits for each in culprits), default=0)
    rows = [
        Row(
            [
                Run(abridged(each.name)),
                Run(
                    f"   {counted(each.choices, 'choice')} in {counted(each.items, 'item')}",
                    "muted",
                ),
            ],
            f"{each.bits:.1f} bits",
            most and each.bits / most,
        )
        for each in culprits
    ]
    heading = [Run("causes of ambiguity", "strong")]
    yield Cards([Card(heading, rows or [Row([Run("none", "muted")])])], wide=True)
    if unused:
        rows = [
            Row([Run(what), _where(file, line)])
            for file, line, what in wording.unused_texts(unused)
        ]
        yield Cards([Card([Run("never used", "strong")], rows)], wide=True)
