"""Ranks the paths of a grammar by how often a unification is likely to fail there."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import DELETED, RESTRICTED, TOP
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import CATEGORY
from cdlogic.structures.workspace import Workspace

_MOST_GRAPHS = 150
_MOST_DEPTH = 7
_MOST_TYPES = 10

FeaturePath = tuple[int, ...]
_Item = TypeVar("_Item")


def spread_over(items: Sequence[_Item], most: int = _MOST_GRAPHS) -> Sequence[_Item]:
    """An evenly spaced sample of at most so many items."""
    return items[:: len(items) // most + 1]


def paths_below(space: Workspace, root: int) -> dict[int, FeaturePath]:
    """A shortest path to each node that a phrase keeps in the chart, down to some depth."""
    paths: dict[int, FeaturePath] = {root: ()}
    pending = [root]
    for node in pending:
        for feature, value in space.arcs(node) if len(paths[node]) < _MOST_DEPTH else ():
            skipped = space.signature.flags_of_feature(feature) & (DELETED | RESTRICTED)
            if value not in paths and not skipped:
                paths[value] = (*paths[node], feature)
                pending.append(value)
    return paths


class PathRanking:
    """Scores paths by the clashes between what rules want there and what phrases have.

    `ranked` has the result, best first, for the quick check and the outline. It comes from a sample
    of `rules` and `words`, which are graphs of templates. `tests` are other graphs that phrases
    meet.
    """

    def __init__(
        self,
        hierarchy: Hierarchy,
        rules: Sequence[bytes],
        words: Sequence[bytes],
        tests: Sequence[bytes] = (),
    ) -> None:
        self._hierarchy = hierarchy
        self._space = space = Workspace(hierarchy)
        self._phrases = [space.arc(space.load(graph), MOTHER) for graph in spread_over(words)]
        self._rule_count = len(spread_over(rules)) or 1
        self._offered: dict[FeaturePath, Counter[int]] = {}
        self._wanted: dict[FeaturePath, Counter[int]] = defaultdict(Counter)
        # For a path of one phrase of a rule, the paths of a daughter that it shares a value with.
        self._selected_by: dict[FeaturePath, set[FeaturePath]] = defaultdict(set)
        self._passed_from: dict[FeaturePath, set[FeaturePath]] = defaultdict(set)
        for graph in spread_over(rules):
            self._read_rule(space.load(graph))
        for graph in tests:
            self._note_wanted(paths_below(space, space.load(graph)))
        for word in spread_over(self._phrases, 20):
            for path in paths_below(space, word).values():
                self._wanted.setdefault(path, Counter())
        # The chart pairs only equal categories anyway.
        self._wanted.pop((hierarchy.feature(CATEGORY),), None)
        self._selectors: dict[FeaturePath, dict[FeaturePath, int]] = {}
        self._scores = {path: self._score(path) for path in self._wanted if path or hierarchy.typed}
        self.ranked = _best_first(self._scores)

    def with_sources(self, most: int) -> list[FeaturePath]:
        """The best paths for an outline, with those whose values rules pass or compare to them.

        If a verb selects its subject's case, the verb's path to that case matters as the noun's
        does.
        """
        scores: dict[FeaturePath, float] = {path: self._scores[path] for path in self.ranked[:most]}
        for path in self.ranked[:most]:
            for selector, score in self._selectors[path].items():
                scores[selector] = max(scores.get(selector, 0), score)
        # A mother may have a value from further down its daughter, as from a second complement.
        for path in _best_first(scores)[:most]:
            for source in self._through(self._passed_from, path):
                types = self._types_at(source)
                if len(types) > 1:
                    share = 1 - types[TOP] / types.total()
                    scores[source] = max(scores.get(source, 0), scores[path] * share**0.5 / 2)
        return _best_first(scores)[:most]

    def _read_rule(self, root: int) -> None:
        signs = {
            f: paths_below(self._space, node) for f, node in self._space.arcs(root) if f >= MOTHER
        }
        self._phrases.append(self._space.arc(root, MOTHER))
        for feature, paths in signs.items():
            if feature > MOTHER:
                self._note_wanted(paths)
            links = self._passed_from if feature == MOTHER else self._selected_by
            for other, others in signs.items():
                if other in (feature, MOTHER):
                    continue
                shared = {paths[node]: others[node] for node in paths.keys() & others.keys()}
                for path, source in shared.items():
                    implied = path and source and shared.get(path[:-1]) == source[:-1]
                    if not implied and (path != source or feature > MOTHER):
                        links[path].add(source)

    def _note_wanted(self, paths: dict[int, FeaturePath]) -> None:
        for node, path in paths.items():
            self._wanted[path][self._space.type_of(node)] += 1

    def _types_at(self, path: FeaturePath) -> Counter[int]:
        if path not in self._offered:
            self._offered[path] = Counter(self._space.types_in(self._phrases, path))
        return self._offered[path]

    @staticmethod
    def _through(
        links: dict[FeaturePath, set[FeaturePath]], path: FeaturePath
    ) -> Iterator[FeaturePath]:
        for length in range(len(path) + 1):
            for source in sorted(links.get(path[:length], ()), key=lambda p: (len(p), p)):
                yield source + path[length:]

    def _score(self, path: FeaturePath) -> int:
        offered = self._types_at(path)
        if len(offered) < 2:
            return 0
        selectors = self._selectors[path] = {}
        for selector in self._through(self._selected_by, path):
            # Strings that are all different, such as predicates, would only seem to clash.
            types = self._types_at(selector)
            if selector != path or len(types) <= _MOST_TYPES:
                selectors[selector] = self._clashes(types, offered) // (
                    4 if selector == path else 1
                )
        # There are fewer rules than words, but every word meets every rule.
        by_rules = (
            self._clashes(self._wanted[path], offered) * len(self._phrases) // self._rule_count
        )
        return by_rules + sum(selectors.values())

    def _clashes(self, wanted: Counter[int], offered: Counter[int]) -> int:
        return sum(
            first_count * second_count
            for first, first_count in wanted.most_common(_MOST_TYPES)
            for second, second_count in offered.most_common(_MOST_TYPES)
            if self._hierarchy.meet(first, second) < 0
        )


def _best_first(scores: Mapping[FeaturePath, float]) -> list[FeaturePath]:
    return sorted((path for path in scores if scores[path]), key=lambda path: -scores[path])
