"""The longest wait for a question that patterns rephrase, over a whole dialogue."""

import random
from collections.abc import Iterator

import cdlogic
from measure import Row, check, timed

_PLACES = ["dans le parc", "avec un télescope", "sur la maison", "du pilote"] * 4
_READINGS = {10: 58_786, 14: 9_694_845}


def _next(dialogue: cdlogic.Dialogue, chance: random.Random) -> object:
    if question := dialogue.question:
        weights = [item.readings for item in question.items]
        dialogue.answer(chance.choices(range(1, len(weights) + 1), weights)[0])
    return dialogue.question


def run(every: int = 1) -> Iterator[Row]:
    """There is nothing to sample, so `every` has no effect."""
    for size, readings in _READINGS.items():
        forest = cdlogic.load("fr").parse("Marie voit l'homme " + " ".join(_PLACES[:size]))
        case = f"slowest rephrased question, fr, {readings:,} readings"
        check(case, forest.count, readings)
        opening, dialogue = timed(forest.ask)
        seconds, question = timed(getattr, dialogue, "question")
        waits, chance = [opening + seconds], random.Random(1)
        while question:
            seconds, question = timed(_next, dialogue, chance)
            waits.append(seconds)
        check(case, dialogue.forest.count, 1)
        yield Row(
            f"{case}, {len(waits) - 1} questions", max(waits), under=0.5 if size == 10 else None
        )
