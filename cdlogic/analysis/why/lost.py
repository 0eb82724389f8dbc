"""Finds which of an item's stored readings a grammar has lost, and explains each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from cdlogic.analysis.items import Clue, Loss
from cdlogic.analysis.why.causes import Cause
from cdlogic.analysis.why.clues import clues
from cdlogic.analysis.why.rebuilt import Rebuilder
from cdlogic.errors import LimitError
from cdlogic.forest.derivations import StoredTree, with_derivation
from cdlogic.forest.forest import PackedForest
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser

_MOST_SECONDS = 5.0
_MOST_REBUILT = 8
_MOST_CAUSES = 4


def losses(
    parser: Parser, forest: PackedForest, stored: Iterator[tuple[str, StoredTree]], limits: Limits
) -> list[Loss]:
    """The stored readings that the forest lacks, grouped by their causes, as far as time allows.

    `stored` has the text and the tree of each. A tree comes once for each of its models.
    """
    finder = _LossFinder(parser, forest, limits)
    with suppress(LimitError):
        finder.examine(stored)
    return [
        Loss(tuple(texts), causes, finder.clues[causes]) for causes, texts in finder.lost.items()
    ]


class _LossFinder:
    """Goes through the stored trees of one sentence. `lost` has their texts, by their causes.

    The readings of a sentence share most of their phrases. One that has a subtree which is known
    to be broken is lost for the same causes, and is not rebuilt.
    """

    def __init__(self, parser: Parser, forest: PackedForest, limits: Limits) -> None:
        self.lost: dict[tuple[Cause, ...], list[str]] = {}
        self.clues: dict[tuple[Cause, ...], tuple[tuple[Clue, ...], ...]] = {}
        self._forest = forest
        self._deadline = Deadline(min(limits.seconds, _MOST_SECONDS))
        self._rebuilder = Rebuilder(parser, forest, limits, self._deadline)
        self._subtrees: dict[object, int] = {}
        self._broken: dict[int, tuple[Cause, ...]] = {}
        self._rebuilt = 0

    def examine(self, stored: Iterator[tuple[str, StoredTree]]) -> None:
        seen = Counter[int]()
        counts: dict[int, int] = {}
        for text, tree in stored:
            self._deadline.check()
            numbers = self._numbered(tree)
            top = numbers[0]
            seen[top] += 1
            causes = next((self._broken[n] for n in numbers if n in self._broken), None)
            if causes is None:
                if top not in counts:
                    counts[top] = self._count(tree)
                if seen[top] <= counts[top]:
                    continue
                causes = self._fewer(counts[top]) if counts[top] else self._causes(tree, numbers)
            self.lost.setdefault(causes, []).append(text)

    def _count(self, tree: StoredTree) -> int:
        forest = self._forest
        return forest.count and with_derivation(forest, tree.nodes, self._deadline).count

    def _numbered(self, tree: StoredTree) -> list[int]:
        """A number for each node, which equal subtrees over the same words share."""
        leaves = (at for at, node in enumerate(tree.nodes) if not node.daughters)
        ranks = {at: rank for rank, at in enumerate(leaves)}
        numbers = [0] * len(tree.nodes)
        for at in reversed(range(len(numbers))):
            name, below = tree.nodes[at]
            key = name, ranks.get(at), tree.forms.get(at), *(numbers[each] for each in below)
            numbers[at] = self._subtrees.setdefault(key, len(self._subtrees))
        return numbers

    def _fewer(self, models: int) -> tuple[Cause, ...]:
        causes = (Cause("other", f"the tree stands, but its choices have fewer models: {models}"),)
        self.clues[causes] = ()
        return causes

    def _causes(self, tree: StoredTree, numbers: Sequence[int]) -> tuple[Cause, ...]:
        """None at all once enough trees have been rebuilt."""
        self._rebuilt += 1
        grammar = self._forest.grammar
        breaks = self._rebuilder.breaks(tree) if self._rebuilt <= _MOST_REBUILT else []
        del breaks[_MOST_CAUSES:]
        causes = tuple(each.explained(grammar) for each in breaks)
        if causes not in self.clues:
            self.clues[causes] = tuple(clues(grammar, each) for each in breaks)
        nodes = [each.node for each in breaks]
        for node in {each for each in nodes if each is not None}:
            here = [rank for rank, each in enumerate(nodes) if each == node]
            own = tuple(causes[rank] for rank in here)
            self.clues.setdefault(own, tuple(self.clues[causes][rank] for rank in here))
            self._broken[numbers[node]] = own
        return causes
