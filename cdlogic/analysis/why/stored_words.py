"""Finds the words of a stored derivation in a sentence, as today's grammar would have them.

Tools number vertices differently, and token mapping may offer several tokens over one stretch. So
the words are laid along the path of the lattice on which the fewest of them go wrong.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cdlogic.errors import nearest
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import CompiledGrammar, Entry, Rule
from cdlogic.grammar.mapping.tokens import TokenMaker
from cdlogic.limits import Deadline
from cdlogic.parsing.lexical.lexicon import Supplied
from cdlogic.source import small_letters
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template, daughter_feature
from cdlogic.words.lattice import Lattice, Token


class NamedUses:
    """A grammar's rules and entries by name. Get it with `grammar.cached(NamedUses)`.

    Choices may make several of one name: a rule for each arity, an entry for each spelling.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        lexicon = grammar.lexicon
        self.lexical = {rule.name for rule in lexicon.rules} if lexicon else set()
        self.generics = lexicon.mapping.generics if lexicon and lexicon.mapping else []
        self.rules: dict[str, list[Rule]] = {}
        self.entries: dict[str, list[Entry]] = defaultdict(list)
        of_words = (rule for each in grammar.terminals.values() for rule in each.rules)
        for rule in (*grammar.rules, *(lexicon.rules if lexicon else of_words)):
            self.rules.setdefault(rule.name, []).append(rule)
        for listed in (*lexicon.entries.values(), self.generics) if lexicon else ():
            for entry in listed:
                self.entries[entry.name].append(entry)
        self._like: dict[tuple[str, int], list[str]] = {}

    def like(self, name: str, daughters: int) -> list[str]:
        """The nearest name, if any, of a rule with as many daughters. Its parts may have moved."""
        if (name, daughters) not in self._like:
            fitting = {
                _in_order(other): other
                for other, rules in self.rules.items()
                if any(rule.arity - rule.spells == daughters for rule in rules)
            }
            self._like[name, daughters] = [fitting[n] for n in nearest(_in_order(name), fitting, 1)]
        return self._like[name, daughters]


class StoredWord(NamedTuple):
    """A leaf of a stored derivation: its entry, its text, and its affix rules from the stem out."""

    name: str
    form: str
    affixes: tuple[str, ...] = ()


class PlacedWord(NamedTuple):
    """A stored word on its tokens. It has no `entry` if that is gone, or in a .cfg or .fcfg.

    `spellings` has the stem, then what each affix makes of it, as far as the patterns allow.
    `template` has taken in the tokens. If they do not fit, they are in `unfit` instead.
    """

    start: int
    end: int
    tokens: tuple[Token, ...]
    entry: Entry | None = None
    template: Template | None = None
    unfit: Template | None = None
    spellings: tuple[tuple[str, ...], ...] = ()
    is_spelled: bool = True


class WordPlacer:
    """Places stored words in one lattice, which has been through token mapping."""

    def __init__(self, grammar: CompiledGrammar, lattice: Lattice) -> None:
        self._grammar = grammar
        self._lattice = lattice
        self._names = grammar.cached(NamedUses)
        self._maker = TokenMaker(grammar.hierarchy, grammar.settings, grammar.sources)
        self._options: dict[tuple[StoredWord, int], list[PlacedWord]] = {}
        supplied = lattice.markup.values() if isinstance(lattice.markup, Supplied) else ()
        self._supplied = {entry.name: [entry] for each in supplied for entry in each}

    def placed(self, words: Sequence[StoredWord], deadline: Deadline) -> list[PlacedWord] | None:
        """None if they are not the words of any path."""
        best: dict[int, tuple[int, list[PlacedWord]]] = {0: (0, [])}
        for word in words:
            deadline.check()
            before, best = best, {}
            for vertex, (faults, path) in before.items():
                if (word, vertex) not in self._options:
                    self._options[word, vertex] = list(self._starting(word, vertex))
                for option in self._options[word, vertex]:
                    total = faults + (option.unfit is not None) + 2 * (not option.is_spelled)
                    if option.end not in best or total < best[option.end][0]:
                        best[option.end] = total, [*path, option]
        return best[self._lattice.last][1] if self._lattice.last in best else None

    def spelled(self, rule: Rule, words: Sequence[str]) -> Template:
        """An affix rule with these strings for its mother's spelling, if it can take them."""
        space = self._maker.space
        space.clear()
        root = space.load(rule.template.graph)
        slot = space.arc(root, daughter_feature(1))
        if not space.unify(slot, entries.string_list(self._grammar, space, words)):
            return rule.template
        return rule.template._replace(graph=space.freeze(root))

    def _starting(self, word: StoredWord, vertex: int) -> Iterator[PlacedWord]:
        known = self._supplied.get(word.name) or self._names.entries.get(word.name, [])
        lengths = {len(word.form.split()), *(len(entry.stem) or 1 for entry in known)}
        paths: list[tuple[Token, ...]] = [()]
        for length in range(max(lengths) + 1):
            for tokens in paths if length in lengths else ():
                end = tokens[-1].end if tokens else vertex
                is_same = _letters(word.form) == _letters("".join(t.form for t in tokens))
                if is_same and not known:
                    yield PlacedWord(vertex, end, tokens)
                for entry in known if tokens else ():
                    stem = self._stem(entry, word.affixes, tokens)
                    if stem or is_same:
                        yield self._with_entry(entry, stem, word.affixes, tokens)
            paths = [
                (*path, token)
                for path in paths
                for token in self._lattice.starting_at(path[-1].end if path else vertex)
            ]

    def _stem(
        self, entry: Entry, affixes: Sequence[str], tokens: Sequence[Token]
    ) -> tuple[str, ...] | None:
        """The entry's spelling, if these affixes make the tokens of it."""
        assert self._grammar.lexicon
        speller = self._grammar.lexicon.speller
        stems = []
        for index, token in enumerate(tokens):
            own = [a for a in affixes if index == (0 if speller.is_prefix(a) else len(tokens) - 1)]
            strings = {small_letters(token.form)}
            if token.rules:
                strings = strings if list(map(small_letters, token.rules)) == own else set()
            elif own:
                graph = speller.analyse(token.form)
                for affix in reversed(own):
                    strings = {s for s, made in graph.items() if strings & made.get(affix, set())}
            stems.append(strings)
        if entry in self._names.generics:
            if len(stems) > 1 or not stems[0]:
                return None
            is_own = entry.stem and not self._grammar.settings.generics_overwrite_orth
            return entry.stem if is_own else (min(stems[0]),)
        if len(stems) != len(entry.stem):
            return None
        pairs = zip(entry.stem, stems, strict=True)
        return entry.stem if all(small_letters(word) in each for word, each in pairs) else None

    def _with_entry(
        self,
        entry: Entry,
        stem: tuple[str, ...] | None,
        affixes: Sequence[str],
        tokens: tuple[Token, ...],
    ) -> PlacedWord:
        grammar, space = self._grammar, self._maker.space
        assert grammar.lexicon
        if entry not in self._names.generics:
            template = entries.template_of(grammar, space, entry)
        else:
            template = grammar.lexicon.builder.template(entry.pieces())
            if stem and grammar.settings.generics_overwrite_orth:
                string, path = grammar.hierarchy.literal(stem[0]), grammar.settings.orth_path
                template = entries.respelled(space, grammar.hierarchy, template, path, string)
        unfit = self._holding(tokens)
        if unfit:
            root = space.load(template.graph)
            if space.unify(root, space.load(unfit.graph)):
                template, unfit = template._replace(graph=space.freeze(root)), None
        spellings = tuple(self._spellings(stem or entry.stem or (tokens[0].form,), affixes))
        span = tokens[0].start, tokens[-1].end
        return PlacedWord(*span, tokens, entry, template, unfit, spellings, stem is not None)

    def _holding(self, tokens: Sequence[Token]) -> Template | None:
        """A structure with nothing but these tokens, where an entry has them."""
        graphs = [token.graph for token in tokens if token.graph]
        if not graphs:
            return None
        grammar, space = self._grammar, self._maker.space
        space.clear()
        root, nodes = space.new(TOP), list(map(space.load, graphs))
        values = {
            grammar.settings.tokens_path: self._maker.list_of(nodes),
            grammar.settings.last_token_path: nodes[-1],
        }
        for path, value in values.items():
            if path:
                space.unify(space.grow_paths(root, [(MOTHER, *grammar.path(path))])[0], value)
        return Template(space.freeze(root))

    def _spellings(
        self, words: tuple[str, ...], affixes: Sequence[str]
    ) -> Iterator[tuple[str, ...]]:
        assert self._grammar.lexicon
        speller = self._grammar.lexicon.speller
        yield words
        for affix in affixes:
            at = 0 if speller.is_prefix(affix) else len(words) - 1
            if (form := speller.inflect(affix, words[at])) is None:
                return
            yield (words := (*words[:at], form, *words[at + 1 :]))


def _in_order(name: str) -> str:
    return "-".join(sorted(name.replace("_", "-").split("-")))


def _letters(text: str) -> str:
    return "".join(small_letters(text).split())
