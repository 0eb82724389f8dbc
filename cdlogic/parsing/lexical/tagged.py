"""Turns a lattice of dictionary analyses into one of the grammar's own words.

A word that the lexicon has gets its entries there, whatever its tags: an analysis that a lattice
lacks may just be one that its dictionary lacks. Any other word gets an entry for each `tag-entries`
line that its tag meets, with a choice between what `tag-values` makes of its inflections. Analyses
that come to the same entry are one, so none multiplies the readings.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from cdlogic.grammar.description import TagTest
from cdlogic.grammar.grammar import CompiledGrammar, Entry
from cdlogic.grammar.tag_entries import TagValues, definition
from cdlogic.limits import Limits
from cdlogic.parsing.lexical.lexicon import Supplied
from cdlogic.source import small_letters
from cdlogic.structures.describe import ClashError
from cdlogic.words.determinize import determinized
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.tags import Tag, TagCase
from cdlogic.words.tokenizer import Tokenizer

_MOST_REMEMBERED = 20_000
_ANY_WORD = Token(0, 0, "\0form", lemma="\0lemma")  # no type names these, or makes them one


class _Label(NamedTuple):
    """One analysis of a word, apart from its place. With no `type`, the lexicon analyses it."""

    word: Token
    type: str | None = None
    values: TagValues = ()


def _meets(case: TagCase, tests: Sequence[TagTest]) -> bool:
    return all(
        case.get(path, frozenset()).isdisjoint(values) == is_negated
        for path, is_negated, values in tests
    )


class TaggedWords:
    """Gives the analyses of a dictionary their entries in one grammar, and caches those."""

    def __init__(self, grammar: CompiledGrammar, tokenizer: Tokenizer) -> None:
        self._grammar = grammar
        self._tokenizer = tokenizer
        self._settings = settings = grammar.settings
        tests = [line[0] for line in settings.tag_entries] + [v[0] for v in settings.tag_values]
        self._paths = frozenset(test[0] for each in tests for test in each)
        self._values = dict.fromkeys((path, name) for _, path, name in settings.tag_values)
        listed = grammar.lexicon.entries.values() if grammar.lexicon else ()
        self._phrases = {_joined(e.stem) for each in listed for e in each if len(e.stem) > 1}
        self._in_phrases = {word for phrase in self._phrases for word in phrase.split()}
        self._entries: dict[tuple[object, ...], Entry | None] = {}
        self._fitting: dict[tuple[object, ...], bool] = {}

    def adapted(self, lattice: Lattice, limits: Limits) -> Lattice:
        """The lattice with one path for each sequence of words that the grammar tells apart.

        Its `markup` has the entries that tags have supplied.
        """
        if len(self._entries) > _MOST_REMEMBERED:
            self._entries.clear()
            self._fitting.clear()
        cases: dict[Token, dict[tuple[str | None, str], list[TagValues]]] = {}
        for start, end, label in determinized(
            self._arcs(lattice, limits), lattice.last, limits.words
        ):
            token = label.word._replace(start=start, end=end)
            if label.type is None:
                cases.setdefault(token, {})
            else:
                own = cases.setdefault(token._replace(lemma=token.form), defaultdict(list))
                own[token.lemma, label.type].append(label.values)
        supplied = Supplied()
        # The residue knows an entry by its name and its place, so two there need different names.
        namesakes: Counter[tuple[int, int, str]] = Counter()
        for token, own in cases.items():
            for (lemma, type_), values in own.items():
                name = f"{lemma or token.form}_{type_}"
                namesakes[token.start, token.end, name] += 1
                if (rank := namesakes[token.start, token.end, name]) > 1:
                    name += f"_{rank}"
                entry = self._entry(name, token.form, lemma, type_, tuple(values))
                supplied.setdefault(token, []).extend(filter(None, [entry]))
        result = lattice.rewritten(cases, max((token.end for token in cases), default=0))
        result.origin, result.markup = None, supplied
        return result

    def _arcs(self, lattice: Lattice, limits: Limits) -> Iterator[tuple[int, int, _Label | None]]:
        own = self._tokenizer.tokenize(lattice.text, limits).tokens
        kept = [token.characters for token in own]
        added = list(self._cut_otherwise(lattice, own))
        yield from added
        given = {(label.word.form, label.word.characters) for _, _, label in added}
        spellings: dict[str, list[str]] = {}
        for token in lattice.tokens:
            if token.form not in spellings:
                spellings[token.form] = [
                    t.form for t in self._tokenizer.tokenize(token.form, limits).tokens
                ]
            forms = spellings[token.form]
            if _is_dropped(token, forms, kept if lattice.text else None):
                yield token.start, token.end, None
                continue
            form = forms[0] if len(forms) == 1 else token.form
            if (form, token.characters) in given:  # a part of a contraction, spelt as the whole
                continue
            word = token._replace(start=0, end=0, form=form, id=None, lemma=None, tag=None)
            labels = []
            if token.tag and not self._is_listed(form, forms):
                analysed = word._replace(lemma=token.lemma)
                labels = [_Label(analysed, *each) for each in self._analyses(token.tag)]
            if not labels or small_letters(form) in self._in_phrases:
                labels.append(_Label(word))
            yield from ((token.start, token.end, label) for label in labels)

    def _cut_otherwise(
        self, lattice: Lattice, own: Sequence[Token]
    ) -> Iterator[tuple[int, int, _Label]]:
        """The lexicon's words that the lattice has in pieces: l and ' for l', de and le for du."""
        starts: dict[int, set[int]] = defaultdict(set)
        ends: dict[int, set[int]] = defaultdict(set)
        for token in lattice.tokens:
            if token.characters:
                starts[token.characters[0]].add(token.start)
                ends[token.characters[1]].add(token.end)
        whole = {token.characters for token in lattice.tokens}
        for token in own:
            if not (span := token.characters):
                continue
            within = starts[span[0]] & ends[span[1]]  # between words that share these characters
            if (within or span not in whole) and self._is_listed(token.form, [token.form]):
                label = _Label(Token(0, 0, token.form, span))
                pairs = product(starts[span[0]] - within, ends[span[1]] - within)
                yield from ((start, end, label) for start, end in pairs if start < end)

    def _is_listed(self, form: str, parts: list[str]) -> bool:
        lexicon = self._grammar.lexicon
        if lexicon is None:
            return form in self._grammar.terminals
        if _joined(parts) in self._phrases:
            return True
        stems = lexicon.speller.analyse(form)
        return any(len(e.stem) == 1 for stem in stems for e in lexicon.entries.get(stem, ()))

    def _analyses(self, tag: Tag) -> Iterator[tuple[str, TagValues]]:
        settings = self._settings
        for case in tag.cases(self._paths):
            given = {(p, name) for tests, p, name in settings.tag_values if _meets(case, tests)}
            # Each once and in one order, or the same values from other lines would count again.
            values = tuple(value for value in self._values if value in given)
            yield from ((t, values) for tests, t in settings.tag_entries if _meets(case, tests))

    def _entry(
        self, name: str, form: str, lemma: str | None, type_: str, cases: tuple[TagValues, ...]
    ) -> Entry | None:
        """None if the values do not fit the type."""
        key = name, form, lemma, type_, cases
        if key not in self._entries:
            word = Token(0, 0, form, lemma=lemma)
            self._entries[key] = None
            # Few types ask for a certain form or lemma, so few words are tried on their own.
            if self._fits(type_, _ANY_WORD, cases) or self._fits(type_, word, cases):
                described = definition(self._settings, self._grammar.sources, type_, word, cases)
                self._entries[key] = Entry(name, (form,), [described._replace(name=name)].copy)
        return self._entries[key]

    def _fits(self, type_: str, word: Token, cases: tuple[TagValues, ...]) -> bool:
        key = type_, word, cases
        if key not in self._fitting:
            assert self._grammar.lexicon
            described = definition(self._settings, self._grammar.sources, type_, word, cases)
            try:
                self._grammar.lexicon.builder.template([described])
                self._fitting[key] = True
            except ClashError:
                self._fitting[key] = False
        return self._fitting[key]


def _joined(words: Sequence[str]) -> str:
    return small_letters(" ".join(words))


def _is_dropped(token: Token, alone: list[str], kept: list[tuple[int, int] | None] | None) -> bool:
    """Whether it is punctuation that the tokenizer drops, in this text if there is one."""
    if any(map(str.isalnum, token.form)):
        return False
    if kept is None or token.characters is None:
        return not alone
    start, end = token.characters
    return not any(span and span[0] < end and start < span[1] for span in kept)
