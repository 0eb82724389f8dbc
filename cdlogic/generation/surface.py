"""From a sequence of words to a sentence: capitals and spacing, or post-generation mapping."""

import re
import warnings
from collections.abc import Iterator
from functools import lru_cache

from cdlogic.errors import CdlogicWarning
from cdlogic.forest.edges import Edge
from cdlogic.formats.tdl.includes import POST_GENERATION_RULES
from cdlogic.generation.resources import Resources
from cdlogic.generation.sentences import word_sequences
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import CompiledGrammar, MappingRule
from cdlogic.grammar.mapping.board import Board, BoardItem
from cdlogic.grammar.mapping.engine import Engine
from cdlogic.grammar.mapping.rules import MappingCompiler
from cdlogic.limits import Deadline, Limits
from cdlogic.source import capitals
from cdlogic.structures.loosening import Loosening
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import MISSING, Workspace

_NO_SPACE = re.compile(r"(?<=-) | (?='[^ ])")
_LETTER = re.compile(r"[^\W_]")

SurfaceWord = tuple[str, bytes]
"""A word's spelling, and as much of its sign as post-generation rules look at."""


def _letters(text: str) -> str:
    return "".join(_LETTER.findall(text.casefold()))


class SentenceWriter:
    """Writes one grammar's sentences as ACE does. Get it with `grammar.cached`."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._space = Workspace(grammar.hierarchy)
        self._orth_path = grammar.path(grammar.settings.orth_path)
        rules = self._rules(grammar.cached(Resources))
        self._engine = Engine(grammar.hierarchy, rules) if rules else None
        self._unfilling = (
            Loosening({}, 0, 0, grammar.hierarchy.declared_values()) if rules else None
        )
        paths = dict.fromkeys(path for rule in rules for path in self._paths_of(rule))
        self._tested = {path[0] for path in paths}
        self.tested_paths = [p for p in paths if p[: len(self._orth_path)] != self._orth_path]
        """Where post-generation rules look at a word, beside its spelling."""
        self._spelling = lru_cache(1 << 14)(self._spelling_of)

    def _rules(self, resources: Resources) -> list[MappingRule]:
        found: list[CdlogicWarning] = []
        written = {name: each.pieces for name, each in resources.settings.post_rules.items()}
        compiler = MappingCompiler(self._grammar.settings, (), resources.lexicon.builder, found)
        rules = compiler.rules(written, POST_GENERATION_RULES)
        for warning in found:
            warnings.warn(warning, stacklevel=1)
        return rules

    def _paths_of(self, rule: MappingRule) -> Iterator[tuple[int, ...]]:
        """The paths of a sign at whose ends a rule says more than the types above them do."""
        assert self._unfilling
        space = self._space
        space.clear()
        root = space.load(space.freeze(self._unfilling.rule(space, space.load(rule.graph), 0)))
        pending: list[tuple[tuple[int, ...], int]]
        pending = [((), space.arc(root, aside_feature(slot))) for slot in range(rule.matched)]
        while pending:
            path, node = pending.pop()
            arcs = space.arcs(node)
            pending += [((*path, feature), value) for feature, value in arcs]
            if path and not arcs:
                yield path

    def sentences(self, goal: Edge, limits: Limits, within: str | None = None) -> Iterator[str]:
        """Lazily, the distinct sentences below a counted goal. Each has the time of `limits`.

        Given a text `within`, only those whose letters are a stretch of its own. The others are
        never listed, so it finds one sentence among any number.
        """
        letters, deadline = _letters(within or ""), Deadline(limits.seconds)

        def is_within(words: tuple[SurfaceWord, ...]) -> bool:
            deadline.check()
            return _letters("".join([form for form, _ in words])) in letters

        seen = set()
        is_wanted = None if within is None else is_within
        for words in word_sequences(goal, self.word, limits, deadline, is_wanted):
            sentence = self.sentence(words, limits)
            if sentence not in seen:
                seen.add(sentence)
                yield sentence

    def word(self, edge: Edge) -> SurfaceWord:
        """That of the edge which gives a word its tokens."""
        forms = [token.form for token in edge.tokens]
        if not self._engine:
            return " ".join(forms), b""
        space = self._space
        space.clear()
        sign = space.load(edge.value[0])
        kept = [arc for arc in space.arcs(sign) if arc[0] in self._tested]
        part = space.build(TOP, kept)
        (spelling,) = space.grow_paths(part, [self._orth_path])
        space.unify(spelling, entries.string_list(self._grammar, space, forms))
        return " ".join(forms), space.freeze(part)

    def sentence(self, words: tuple[SurfaceWord, ...], limits: Limits) -> str:
        """The text of some words, in their order."""
        text = " ".join([form for form, _ in words])
        if not self._engine:
            text = _NO_SPACE.sub("", text).replace("_", " ")
            return _LETTER.sub(lambda letter: capitals(letter[0]), text, count=1)
        board = Board(
            [BoardItem(n, n + 1, graph) for n, (_, graph) in enumerate(words)], len(words)
        )
        self._engine.run(board, len(text), limits, Deadline(limits.seconds))
        leaving = {item.start: item for item in reversed(board.items)}
        vertex, forms = 0, []
        while item := leaving.pop(vertex, None):
            vertex = item.end
            forms += self._spelling(item.graph)
        return " ".join(forms)

    def _spelling_of(self, graph: bytes) -> list[str]:
        space, hierarchy = self._space, self._grammar.hierarchy
        first, rest = self._grammar.path(["FIRST", "REST"])
        space.clear()
        cell, forms = space.follow(space.load(graph), self._orth_path), []
        while (item := space.arc(cell, first)) != MISSING:
            forms.append(hierarchy.names[space.type_of(item)])
            cell = space.arc(cell, rest)
        return forms
