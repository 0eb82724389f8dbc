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
from cdlogic.forest.placed import Span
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
    """Finds in one pass the sites at which some readings differ. `open` has each one's values.

    `compounds` has the entries, by their span, of the words that other readings take as several.
    """

    def __init__(self, readings: Readings, patterns: Patterns) -> None:
        self._readings = readings
        self._patterns = patterns
        self._grammar = readings.packed.grammar
        self._outsides = Outsides(readings.deadline)
        self._space = Workspace(self._grammar.hierarchy)
        self._cases: dict[object, list[tuple[str, dict[int, list[Context]]]]] = {}
        self._splits: dict[int, dict[Fact, Joint]] = defaultdict(dict)
        self._entries: dict[Span, dict[Fact, None]] = defaultdict(dict)
        self._labels: dict[Span, set[str | int]] = defaultdict(set)
        values: dict[Site, set[Hashable]] = defaultdict(set)
        for edge, step, outside in self._outsides.spread(readings.edges, ONE):
            for site, value in self._values_of(edge, step, outside):
                values[site].add(value)
        self.open = {site: values[site] for site in sorted(values) if len(values[site]) > 1}
        shortest = dict(sorted(self._entries, reverse=True))
        self.compounds = {
            (start, end): sorted(entries)
            for (start, end), entries in sorted(self._entries.items())
            if end > shortest[start]
        }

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
            self._entries[fact.span][fact] = None
            for label in self._live(self._readings.facts.categories(edge), edge, step, outside):
                self._labels[fact.span].add(label)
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

    def claim(self, values: Mapping[Site, Hashable], merges: bool = False) -> Claim:
        """What is true of just the readings that have these values.

        If it `merges`, a compound counts as having the closest joints between its words.
        """
        having: list[Fact] = []
        lacking: list[Fact] = []
        for site, value in values.items():
            if isinstance(value, WordValue):
                yes, no = self._word_facts(site, value)
            else:
                yes, no = self._joint_facts(site.vertex, value, merges)
            having += yes
            lacking += no
        return Claim(tuple(having), tuple(lacking))

    def _joint_facts(
        self, vertex: int, joint: Hashable, merges: bool
    ) -> tuple[list[Fact], list[Fact]]:
        splits = self._splits[vertex]
        own = [fact for fact in splits if splits[fact] == joint]
        around = [span for span in self.compounds if span[0] < vertex < span[1]]
        apart = [span for span in around if not (merges and self._is_like(span, vertex, joint))]
        if len(own) == 1 and apart == around:
            return own, []
        # Its phrase may end in several places, or be one word.
        return [], sorted(splits.keys() - own) + [f for span in apart for f in self.compounds[span]]

    def _is_like(self, compound: Span, vertex: int, joint: Hashable) -> bool:
        """Whether a compound holds together as this joint does: it is the closest of its vertex.

        That joint may start further left, as in "belle robe | de chambre", if the compound is of
        the category of its first word.
        """
        joints = set(self._splits[vertex].values())
        start = max(each.start for each in joints)
        if {each for each in joints if each.start == start} != {joint}:
            return False
        firsts = (each for each in self._labels if each[0] == compound[0] and each[1] <= vertex)
        labels = self._labels[compound]
        return start >= compound[0] or any(labels & self._labels[each] for each in firsts)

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
        for shorter in sorted({each.end for each in rivals if each.end < end}):
            narrower += self._entries[site.vertex, shorter]
        if value == MISSING:
            return [Fact(kinds.PHRASE, site.vertex, end, "")], narrower
        return [Fact(kinds.FEATURE, site.vertex, end, site.path, (value,))], narrower


def type_at(space: Workspace, sign: int, path: tuple[int, ...]) -> int:
    """The type at a path below a node, or `MISSING` if there is no such path."""
    node = space.follow(sign, path)
    return MISSING if node == MISSING else space.type_of(node)
