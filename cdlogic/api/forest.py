"""The public face of a forest and its readings."""

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import overload

from cdlogic.analysis.identical import identical_readings
from cdlogic.analysis.placed import placed
from cdlogic.analysis.residue import open_choices
from cdlogic.analysis.shortfall import notes
from cdlogic.api.guard import within_python_limits
from cdlogic.api.quasitrees import QuasiTrees, derived, deriver_for
from cdlogic.api.residue import Residue
from cdlogic.api.structure import Structure, plain
from cdlogic.display.controls import distinct_labels
from cdlogic.display.residue import readings_text
from cdlogic.display.trees import bracketed
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing import forest as engine
from cdlogic.parsing.grammar import Grammar
from cdlogic.parsing.labels import Labeller
from cdlogic.parsing.parser import Parser
from cdlogic.parsing.reading import Node, reading
from cdlogic.words.lattice import Token


class Tree:
    """A reading, or a node of one. `str` gives it in brackets."""

    def __init__(self, grammar: Grammar, node: Node, limits: Limits) -> None:
        self._grammar = grammar
        self._node = node
        self._limits = limits

    @property
    def label(self) -> str:
        """Its category or node label; its `name` if the grammar has no label for it."""
        return Labeller(self._grammar).category(self._node.graph) or self.name

    @property
    def name(self) -> str:
        """The rule or the entry that made it. A production is named by its text."""
        return self._node.use.name

    @property
    def span(self) -> tuple[int, int]:
        return self._node.start, self._node.end

    @cached_property
    def children(self) -> "tuple[Tree | str, ...]":
        return tuple(
            child.form if isinstance(child, Token) else Tree(self._grammar, child, self._limits)
            for child in self._node.children
        )

    @property
    def structure(self) -> Structure:
        """Its value in the whole reading, with no choice left."""
        return plain(self._grammar.hierarchy, self._node.graph, self._limits)

    @property
    def model(self) -> dict[str, int]:
        """For each live choice of its rule or entry, the selected alternative's rank, from 1."""
        network = self._node.use.template.network
        selected = zip(distinct_labels(network), network.choices, self._node.model, strict=True)
        return {
            label: value + 1
            for label, choice, value in selected
            if value < len(choice.alternatives)
        }

    def subtrees(self) -> Iterator["Tree"]:
        """This node and all below it, each before its children."""
        pending = [self]
        while pending:
            yield (tree := pending.pop())
            pending += [child for child in reversed(tree.children) if isinstance(child, Tree)]

    def __eq__(self, other: object) -> bool:
        """Whether both have the same rules, entries and models over the same words."""
        if not isinstance(other, Tree):
            return NotImplemented
        return self._grammar is other._grammar and self._derivation == other._derivation

    def __hash__(self) -> int:
        return hash(self._derivation)

    @cached_property
    def _derivation(self) -> tuple[object, ...]:
        return tuple(
            (
                tree.name,
                tree.span,
                *tree._node.model,
                *(c if isinstance(c, str) else None for c in tree.children),
            )
            for tree in self.subtrees()
        )

    def __str__(self) -> str:
        return bracketed(self._grammar, self._node)

    def __repr__(self) -> str:
        return f"<Tree {self}>"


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
        return tuple(notes(self._parser, self._packed, self._limits))

    def residue(self, *, limits: Limits | None = None) -> Residue:
        if self.count < 2:
            return Residue(self.count, ())
        deadline = Deadline((limits or self._limits).seconds)
        edges = placed(self._packed.goal, deadline)
        choices = open_choices(self._packed.lattice, edges, deadline)
        identical = identical_readings(self._packed, edges, deadline)
        return Residue(self.count, tuple(choices), tuple(identical))

    def quasi_trees(self) -> QuasiTrees:
        """The words' quasi-trees with what the chart has learned: only what some reading has."""
        from cdlogic.analysis.quasitrees.usage import usage_of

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
