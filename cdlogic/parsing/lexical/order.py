"""The order in which ACE makes words, which decides between two that filter each other."""

from itertools import accumulate

from cdlogic.forest.word import Lookup, Word
from cdlogic.forest.word_edges import word_leaves
from cdlogic.grammar.grammar import CompiledGrammar, Entry, EntryUse, Rule
from cdlogic.source import small_letters
from cdlogic.words.lattice import Token


class WordOrder:
    """Sorts words as ACE would have made them, so that lexical filters remove the same ones."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        assert grammar.lexicon
        self._grammar = grammar
        self._lexicon = lexicon = grammar.lexicon
        self._rule_ranks = {rule.name: rank for rank, rule in enumerate(lexicon.rules)}
        generics = lexicon.mapping.generics if lexicon.mapping else []
        self._generic_ranks = {entry: rank for rank, entry in enumerate(generics)}
        self._keys: dict[Word, tuple[int, tuple[int, ...]]] = {}
        self._entry_ranks: dict[str, dict[str, int]] = {}

    def sorted(self, lookups: list[Lookup]) -> list[tuple[Lookup, Word]]:
        """Entries token by token, then what one lexical rule makes of them, then two, and so on."""
        tokens: dict[Token, int] = {}
        found: list[tuple[Lookup, Word]] = []
        keys = []
        for lookup in lookups:
            token = tokens.setdefault(lookup.tokens[0], len(tokens))
            for word in lookup.words:
                height, rest = self._keys.get(word) or self._key(word)
                keys.append((height * len(lookups) + token, rest, len(found)))
                found.append((lookup, word))
        return [found[key[2]] for key in sorted(keys)]

    def _key(self, word: Word) -> tuple[int, tuple[int, ...]]:
        """Its number of lexical rules, and its place among a token's words with as many."""
        *outer, use = (leaf.use for leaf in word_leaves(word.edge))
        assert isinstance(use, EntryUse)
        rules = [rule for rule in outer if isinstance(rule, Rule)]
        affixes = [self._rule_ranks[rule.name] for rule in rules if rule.spells]
        rest = (
            use.entry in self._generic_ranks,
            len(affixes),
            *affixes,  # the order in which stems are found
            self._rank(use.entry),
            *[self._rule_ranks[rule.name] for rule in reversed(rules)],
        )
        self._keys[word] = len(rules), rest
        return self._keys[word]

    def _rank(self, entry: Entry) -> int:
        if entry in self._generic_ranks:
            return self._generic_ranks[entry]
        word = small_letters(entry.stem[0])
        if word not in self._entry_ranks:
            self._entry_ranks[word] = {name: rank for rank, name in enumerate(self._visited(word))}
        return self._entry_ranks[word].get(entry.name, 0)

    def _visited(self, word: str) -> list[str]:
        """ACE sorts all entries by word and name, bisects, and goes up, then down from its hit."""
        names = sorted(entry.name for entry in self._lexicon.entries.get(word, ()))
        if len(names) < 2:
            return names
        starts, size = self._grammar.cached(_places)
        first, low, high = starts[word], 0, size - 1
        while not 0 <= (hit := (middle := (low + high) // 2) - first) < len(names):
            low, high = (middle + 1, high) if hit < 0 else (low, middle - 1)
        return names[hit:] + names[:hit][::-1]


def _places(grammar: CompiledGrammar) -> tuple[dict[str, int], int]:
    """Where each word's entries start in ACE's order, and how many there are in all."""
    assert grammar.lexicon
    counts = grammar.lexicon.entry_counts()
    words = sorted(counts, key=lambda word: word + '"')  # ACE compares the quotes too
    *starts, size = accumulate((counts[word] for word in words), initial=0)
    return dict(zip(words, starts, strict=True)), size
