"""The public face of a forest.

Counting is all that many runs want, so what else a forest can do is imported on first use.
"""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, overload

from cdlogic.api.guard import brief, within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.display.counts import readings_text
from cdlogic.drawable import Drawable
from cdlogic.errors import LimitError
from cdlogic.forest import forest as engine
from cdlogic.forest.stats import Stats
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser
from cdlogic.turns import takes_turns
from cdlogic.words.lattice import Token

if TYPE_CHECKING:
    from cdlogic.analysis.quasitrees.levelled import Levelled
    from cdlogic.analysis.residue.findings import ForestFindings
    from cdlogic.api.causes import Causes
    from cdlogic.api.conditions import Requirement
    from cdlogic.api.cpmodel import ForestModel
    from cdlogic.api.dialogue import Dialogue
    from cdlogic.api.quasitrees import QuasiTrees
    from cdlogic.api.residue import Residue
    from cdlogic.api.tree import Tree
    from cdlogic.api.widget import Widget
    from cdlogic.display.remarks import Remarks
    from cdlogic.forest.edges import Edge
    from cdlogic.forest.facts import Facts
    from cdlogic.forest.narrowing import Claim


@takes_turns(but=("input", "count", "stats", "unknown_words", "__bool__", "__repr__"))
class Forest(Drawable):
    """All the readings of one input, packed. They are built only when they are asked for."""

    def __init__(self, parser: Parser, packed: engine.PackedForest, limits: Limits) -> None:
        self._parser = parser
        self._packed = packed
        self._lock = packed.grammar.lock
        self._limits = limits
        self._placement: tuple[list[Edge], Facts] | None = None
        self._narrowed = False
        self._history: tuple[tuple[Sequence[Claim], bool], ...] = ()
        self._has_all_features = False

    @property
    def input(self) -> str:
        return self._packed.lattice.text

    @property
    def count(self) -> int:
        """The exact number of readings. It may be too large for `len`."""
        return self._packed.count

    @property
    def stats(self) -> Stats:
        """What the parser did: its route, its edges and steps, and the time of each pass."""
        return self._packed.stats

    @property
    def unknown_words(self) -> tuple[Token, ...]:
        return self._packed.failure.unknown

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Unknown words with near spellings, and what spans the input though no root takes it."""
        if (self.count or self._narrowed) and not self.unknown_words:
            return ()
        from cdlogic.analysis.why.notes import notes

        return tuple(notes(self._parser, self._packed, self._limits))

    def why(self) -> Causes:
        """Why there is no reading: the fewest clashes that block one, or what else does."""
        from cdlogic.analysis.why.causes import Cause
        from cdlogic.analysis.why.search import Diagnostician
        from cdlogic.api.causes import Causes

        if self.count:
            return Causes()
        if self._narrowed:
            cause = Cause("other", "no reading meets all that was required and forbidden")
            return Causes([cause], self.input)
        with within_python_limits():
            diagnostician = self._packed.grammar.cached(Diagnostician)
            return Causes(diagnostician.causes(self._packed, self._limits), self.input)

    def residue(self, *, limits: Limits | None = None) -> Residue:
        from cdlogic.api.residue import Residue

        return Residue(self._findings(limits))

    @cached_property
    def _glance(self) -> Residue | None:
        """The residue for pictures, if there is one and it comes quickly."""
        try:
            return self.residue(limits=brief(self._limits)) if self.count > 1 else None
        except LimitError:
            return None

    @cached_property
    def _remarks(self) -> Remarks | None:
        from cdlogic.display.remarks import Remarks

        return Remarks(self._glance.choices) if self._glance else None

    def _findings(self, limits: Limits | None = None) -> ForestFindings:
        from cdlogic.analysis.residue.findings import ForestFindings

        seconds = (limits or self._limits).seconds
        return ForestFindings(self._packed, *self._placed(Deadline(seconds)), seconds)

    def _placed(self, deadline: Deadline, levels: bool = False) -> tuple[list[Edge], Facts]:
        """With `levels`, each word's edge has its own."""
        from cdlogic.forest.facts import Facts
        from cdlogic.forest.placed import placed

        if self._placement is None:
            packed = self._packed
            self._placement = placed(packed.goal, deadline), Facts(packed.grammar, packed.lattice)
        edges, facts = self._placement
        if levels and not any(edge.levels for edge in edges):
            edges = self._levelled(deadline).edges
        return edges, facts

    def _levelled(self, deadline: Deadline) -> Levelled:
        from cdlogic.analysis.quasitrees.levelled import Levelled

        return Levelled(self._packed, self._placed(deadline)[0], deadline)

    def ask(self, *, patterns: str | os.PathLike[str] | None = None) -> Dialogue:
        """Questions that lead to one reading. `patterns` replaces the grammar's own, if any."""
        from cdlogic.api.dialogue import Dialogue

        return Dialogue(self, patterns=patterns)

    def widget(self) -> Widget:
        """For a notebook: click answers and alternatives, and see the readings narrow."""
        from cdlogic.api.widget import Widget

        return Widget(self)

    def require(self, wish: Requirement | QuasiTrees) -> Forest:
        """A new forest, of the readings that have this alternative, phrase, level, rule or entry.

        Given the sentence's quasi-trees, it has those that meet all their constraints.
        """
        from cdlogic.api.quasitrees import QuasiTrees

        if not isinstance(wish, QuasiTrees):
            return self._narrow(wish, wanted=True)
        from cdlogic.api import steered

        return steered.narrowed(self, wish)

    def forbid(self, wish: Requirement) -> Forest:
        """A new forest, of the readings that `require` leaves out."""
        return self._narrow(wish, wanted=False)

    def _narrow(self, wish: Requirement, wanted: bool) -> Forest:
        from cdlogic.api.conditions import condition

        claim = condition(self._packed, wish).claim
        return self._able_to_test([wish])._meeting([claim], wanted)

    def _meeting(self, claims: Sequence[Claim], wanted: bool) -> Forest:
        """The readings that meet some of the claims, or those that meet none."""
        from cdlogic.api.conditions import needs_levels
        from cdlogic.forest.narrowing import sorted_by

        deadline = Deadline(self._limits.seconds)
        edges, facts = self._placed(deadline, needs_levels(claims))
        forest = self._with(sorted_by(edges, facts, claims, deadline).forest(wanted))
        forest._history = (*self._history, (claims, wanted))
        return forest

    def _able_to_test(self, wishes: Iterable[Requirement]) -> Forest:
        from cdlogic.api.conditions import condition, paths_of

        return self._showing(paths_of(condition(self._packed, wish).claim for wish in wishes))

    def _showing(self, paths: Iterable[str]) -> Forest:
        """The same readings, parsed again if packing left out a feature on one of the paths."""
        from cdlogic.api.conditions import hides

        packed = self._packed
        if self._has_all_features or not hides(packed.grammar, paths):
            return self
        with within_python_limits():
            parser = Parser(packed.grammar, all_features=True)
            whole = parser.parse(packed.lattice, self._limits, propagate=False)
        forest = Forest(self._parser, whole, self._limits)
        forest._has_all_features = True
        for step in self._history:
            forest = forest._meeting(*step)
        return forest

    def _with(self, edges: list[Edge]) -> Forest:
        forest = Forest(self._parser, self._packed.with_goal(edges[-1]), self._limits)
        forest._placement = self._placement and (edges, self._placement[1])
        forest._narrowed = self.count > 0 or self._narrowed
        forest._has_all_features = self._has_all_features
        return forest

    def cp_model(self) -> ForestModel:
        """The forest as a new CP-SAT model, to add constraints and an objective to."""
        return self._model(levels=True)

    def _model(self, levels: bool) -> ForestModel:
        from cdlogic.api.cpmodel import ForestModel
        from cdlogic.forest.cpsat import CompiledForest

        deadline = Deadline(self._limits.seconds)
        compiled = CompiledForest(*self._placed(deadline, levels), deadline)
        return ForestModel(
            self._packed, compiled, lambda e: self._with(e)[0], self._limits, self._has_all_features
        )

    def best(self, weights: Mapping[Requirement, float]) -> Tree | None:
        """A reading with the highest sum of weights, or None if there is no reading."""
        from cdlogic.api.conditions import Level

        model = self._able_to_test(weights)._model(any(isinstance(w, Level) for w in weights))
        model.maximize(weights)
        return model.solve()

    def sample(self, count: int = 1, seed: int | None = None) -> list[Tree]:
        """Readings drawn uniformly, with replacement. There are none if the forest has none."""
        from random import Random

        generator = Random(seed)
        return [self[generator.randrange(self.count)] for _ in range(count if self else 0)]

    def quasi_trees(self) -> QuasiTrees:
        """The words' quasi-trees with what the chart has learned: only what some reading has."""
        from cdlogic.api import steered

        with within_python_limits(), collector_paused():
            return steered.after_parse(self)

    def __bool__(self) -> bool:
        return self.count > 0

    @overload
    def __getitem__(self, index: int) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tree]: ...
    def __getitem__(self, index: int | slice) -> Tree | list[Tree]:
        """Any reading directly, without those before it."""
        from cdlogic.api.tree import Tree
        from cdlogic.forest.reading import reading

        if isinstance(index, slice):
            return [self[number] for number in range(self.count)[index]]
        index = operator.index(index)
        if not -self.count <= index < self.count:
            raise IndexError(f"the forest has {readings_text(self.count)}")
        with within_python_limits():
            node = reading(self._packed, index % self.count)
        return Tree(self, node)

    def __iter__(self) -> Iterator[Tree]:
        return (self[number] for number in range(self.count))

    def __repr__(self) -> str:
        return f"<Forest of {self.input!r}: {readings_text(self.count)}>"
