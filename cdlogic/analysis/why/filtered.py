"""The entries that a grammar's lexical filters take out of a sentence."""

from cdlogic.forest.edges import Edge
from cdlogic.forest.word import Lookup
from cdlogic.forest.word_edges import entry_leaf
from cdlogic.grammar.grammar import Entry, EntryUse
from cdlogic.limits import Limits
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Lattice

Placed = tuple[int, int, Entry]


def entry_of(word: Edge) -> Entry:
    """The entry that a word's lexical rules start from."""
    use = entry_leaf(word).use
    assert isinstance(use, EntryUse)
    return use.entry


def filtered_entries(parser: Parser, lattice: Lattice, limits: Limits) -> frozenset[Placed]:
    """Those of which no analysis is left at that place."""
    lexicon = parser.grammar.lexicon
    if not (lexicon and lexicon.mapping and lexicon.mapping.filters):
        return frozenset()
    with parser.tables(lattice, limits) as tables:
        assert tables.mapping
        found, _ = tables.lexical.look_up(lattice)
        found = tables.dependencies.satisfied(found, tables.sieve.narrowed)
        kept = tables.mapping.filtered(found, lattice.last, tables.sieve.narrowed)
    return _entries(found) - _entries(kept)


def _entries(lookups: list[Lookup]) -> frozenset[Placed]:
    return frozenset(
        (each.start, each.end, entry_of(word.edge)) for each in lookups for word in each.words
    )
