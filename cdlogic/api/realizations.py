"""`Realizations`: all that a grammar generates from one MRS."""

from collections.abc import Iterator

from cdlogic.api.guard import within_python_limits
from cdlogic.generation.generator import Generated
from cdlogic.generation.surface import SentenceWriter
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Limits
from cdlogic.turns import takes_turns


@takes_turns(but=("count", "__bool__", "__repr__"))
class Realizations:
    """The derivations that have the meaning of one MRS, packed. Get them from `Grammar.generate`.

    Going through it gives each distinct sentence once, lazily. It is true if it has one.

    >>> english = cdlogic.load("en")
    >>> list(english.generate(english.parse("the dog sleeps")[0]))
    ['The dog sleeps']
    """

    def __init__(self, grammar: CompiledGrammar, generated: Generated, limits: Limits) -> None:
        self._grammar = grammar
        self._lock = grammar.lock
        self._generated = generated
        self._limits = limits

    @property
    def count(self) -> int:
        """The exact number of realizations: derivations, with a model for each of their choices."""
        return self._generated.goal.scale()

    def __iter__(self) -> Iterator[str]:
        sentences = self._grammar.cached(SentenceWriter).sentences(
            self._generated.goal, self._limits
        )
        return iter(lambda: self._next(sentences), None)

    def _next(self, sentences: Iterator[str]) -> str | None:
        """A method, so that the search runs under the lock."""
        with within_python_limits():
            return next(sentences, None)

    def __bool__(self) -> bool:
        return self.count > 0

    def __repr__(self) -> str:
        return f"<Realizations: {self.count:,}>"
