"""From tokens to lexical edges: lookup, multi-word entries, and lexical rules.

Affix rules are applied forward, from each stem through the word's graph of strings. An edge
remembers all the strings it may have reached, so one sequence of rules is one derivation.
A token that names its own rules is a word whose graph is that one chain.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from cdlogic.errors import InputError, did_you_mean
from cdlogic.forest.edges import Edge, leaf, unary_chain_error
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import CompiledGrammar, Entry, EntryUse, Rule, Spelling
from cdlogic.limits import exceeded
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.packed import EdgesByState, Start, extend, taking
from cdlogic.parsing.lexical.sieve import Sieve
from cdlogic.source import small_letters
from cdlogic.structures.template import Template
from cdlogic.words.lattice import Lattice, Token

if TYPE_CHECKING:
    from cdlogic.parsing.lexical.likeness import Hold

StringGraph = dict[str, dict[str, set[str]]]
_WORD, _UNSPELLED = Edge(-1, -1, True, None, []), Edge(-1, -1, False, None, [])
_in_small_letters = lru_cache(1 << 14)(small_letters)
_MOST_AFFIXED = 200
_RULE_MARK = "\0"  # before each of a token's own rules; no stem has one


class Supplied(dict[Token, list[Entry]]):
    """The entries that a dictionary's tags gave each token, kept as a lattice's `markup`.

    `unmapped` has the tags of each token that has some, but got no entry from any. In a
    lattice that is held to its tags, `held` has what they leave of the lexicon's words.
    """

    def __init__(self) -> None:
        self.unmapped: dict[Token, list[str]] = {}
        self.held: dict[Token, Hold] = {}


def unmapped_among(lattice: Lattice, lacking: Iterable[Token]) -> dict[Token, list[str]]:
    """Of some tokens that have no entry, those that a dictionary has, with their tags."""
    tags = lattice.markup.unmapped if isinstance(lattice.markup, Supplied) else {}
    return {token: tags[token] for token in lacking if token in tags}


def unknown_among(lattice: Lattice, lacking: Sequence[Token]) -> list[Token]:
    """Of some tokens that have no entry, those that no dictionary has, even within a compound."""
    known = unmapped_among(lattice, lacking)
    return [t for t in lacking if not any(k.start <= t.start and t.end <= k.end for k in known)]


def word_of(token: Token) -> str:
    """The key to a token's analyses: its form and any rules that it names, in lower case."""
    return small_letters(_RULE_MARK.join((token.form, *token.rules)))


def stems_of(graph: StringGraph) -> list[str]:
    """The strings of a word's graph that may be looked up as stems."""
    return [string for string in graph if _RULE_MARK not in string]


def in_gaps(lattice: Lattice, lookups: list[Lookup]) -> list[Token]:
    """The tokens that lie over a stretch which no lookup covers. Only those count as unknown."""
    covered = {vertex for lookup in lookups for vertex in range(lookup.start, lookup.end)}
    return [t for t in lattice.tokens if not covered.issuperset(range(t.start, t.end))]


class _Progress(NamedTuple):
    """How far inflection has come. In a multi-word entry, prefixes follow all the suffixes."""

    written: tuple[str, ...]  # what the rules so far make of the stem
    last: frozenset[str]  # the strings that the last word may have reached
    first: frozenset[str] | None  # the same for the first word, if it is another
    prefixed: bool = False
    affixes: int = 0
    idle: frozenset[str] = frozenset()  # applied rules that may not apply again without effect


_Affixed = dict[_Progress, list[tuple[Rule, _Progress]]]


def _none_affixed(first_word: str, last_word: str) -> _Affixed:
    """Where the affixations of a word are gathered, for all its entries and tokens."""
    return {}


class LexicalParser:
    """Finds the words of a TDL grammar for tokens: entries, with lexical rules applied.

    It expands an entry on first use, and caches the words of each form for later sentences.
    """

    def __init__(self, grammar: CompiledGrammar, states: Combiner) -> None:
        assert grammar.lexicon
        self._grammar = grammar
        self._lexicon = grammar.lexicon
        self._states = states
        self._affix_rules: dict[str, list[Rule]] = {}
        for rule in self._lexicon.rules:
            if rule.spells:
                self._affix_rules.setdefault(rule.name, []).append(rule)
        self._plain_rules = [rule for rule in self._lexicon.rules if not rule.spells]
        self._plain_starts: dict[Rule, int] | None = None
        self._analyses: dict[str, StringGraph] = {}
        self._by_form: dict[str, tuple[list[Word] | None, list[Entry]]] = {}
        self._second_words: dict[str, frozenset[str]] = {}  # of the entries that a word begins
        self._entries: dict[Entry, Start] = {}
        self._by_hold: dict[tuple[Hold, str], list[Word]] = {}
        self._affixations_of = lru_cache(_MOST_AFFIXED)(_none_affixed)
        self._spellings: dict[tuple[str, ...], Start] = {}
        self._inflected: dict[tuple[Entry, str, str], list[Word]] = {}

    def look_up(self, lattice: Lattice) -> tuple[list[Lookup], list[Token]]:
        """The analyses of the tokens, and the tokens that no entry's spelling accounts for."""
        lookups = []
        known: set[Token] = set()
        supplied = lattice.markup if isinstance(lattice.markup, Supplied) else None
        for token in lattice.tokens:
            form = word_of(token) if token.rules else small_letters(token.form)
            longer: list[Entry] = []
            if supplied and token in supplied:
                words = self._words_of(supplied[token], form)
            else:
                words, longer = self._by_form.get(form) or self._analyse_alone(form)
            if supplied is not None and token in supplied.held:
                given = words if token in supplied else None
                words = [*self._held_words(supplied.held[token], form), *(given or ())] or None
            if words is not None:
                known.add(token)
                lookups.append(Lookup(token.start, token.end, (token,), words))
            for entry in self._continued(lattice, longer, token):
                for tokens in self._alignments(lattice, entry, token):
                    known.update(tokens)
                    inflected = self._remembered(entry, form, word_of(tokens[-1]))
                    lookups.append(Lookup(token.start, tokens[-1].end, tokens, inflected))
        unknown = [token for token in lattice.tokens if token not in known]
        if supplied is not None:  # a dictionary offers compounds and analyses that no one needs
            unknown = [] if lattice.spans(known) else in_gaps(lattice, lookups) or unknown
        return lookups, unknown

    @cached_property
    def _sieve(self) -> Sieve:
        return Sieve(self._grammar.outline, self._states)

    def _held_words(self, hold: "Hold", form: str) -> list[Word]:
        if (hold, form) not in self._by_hold:
            words = self._by_hold[hold, form] = []
            for word in (self._by_form.get(form) or self._analyse_alone(form))[0] or ():
                if (dead := hold.dead(word.edge.value)) is not None:
                    words += self._sieve.narrowed(word, dead) if dead else [word]
        return self._by_hold[hold, form]

    def _words_of(self, given: list[Entry], form: str) -> list[Word] | None:
        return [word for entry in given for word in self._remembered(entry, form, form)] or None

    def _remembered(self, *key: *tuple[Entry, str, str]) -> list[Word]:
        if key not in self._inflected:
            self._inflected[key] = self._inflect(*key)
        return self._inflected[key]

    def _analyse_alone(self, form: str) -> tuple[list[Word] | None, list[Entry]]:
        """A token's own analyses, if some entry matches, and the longer entries it may begin."""
        by_word = self._lexicon.entries
        found = [entry for stem in self._analyse(form) for entry in by_word.get(stem, ())]
        alone = [entry for entry in found if len(entry.stem) == 1]
        words = [word for entry in alone for word in self._inflect(entry, form, form)]
        self._by_form[form] = words if alone else None, [e for e in found if len(e.stem) > 1]
        return self._by_form[form]

    def _analyse(self, word: str) -> StringGraph:
        if word not in self._analyses:
            analyse = self._chain if _RULE_MARK in word else self._lexicon.speller.analyse
            self._analyses[word] = analyse(word)
        return self._analyses[word]

    def _chain(self, word: str) -> StringGraph:
        stem, *rules = word.split(_RULE_MARK)
        graph: StringGraph = {word: {}}
        string = stem
        for rule in rules:
            if rule not in self._affix_rules:
                raise InputError(
                    f"the token '{stem}' asks for {rule!r}, which is not an affix rule",
                    hint=did_you_mean(rule, self._affix_rules, "Name a %prefix or %suffix rule."),
                )
            graph[string] = {rule: {string + _RULE_MARK + rule}}
            string += _RULE_MARK + rule
        return graph

    def _continued(self, lattice: Lattice, longer: list[Entry], first: Token) -> list[Entry]:
        """Of the many entries that a word like `a` begins, those whose second word may follow."""
        if not longer:
            return longer
        following: set[str] = set()
        for token in lattice.starting_at(first.end):
            following.update(self._analyse(word_of(token)), [small_letters(token.form)])
        seconds = self._second_words.get(first_word := word_of(first))
        if seconds is None:
            seconds = frozenset([_in_small_letters(entry.stem[1]) for entry in longer])
            self._second_words[first_word] = seconds
        if seconds.isdisjoint(following):
            return []
        return [entry for entry in longer if _in_small_letters(entry.stem[1]) in following]

    def _alignments(self, lattice: Lattice, entry: Entry, first: Token) -> list[tuple[Token, ...]]:
        paths: list[tuple[Token, ...]] = [(first,)]
        for position, word in enumerate(entry.stem[1:], 2):
            word = small_letters(word)
            paths = [
                (*path, token)
                for path in paths
                for token in lattice.starting_at(path[-1].end)
                if token.lemma is None  # one that has its own entries comes beside a plain one
                and (
                    word == small_letters(token.form)
                    or (position == len(entry.stem) and word in self._analyse(word_of(token)))
                )
            ]
        return paths

    def _inflect(self, entry: Entry, first_word: str, last_word: str) -> list[Word]:
        if entry not in self._entries:
            template = entries.template_of(self._grammar, self._states.space, entry)
            self._entries[entry] = self._leaf(entry, template)
        return self._apply_rules(
            self._entries[entry], entry.stem, entry.stem, first_word, last_word
        )

    def _leaf(self, entry: Entry, template: Template) -> Start:
        return self._states.entry(EntryUse(entry, template))

    def _apply_rules(
        self,
        entry: Start,
        written: tuple[str, ...],
        stem: tuple[str, ...],
        first_word: str,
        last_word: str,
    ) -> list[Word]:
        """`stem` is its start in the words' graphs. A generic entry is `written` otherwise."""
        states = self._states
        state, leaves = entry
        if state < 0:
            return []
        strings = [frozenset([small_letters(word)]) for word in stem]
        start = _Progress(written, strings[-1], strings[0] if len(stem) > 1 else None)
        # The entry's edges are shared between words, so a loop must not add steps to them.
        bare = {case: Edge(-1, -1, True, None, [(None, e, None)]) for case, e in leaves.items()}
        for case, edge in bare.items():
            edge.show(states.value_of(case))
        analyses = {(state, start): bare}
        agenda = [(state, start, 0)]
        finished = []
        affixed = self._affixations_of(first_word, last_word)
        while agenda:
            state, progress, height = agenda.pop()
            cases = analyses[state, progress]
            if height > states.limits.nesting:
                raise unary_chain_error(next(iter(cases.values())))
            if len(analyses) > states.limits.edges:
                raise exceeded("edges", f"'{last_word}' has too many lexical analyses")
            states.deadline.check()
            if last_word in progress.last and first_word in (progress.first or [first_word]):
                family = cases if len(cases) > 1 else None
                finished += [Word(case, edge, family) for case, edge in cases.items()]
            options = [(rule, progress) for rule in self._plain_rules_for(state)]
            if progress not in affixed:
                affixed[progress] = list(self._affixations(progress, first_word, last_word))
            options += affixed[progress]
            for rule, after in options:
                active, rule_cases = states.start(rule)
                result = states.step(active, state) if active >= 0 else -1
                parts = rule_cases, cases
                if result >= 0 and rule.spells:
                    spelling, spelling_cases = self._spelling(after.written)
                    result = states.step(result, spelling)
                    unspelled: EdgesByState = {}
                    extend(states, unspelled, parts, _UNSPELLED, False)
                    parts = unspelled, spelling_cases
                if result < 0:
                    continue
                if (result, after) not in analyses:
                    analyses[result, after] = {}
                    agenda.append((result, after, height + 1))
                extend(states, analyses[result, after], parts, _WORD, False)
        return finished

    def _plain_rules_for(self, state: int) -> list[Rule]:
        """The lexical rules without an affix that apply to a state."""
        if not self._plain_rules:
            return []
        if self._plain_starts is None:
            starts = ((rule, self._states.start(rule)[0]) for rule in self._plain_rules)
            self._plain_starts = {rule: active for rule, active in starts if active >= 0}
        return taking(self._states, self._plain_starts, state)

    def _affixations(
        self, progress: _Progress, first_word: str, last_word: str
    ) -> Iterator[tuple[Rule, _Progress]]:
        speller = self._lexicon.speller
        prescribed = _RULE_MARK in last_word or _RULE_MARK in first_word
        if progress.affixes >= speller.longest_chain and not prescribed:
            return
        steps = []
        if not progress.prefixed:
            for name, reached, idle in self._follow(last_word, progress.last, progress.idle):
                if progress.first is None or not speller.is_prefix(name):
                    steps.append((name, progress._replace(last=reached, idle=idle)))
        if progress.first is not None and last_word in progress.last:
            for name, reached, idle in self._follow(first_word, progress.first, progress.idle):
                if speller.is_prefix(name):
                    steps.append((name, progress._replace(first=reached, idle=idle, prefixed=True)))
        for name, after in steps:
            at = 0 if speller.is_prefix(name) else len(after.written) - 1
            form = after.written[at] if prescribed else speller.inflect(name, after.written[at])
            if form is not None:
                written = (*after.written[:at], form, *after.written[at + 1 :])
                after = after._replace(written=written, affixes=after.affixes + 1)
                yield from ((rule, after) for rule in self._affix_rules.get(name, ()))

    def _follow(
        self, word: str, strings: frozenset[str], idle: frozenset[str]
    ) -> Iterator[tuple[str, frozenset[str], frozenset[str]]]:
        """Each rule that leads on from these strings, where it leads, and `idle` after it."""
        graph = self._analyse(word)
        targets: dict[str, set[str]] = {}
        for string in sorted(strings):
            for name, reached in graph.get(string, {}).items():
                # As in ACE, a rule is not repeated where it would change nothing.
                targets.setdefault(name, set()).update(
                    reached - {string} if name in idle else reached
                )
        for name, reached in targets.items():
            if reached:
                can_idle = any(string in rules.get(name, ()) for string, rules in graph.items())
                yield name, frozenset(reached), idle | {name} if can_idle else idle

    def _spelling(self, words: tuple[str, ...]) -> Start:
        if words not in self._spellings:
            space = self._states.space
            graph = space.freeze(entries.string_list(self._grammar, space, words), 0, True)
            state = self._states.intern(graph, 0, None, None)
            self._spellings[words] = state, {state: leaf(Spelling(graph))}
        return self._spellings[words]
