"""The places where readings may differ, each with the values that some reading has there.

Every vertex inside a reading is where exactly one rule joins two daughters, and every word has
one category and one value at a path. So the values of a site share out the readings, and any of
them can be said as a claim on the packed forest.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from cdlogic.analysis.questions.phrasing.language import Patterns
from cdlogic.analysis.questions.question import Claim, Readings
from cdlogic.forest import facts as kinds
from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.facts import Fact, structural_fact
from cdlogic.forest.outside import Outsides
from cdlogic.grammar.outline.sketch import Sketcher
from cdlogic.logic.formula import Context
from cdlogic.logic.weights import ONE, Weights
from cdlogic.structures.workspace import MISSING, Workspace

JOINT, CATEGORY, FEATURE = "joint", "category", "feature"


class Site(NamedTuple):
    """The joint at a vertex, or the category or a feature of the word that starts there."""

    kind: str
    vertex: int
    path: str = ""


class Joint(NamedTuple):
    """How a reading joins two daughters at a vertex: where their mother starts, and as what.

    It leaves out where the mother ends, which is up to the joints further right.
    """

    start: int
    functions: tuple[str, ...]


class WordValue(NamedTuple):
    """The value of a word's site: where the word ends, and its label or its type at the path.

    The type is `MISSING` if the word does not have the path.
    """

    end: int
    value: str | int


def joint_of(patterns: Patterns, rule: str, start: int) -> Joint:
    """The joint that a rule makes in a phrase that begins at `start`.

    Rules that give their daughters the same functions look the same to a pattern.
    """
    return Joint(start, patterns.functions.get(rule, (rule,)))


class Sites:
    """Finds in one pass the sites at which some readings differ. `open` has each one's values."""

    def __init__(self, readings: Readings, patterns: Patterns) -> None:
        self._readings = readings
        self._patterns = patterns
        self._grammar = readings.packed.grammar
        self._outsides = Outsides(readings.deadline)
        self._space = Workspace(self._grammar.hierarchy)
        self._cases: dict[object, list[tuple[str, dict[int, list[Context]]]]] = {}
        self._splits: dict[int, dict[Fact, Joint]] = defaultdict(dict)
        values: dict[Site, set[Hashable]] = defaultdict(set)
        for edge, step, outside in self._outsides.spread(readings.edges, ONE):
            for site, value in self._values_of(edge, step, outside):
                values[site].add(value)
        self.open = {site: values[site] for site in sorted(values) if len(values[site]) > 1}

    def _values_of(
        self, edge: Edge, step: Step, outside: Weights
    ) -> Iterator[tuple[Site, Hashable]]:
        fact = structural_fact(edge, step)
        if fact and fact.kind == kinds.SPLIT and edge.start < fact.detail[0] < edge.end:
            splits = self._splits[fact.detail[0]]
            if fact not in splits and self._outsides.readings(step, outside):
                splits[fact] = joint_of(self._patterns, fact.name, fact.start)
                yield Site(JOINT, fact.detail[0]), splits[fact]
        elif fact and fact.kind == kinds.ENTRY and edge.has_value:
            if not self._outsides.readings(step, outside):
                return
            for label in self._live(self._readings.facts.categories(edge), edge, step, outside):
                yield Site(CATEGORY, edge.start), WordValue(edge.end, label)
            for path, cases in self._features(edge):
                for type_ in self._live(cases, edge, step, outside):
                    yield Site(FEATURE, edge.start, path), WordValue(edge.end, type_)

    def _live(
        self,
        cases: Mapping[str, list[Context]] | Mapping[int, list[Context]],
        edge: Edge,
        step: Step,
        outside: Weights,
    ) -> Iterator[str | int]:
        for value, contexts in cases.items():
            if len(cases) == 1 or self._outsides.readings_where(contexts, edge, step, outside):
                yield value

    def _features(self, word: Edge) -> list[tuple[str, dict[int, list[Context]]]]:
        """For each path, the word's types there and the selections that give them."""
        if word.value not in self._cases:
            self._cases[word.value] = []
            for name in self._patterns.paths:
                path = self._grammar.path(name.split("."))
                cases: dict[int, list[Context]] = defaultdict(list)
                sketcher = Sketcher(self._grammar.hierarchy, [path])
                for context, graph in sketcher.word_cases(*word.value):
                    self._space.clear()
                    cases[type_at(self._space, self._space.load(graph), path)].append(context)
                self._cases[word.value].append((name, cases))
        return self._cases[word.value]

    def claim(self, values: Mapping[Site, Hashable]) -> Claim:
        """What is true of just the readings that have these values."""
        having: list[Fact] = []
        lacking: list[Fact] = []
        for site, value in values.items():
            if isinstance(value, WordValue):
                yes, no = self._word_facts(site, value)
            else:
                splits = self._splits[site.vertex]
                yes, no = [fact for fact in splits if splits[fact] == value], []
                if len(yes) != 1:  # its phrase may end in several places
                    yes, no = [], sorted(splits.keys() - yes)
            having += yes
            lacking += no
        return Claim(tuple(having), tuple(lacking))

    def _word_facts(self, site: Site, word: WordValue) -> tuple[list[Fact], list[Fact]]:
        end, value = word
        rivals = sorted(v for v in self.open[site] if isinstance(v, WordValue) and v != word)
        if isinstance(value, str):
            # A phrase of shorter words may have the span and the category of a compound.
            others = [
                Fact(kinds.CATEGORY, site.vertex, other_end, str(other))
                for other_end, other in rivals
                if other and (other_end < end or (other_end == end and not value))
            ]
            return [
                Fact(kinds.CATEGORY if value else kinds.PHRASE, site.vertex, end, value)
            ], others
        # A fact holds of subtypes too, so the more specific values have to be ruled out.
        is_below = self._grammar.hierarchy.is_below
        narrower = [
            Fact(kinds.FEATURE, site.vertex, end, site.path, (int(other),))
            for other_end, other in rivals
            if other_end == end
            and other != MISSING
            and (value == MISSING or is_below(int(other), value))
        ]
        if value == MISSING:
            return [Fact(kinds.PHRASE, site.vertex, end, "")], narrower
        return [Fact(kinds.FEATURE, site.vertex, end, site.path, (value,))], narrower


def type_at(space: Workspace, sign: int, path: tuple[int, ...]) -> int:
    """The type at a path below a node, or `MISSING` if there is no such path."""
    node = space.follow(sign, path)
    return MISSING if node == MISSING else space.type_of(node)
