"""A simulated author who means the gold tree answers the ERG's questions on meaning.

The author goes by what an item says, and not by the readings behind it: the item is picked whose
stance the gold tree's MRS has. So a question that files the gold tree under another item loses it.
"""

import re
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from unittest import mock

import cdlogic
from cdlogic.analysis.items import SuiteItem
from cdlogic.analysis.questions.messages import ENGLISH
from cdlogic.forest.derivations import Chosen, with_derivation
from cdlogic.formats import udf
from cdlogic.formats.mrs.semantics import Semantics
from cdlogic.generation.asking import asker
from cdlogic.generation.asking.aspects import stances
from cdlogic.generation.asking.gist import Gist
from cdlogic.limits import NO_DEADLINE


class Conversation(NamedTuple):
    input: str
    readings: int
    questions: list[cdlogic.Question]
    answers: list[int]
    waits: list[float]
    ending: str
    keeps_gold: bool

    def __str__(self) -> str:
        lines = [f"{self.input}  [{self.readings} readings]"]
        for question, answer, wait in zip(self.questions, self.answers, self.waits, strict=True):
            lines.append(f"  {question.prompt}  ({wait:.1f} s)")
            for number, item in enumerate(question.items, 1):
                mark = "*" if number == answer else " "
                lines.append(f"   {mark} {item.text}  [{item.readings}]")
        return "\n".join([*lines, f"  {self.ending}{'' if self.keeps_gold else '; GOLD LOST'}\n"])


def converse(forest: cdlogic.Forest, gold: list[Chosen]) -> Conversation:
    compiled = forest._packed.grammar
    steps = with_derivation(forest._packed, gold, NO_DEADLINE).derivation(0)
    meant = Gist(compiled, compiled.cached(Semantics).required(), steps)
    true: set[str] = set()
    propose = asker._MeaningsCompared._proposal

    def noting(self, issue, sides, *more):  # type: ignore[no-untyped-def]
        stance = stances(meant).get(issue.aspect)
        true.clear()
        true.update(s.text for s in sides if s.has(meant, stance))
        return propose(self, issue, sides, *more)

    questions, answers, waits = [], [], []
    with mock.patch.object(asker._MeaningsCompared, "_proposal", noting):
        started = time.process_time()
        dialogue = forest.ask()
        while question := dialogue.question:
            waits.append(time.process_time() - started)
            questions.append(question)
            answers.append(next((n for n, i in enumerate(question.items, 1) if i.text in true), 0))
            started = time.process_time()
            dialogue.answer(answers[-1]) if answers[-1] else dialogue.none_of_these()
    left = dialogue.forest
    keeps_gold = bool(left) and with_derivation(left._packed, gold, NO_DEADLINE).count > 0
    ending = dialogue.ending or ("one reading" if left else "no reading")
    return Conversation(forest.input, forest.count, questions, answers, waits, ending, keeps_gold)


def conversations(
    grammar: cdlogic.Grammar, items: Sequence[SuiteItem], most: int
) -> Iterator[Conversation]:
    """On the first items that have several readings, of which the gold tree is one."""
    for item in items:
        gold = list(udf.loads(item.record.chosen[0].derivation))
        forest = grammar.parse(item.input)
        if most and forest.count > 1 and with_derivation(forest._packed, gold, NO_DEADLINE).count:
            yield converse(forest, gold)
            most -= 1
        if not most:
            return


def internal_names(grammar: cdlogic.Grammar, talk: Conversation) -> set[str]:
    """What a dialogue shows that is neither a word of the sentence, of a message or of English."""
    compiled = grammar._compiled
    pieces = re.compile(r"[\w*+-]+").findall
    known = {*pieces(" ".join([talk.input, *ENGLISH.values()]).lower()), *compiled.lexicon.entries}
    names = {*compiled.hierarchy.types, *(rule.name for rule in compiled.rules)}
    names |= {name.lower() for name in compiled.hierarchy.features}
    texts = [text for q in talk.questions for text in (q.prompt, *(i.text for i in q.items))]
    shown = set(pieces(" ".join(texts).lower())) - known
    return {each for each in shown if each in names or "_" in each}
