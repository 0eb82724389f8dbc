"""A brute-force parser: every model of every rule over every split, with no packing."""

from itertools import product
from typing import NamedTuple

from oracle.graphs import Node, canonical, copy, items
from oracle.models import DELETED, MOTHER, TooBigError, attach, definite_part, models
from oracle.syntax import Atom, Definition, Items, at

_MOST_TRIES = 600


class Use(NamedTuple):
    """One model of a rule or an entry. Each of `wanted` is a word, or an arc of `graph`."""

    definition: Definition
    selection: tuple
    graph: Node
    wanted: tuple


class Phrase(NamedTuple):
    use: Use
    span: tuple
    children: tuple
    value: Node


class Reading(NamedTuple):
    name: str
    span: tuple
    selection: tuple
    structure: str
    children: tuple


class Parser:
    """No rule may loop. A production's entries are among its `rules`."""

    def __init__(self, sorts, roots, rules, entries=(), lexical_rules=()):
        self.sorts = sorts
        self.roots = [model.graph for root in roots for model in models(sorts, root)]
        self.rules, self.entries, self.lexical_rules = (
            [self._use(each, model) for each in definitions for model in models(sorts, each)]
            for definitions in (rules, entries, lexical_rules)
        )

    def _use(self, definition, model):
        daughters = definition.daughters
        if self.sorts.typed:
            daughters = list(items(model.graph.get(MOTHER).get("ARGS")))
            model.graph.arcs.update(enumerate(daughters))
        wanted = tuple(d if isinstance(d, str) else place for place, d in enumerate(daughters))
        return Use(definition, model.selection(), model.graph, wanted)

    def _apply(self, use, values):
        graph = copy(use.graph)
        pairs = [(place, value) for place, value in enumerate(values) if isinstance(value, Node)]
        if not attach(self.sorts, graph, pairs):
            return None
        mother = graph.get(MOTHER)
        for feature in DELETED if use.wanted else ():
            mother.arcs.pop(feature, None)
        return mother

    def _phrases(self, use, span, children):
        self._tries += 1
        if self._tries > _MOST_TRIES:
            raise TooBigError
        value = self._apply(use, [c if isinstance(c, str) else copy(c.value) for c in children])
        return [Phrase(use, span, children, value)] if value else []

    def _spelled(self, use, words):
        stem = Definition("", at("STEM", Items([Atom(word) for word in words])))
        spelling = definite_part(self.sorts, stem)
        graph = copy(use.graph)
        fits = attach(self.sorts, graph, [(MOTHER, spelling.get(MOTHER))])
        return [use._replace(graph=graph)] if fits else []

    def _words(self, words, span):
        """Each entry, and each tower of lexical rules on it, that is spelled so."""
        found = []
        for use in self.entries:
            stem = tuple(item.sort for item in items(use.graph.get(MOTHER).get("STEM")))
            if stem[:-1] == words[:-1] and words[-1].startswith(stem[-1]):
                found += [(stem, phrase) for phrase in self._phrases(use, span, words)]
        for written, phrase in found:
            for rule in self.lexical_rules:
                after = (*written[:-1], written[-1] + rule.definition.suffix)
                if words[-1].startswith(after[-1]):
                    for use in self._spelled(rule, after) if rule.definition.suffix else [rule]:
                        found += [(after, p) for p in self._phrases(use, span, (phrase,))]
        return [phrase for written, phrase in found if written == words]

    def _sequences(self, use, wanted, start, end):
        """The lists of words and of phrases found so far that lead from start to end."""
        if not wanted:
            return [()] if start == end else []
        sequences = []
        for middle in range(start, end + 1):
            if isinstance(wanted[0], str):
                firsts = [wanted[0]] if self._path[start:middle] == wanted[:1] else []
            else:
                category = use.graph.get(wanted[0]).get("*type*")
                firsts = [
                    phrase
                    for phrase in self._chart.get((start, middle), ())
                    if not category or phrase.value.get("*type*").sort == category.sort
                ]
            if firsts:
                sequences += product(firsts, self._sequences(use, wanted[1:], middle, end))
        return [(first, *rest) for first, rest in sequences]

    def _fill(self, start, end, span):
        words = self._path[start:end]
        cell = self._chart[start, end] = self._words(words, span) if words else []
        tried, size = set(), -1
        while size < len(cell):
            size = len(cell)
            for use in self.rules:
                for children in self._sequences(use, use.wanted, start, end):
                    key = (id(use), *(c if isinstance(c, str) else id(c) for c in children))
                    if key not in tried:
                        tried.add(key)
                        cell += self._phrases(use, span, children)

    def _is_reading(self, phrase):
        if self.sorts.typed and not phrase.use.wanted:
            return False
        # ACE only tries a root, and looks for cycles only in what it keeps.
        return any(
            attach(self.sorts, copy(root), [(MOTHER, copy(phrase.value))], cycles_fail=False)
            for root in self.roots
        )

    def _resolve(self, top):
        """Unify the whole tree again without copies, so that values flow down it too."""

        def join(phrase):
            if isinstance(phrase, str):
                return phrase
            children = [join(child) for child in phrase.children]
            values = [child if isinstance(child, str) else child.value for child in children]
            return phrase._replace(children=children, value=self._apply(phrase.use, values))

        def write(phrase):
            if isinstance(phrase, str):
                return phrase
            use, span, children, value = phrase
            structure = canonical(self.sorts, value, DELETED)
            children = tuple(map(write, children))
            return Reading(use.definition.name, span, use.selection, structure, children)

        return write(join(top))

    def readings(self, words, vertices=None):
        """`vertices` places the words in a lattice."""
        vertices = vertices or range(len(words) + 1)
        self._path, self._chart, self._tries = tuple(words), {}, 0
        for length in range(len(words) + 1):
            for start in range(len(words) - length + 1):
                self._fill(start, start + length, (vertices[start], vertices[start + length]))
        return [self._resolve(top) for top in self._chart[0, len(words)] if self._is_reading(top)]
