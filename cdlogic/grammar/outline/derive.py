"""Derives a grammar's outline, as finely as a fixed amount of work allows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from cdlogic.grammar.grammar import Rule
from cdlogic.grammar.outline.outline import Outline, WordGroup
from cdlogic.grammar.outline.paths import FeaturePath
from cdlogic.grammar.outline.profiles import SkeletonFacts
from cdlogic.grammar.outline.skeleton import (
    Closure,
    Skeleton,
    SketchMatcher,
    mother_of,
    nodes_of_word,
)
from cdlogic.grammar.outline.sketch import RuleSketch, Sketch, Sketcher
from cdlogic.grammar.outline.table import ANYTHING, packed
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.tabulation import CaseTable
from cdlogic.structures.template import Template

MOST_PATHS = 48
_MOST_WORDS = 1500
_TRIES, _TRIES_PER_DAUGHTER = 150_000, 400
_STEPS, _STEPS_PER_DAUGHTER = 12_000, 25
_EFFORT_FOR_CHOSEN_PATHS = 50


class OutlineDraft:
    """An outline in the making: it collects the sketches of words, and then applies the rules.

    It takes the entries one by one, since a large lexicon is never expanded all at once.
    If the grammar's author has `chosen` the first so many paths, phrases keep only those, and they
    are worth more work than the paths of a ranking.
    """

    def __init__(self, hierarchy: Hierarchy, paths: list[FeaturePath], chosen: int = 0) -> None:
        self._chosen = chosen
        self._hierarchy = hierarchy
        self._sketcher = Sketcher(hierarchy, paths)
        self._matcher = SketchMatcher(self._sketcher, hierarchy)
        self._words: set[Sketch] = set()

    def add_entry(self, template: Template, table: CaseTable | None = None) -> None:
        self._words.update(self._sketcher.words(template, table))

    def add_terminal(self, category: int) -> None:
        self._words.add(self._sketcher.terminal(category))

    def finish(
        self, rules: Sequence[Rule], lexical_rules: Sequence[Rule], roots: Iterable[Template]
    ) -> Outline:
        """The outline with the most paths whose skeleton stays within the allowed work.

        If even the coarsest skeleton is too large, the outline knows no word, and so removes none.
        """
        sketcher = self._sketcher
        unary = [
            case for rule in lexical_rules for case in sketcher.rules(rule.template, [rule.arity])
        ]
        phrasal = [(sketcher.rules(r.template, range(r.arity, 0, -1)), r.leftward) for r in rules]
        accepted = [sketch for root in roots for sketch in sketcher.roots(root)]
        daughters = sum(rule.arity for rule in rules)
        # A large grammar has many words too, but its lexicon does not earn it more work.
        tries = _TRIES + _TRIES_PER_DAUGHTER * min(daughters, 3000) + 20 * daughters
        steps = _STEPS + _STEPS_PER_DAUGHTER * min(daughters, 3000) + 5 * daughters
        if self._chosen:
            tries, steps = tries * _EFFORT_FOR_CHOSEN_PATHS, steps * _EFFORT_FOR_CHOSEN_PATHS
        full = len(sketcher.paths) + 1
        for word_width in _narrowing(full):
            words = self._inflected(unary, word_width)
            if words is None:
                continue
            # An attempt that overflows costs the whole budget. So after one at full width the
            # rest go from coarse to fine, where they are cheap until the next overflows.
            best = None
            widest, *narrower = _narrowing(min(word_width, (self._chosen or full) + 1))
            for width in (widest, *reversed(narrower)):
                skeleton = Closure(self._matcher, width, tries, steps).run(words, phrasal, accepted)
                if best and not skeleton:
                    break
                best = skeleton
                if best and width == widest:
                    break
            if best:
                return self._outline(best, words, word_width)
        return Outline(self._hierarchy, [], [], packed(1, 0, -1, [ANYTHING]), [], Skeleton)

    def _inflected(self, rules: list[RuleSketch], width: int) -> list[Sketch] | None:
        """The words, and all that lexical rules make of them, whatever their spelling."""
        words = {sketch[:width] for sketch in self._words}
        most = _MOST_WORDS + len({sketch[0] for sketch in words})
        mothers = [[pair for pair in rule.mother if pair[0] < width] for rule in rules]
        pending = list(words)
        while pending and len(words) <= most:
            word = pending.pop()
            for rule, mother in zip(rules, mothers, strict=True):
                types = self._matcher.apply(rule.daughters[0], rule.types, word)
                if types is not None and (made := mother_of(mother, types, width)) not in words:
                    words.add(made)
                    pending.append(made)
        if len(words) > most:
            return None
        depths = {
            t: sum(1 for _ in self._hierarchy.ancestors(t)) + (t != TOP)
            for t in {t for w in words for t in w}
        }
        return sorted(words, key=lambda word: (-sum(map(depths.__getitem__, word)), word))

    def _outline(self, skeleton: Skeleton, words: list[Sketch], width: int) -> Outline:
        groups, offers = _groups(words)
        offers = [each for each in offers for _ in nodes_of_word(0)]
        facts = SkeletonFacts(skeleton, offers, (1 << len(groups)) - 1)
        paths = self._sketcher.paths[: width - 1]
        table = packed(len(offers) + 1, len(groups), facts.openers(), [*facts.valences(), ANYTHING])
        return Outline(self._hierarchy, paths, words, table, groups, lambda: skeleton)


def _narrowing(width: int) -> Iterator[int]:
    while width:
        yield width
        width = width * 3 // 5


def _groups(words: list[Sketch]) -> tuple[list[WordGroup], list[int]]:
    """The groups that a word may need, and the set of them that each word is in."""
    members: dict[WordGroup, list[int]] = defaultdict(list)
    for position in range(len(words[0]) if words else 0):
        for number, sketch in enumerate(words):
            if sketch[position] != TOP:
                members[WordGroup(position, sketch[position])].append(number)
    distinct: dict[tuple[int, ...], WordGroup] = {}
    for group, numbers in members.items():
        distinct.setdefault(tuple(numbers), group)
    offers = [0] * len(words)
    for bit, group in enumerate(distinct.values()):
        for number in members[group]:
            offers[number] |= 1 << bit
    return list(distinct.values()), offers
