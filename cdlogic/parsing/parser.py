"""The parser of one grammar: what it keeps between sentences, and when it starts afresh."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from cdlogic.collector import collector_paused
from cdlogic.forest.forest import Forest
from cdlogic.grammar.grammar import Grammar
from cdlogic.limits import Limits, exceeded
from cdlogic.parsing.tables import Tables
from cdlogic.words.lattice import Lattice
from cdlogic.words.tokenizer import Tokenizer

if TYPE_CHECKING:
    from cdlogic.parsing.lexical.tagged import TaggedWords

_MOST_REMEMBERED_BYTES = 200 << 20


class Parser:
    """Parses with one grammar, and remembers its unifications from one sentence to the next."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._tables: Tables | None = None

    @cached_property
    def tokenizer(self) -> Tokenizer:
        lexicon = self.grammar.lexicon
        return Tokenizer(lexicon.tokenizer if lexicon else None)

    def adapted(self, lattice: Lattice, limits: Limits) -> Lattice:
        """A lattice from outside, with any analyses of a dictionary made the grammar's words."""
        if lattice.vocabulary is not None or any(
            token.tag or token.lemma for token in lattice.tokens
        ):
            return self._tagged.adapted(lattice, limits)
        return lattice

    @cached_property
    def _tagged(self) -> "TaggedWords":
        from cdlogic.parsing.lexical.tagged import TaggedWords

        return TaggedWords(self.grammar, self.tokenizer)

    def parse(self, lattice: Lattice, limits: Limits, propagate: bool = True) -> Forest:
        with self.tables(lattice, limits) as tables:
            return tables.parse(lattice, propagate)

    @contextmanager
    def tables(self, lattice: Lattice, limits: Limits) -> Iterator[Tables]:
        """The tables, with the clock started for one sentence."""
        if lattice.last > limits.words:
            raise exceeded("words", f"the input has {lattice.last:,} words, over {limits.words:,}")
        with collector_paused():
            # They come back only after a clean run: an interrupt may leave them half written.
            tables, self._tables = self._tables or Tables(self.grammar), None
            tables.begin(limits)
            yield tables
        if tables.memory() < min(_MOST_REMEMBERED_BYTES, limits.megabytes * 2**16):
            self._tables = tables
