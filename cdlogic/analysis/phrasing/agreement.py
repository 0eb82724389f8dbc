"""Finds in the lexicon the form of a word that agrees with another."""

from collections.abc import Sequence

from cdlogic.analysis.phrasing.language import Patterns
from cdlogic.analysis.phrasing.phrases import Word
from cdlogic.parsing.grammar import Entry, Grammar
from cdlogic.parsing.outline.sketch import Sketch, Sketcher
from cdlogic.structures.workspace import MISSING

# The forms of a word start alike, so a large lexicon need not be expanded to find them.
_SHARED_LETTERS = 2


class Forms:
    def __init__(self, grammar: Grammar, patterns: Patterns) -> None:
        self._grammar = grammar
        self._lemma, self._paths = patterns.lemma, patterns.agreement
        names = (self._lemma, *self._paths) if self._lemma else ()
        self._sketcher = Sketcher(grammar.hierarchy, [grammar.path(n.split(".")) for n in names])
        self._sketches: dict[Entry, list[Sketch]] = {}

    def agreeing(self, word: Word, wanted: Sequence[int]) -> str | None:
        """None if it agrees as it is, or if the lexicon has no other form that does."""
        lexicon = self._grammar.lexicon
        if not lexicon or self._agree([word.types[path] for path in self._paths], wanted):
            return None
        lemma = word.types[self._lemma]
        if lemma == MISSING or not self._grammar.hierarchy.is_literal(lemma):
            return None
        start = word.form.lower()[:_SHARED_LETTERS]
        for stem in sorted(stem for stem in lexicon.entries if stem.startswith(start)):
            for entry in lexicon.entries[stem]:
                if entry not in self._sketches:
                    template = lexicon.builder.template(entry.pieces())
                    self._sketches[entry] = self._sketcher.words(template)
                for _, own_lemma, *types in self._sketches[entry]:
                    if own_lemma == lemma and self._agree(types, wanted):
                        return " ".join(entry.stem)
        return None

    def _agree(self, types: Sequence[int], wanted: Sequence[int]) -> bool:
        meet = self._grammar.hierarchy.meet
        return all(MISSING in pair or meet(*pair) >= 0 for pair in zip(types, wanted, strict=True))
