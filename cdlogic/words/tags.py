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
    """Immutable and hashable. Words with equal tags share one object, so memoize on it."""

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
        """At least one. Every model of the tag falls under exactly one of them."""

    @abstractmethod
    def keeping(self, paths: frozenset[str], ranks: Collection[int]) -> "Tag":
        """The tag with only the models of these `cases(paths)`, of which there is at least one."""

    @abstractmethod
    def _unified(self) -> "Unified":
        """The structure, in the hierarchy that `structures.hierarchy.shared_untyped` gives."""

    @cached_property
    def unified(self) -> "Unified":
        return self._unified()

    def __deepcopy__(self, _memo: object) -> "Tag":
        return self

    def __str__(self) -> str:
        return ":".join(["+".join(self.codes), *self.inflections])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"
