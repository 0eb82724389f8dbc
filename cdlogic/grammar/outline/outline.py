"""The outline of a grammar, as it is kept with the compiled grammar."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from cdlogic.grammar.outline.paths import FeaturePath
from cdlogic.grammar.outline.skeleton import Skeleton, nodes_of_word
from cdlogic.grammar.outline.sketch import Sketch, Sketcher
from cdlogic.grammar.outline.table import ProfileTable, Valence
from cdlogic.logic.formula import Context
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.projection import OpenPart


class WordGroup(NamedTuple):
    """The words that have this type at this index of their sketches."""

    position: int
    type: int


class SketchedCase(NamedTuple):
    """A word under some selections of its choices, or as it is if it has none."""

    context: Context
    graph: bytes
    number: int | None  # in the outline


class Outline:
    """`words` are the sketches of the skeleton's words, the most specific first.

    Parsing needs only the `table` of their nodes' profiles, which ends with one for any other word.
    The skeleton itself is fetched on demand.
    """

    def __init__(
        self,
        hierarchy: Hierarchy,
        paths: list[FeaturePath],
        words: list[Sketch],
        table: ProfileTable,
        groups: list[WordGroup],
        skeleton: Callable[[], Skeleton],
    ) -> None:
        self.sketcher = Sketcher(hierarchy, paths)
        self.words = words
        self.table = table
        self.groups = groups
        self.skeleton = skeleton
        self._hierarchy = hierarchy
        self._numbers: dict[Sketch, int | None] = {sketch: n for n, sketch in enumerate(words)}
        self._covering: dict[tuple[int, int], int] = {}

    def cases(self, value: tuple[bytes, OpenPart | None]) -> list[SketchedCase]:
        found = self.sketcher.word_cases(*value)
        return [SketchedCase(context, graph, self.number(graph)) for context, graph in found]

    def profiles_of_word(self, graph: bytes, at: FeaturePath = ()) -> list[int]:
        """Those of every case that the atom sets give the word at a path of this graph."""
        numbers = dict.fromkeys(map(self.covering, self.sketcher.unfolded(graph, at)))
        return [profile for number in numbers for profile in self.profiles_of(number)]

    def number(self, graph: bytes) -> int | None:
        return self.covering(self.sketcher.phrase(graph))

    def covering(self, sketch: Sketch) -> int | None:
        """The most specific word of the skeleton that this one is an instance of."""
        if sketch not in self._numbers:
            words = (1 << len(self.words)) - 1
            for key in enumerate(sketch):
                if key not in self._covering:
                    self._covering[key] = self._words_above(*key)
                words &= self._covering[key]
            self._numbers[sketch] = (words & -words).bit_length() - 1 if words else None
        return self._numbers[sketch]

    def profiles_of(self, number: int | None) -> list[int]:
        """A word's nodes in the skeleton, less any that leads to no root while another does."""
        if number is None:
            return [len(self.table) - 1]
        nodes = nodes_of_word(number)
        return [node for node in nodes if self.table.can_be_followed(node)] or [nodes[0]]

    @cached_property
    def profiles(self) -> list[Valence]:
        return [self.table.profile(node) for node in range(len(self.table) - 1)]

    def _words_above(self, position: int, type_: int) -> int:
        by_type = self._words_by_type[position]
        return sum(
            words for each, words in by_type.items() if self._hierarchy.is_below(type_, each)
        )

    @cached_property
    def _words_by_type(self) -> list[dict[int, int]]:
        tables: list[dict[int, int]] = [{} for _ in range(len(self.sketcher.paths) + 1)]
        for number, sketch in enumerate(self.words):
            for table, type_ in zip(tables, sketch, strict=True):
                table[type_] = table.get(type_, 0) | 1 << number
        return tables
