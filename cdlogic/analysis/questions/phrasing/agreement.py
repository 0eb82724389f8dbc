"""Finds in the lexicon the form of a word that agrees with another."""

from collections.abc import Iterator, Sequence

from cdlogic.analysis.definitions import Listed
from cdlogic.analysis.questions.phrasing.language import Patterns
from cdlogic.analysis.questions.phrasing.phrases import HeadWord
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.outline.sketch import Sketch, Sketcher
from cdlogic.structures.template import Template
from cdlogic.structures.workspace import MISSING

# The forms of a word start alike, so a large lexicon need not be expanded to find them.
_SHARED_LETTERS = 2


class Forms:
    """Looks up the other forms of a word, by the lemma and agreement paths that patterns name."""

    def __init__(self, grammar: CompiledGrammar, patterns: Patterns) -> None:
        self._grammar = grammar
        self._lemma, self._paths = patterns.lemma, patterns.agreement
        names = (self._lemma, *self._paths) if self._lemma else ()
        self._sketcher = Sketcher(grammar.hierarchy, [grammar.path(n.split(".")) for n in names])
        self._sketches: dict[Template, list[Sketch]] = {}

    def agreeing(self, word: HeadWord, wanted: Sequence[int]) -> str | None:
        """The form of a word that agrees with the `wanted` types, one for each agreement path.

        It is the word's own if that will do, and None if no known form agrees.
        """
        if self._agree([word.types[path] for path in self._paths], wanted):
            return word.form
        lemma = word.types[self._lemma]
        for form, template in self._candidates(word):
            if template not in self._sketches:
                self._sketches[template] = self._sketcher.words(template)
            for _, own_lemma, *types in self._sketches[template]:
                if own_lemma == lemma and self._agree(types, wanted):
                    return form
        return None

    def _candidates(self, word: HeadWord) -> Iterator[tuple[str, Template]]:
        """First its own entry, whose other choices may agree: "rouges" is of either gender."""
        if word.template:
            yield word.form, word.template
        lexicon, lemma = self._grammar.lexicon, word.types[self._lemma]
        if lexicon and lemma != MISSING and self._grammar.hierarchy.is_literal(lemma):
            start = word.form.lower()[:_SHARED_LETTERS]
            for stem in sorted(stem for stem in lexicon.entries if stem.startswith(start)):
                for entry in lexicon.entries[stem]:
                    yield " ".join(entry.stem), self._grammar.cached(Listed).template(entry)

    def _agree(self, types: Sequence[int], wanted: Sequence[int]) -> bool:
        meet = self._grammar.hierarchy.meet
        return all(MISSING in pair or meet(*pair) >= 0 for pair in zip(types, wanted, strict=True))
