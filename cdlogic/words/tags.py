"""What a dictionary or a tagger says of a word, whatever the format that it came in.

A tag is one feature structure with choices. Local grammars and the parser see it as a few *cases*:
the ways in which it can fill the features that they ask about.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cdlogic.structures.structure import Unified

TagCase = Mapping[str, frozenset[str]]
"""From a dotted path to its atom, or to the members of a collection. What is unsaid is absent."""


class Tag(ABC):
    """One analysis of a word: its part of speech and features, with a model for each inflection.

    Tags come from a dictionary, a `TagTable` or a MAF file. They are immutable and hashable, and
    words with equal tags share one object. `str` gives one as a DELA line has it.

    >>> from cdlogic import TagTable
    >>> tag = TagTable({"s": {"number": "s"}, "p": {"number": "p"}}).tag(["N"], ["s", "p"])
    >>> str(tag), tag.cases(frozenset(["number"]))
    ('N:s:p', [{'number': frozenset({'s'})}, {'number': frozenset({'p'})}])
    """

    @property
    @abstractmethod
    def codes(self) -> tuple[str, ...]:
        """The part of speech and the codes after it, as a DELA line has them. May be empty."""

    @property
    @abstractmethod
    def inflections(self) -> tuple[str, ...]:
        """One label for each alternative, such as `P3s`. Empty if there is nothing to say."""

    @abstractmethod
    def cases(self, paths: frozenset[str]) -> Sequence[TagCase]:
        """The distinct ways in which the tag can fill some features.

        Args:
            paths: The features, as dotted paths.

        Returns:
            At least one mapping from path to a set of atoms, without the paths that are unsaid.
            Every model of the tag falls under exactly one.
        """

    @abstractmethod
    def keeping(self, paths: frozenset[str], ranks: Collection[int]) -> "Tag":
        """Internal: the tag narrowed to some of its cases.

        Args:
            paths: As for `cases`.
            ranks: One or more indices into `cases(paths)`.

        Returns:
            A tag with only the models of those cases.
        """

    @abstractmethod
    def _unified(self) -> "Unified":
        """The structure, in the hierarchy that `structures.hierarchy.shared_untyped` gives."""

    @cached_property
    def unified(self) -> "Unified":
        """Internal: the tag as the unifier holds it. `Token.structure` is the public form."""
        return self._unified()

    def __deepcopy__(self, _memo: object) -> "Tag":
        return self

    def __str__(self) -> str:
        return ":".join(["+".join(self.codes), *self.inflections])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"
