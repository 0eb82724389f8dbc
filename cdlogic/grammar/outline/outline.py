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
    """A class of words that another may need, such as the verbs: one type at one sketch index."""

    position: int
    type: int


class SketchedCase(NamedTuple):
    """A word under some selections of its choices, or as it is if it has none."""

    context: Context
    graph: bytes
    number: int | None  # in the outline


class Outline:
    """A context-free approximation of a grammar: its words, and what each asks of a sentence.

    `words` are the sketches of the skeleton's words, the most specific first. A real word is known
    by the number of the first one that covers it. Each has two nodes in the skeleton, and `table`
    has the valence of every node, then a last one for a word that none covers. `groups` are the
    classes of words that valences speak of. Parsing does without the `skeleton`, so that is fetched
    on demand.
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
        """A word with choices, multiplied out as far as the outline can tell its cases apart."""
        found = self.sketcher.word_cases(*value)
        return [SketchedCase(context, graph, self.number(graph)) for context, graph in found]

    def profiles_of_word(self, graph: bytes, at: FeaturePath = ()) -> list[int]:
        """The numbers in `table` of the valences of the word `at` a path, for all its atom sets."""
        numbers = dict.fromkeys(map(self.covering, self.sketcher.unfolded(graph, at)))
        return [profile for number in numbers for profile in self.profiles_of(number)]

    def number(self, graph: bytes) -> int | None:
        """The number of the skeleton's word that covers a real one, or None."""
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
        """The numbers in `table` of the valences of a skeleton's word, or of an unknown one.

        Of its two nodes, one that leads to no root is left out, unless both do.
        """
        if number is None:
            return [len(self.table) - 1]
        nodes = nodes_of_word(number)
        return [node for node in nodes if self.table.can_be_followed(node)] or [nodes[0]]

    @cached_property
    def profiles(self) -> list[Valence]:
        """The valence of each node of a word, unpacked from `table`."""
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
