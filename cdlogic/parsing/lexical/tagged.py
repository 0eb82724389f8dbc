"""Turns a lattice of dictionary analyses into one of the grammar's own words.

A word gets its entries in the lexicon, whatever its tags: an analysis that a lattice lacks may just
be one that its dictionary lacks. It also gets an entry for each `tag-entries` line that its tag
meets, with a choice between what `tag-values` makes of its inflections, unless the lexicon has the
word with that category and lemma. Analyses that come to the same entry are one, so none multiplies
the readings.

In a lattice that is *held to its tags*, each case of a word of the lexicon is a label of its own,
on the tokens whose tags stand for it. So it has only the neighbours that they have.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import product
from typing import NamedTuple

from cdlogic.grammar.grammar import CompiledGrammar, Entry
from cdlogic.grammar.tag_entries import TagValues, definition
from cdlogic.limits import Limits
from cdlogic.parsing.lexical.lexicon import Supplied
from cdlogic.parsing.lexical.likeness import Hold, Likeness, WordLook
from cdlogic.parsing.lexical.tag_lines import TagLines
from cdlogic.parsing.tables import Tables
from cdlogic.source import small_letters
from cdlogic.structures.describe import ClashError
from cdlogic.words.determinize import determinized
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.tags import Tag
from cdlogic.words.tokenizer import Tokenizer

_MOST_REMEMBERED = 20_000
_ANY_WORD = Token(0, 0, "\0form", lemma="\0lemma")  # no type names these, or makes them one
_Lender = Callable[[Lattice, Limits], AbstractContextManager[Tables]]


class _Label(NamedTuple):
    """One analysis of a word, apart from its place. With no `type`, the lexicon analyses it.

    With a `look`, it is just that case of the lexicon's words.
    """

    word: Token
    type: str | None = None
    values: TagValues = ()
    look: WordLook | None = None


class TaggedWords:
    """Gives the analyses of a dictionary their entries in one grammar, and caches those."""

    def __init__(self, grammar: CompiledGrammar, tokenizer: Tokenizer, tables: _Lender) -> None:
        self._grammar = grammar
        self._tables = tables
        self._tokenizer = tokenizer
        self._settings = settings = grammar.settings
        self._lines = TagLines(settings)
        listed = grammar.lexicon.entries.values() if grammar.lexicon else ()
        self._phrases = {_joined(e.stem) for each in listed for e in each if len(e.stem) > 1}
        self._in_phrases = {word for phrase in self._phrases for word in phrase.split()}
        self._entries: dict[tuple[object, ...], Entry] = {}
        self._fitting: dict[tuple[object, ...], bool] = {}
        self._listed: dict[str, list[WordLook]] = {}
        self._looks: dict[tuple[object, ...], list[WordLook]] = {}

    @cached_property
    def _likeness(self) -> Likeness:
        return self._grammar.cached(Likeness)

    def adapted(self, lattice: Lattice, limits: Limits) -> Lattice:
        """The lattice with one path for each sequence of words that the grammar tells apart.

        Its `markup` has the entries that tags have supplied.
        """
        if len(self._entries) + len(self._listed) > _MOST_REMEMBERED:
            for cache in (self._entries, self._fitting, self._listed, self._looks):
                cache.clear()
        unmapped: dict[Token, dict[str, None]] = defaultdict(dict)
        held: set[Token] = set()
        kept: dict[Token, set[WordLook]] = defaultdict(set)
        arcs = self._arcs(lattice, limits, unmapped, held)
        supplied = Supplied()
        cases: dict[Token, dict[tuple[str | None, str], list[TagValues]]] = {}
        for start, end, label in determinized(arcs, lattice.last, limits.words):
            token = label.word._replace(start=start, end=end)
            if label.look:
                token = token._replace(lemma=token.form)
                cases.setdefault(token, defaultdict(list))
                supplied.setdefault(token, [])
                kept[token].add(label.look)
            elif label.type is None:
                cases.setdefault(token, {})
                if label.word in held:  # it is there for the multi-word entries alone
                    kept[token] = set()
                if label.word in unmapped:
                    supplied.unmapped[token] = list(unmapped[label.word])
            else:
                own = cases.setdefault(token._replace(lemma=token.form), defaultdict(list))
                own[token.lemma, label.type].append(label.values)
        # The residue knows an entry by its name and its place, so two there need different names.
        namesakes: Counter[tuple[int, int, str]] = Counter()
        for token, own in cases.items():
            for (lemma, type_), values in own.items():
                name = f"{lemma or token.form}_{type_}"
                namesakes[token.start, token.end, name] += 1
                if (rank := namesakes[token.start, token.end, name]) > 1:
                    name += f"_{rank}"
                entry = self._entry(name, token.form, lemma, type_, tuple(values))
                supplied.setdefault(token, []).append(entry)
        for token, looks in kept.items():
            listed = frozenset(self._listed[token.form])
            supplied.held[token] = Hold(self._likeness, frozenset(looks), listed)
        result = lattice.rewritten(cases, max((token.end for token in cases), default=0))
        result.origin, result.markup = None, supplied
        return result

    def _arcs(
        self,
        lattice: Lattice,
        limits: Limits,
        unmapped: dict[Token, dict[str, None]],
        held: set[Token],
    ) -> Iterator[tuple[int, int, _Label | None]]:
        """The labels of the tokens.

        The tags that give none are noted in `unmapped`, and the words that tags narrow in `held`.
        """
        own = self._tokenizer.tokenize(lattice.text, limits).tokens
        kept = [token.characters for token in own]
        added = list(self._cut_otherwise(lattice, own))
        yield from added
        shaped = list(self._by_shape(lattice, own))
        yield from shaped
        guessed = {(start, end, label.word.form) for start, end, label in shaped}
        signs = {t.characters: t.form for t in own if not any(map(str.isalnum, t.form))}
        given = {(label.word.form, label.word.characters) for _, _, label in added}
        spellings: dict[str, list[str]] = {}
        offered: dict[object, list[Token]] = defaultdict(list)
        for token in lattice.held_among or ():
            offered[token.form, token.characters].append(token)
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
            form = signs.get(token.characters, form)  # a hyphen between spaces may be a dash
            if (form, token.characters) in given:  # a part of a contraction, spelt as the whole
                continue
            word = token._replace(start=0, end=0, form=form, id=None, lemma=None, tag=None)
            analysed = word._replace(lemma=token.lemma)
            labels = list(self._analyses(analysed, token.tag)) if token.tag else []
            if token.tag and not labels:
                unmapped[word]["+".join(token.tag.codes[:1]) or str(token.tag)] = None
            is_held = lattice.held_among is not None and bool(self._settings.tag_entries)
            listed = self._listed_looks(form, forms, limits) if labels or is_held else []
            labels = [each for each in labels if not self._standing_for(each, listed)]
            has_entry = labels or (token.start, token.end, form) in guessed
            if is_held and listed:
                held.add(word)
                others = offered[token.form, token.characters]
                looks = self._left_by(token, others, form, lattice.vocabulary is None)
                labels += (_Label(word, look=look) for look in looks)
                labels += [_Label(word)] if not labels or self._is_in_phrase(form) else []
            elif listed or not has_entry or self._is_in_phrase(form):
                labels.append(_Label(word))
            yield from ((token.start, token.end, label) for label in labels)

    def _cut_otherwise(
        self, lattice: Lattice, own: Sequence[Token]
    ) -> Iterator[tuple[int, int, _Label]]:
        """The lexicon's words that the lattice has in pieces: l and ' for l', de and le for du."""
        whole = {token.characters for token in lattice.tokens}
        for token, places, is_shared in _placed(lattice, own):
            is_new = is_shared or token.characters not in whole
            if is_new and self._is_listed(token.form, [token.form]):
                label = _Label(Token(0, 0, token.form, token.characters))
                yield from ((start, end, label) for start, end in places)

    def _by_shape(
        self, lattice: Lattice, own: Sequence[Token]
    ) -> Iterator[tuple[int, int, _Label]]:
        """What the shape lines make of the words that the lexicon lacks.

        A word is one of the tokenizer's, or a token of the lattice that spans several of those.
        """
        analyses: dict[object, list[Token]] = defaultdict(list)
        for token in lattice.tokens:
            analyses[token.characters or token[:3]].append(token)
        words = {t.characters: (t, places) for t, places, _ in _placed(lattice, own) if places}
        spans = [token.characters for token in own if token.characters]
        inside = {offset for start, end in spans for offset in range(start + 1, end)}
        found = list(words.values()) + [
            (tokens[0], sorted({(token.start, token.end) for token in tokens}))
            for key, tokens in analyses.items()
            if key not in words and inside.isdisjoint(tokens[0].characters or ())
        ]
        first = min((at[0][0] for t, at in found if any(map(str.isalnum, t.form))), default=0)
        for token, places in found:
            given = analyses.get(token.characters or token[:3], ())
            line = self._lines.of_shape(token.form, given, places[0][0] == first)
            if line and not self._is_listed(token.form, [token.form]):
                word = Token(0, 0, token.form, token.characters, lemma=token.form)
                if self._fitting_word(line[0], word, line[1]):
                    yield from ((start, end, _Label(word, *line)) for start, end in places)

    def _is_listed(self, form: str, parts: list[str]) -> bool:
        lexicon = self._grammar.lexicon
        if lexicon is None:
            return form in self._grammar.terminals
        if _joined(parts) in self._phrases:
            return True
        stems = lexicon.speller.analyse(form)
        return any(len(e.stem) == 1 for stem in stems for e in lexicon.entries.get(stem, ()))

    def _is_in_phrase(self, form: str) -> bool:
        """Whether it may be a word of one of the lexicon's multi-word entries."""
        assert self._grammar.lexicon
        stems = self._grammar.lexicon.speller.analyse(form) if self._in_phrases else ()
        return not self._in_phrases.isdisjoint(stems)

    def _listed_looks(self, form: str, parts: list[str], limits: Limits) -> list[WordLook]:
        """The cases of the words that the lexicon has for a form, whole or in its `parts`."""
        if form not in self._listed:
            looks = []
            for words in {(form,), (*parts,)} if self._is_listed(form, parts) else ():
                alone = Lattice.linear(words)
                with self._tables(alone, limits) as tables:
                    found = tables.lexical.look_up(alone)[0]
                    whole = (w for f in found if f.end - f.start == alone.last for w in f.words)
                    looks += [
                        look for w in whole for _, look in self._likeness.of_word(w.edge.value)
                    ]
            self._listed[form] = list(dict.fromkeys(looks))
        return self._listed[form]

    def _standing_for(self, label: _Label, listed: list[WordLook]) -> list[WordLook]:
        """Those of the lexicon's cases that have the category and the lemma of an analysis."""
        lemma = label.word.lemma
        return [
            look
            for look in listed
            if (lemma is None or self._likeness.has_lemma(look, lemma))
            and any(self._likeness.same_category(look, own) for own in self._looks_of(label))
        ]

    def _left_by(
        self, token: Token, offered: list[Token], form: str, is_from_file: bool
    ) -> list[WordLook]:
        """The lexicon's cases that a token stands for, among all the analyses `offered` there.

        Those that no analysis stands for belong to the ones that the table does not map. If there
        is none, they stay, as a dictionary may just lack them. But a file has made its choice.
        """
        listed, own = self._listed[form], self._meant_by(token, form, is_from_file)
        meant = [self._meant_by(each, form, is_from_file) for each in offered]
        spare = [look for look in listed if not any(look in each for each in meant if each)]
        if own is None:
            return spare if token.tag and spare else listed
        return own if is_from_file or None in meant else own + spare

    def _meant_by(self, token: Token, form: str, is_vague: bool) -> list[WordLook] | None:
        """The lexicon's cases with an analysis's node, lemma and inflection. None if unmapped."""
        word, likeness = Token(0, 0, form, lemma=token.lemma), self._likeness
        labels = self._analyses(word, token.tag, is_vague) if token.tag else ()
        if not (looks := [look for label in labels for look in self._looks_of(label)]):
            return None
        return [
            each
            for each in self._listed[form]
            if (token.lemma is None or likeness.has_lemma(each, token.lemma))
            and any(likeness.may_share_tag(each, look) for look in looks)
        ]

    def _looks_of(self, label: _Label) -> list[WordLook]:
        assert label.type and self._grammar.lexicon
        word = self._fitting_word(label.type, label.word, label.values)
        key = label.type, word, label.values
        if key not in self._looks:
            sources = self._grammar.sources
            described = definition(self._settings, sources, label.type, word, [label.values])
            template = self._grammar.lexicon.builder.template([described])
            self._looks[key] = self._likeness.of_entry(template)
        return self._looks[key]

    def _analyses(self, word: Token, tag: Tag, is_vague: bool = False) -> Iterator[_Label]:
        """A label for each type and inflection that the table gives a tag, if the two fit."""
        lines = self._lines.of_vague_analysis if is_vague else self._lines.of_analysis
        for type_, values in lines(word, tag):
            if self._fitting_word(type_, word, values):
                yield _Label(word, type_, values)

    def _entry(
        self, name: str, form: str, lemma: str | None, type_: str, cases: tuple[TagValues, ...]
    ) -> Entry:
        key = name, form, lemma, type_, cases
        if key not in self._entries:
            word = Token(0, 0, form, lemma=lemma)
            described = definition(self._settings, self._grammar.sources, type_, word, cases)
            self._entries[key] = Entry(name, (form,), [described._replace(name=name)].copy)
        return self._entries[key]

    def _fitting_word(self, type_: str, word: Token, values: TagValues) -> Token | None:
        """The word as far as the type cares, or None if they and the values do not unify."""
        # Few types ask for a certain form or lemma, so few words are tried on their own.
        if self._fits(type_, _ANY_WORD, (values,)):
            return _ANY_WORD
        own = Token(0, 0, word.form, lemma=word.lemma)
        return own if self._fits(type_, own, (values,)) else None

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


def _placed(
    lattice: Lattice, own: Sequence[Token]
) -> Iterator[tuple[Token, list[tuple[int, int]], bool]]:
    """Each of the tokenizer's words, its pairs of vertices, and whether several words share it."""
    starts: dict[int, set[int]] = defaultdict(set)
    ends: dict[int, set[int]] = defaultdict(set)
    for token in lattice.tokens:
        if token.characters:
            starts[token.characters[0]].add(token.start)
            ends[token.characters[1]].add(token.end)
    for token in own:
        if span := token.characters:
            within = starts[span[0]] & ends[span[1]]  # between words that share these characters
            pairs = product(starts[span[0]] - within, ends[span[1]] - within)
            yield token, sorted(pair for pair in pairs if pair[0] < pair[1]), bool(within)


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
