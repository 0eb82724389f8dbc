"""A reading as patterns see it: each phrase is a head with all its dependents beside it."""

from collections.abc import Hashable, Iterator
from itertools import pairwise

import attrs

from cdlogic.analysis.questions.phrasing.language import HEAD, Patterns
from cdlogic.analysis.questions.phrasing.sites import (
    CATEGORY,
    FEATURE,
    JOINT,
    Site,
    WordValue,
    joint_of,
    type_at,
)
from cdlogic.forest.forest import DerivationStep, PackedForest
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule, Spelling
from cdlogic.grammar.labels import Labeller
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.lattice import Token


@attrs.frozen(eq=False)
class HeadWord:
    """A word of a witness, with all that a pattern can ask of it or of a phrase that it heads."""

    start: int
    end: int
    tokens: tuple[Token, ...]
    form: str
    inner_form: str
    """Without the capital that it may owe to starting the sentence."""
    template: Template | None
    """None for a terminal in the middle of a production."""
    model: tuple[int, ...]
    category: str
    types: dict[str, int]
    """Its entry's own, by path: not those that it gets by agreement."""


@attrs.frozen(eq=False)
class FlatPhrase:
    """A phrase as patterns see it, with its `function` in its mother. A word has no daughters.

    `word` is its head word; where no daughter is the head, that of the first.
    """

    word: HeadWord
    start: int
    end: int
    daughters: tuple["FlatPhrase", ...] = ()
    function: str = ""

    def having(self, function: str) -> "FlatPhrase":
        """The same phrase with another function."""
        return FlatPhrase(self.word, self.start, self.end, self.daughters, function)

    def parts(self) -> tuple["FlatPhrase", ...]:
        """Its daughters. A word on its own is its own head."""
        return self.daughters or (self.having(HEAD),)

    def below(self) -> Iterator["FlatPhrase"]:
        """It and all that it holds, each before its daughters."""
        pending = [self]
        while pending:
            yield (phrase := pending.pop())
            pending += reversed(phrase.daughters)

    def leaves(self) -> list["FlatPhrase"]:
        return [each for each in self.below() if not each.daughters]


class Lexemes:
    """The category and the types of each model of an entry, worked out once."""

    def __init__(self, grammar: CompiledGrammar, patterns: Patterns) -> None:
        self._labeller = Labeller(grammar)
        self._space = Workspace(grammar.hierarchy)
        names = filter(None, (*patterns.paths, patterns.lemma))
        self._paths = {name: grammar.path(name.split(".")) for name in names}
        self._known: dict[object, tuple[str, dict[str, int]]] = {}

    def word(self, node: DerivationStep, tokens: tuple[Token, ...]) -> HeadWord:
        use, form = node.use, " ".join(token.form for token in tokens)
        template = use.template if isinstance(use, Rule | EntryUse) else None
        key = use, *node.model
        if key not in self._known:
            self._known[key] = "", dict.fromkeys(self._paths, MISSING)
            if template:
                space = self._space
                space.clear()
                sign = space.arc(template.instantiate(space, node.model), MOTHER)
                types = {name: type_at(space, sign, path) for name, path in self._paths.items()}
                self._known[key] = self._labeller.category(space.freeze(sign)) or "", types
        lowered = form if form[1:].isupper() else form[:1].lower() + form[1:]
        is_common = node.start == 0 and isinstance(use, EntryUse) and _is_common(use, tokens[0])
        spelling = form, lowered if is_common else form
        return HeadWord(
            node.start, node.end, tokens, *spelling, template, tuple(node.model), *self._known[key]
        )


def _is_common(use: EntryUse, token: Token) -> bool:
    """An entry from a dictionary is spelled as its token is, but named after its lemma."""
    return (use.entry.stem[0] if token.lemma is None else use.name)[:1].islower()


class Witness:
    """One reading, which stands for all those that have its values at some sites.

    `values` has its value at every site, and `leaves` its words. `gaps` has what the author wrote
    between each two of them.
    """

    def __init__(
        self, forest: PackedForest, index: int, patterns: Patterns, lexemes: Lexemes
    ) -> None:
        self._functions = patterns.functions
        self.values: dict[Site, Hashable] = {}
        self._nodes: list[tuple[DerivationStep, HeadWord | list[DerivationStep]]] = []  # bottom up
        self._trees: dict[int, FlatPhrase] = {}
        for node in reversed(forest.derivation(index)):
            use = node.use
            daughters = [each for each in node.daughters if not isinstance(each.use, Spelling)]
            if isinstance(use, Spelling):
                continue
            if not isinstance(use, Rule):
                self._add(node, lexemes.word(node, node.tokens), patterns)
            elif len(daughters) == 1 and isinstance(daughters[0].use, str):
                self._add(node, lexemes.word(node, daughters[0].tokens), patterns)
            else:
                self._nodes.append((node, daughters if use.leftward else daughters[::-1]))
                for daughter in daughters:
                    if node.start < daughter.start < node.end:
                        joint = joint_of(patterns, use.name, node.start)
                        self.values[Site(JOINT, daughter.start)] = joint
        self.leaves = self.tree(forest.lattice.last).leaves()
        self.gaps = {
            (left.word, right.word): _gap(forest.lattice.text, left.word, right.word)
            for left, right in pairwise(self.leaves)
        }

    def _add(self, node: DerivationStep, word: HeadWord, patterns: Patterns) -> None:
        self._nodes.append((node, word))
        self.values[Site(CATEGORY, word.start)] = WordValue(word.end, word.category)
        for path in patterns.paths:
            self.values[Site(FEATURE, word.start, path)] = WordValue(word.end, word.types[path])

    def tree(self, cut: int) -> FlatPhrase:
        """The reading as flat phrases, without the words from vertex `cut` on."""
        if cut not in self._trees:
            made: dict[DerivationStep, FlatPhrase] = {}
            for node, below in self._nodes:
                if node.start >= min(cut, node.end):
                    continue
                if isinstance(below, HeadWord):
                    top = made[node] = FlatPhrase(below, node.start, node.end)
                    continue
                assert isinstance(node.use, Rule)
                functions = self._functions.get(node.use.name, ("",) * len(below))
                kept = [(f, made[d]) for f, d in zip(functions, below, strict=False) if d in made]
                top = made[node] = kept[0][1] if len(below) == 1 else _joined(kept)
            self._trees[cut] = top
        return self._trees[cut]


def _joined(daughters: list[tuple[str, FlatPhrase]]) -> FlatPhrase:
    head = next((phrase for function, phrase in daughters if function == HEAD), None)
    if head and len(daughters) == 1:
        return head
    flat: list[FlatPhrase] = []
    for function, phrase in daughters:
        if phrase is head and any(each.function == HEAD for each in phrase.daughters):
            flat += phrase.daughters
        else:
            flat.append(phrase.having(function))
    return FlatPhrase((head or flat[0]).word, flat[0].start, flat[-1].end, tuple(flat))


def _gap(text: str, left: HeadWord, right: HeadWord) -> str:
    """What the author wrote between two words, such as a comma that the tokenizer dropped."""
    before, after = left.tokens[-1].characters, right.tokens[0].characters
    if not (text and before and after) or before[1] > after[0]:
        return " "
    gap = text[before[1] : after[0]]
    return " " if any(map(str.isalnum, gap)) else gap
