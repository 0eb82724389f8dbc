"""Proposes questions on the meaning of the readings that are left, the most useful first."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.questions.question import (
    Ending,
    Item,
    Proposal,
    QuestionKind,
    Readings,
)
from cdlogic.analysis.residue.chances import Weigher
from cdlogic.forest.edges import Step
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.placed import with_steps
from cdlogic.formats.mrs.extraction import Extractor
from cdlogic.generation.asking.aspects import Aspect, Stance, Topic, stances
from cdlogic.generation.asking.cuts import Transcript
from cdlogic.generation.asking.gist import Gist
from cdlogic.generation.asking.paraphrases import (
    Allowance,
    Content,
    Paraphrase,
    Paraphraser,
    content_of,
)
from cdlogic.generation.asking.plain import PlainWords
from cdlogic.generation.asking.separating import Separation, Separator
from cdlogic.generation.asking.witnesses import Meanings, Panel
from cdlogic.limits import Limits
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Lattice

_MOST_ITEMS, _MOST_PARAPHRASES = 5, 4
# The share of the probability that a question may leave to "none of these".
_LEFT_BY_WORDS, _LEFT_BY_PARAPHRASES = 0.02, 0.65
_MOST_ASPECTS_PARAPHRASED, _PARSES_ALLOWED = 10, 50
_WORTH_A_PARAPHRASE = 0.25  # of the best question's merit
_LIKELY_RIVALS = 3
_NEARLY_ALL = 0.85
_MOST_CLAIMS = 12, 200  # in the questions that are tried first, and in any
_CHECKS, _DRAWN_FOR_A_CHECK = 2, 8


class MeaningAsker:
    """The `Interpreter` of one dialogue. It keeps the gists and paraphrases that it has made."""

    def __init__(
        self,
        parser: Parser,
        extractor: Extractor,
        lattice: Lattice,
        limits: Limits,
        weigher: Weigher | None,
        say: Messages,
    ) -> None:
        grammar, transcript = parser.grammar, Transcript(lattice)
        assert grammar.lexicon
        self.say = say
        self.transcript = transcript
        self.meanings = Meanings(grammar, extractor)
        self.plain = PlainWords(transcript, say, grammar.lexicon.entries)
        self.paraphraser = Paraphraser(parser, extractor, transcript, limits, weigher)
        self._stances: dict[Gist, dict[Aspect, Stance]] = {}

    def stances(self, gist: Gist) -> dict[Aspect, Stance]:
        if gist not in self._stances:
            self._stances[gist] = stances(gist)
        return self._stances[gist]

    def compared(self, readings: Readings) -> "_MeaningsCompared":
        return _MeaningsCompared(self, readings)


class _QuestionSide(NamedTuple):
    """The meanings that one item stands for, the likeliest first, and their probability."""

    text: str | None
    gists: list[Gist]
    values: set[Hashable]
    chance: float
    paraphrase: Paraphrase | None = None

    def has(self, gist: Gist, stance: Stance | None) -> bool:
        """Whether the item is true of a meaning, which has this stance on the question's aspect."""
        if self.paraphrase:
            return self.paraphrase.is_true_of(gist)
        return stance is not None and stance.value in self.values


class _Issue(NamedTuple):
    """An aspect with two sides or more, the likeliest first. Some meanings may be on none."""

    aspect: Aspect
    sides: list[_QuestionSide]
    merit: float


class _MeaningsCompared:
    """The `Differences` between the meanings of some readings."""

    def __init__(self, asker: MeaningAsker, readings: Readings) -> None:
        self._asker = asker
        self._readings = readings
        self._panel = Panel(readings, asker.meanings)
        weights: dict[Gist, float] = defaultdict(float)
        for witness in self._panel.witnesses:
            weights[witness.gist] += witness.weight
        total = sum(weights.values()) or 1
        self._chances = {g: weights[g] / total for g in sorted(weights, key=lambda g: -weights[g])}
        self._partial: list[tuple[_Issue, list[_QuestionSide]]] = []
        self._asked: set[frozenset[frozenset[Gist]]] = set()

    @property
    def ending(self) -> Ending | None:
        if len(self._chances) > 1:
            return None
        return Ending.SAME_MEANING if self._panel.is_complete else Ending.SAME_IN_SAMPLE

    def paraphrased(self) -> Iterator[Proposal]:
        """Those whose likely sides all have one. The others that have some wait for `worded`."""
        issues = self._issues
        worth = (each for each in issues if each.merit >= _WORTH_A_PARAPHRASE * issues[0].merit)
        able = (
            each
            for each in worth
            if any(self._content(each.aspect, s.gists[0]) for s in each.sides[:2])
        )
        allowance = Allowance(_PARSES_ALLOWED)
        for issue in islice(able, _MOST_ASPECTS_PARAPHRASED):
            found = self._paraphrases(issue, allowance)
            if len(found) > 1 and sum(side.chance for side in found) >= _NEARLY_ALL:
                yield from self._by_paraphrase(issue, found)
            elif len(found) > 1 or (found and self._is_telling(found[0])):
                self._partial.append((issue, found))

    def _by_paraphrase(self, issue: _Issue, sides: list[_QuestionSide]) -> Iterator[Proposal]:
        prompt = self._asker.say("which-paraphrase" if len(sides) > 1 else "whether-paraphrase")
        return self._proposal(issue, sides, prompt, _MOST_CLAIMS[0])

    def _is_telling(self, side: _QuestionSide) -> bool:
        """Whether a paraphrase will do with no rival. An author agrees to any quotation."""
        is_quotation = self._asker.transcript.has(side.text or "")
        return not is_quotation or side.chance >= _NEARLY_ALL

    def worded(self) -> Iterator[Proposal]:
        for issue, sides in sorted(self._partial, key=lambda each: len(each[1]) == 1):
            yield from self._by_paraphrase(issue, sides)
        for by_number in (False, True):
            issues = self._found(by_number=True) if by_number else self._issues
            for most in _MOST_CLAIMS:
                for issue in issues:
                    yield from self._in_words(issue, most)

    def _in_words(self, issue: _Issue, most: int) -> Iterator[Proposal]:
        able = [side for side in issue.sides if side.text]
        sides = _leading(able, _LEFT_BY_WORDS, _MOST_ITEMS)
        if len(sides) > 1:
            gist = sides[0].gists[0]
            prompt = self._asker.plain.prompt(issue.aspect, gist, self._stance(issue.aspect, gist))
            yield from self._proposal(issue, sides, prompt, most)

    def _stance(self, aspect: Aspect, gist: Gist) -> Stance:
        return self._asker.stances(gist)[aspect]

    @cached_property
    def _issues(self) -> list[_Issue]:
        return self._found(by_number=False)

    def _found(self, by_number: bool) -> list[_Issue]:
        """The aspects on which the witnesses differ, the best to ask about first."""
        holders: dict[Aspect, dict[Hashable, list[Gist]]] = defaultdict(lambda: defaultdict(list))
        for gist in self._chances:
            for aspect, stance in self._asker.stances(gist).items():
                holders[aspect][stance.value].append(gist)
        issues = []
        for aspect, by_value in holders.items():
            self._readings.deadline.check()
            if len(by_value) > 1 and (aspect.topic is Topic.SENSE or not by_number):
                sides = self._sides(aspect, by_value, by_number)
                issues += [_Issue(aspect, sides, self._merit(aspect, sides))] * (len(sides) > 1)
        return sorted(issues, key=lambda issue: (-round(issue.merit, 9), issue.aspect))

    def _sides(
        self, aspect: Aspect, by_value: dict[Hashable, list[Gist]], by_number: bool
    ) -> list[_QuestionSide]:
        said = [(gists[0], self._stance(aspect, gists[0])) for gists in by_value.values()]
        alike: dict[Hashable, list[Hashable]] = defaultdict(list)
        texts = dict(zip(by_value, self._asker.plain.texts(aspect, said, by_number), strict=True))
        for value, text in texts.items():
            alike[text or (value,)].append(value)
        sides = []
        for values in alike.values():
            gists = [gist for value in values for gist in by_value[value]]
            chance = sum(self._chances[gist] for gist in gists)
            sides.append(_QuestionSide(texts[values[0]], gists, set(values), chance))
        return sorted(sides, key=lambda side: -round(side.chance, 12))

    def _merit(self, aspect: Aspect, sides: list[_QuestionSide]) -> float:
        """How much an answer is expected to settle, less if the question is hard to answer."""
        shown = _leading(sides, _LEFT_BY_WORDS, _MOST_ITEMS)
        total, left = len(self._chances), 1 - sum(side.chance for side in shown)
        gain = sum(side.chance * math.log(total / len(side.gists)) for side in shown)
        # Likely rivals are the ones that an author can imagine.
        gain -= sum(side.chance * math.log(side.chance) for side in shown if side.chance)
        leading = [self._stance(aspect, side.gists[0]) for side in shown[:2]]
        is_vague = any(not (s.core if aspect.topic is Topic.SENSE else s.ties) for s in leading)
        is_vague |= any(
            side.gists[0].nodes[tie.holder].relation.is_quantifier()
            for side, stance in zip(shown, leading, strict=False)
            for tie in stance.ties
        )
        ease = 0.3 if is_vague or aspect.topic is Topic.PROPERTY else 1.0
        return gain * ease * (1 - left) ** 2 * (0.9 if aspect.topic is Topic.ROLE else 1.0)

    def _content(self, aspect: Aspect, gist: Gist) -> Content:
        return content_of(aspect, gist, self._stance(aspect, gist))

    def _paraphrases(self, issue: _Issue, allowance: Allowance) -> list[_QuestionSide]:
        """The leading sides with paraphrases for texts, unless too much is left without."""
        aspect, found = issue.aspect, list[_QuestionSide]()
        paraphraser, deadline = self._asker.paraphraser, self._readings.deadline
        sides = _leading(issue.sides, _LEFT_BY_WORDS, _MOST_PARAPHRASES)
        left = 1 - sum(side.chance for side in sides)
        for side in sides:
            if left > _LEFT_BY_PARAPHRASES:
                break
            gist = side.gists[0]
            others = (each for other in issue.sides if other is not side for each in other.gists)
            rivals = {self._content(aspect, each) for each in others} - {frozenset()}
            likely = [other.gists[0] for other in sides if other is not side]
            likely += islice((g for g in self._chances if g not in side.gists), _LIKELY_RIVALS)
            stance, own = self._stance(aspect, gist), self._content(aspect, gist)
            said = own and paraphraser.paraphrase(
                gist, stance, own, rivals, likely, allowance, deadline
            )
            left += side.chance
            if not said or any(each.paraphrase and said.repeats(each.paraphrase) for each in found):
                continue
            # An author goes by the whole sentence, which says more than the stance.
            gists = list(filter(said.is_true_of, self._chances))
            if all(set(gists).isdisjoint(each.gists) for each in found) and len(gists) < len(
                self._chances
            ):
                chance = sum(self._chances[each] for each in gists)
                found.append(_QuestionSide(said.text, gists, side.values, chance, said))
                left -= chance
        return found if left <= _LEFT_BY_PARAPHRASES else []

    def _proposal(
        self, issue: _Issue, sides: list[_QuestionSide], prompt: str, most: int
    ) -> Iterator[Proposal]:
        """A question with an item for each side, unless it was asked or takes too many claims."""
        partition = frozenset(frozenset(side.gists) for side in sides)
        if partition not in self._asked and (found := self._separation(issue.aspect, sides, most)):
            self._asked.add(partition)
            texts = [side.text or "" for side in sides]
            cases = zip(texts, found.cases, strict=False)
            items = tuple(Item(text, claim) for text, case in cases for claim in case)
            kind = self._kind(issue.aspect, issue.sides[: max(2, len(sides))])
            yield Proposal(
                kind, items, prompt, self._asker.say("not-so") if len(sides) == 1 else ""
            )

    def _separation(
        self, aspect: Aspect, sides: list[_QuestionSide], most: int
    ) -> Separation | None:
        """The sides' claims. If witnesses are a sample, they are tried on new ones and mended."""
        panel, word = self._panel, self._stance(aspect, sides[0].gists[0]).word

        @cache
        def class_of(gist: Gist) -> int:
            stance = self._asker.stances(gist).get(aspect)
            return next((n for n, side in enumerate(sides) if side.has(gist, stance)), len(sides))

        for check in range(_CHECKS + 1):
            classes = [class_of(each.gist) for each in panel.witnesses]
            separator = Separator([each.facts for each in panel.witnesses])
            found = separator.separation(classes, word, most * (check + 1))
            if found is None or panel.is_complete or check == _CHECKS:
                break
            new = [
                each for part in self._parts(found) for each in panel.draw(part, _DRAWN_FOR_A_CHECK)
            ]
            if all(found.class_of(each.facts) == class_of(each.gist) for each in new):
                break
        return found

    def _parts(self, separation: Separation) -> Iterator[PackedForest]:
        """The readings of each class."""
        readings = self._readings
        owners = [number for number, case in enumerate(separation.cases) for _ in case]
        sorting = readings.sorted_by([claim for case in separation.cases for claim in case])
        steps: dict[int, list[Step]] = defaultdict(list)
        for met, top in sorting.tops:
            steps[owners[met.bit_length() - 1]] += top.steps
        for _, own in sorted(steps.items(), key=lambda each: each[0]):
            yield readings.packed.with_goal(with_steps(sorting.goal, own))

    def _kind(self, aspect: Aspect, sides: list[_QuestionSide]) -> QuestionKind:
        said = [(side.gists[0], self._stance(aspect, side.gists[0])) for side in sides]
        parts = [{gist.nodes[n].predicate.pos for n in stance.core} for gist, stance in said]
        if aspect.topic is Topic.SENSE:
            is_alike = all(each == parts[0] for each in parts)
            return QuestionKind.WORD_SENSE if is_alike else QuestionKind.CATEGORY
        if aspect.topic is Topic.PROPERTY:
            return QuestionKind.SYNTACTIC_FUNCTION
        if len({frozenset(g.nodes[n].word for n in stance.core) for g, stance in said}) == 1:
            return QuestionKind.SEMANTIC_ROLE
        found = set[str]().union(*parts)
        if "c" in found:
            is_verbal = any(
                g.nodes[n].predicate.pos == "c" and g.sort(n) == "e"
                for g, s in said
                for n in s.core
            )
            return QuestionKind.VERBAL_COORDINATION if is_verbal else QuestionKind.NOUN_COORDINATION
        return QuestionKind.ARGUMENT_STRUCTURE if "v" in found else QuestionKind.SUBORDINATION


def _leading(sides: list[_QuestionSide], left: float, most: int) -> list[_QuestionSide]:
    """The first two, and more until only so much is `left`. A last one is not left out alone."""
    shown = 2
    while shown < most and sum(side.chance for side in sides[shown:]) > left:
        shown += 1
    return sides[: shown + (len(sides) == shown + 1 <= most)]
