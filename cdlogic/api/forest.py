"""The public face of a forest.

Counting is all that many runs want, so what else a forest can do is imported on first use.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, overload

from cdlogic.api.guard import within_python_limits
from cdlogic.display.counts import readings_text
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing import forest as engine
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Token

if TYPE_CHECKING:
    from cdlogic.api.quasitrees import QuasiTrees
    from cdlogic.api.residue import Residue
    from cdlogic.api.tree import Tree


class Forest:
    """All the readings of one input, packed. They are built only when they are asked for."""

    def __init__(self, parser: Parser, packed: engine.Forest, limits: Limits) -> None:
        self._parser = parser
        self._packed = packed
        self._limits = limits

    @property
    def input(self) -> str:
        return self._packed.lattice.text

    @property
    def count(self) -> int:
        """The exact number of readings. It may be too large for `len`."""
        return self._packed.count

    @property
    def unknown_words(self) -> tuple[Token, ...]:
        return self._packed.shortfall.unknown

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Unknown words with near spellings, and what spans the input though no root takes it."""
        if self.count and not self.unknown_words:
            return ()
        from cdlogic.analysis.shortfall import notes

        return tuple(notes(self._parser, self._packed, self._limits))

    def residue(self, *, limits: Limits | None = None) -> Residue:
        from cdlogic.api.residue import residue_of

        return residue_of(self._packed, limits or self._limits)

    def quasi_trees(self) -> QuasiTrees:
        """The words' quasi-trees with what the chart has learned: only what some reading has."""
        from cdlogic.analysis.quasitrees.usage import usage_of
        from cdlogic.api.quasitrees import derived, deriver_for

        packed, deriver = self._packed, deriver_for(self._packed.grammar)
        usage = usage_of(packed, deriver, Deadline(self._limits.seconds))
        slots = deriver.slots(packed.lookups, packed.shortfall.unknown, self._limits, usage)
        return derived(slots, deriver.derived, self._limits)

    def __bool__(self) -> bool:
        return self.count > 0

    @overload
    def __getitem__(self, index: int) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tree]: ...
    def __getitem__(self, index: int | slice) -> Tree | list[Tree]:
        """Any reading directly, without those before it."""
        from cdlogic.api.tree import Tree
        from cdlogic.parsing.reading import reading

        if isinstance(index, slice):
            return [self[number] for number in range(self.count)[index]]
        index = operator.index(index)
        if not -self.count <= index < self.count:
            raise IndexError(f"the forest has {readings_text(self.count)}")
        with within_python_limits():
            node = reading(self._packed, index % self.count)
        return Tree(self._packed.grammar, node, self._limits)

    def __iter__(self) -> Iterator[Tree]:
        return (self[number] for number in range(self.count))

    def __repr__(self) -> str:
        return f"<Forest of {self.input!r}: {readings_text(self.count)}>"
