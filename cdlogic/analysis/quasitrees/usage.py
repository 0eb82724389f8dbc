"""What the chart has learned, in the terms of the quasi-trees: the branches that readings have.

The forest is run through the grammar's skeleton, so that its phrases get the same labels as the
quasi-trees had before the parse. If it gave them none, they get their own.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from cdlogic.analysis.facts import Facts
from cdlogic.analysis.outside import Outsides
from cdlogic.analysis.placed import placed
from cdlogic.analysis.quasitrees.derived import Deriver, Usage
from cdlogic.analysis.quasitrees.levels import Levels
from cdlogic.analysis.quasitrees.naming import ANY_PHRASE
from cdlogic.forest.edges import Edge, as_weights
from cdlogic.forest.forest import Forest
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.outline.profiles import useful_steps
from cdlogic.grammar.outline.skeleton import nodes_of_word
from cdlogic.limits import Deadline
from cdlogic.logic.elimination import live_values
from cdlogic.logic.weights import ONE, satisfying

_Use = tuple[Lookup, Word, int]


def usage_of(forest: Forest, deriver: Deriver, deadline: Deadline) -> Usage:
    if not forest.count:
        return {}
    edges = placed(forest.goal, deadline)
    used = list(used_cases(forest, edges, deadline))
    uses: dict[Edge, list[tuple[_Use, int]]] = defaultdict(list)
    for edge, use, number in used:
        if number is None:  # the skeleton has no tree for this word, and so none for the others
            return {use: None for _, use, _ in used}
        uses[edge] += [(use, node) for node in nodes_of_word(number)]
    if not deriver.names_phrases:
        return _own_labels(forest, edges, uses, deadline)
    product = _Product(deriver, edges, uses, deadline)
    usage: Usage = {}
    for edge, each in uses.items():
        for use, node in each:
            usage[use] = (usage.get(use) or set()) | product.branches(edge, node)
    return usage


def _own_labels(
    forest: Forest, edges: list[Edge], uses: dict[Edge, list[tuple[_Use, int]]], deadline: Deadline
) -> Usage:
    facts = Facts(forest.grammar, forest.lattice)
    numbers = {edge: number for number, edge in enumerate(edges)}

    @cache
    def label(number: int) -> str | None:
        deadline.check()
        edge = edges[number]
        if not (edge.complete and edge.has_value):
            return None
        return "|".join(filter(None, facts.categories(edge))) or ANY_PHRASE

    steps = (
        (numbers[left or right], numbers[right], numbers[edge])
        for edge in edges[:-1]
        for left, right, _ in edge.steps
        if right
    )
    levels = Levels(steps, [numbers[top] for _, top, _ in edges[-1].steps if top], label)
    found: dict[_Use, set[tuple[str, str]]] = defaultdict(set)
    for edge, each in uses.items():
        branches = levels.branches(numbers[edge])
        for use, _ in each:
            found[use].update(branches)
    return {**found}


def used_cases(
    forest: Forest, edges: list[Edge], deadline: Deadline
) -> Iterator[tuple[Edge, _Use, int | None]]:
    """Each case of a word that some reading has, with the edge that gives the word its place."""
    words = {(k.tokens, w.edge): (k, w) for k in forest.lookups for w in k.words}
    outsides = Outsides(deadline)
    for edge, step, outside in outsides.spread(edges, ONE):
        _, below, _ = step
        if not edge.tokens or below is None:
            continue
        while (edge.tokens, below.original) not in words:  # propagation narrowed the word
            outside = outsides.of_parts(below.steps[0], outside)[1]
            below = below.steps[0][1]
            assert below
        lookup, word = words[edge.tokens, below.original]
        sizes = word.edge.choice_sizes
        for rank, case in enumerate(forest.grammar.outline.cases(word.edge.value)):
            readings = outside * as_weights(below) * satisfying(case.context, sizes)
            if live_values(readings, sizes, deadline) is not None:
                yield edge, (lookup, word, rank), case.number


class _Product:
    """The forest's edges paired with the skeleton's nodes. Each pair has a number."""

    def __init__(
        self,
        deriver: Deriver,
        edges: list[Edge],
        uses: dict[Edge, list[tuple[_Use, int]]],
        deadline: Deadline,
    ) -> None:
        skeleton = deriver.skeleton
        starts: dict[object, list[int]] = dict(
            zip(deriver.grammar.rules, skeleton.starts, strict=True)
        )
        pairs = zip(skeleton.steps[::3], skeleton.steps[1::3], strict=True)
        made = dict(zip(pairs, skeleton.steps[2::3], strict=True))
        self._nodes: dict[Edge, dict[int, int]] = defaultdict(dict)
        self._in_skeleton: list[int] = []
        steps = []
        for edge in edges:
            deadline.check()
            own = [n for _, n in uses[edge]] if edge in uses else starts.get(edge.use, ())
            for node in own:
                self._number(edge, node)
            for left, right, _ in edge.steps if edge not in uses else ():
                for node, number in list(self._nodes[right].items()) if right else ():
                    if left is None:
                        steps.append((number, number, self._number(edge, node)))
                        continue
                    for rule_node, rule_number in self._nodes[left].items():
                        if (rule_node, node) in made:
                            result = self._number(edge, made[rule_node, node])
                            steps.append((rule_number, number, result))
        accepted = set(skeleton.roots)
        roots = [number for node, number in self._nodes[edges[-1]].items() if node in accepted]
        self._levels = Levels(
            useful_steps(steps, roots), roots, lambda n: deriver.labels[self._in_skeleton[n]]
        )

    def _number(self, edge: Edge, node: int) -> int:
        if node not in self._nodes[edge]:
            self._nodes[edge][node] = len(self._in_skeleton)
            self._in_skeleton.append(node)
        return self._nodes[edge][node]

    def branches(self, edge: Edge, word: int) -> set[tuple[str, str]]:
        return set(self._levels.branches(self._nodes[edge][word]))
