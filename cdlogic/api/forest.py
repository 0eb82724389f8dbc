"""`Forest`: the packed readings of one input, and all that can be asked of them.

Counting is all that many runs want. So the other public classes are reached through `cdlogic`,
which imports each on first use, and an analysis is imported by the method that runs it.
"""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, overload

import cdlogic
from cdlogic.api.guard import brief, within_python_limits
from cdlogic.api.models import GrammarModel
from cdlogic.collector import collector_paused
from cdlogic.display.counts import readings_text
from cdlogic.drawable import Drawable
from cdlogic.errors import InputError, LimitError
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.stats import Stats
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.lexical.lexicon import unknown_among, unmapped_among
from cdlogic.parsing.parser import Parser
from cdlogic.turns import takes_turns
from cdlogic.words.lattice import Token

if TYPE_CHECKING:
    from delphin.derivation import Derivation

    from cdlogic import Causes, Dialogue, ForestModel, QuasiTrees, Residue, Tree, Widget
    from cdlogic.analysis.conditions import Requirement
    from cdlogic.analysis.narrowed import NarrowedForest
    from cdlogic.analysis.residue.chances import Weigher
    from cdlogic.analysis.residue.findings import ForestFindings
    from cdlogic.analysis.why.brackets import Brackets
    from cdlogic.api.fragments import Fragment
    from cdlogic.api.phrases import ChartPhrase, ChartPhrases, ChartView
    from cdlogic.api.structure import Structure
    from cdlogic.display.remarks import Remarks
    from cdlogic.forest.ranking.ranking import Ranking, Scorer


@takes_turns(but=("input", "count", "stats", "unknown_words", "__bool__", "__repr__"))
class Forest(Drawable):
    """All the readings of one input, packed. Get one from `Grammar.parse`.

    It is a lazy sequence of `Tree`s, with `count` in place of `len`. That order is no ranking: see
    `ranked`. It is true if it has a reading. It never changes: `require` and `forbid` give new
    ones.

    >>> forest = cdlogic.load("fr").parse("le pilote ferme la porte")
    >>> forest.count, [tree.label for tree in forest]
    (2, ['S', 'S'])
    """

    def __init__(self, parser: Parser, packed: PackedForest, limits: Limits) -> None:
        self._parser = parser
        self._packed = packed
        self._lock = packed.grammar.lock
        self._limits = limits
        self._is_narrowed = False

    @cached_property
    def _narrowing(self) -> NarrowedForest:
        from cdlogic.analysis.narrowed import NarrowedForest

        return NarrowedForest(self._parser, self._packed, self._limits)

    @staticmethod
    def _of(narrowing: NarrowedForest) -> Forest:
        forest = Forest(narrowing.parser, narrowing.packed, narrowing.limits)
        forest._narrowing, forest._is_narrowed = narrowing, narrowing.is_narrowed
        return forest

    @property
    def input(self) -> str:
        """The text that was parsed."""
        return self._packed.lattice.text

    @property
    def count(self) -> int:
        """The exact number of readings. It may be too large for `len`.

        >>> cdlogic.loads("N -> N N | 'fish'").parse("fish " * 40).count
        680425371729975800390
        """
        return self._packed.count

    @property
    def stats(self) -> Stats:
        """What the parser did: its route, its edges and steps, and the time of each pass."""
        return self._packed.stats

    @property
    def unknown_words(self) -> tuple[Token, ...]:
        """The tokens of the input that neither the grammar nor a dictionary has."""
        return tuple(unknown_among(self._packed.lattice, self._packed.failure.unknown))

    @property
    def unmapped_words(self) -> tuple[Token, ...]:
        """The tokens that a dictionary has, but to which the grammar gives no entry."""
        return tuple(unmapped_among(self._packed.lattice, self._packed.failure.unknown))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Messages on unknown words, and on what spans the input though it is no reading."""
        if (self.count or self._is_narrowed) and not self._packed.failure.unknown:
            return ()
        from cdlogic.analysis.why.notes import notes

        return tuple(notes(self._parser, self._packed, self._limits))

    def why(
        self,
        want: str | Brackets | None = None,
        *,
        root: str | None = None,
        derivation: str | Derivation | None = None,
    ) -> Causes:
        """Why there is no reading, or not the one that you mean: the likeliest clashes.

        On a forest that was narrowed to nothing, it looks for the tree that was required.

        Args:
            want: The phrases of the reading that you mean, in `Brackets`.
            root: The root that should accept it.
            derivation: Its whole derivation, in place of those two: UDF, or PyDelphin's object.

        Returns:
            The causes, of which there are none if the forest has such a reading. Past the time
            limit of the parse, they are the best that were found so far.

        Raises:
            InputError: If what is wanted does not fit the sentence or the grammar.

        >>> french = cdlogic.load("fr")
        >>> (cause,) = french.parse("le porte ferme").why()
        >>> sorted(origin.value for origin in cause.origins)
        ['fem', 'masc']
        >>> french.parse("le pilote ferme la porte").why("[le pilote] [ferme [la porte]]")
        ()
        """
        if derivation is not None:
            if want is not None or root is not None:
                raise InputError(
                    "a derivation goes with neither brackets nor a root", hint="It has its own."
                )
            from cdlogic.api.causes import why_not

            return why_not(self, derivation)
        if self.count and want is None and root is None:
            return cdlogic.Causes()
        from cdlogic.analysis.why.missing import diagnoses

        brackets = cdlogic.Brackets(want) if isinstance(want, str) else want
        with within_python_limits():
            found = diagnoses(self._narrowing, brackets, root)
        if not found:
            return cdlogic.Causes()
        rivals = tuple(cdlogic.Causes(each.causes, self.input, each.tree) for each in found[1:])
        return cdlogic.Causes(found[0].causes, self.input, found[0].tree, rivals)

    def fragments(self) -> tuple[Fragment, ...]:
        """The fewest phrases that cover the input, with a gap for each word that is in none.

        If there is a reading, that is the best one alone. If not, requirements do not count.

        Raises:
            LimitError: If the work goes past a limit of the parse.

        >>> cdlogic.load("en").parse("the dog zzz sleeps").fragments()
        (<Fragment (NP (Det the) (N dog))>, <Fragment (? zzz)>, <Fragment (V sleeps)>)
        """
        from cdlogic.api.fragments import fragments_of

        return fragments_of(self)

    @cached_property
    def _chart(self) -> ChartView:
        from cdlogic.api.phrases import ChartView

        return ChartView(self._narrowing)

    def phrases(self, words: str | tuple[int, int] | None = None) -> ChartPhrases:
        """The finished phrases and words of the chart, used or not, each with all its features.

        Args:
            words: Their words as they stand in the input, or their two vertices. By default, any.

        Raises:
            InputError: If the input has no such span, or has the words twice.
            LimitError: If the work goes past a limit of the parse. A shorter span takes less.

        >>> [each.label for each in cdlogic.load("en").parse("the dog sleep").phrases("the dog")]
        ['NP']
        """
        return self._chart.phrases(words)

    def phrase(self, id: str) -> ChartPhrase:
        """One phrase of the chart.

        Args:
            id: Its id, as in `2-5.3`.

        Raises:
            InputError: If the chart has no such phrase.
            LimitError: As for `phrases`.
        """
        return self._chart.phrase(id)

    def try_rule(self, rule: str, *daughters: ChartPhrase | str | None) -> Structure:
        """Unify phrases of the chart with the daughters of a rule, or one with a root.

        Args:
            rule: The name of a phrasal rule, a lexical rule or a root.
            *daughters: From left to right: a phrase, its id, or the name of a TDL entry. None
                leaves a daughter open, as are any that are not given.

        Returns:
            The mother. If they do not fit it is false, and its `why()` has the clashes.

        Raises:
            InputError: If a name or an id is unknown, or there are too many daughters.
            LimitError: As for `phrases`.
        """
        return self._chart.tried(rule, daughters)

    def residue(self, *, limits: Limits | None = None) -> Residue:
        """Find the choices that are still open, and count the readings of each alternative.

        Args:
            limits: Their `seconds` replace those of the parse.

        Returns:
            The residue, whose alternatives can be given to `require`, `forbid` and `best`.

        Raises:
            LimitError: If the time runs out.

        >>> (choice,) = cdlogic.loads("N[NUM=(sg | pl)] -> 'sheep'").parse("sheep").residue()
        >>> [(each.label, each.readings) for each in choice.alternatives]
        [('sg', 1), ('pl', 1)]
        """
        return cdlogic.Residue(self._findings(limits))

    @cached_property
    def quick_residue(self) -> Residue | None:
        """The residue, if there are several readings and it comes within 3 seconds. Else None."""
        try:
            return self.residue(limits=brief(self._limits)) if self.count > 1 else None
        except LimitError:
            return None

    @cached_property
    def _remarks(self) -> Remarks | None:
        from cdlogic.display.remarks import Remarks

        return Remarks(self.quick_residue.choices) if self.quick_residue else None

    def _findings(self, limits: Limits | None = None) -> ForestFindings:
        from cdlogic.analysis.residue.findings import ForestFindings

        seconds = (limits or self._limits).seconds
        edges, facts = self._narrowing.placed(Deadline(seconds))
        return ForestFindings(self._packed, edges, facts, seconds, self._weigher)

    @property
    def _weigher(self) -> Weigher | None:
        if not (self.count and self._scorer):
            return None
        from cdlogic.analysis.residue.chances import Weigher

        return Weigher(self._scorer, self._limits)

    def ask(
        self, *, patterns: str | os.PathLike[str] | None = None, details: bool = False
    ) -> Dialogue:
        """Start a dialogue of questions that lead to one reading; with semantics, to one meaning.

        Args:
            patterns: The patterns that phrase the questions, in place of the grammar's own.
            details: Ask about trees, in the grammar's own names, until one reading is left.

        Returns:
            The dialogue, at its first question.

        Raises:
            InputError: If the patterns cannot be read.

        >>> cdlogic.load("fr").parse("le pilote ferme la porte").ask().question.kind
        'category'
        """
        return cdlogic.Dialogue(self, patterns=patterns, details=details)

    def widget(self) -> Widget:
        """A notebook widget: click answers and alternatives, and see the readings narrow.

        Raises:
            InputError: If the `widget` extra is not installed.
        """
        from cdlogic.api.widget import Widget

        return Widget(self)

    def require(self, wish: Requirement | QuasiTrees) -> Forest:
        """Keep the readings that meet a requirement.

        Args:
            wish: An `Alternative` of the residue, a `Phrase`, a `Level`, the name of a rule or an
                entry, or the sentence's `QuasiTrees` with their constraints.

        Returns:
            A new forest, with its exact count.

        Raises:
            InputError: If `wish` names what the grammar or the input lacks.
            LimitError: If the work goes past a limit of the parse.

        >>> forest = cdlogic.load("fr").parse("le pilote ferme la porte")
        >>> forest.require(cdlogic.Phrase("la porte", "NP")).count
        1
        """
        with within_python_limits():
            if isinstance(wish, cdlogic.QuasiTrees):
                return self._of(wish._constrained(self._packed.grammar).narrow(self._narrowing))
            return self._of(self._narrowing.narrowed(wish, wanted=True))

    def forbid(self, wish: Requirement) -> Forest:
        """Keep the readings that `require` would leave out.

        Args:
            wish: An `Alternative`, a `Phrase`, a `Level`, or the name of a rule or an entry.

        Returns:
            A new forest, with its exact count.

        Raises:
            InputError: If `wish` names what the grammar or the input lacks.
            LimitError: If the work goes past a limit of the parse.

        >>> cdlogic.load("fr").parse("le pilote ferme la porte").forbid("porte-noun").count
        1
        """
        with within_python_limits():
            return self._of(self._narrowing.narrowed(wish, wanted=False))

    def cp_model(self) -> ForestModel:
        """The forest as a new CP-SAT model, to add constraints and an objective to."""
        return cdlogic.ForestModel(self._narrowing, levels=True)

    def best(self, weights: Mapping[Requirement, float]) -> Tree | None:
        r"""Find a reading with the highest sum of weights, with CP-SAT.

        Args:
            weights: A number for each of some requirements, which are as for `forbid`. That of a
                name counts for each use of the rule or entry, and any other once.

        Returns:
            The reading, or None if the forest has none.

        Raises:
            InputError: If a key names what the grammar lacks, or a weight is not finite.
            LimitError: If the time runs out.

        >>> grammar = cdlogic.loads("S -> N | V\nN -> 'fish'\nV -> 'fish'")
        >>> print(grammar.parse("fish").best({"S -> V": 1.5}))
        (S (V fish))
        """
        with within_python_limits():
            narrowing = self._narrowing.able_to_test(weights)
        model = cdlogic.ForestModel(narrowing, any(isinstance(w, cdlogic.Level) for w in weights))
        model.maximize(weights)
        return model.solve()

    def sample(self, count: int = 1, seed: int | None = None) -> list[Tree]:
        """Draw readings uniformly, with replacement.

        Args:
            count: How many to draw.
            seed: The same seed draws the same readings.

        Returns:
            The readings, or an empty list if the forest has none.
        """
        from random import Random

        generator = Random(seed)
        return [self[generator.randrange(self.count)] for _ in range(count if self else 0)]

    @property
    def _scorer(self) -> Scorer | None:
        return self._packed.grammar.cached(GrammarModel).scorer()

    @cached_property
    def _ranking(self) -> Ranking | None:
        if not (self.count and self._scorer):
            return None
        from cdlogic.forest.ranking.ranking import Ranking

        with within_python_limits(), collector_paused():
            deadline = Deadline(self._limits.seconds)
            return Ranking.of(self._scorer, self._packed.goal, self._limits, deadline)

    def ranked(self) -> Iterator[Tree]:
        r"""Go through the readings from the best down, by the grammar's model.

        The order is exact, and a reading is found only when it is asked for. With no model it is
        the forest's own order.

        Returns:
            The readings, lazily. Each has its `score` and its `probability`.

        Raises:
            InputError: If the model's file has a mistake.
            LimitError: If ranking goes past a limit of the parse.

        >>> rules = "S -> N [0.2] | V [0.8]\nN -> 'fish' [1.0]\nV -> 'fish' [1.0]"
        >>> best = next(cdlogic.loads(rules, "pcfg").parse("fish").ranked())
        >>> str(best), round(best.probability, 3)
        ('(S (V fish))', 0.8)
        """
        if self._ranking is None:
            return iter(self)
        parts = map(self._packed.with_goal, self._ranking.derivations())
        return (
            self._tree(part, number)
            for part in iter(lambda: self._next(parts), None)
            for number in range(part.count)
        )

    def _next(self, parts: Iterator[PackedForest]) -> PackedForest | None:
        """A method, so that the search runs under the lock."""
        return next(parts, None)

    def _tree(self, part: PackedForest, index: int) -> Tree:
        """A reading of some part of this forest, as one of its own."""
        from cdlogic.forest.reading import reading

        with within_python_limits():
            return cdlogic.Tree(self, reading(part, index))

    def trees(self, most: int | None = None) -> Iterator[Tree]:
        """Go through the readings as `ranked` does, but within the parse's time limit.

        What the caller does with each reading counts towards the time.

        Args:
            most: How many to give at most. By default, all.

        Returns:
            The first readings, lazily.

        Raises:
            LimitError: When the time is up, or as soon as it plainly will not be enough.

        >>> [str(tree) for tree in cdlogic.loads("N -> N N | 'fish'").parse("fish fish").trees(5)]
        ['(N (N fish) (N fish))']
        """
        from cdlogic.display.listing import listed

        return listed(self, most, self._limits.seconds, "--trees N", self.ranked())

    def quasi_trees(self) -> QuasiTrees:
        """The words' quasi-trees with what the chart has learned: only what some reading has."""
        with within_python_limits(), collector_paused():
            return cdlogic.QuasiTrees._after_parse(self._narrowing)

    def __bool__(self) -> bool:
        return self.count > 0

    @overload
    def __getitem__(self, index: int) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tree]: ...
    def __getitem__(self, index: int | slice) -> Tree | list[Tree]:
        """Build any reading directly, without those before it.

        Args:
            index: Its number, or a slice for a list of readings.

        Raises:
            IndexError: If the forest has no such reading.
        """
        if isinstance(index, slice):
            return [self[number] for number in range(self.count)[index]]
        index = operator.index(index)
        if not -self.count <= index < self.count:
            raise IndexError(f"the forest has {readings_text(self.count)}")
        return self._tree(self._packed, index % self.count)

    def __iter__(self) -> Iterator[Tree]:
        return (self[number] for number in range(self.count))

    def __repr__(self) -> str:
        return f"<Forest of {self.input!r}: {readings_text(self.count)}>"
