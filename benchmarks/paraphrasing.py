"""The ERG's questions on meaning, as a simulated author answers them on held-out sentences.

With CDLOGIC_DIALOGUES=FILE, the dialogues are written there.
"""

import os
import statistics
from collections.abc import Iterator
from pathlib import Path

import cdlogic
from cdlogic.analysis.questions.messages import ENGLISH
from cdlogic.formats import suite
from measure import Row
from ranking import FigureRow, trained
from reference import unpacked
from simulated_author import Conversation, conversations, internal_names

_SENTENCES = 40
_LIMITS = cdlogic.Limits(seconds=60)


def run(every: int = 10) -> Iterator[Row | FigureRow]:
    """On the first 40 of every 10th held-out item that are ambiguous and have their gold tree."""
    folder = unpacked("erg-2025")
    grammar = cdlogic.load(folder, model=trained()[0], limits=_LIMITS)
    talks = list(conversations(grammar, suite.load(folder / "treebank/dev")[::every], _SENTENCES))
    if path := os.environ.get("CDLOGIC_DIALOGUES"):
        Path(path).write_text("\n".join(map(str, talks)), encoding="utf-8")
    yield from rows(grammar, talks)


def rows(grammar: cdlogic.Grammar, talks: list[Conversation]) -> Iterator[Row | FigureRow]:
    case = f"ask by meaning, ERG 2025, {len(talks)} ambiguous items"
    questions = [question for talk in talks for question in talk.questions]
    named = sum(bool(internal_names(grammar, talk)) for talk in talks)
    yield FigureRow(f"{case}: dialogues that show a name", str(named), "", "0", not named)
    rivalled = sum(each.prompt == ENGLISH["which-paraphrase"] for each in questions)
    paraphrased = rivalled + sum(each.prompt == ENGLISH["whether-paraphrase"] for each in questions)
    share = paraphrased / len(questions)
    figure = f"{paraphrased} of {len(questions)}, {share:.0%}"
    yield FigureRow(f"{case}: questions put as paraphrases", figure, "", "50%", share >= 0.5)
    yield FigureRow(
        f"{case}: those with two paraphrases or more",
        f"{rivalled}, {rivalled / len(questions):.0%}",
    )
    kept = sum(talk.keeps_gold for talk in talks)
    yield FigureRow(f"{case}: the gold tree is left at the end", str(kept))
    for ending in sorted({talk.ending for talk in talks}):
        yield FigureRow(f"{case}: ends in {ending}", str(sum(t.ending == ending for t in talks)))
    firsts = [talk.waits[0] for talk in talks if talk.waits]
    yield Row(f"{case}: first question, median", statistics.median(firsts), under=2)
    yield Row(f"{case}: longest wait", max(wait for talk in talks for wait in talk.waits))
