"""Says in words what the parser saw that keeps a sentence from having a reading."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import attrs

from cdlogic.errors import LimitError
from cdlogic.forest.forest import PackedForest
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.limits import Limits
from cdlogic.nearest import KnownWords
from cdlogic.parsing.lexical.lexicon import unknown_among, unmapped_among
from cdlogic.parsing.parser import Parser
from cdlogic.source import small_letters

_MOST_LOOKED_UP = 10
_MOST_SECONDS = 2.0
_PUNCTUATION = ".,;:!?…\"'“”‘’«»()[]"


def notes(parser: Parser, forest: PackedForest, limits: Limits) -> Iterator[str]:
    if forest.failure.all_unidiomatic:
        yield idiom_note(forest)
        return
    if forest.failure.sieved and not forest.count:
        # Propagation keeps only words that can lead to a root, so the chart missed the others.
        with suppress(LimitError):
            brief = attrs.evolve(limits, seconds=min(limits.seconds, _MOST_SECONDS))
            forest = parser.parse(forest.lattice, brief, propagate=False)
    unrooted, bare_entry = forest.failure.unrooted, forest.failure.bare_entry
    yield from unknown_word_notes(forest)
    yield from unmapped_word_notes(forest)
    if unrooted:
        grammar = forest.grammar
        labeller = Labeller(grammar)
        found = list(dict.fromkeys(filter(None, map(labeller.category, unrooted))))
        roots = " or ".join(grammar.roots)
        spans = f"{', '.join(found) or 'a phrase'} {'span' if found[1:] else 'spans'} the input"
        if grammar.lexicon:
            yield f"{spans}, but no root accepts it ({roots or 'none is defined'})"
        elif roots in found:
            yield f"{spans}, but not with the features of the start symbol"
        elif found:
            yield f"the start symbol is {roots}, while {spans}"
    if bare_entry:
        yield "a root accepts the entry, but as in ACE an entry with no rule above it is no reading"


def idiom_note(forest: PackedForest, trees: str = "every tree") -> str:
    """Says that some trees of a sentence fail the idiom check, and for which predicates."""
    predicates = " or ".join(forest.failure.unidiomatic)
    return f"the idiom check removes {trees}: no idiom rule accounts for {predicates}"


def lacks_words(forest: PackedForest) -> bool:
    """Whether no path through its lattice has only words that the grammar knows."""
    return not forest.lattice.spans(set(forest.lattice.tokens) - set(forest.failure.unknown))


def unmapped_word_notes(forest: PackedForest) -> Iterator[str]:
    """Says which words have a tag, from a dictionary or a file, that gives them no entry."""
    lacking = "no line of tag-entries maps that"
    if not forest.grammar.settings.tag_entries:
        lacking = "the grammar lacks the word, and has no tag-entries"
    for token, tags in unmapped_among(forest.lattice, forest.failure.unknown).items():
        place = f"'{token.form}' at position {token.start + 1}"
        yield f"{place} is in the dictionary as {' or '.join(tags)}, but {lacking}"


def unknown_word_notes(forest: PackedForest) -> Iterator[str]:
    """Says which words neither the grammar nor a dictionary has, with near spellings."""
    for index, token in enumerate(unknown_among(forest.lattice, forest.failure.unknown)):
        note = f"unknown word '{token.form}' at position {token.start + 1}"
        close = (
            forest.grammar.cached(_Spellings).near(token.form) if index < _MOST_LOOKED_UP else []
        )
        guesses = " or ".join(f"'{word}'" for word in close)
        yield f"{note}; did you mean {guesses}?" if close else note


class _Spellings:
    """The words of a grammar, ready to be suggested."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._words = grammar.lexicon.entries if grammar.lexicon else grammar.terminals
        self._lexicon = grammar.lexicon
        self._known = KnownWords(self._words)
        # A .cfg or .fcfg tells capitals from small letters.
        self._with_capitals = defaultdict(list)
        for word in () if grammar.lexicon else self._words:
            if word != (small := small_letters(word)):
                self._with_capitals[small].append(word)

    def near(self, form: str) -> list[str]:
        """The word in another case or without its punctuation; or else those spelt like it."""
        small = small_letters(form)
        bare = small.strip(_PUNCTUATION)
        for plain in (small, bare):
            if same := [word for word in self._written(plain) if word != form]:
                return list(map(self._as_defined, same))
        nearest = self._known.nearest(bare or small, leeway=2)
        return [self._as_defined(word) for word in nearest if word != small]

    def _as_defined(self, word: str) -> str:
        """A TDL lexicon files its words in small letters. They keep any capitals that all have."""
        entries = self._lexicon.entries[word] if self._lexicon else ()
        spelt = {form for each in entries for form in each.stem if small_letters(form) == word}
        return spelt.pop() if len(spelt) == 1 else word

    def _written(self, small: str) -> list[str]:
        alike = (small, *self._with_capitals.get(small, ()))
        return sorted(word for word in alike if word in self._words)
