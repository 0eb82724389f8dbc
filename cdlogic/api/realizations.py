"""`Realizations`: all that a grammar generates from one MRS."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from delphin.mrs import MRS

import cdlogic
from cdlogic.api.forest import Forest
from cdlogic.api.guard import within_python_limits
from cdlogic.drawable import Drawable
from cdlogic.forest.forest import PackedForest
from cdlogic.formats.mrs import simple
from cdlogic.generation.generator import Generated, Generator
from cdlogic.generation.meaning import MisfitError
from cdlogic.generation.surface import SentenceWriter
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser
from cdlogic.turns import takes_turns

if TYPE_CHECKING:
    from cdlogic import Causes, Residue, Tree
    from cdlogic.forest.ranking.ranking import Ranking

_Found = TypeVar("_Found")


@takes_turns()
class _GeneratedForest(Forest):
    """What the trees of realizations belong to. Only its trees and its ranking mean anything."""

    _remarks = None

    def _tree(self, part: PackedForest, index: int) -> Tree:
        from cdlogic.generation.trees import realization

        with within_python_limits():
            return cdlogic.Tree(self, realization(part, index))


@takes_turns(but=("count", "__bool__", "__repr__", "_scored"))
class Realizations(Drawable):
    """The derivations that have the meaning of one MRS, packed. Get them from `Grammar.generate`.

    Going through it gives each distinct sentence once, lazily. That order is no ranking: see
    `ranked`. It is true if it has a sentence.

    >>> english = cdlogic.load("en")
    >>> list(english.generate(english.parse("the dog sleeps")[0]))
    ['The dog sleeps']
    """

    def __init__(self, parser: Parser, mrs: MRS, generated: Generated, limits: Limits) -> None:
        self._parser = parser
        self._grammar = parser.grammar
        self._lock = parser.grammar.lock
        self._mrs = mrs
        self._generated = generated
        self._limits = limits

    @property
    def count(self) -> int:
        """The exact number of realizations: derivations, with a model for each of their choices."""
        return self._generated.goal.scale()

    def __iter__(self) -> Iterator[str]:
        return self._sentences(None)

    def _sentences(self, within: str | None) -> Iterator[str]:
        writer = self._grammar.cached(SentenceWriter)
        sentences = writer.sentences(self._generated.goal, self._limits, within)
        return iter(lambda: self._next(sentences), None)

    def _next(self, found: Iterator[_Found]) -> _Found | None:
        """A method, so that the search runs under the lock."""
        with within_python_limits():
            return next(found, None)

    @cached_property
    def _forest(self) -> Forest:
        from cdlogic.generation.trees import as_forest

        packed = as_forest(self._grammar, self._generated.goal)
        return _GeneratedForest(self._parser, packed, self._limits)

    def ranked(self) -> Iterator[tuple[str, float | None, float | None]]:
        """Go through the distinct sentences from the best down, by the grammar's model.

        The order is exact, and a sentence is found only when it is asked for.

        Returns:
            Each sentence, lazily, with the score and the probability of its best realization. With
            no model both are None, and the order is that of iteration.

        Raises:
            InputError: If the model's file has a mistake.
            LimitError: If ranking goes past a limit.

        >>> english = cdlogic.load("en")
        >>> next(english.generate(english.parse("the dog sleeps")[0]).ranked())
        ('The dog sleeps', None, None)
        """
        if self._forest._ranking is None:
            return ((sentence, None, None) for sentence in self)
        scored = self._scored(self._forest._ranking)
        return iter(lambda: self._next(scored), None)

    def _scored(self, ranking: Ranking) -> Iterator[tuple[str, float, float]]:
        from cdlogic.generation.ranked import BestSequences

        writer, seen = self._grammar.cached(SentenceWriter), set()
        for score, words in BestSequences(ranking, writer.word):
            if (sentence := writer.sentence(words, self._limits)) not in seen:
                seen.add(sentence)
                yield sentence, score, min(1.0, math.exp(score - ranking.total))

    def trees(self, most: int | None = None) -> Iterator[Tree]:
        """Go through the realizations as trees, the best first, as `Forest.trees` does.

        Args:
            most: How many to give at most. By default, all.

        Returns:
            The trees, lazily. Each has its derivation, its own MRS, and with a model its score.

        Raises:
            LimitError: When the time is up, or as soon as it plainly will not be enough.

        >>> english = cdlogic.load("en")
        >>> print(*english.generate(english.parse("the dog sleeps")[0]).trees())
        (S (NP (Det the) (N dog)) (V sleeps))
        """
        return self._forest.trees(most)

    def residue(self) -> Residue:
        """Find what the MRS leaves open, and count the realizations of each alternative.

        Returns:
            The residue. Its `readings` are realizations, and its choices have no span. It has no
            probabilities, groups or conflicts.

        Raises:
            LimitError: If the time runs out.
        """
        return self._residue(self._limits)

    def _residue(self, limits: Limits) -> Residue:
        from cdlogic.generation.residue import OpenWording

        found = OpenWording(self._grammar.hierarchy, self._generated, Deadline(limits.seconds))
        residue = cdlogic.Residue(found)
        residue._unit = "realization"
        return residue

    def why(self) -> Causes:
        """Why nothing is generated. It searches for some seconds at most.

        Returns:
            The causes, of which there are none if there is a sentence.

        >>> english = cdlogic.load("en")
        >>> mrs = english.parse("the dog sleeps")[0].simplemrs().replace("_dog_", "_dgo_")
        >>> [cause.kind for cause in english.generate(mrs).why()]
        ['unknown predicate']
        """
        causes = cdlogic.Causes()
        if not self:
            from cdlogic.generation.why.inquiry import Inquirer

            with within_python_limits():
                inquirer = self._grammar.cached(Inquirer)
                found = inquirer.causes(self._mrs, self._generated.meaning, self._limits)
            causes = cdlogic.Causes(found)
        causes._unit = "realization"
        return causes

    def __bool__(self) -> bool:
        return self.count > 0

    def __repr__(self) -> str:
        return f"<Realizations: {self.count:,}>"


def realizations_of(parser: Parser, given: MRS | str, limits: Limits) -> Realizations:
    """What `Grammar.generate` gives. A fault of an MRS that is given as text is located in that."""
    mrs = simple.loads(given) if isinstance(given, str) else given
    with parser.grammar.lock, within_python_limits():
        try:
            generated = parser.grammar.cached(Generator).generate(mrs, limits)
        except MisfitError as misfit:
            error = cdlogic.InputError(misfit.message, None, misfit.hint)
            if isinstance(given, str):
                error = simple.located(error, given, misfit.owner, misfit.word)
            raise error from None
    return Realizations(parser, mrs, generated, limits)
