"""Rebuilds a stored derivation with today's grammar, and says where it breaks.

The derivation fixes the tree, so nothing is searched for: its rules and entries are looked up by
name and unified. A rule that is gone is tried as its nearest namesake. Failing that it leaves a
hole, as an entry does, and the rest of the tree is still tried.
"""

import difflib
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from cdlogic.analysis.residue.choices import words_between
from cdlogic.analysis.why.causes import Cause, explained
from cdlogic.analysis.why.clashes import Clash, Part, familiar_features, fewest_clashes
from cdlogic.analysis.why.notes import idiom_note
from cdlogic.analysis.why.stored_words import NamedUses, PlacedWord, StoredWord, WordPlacer
from cdlogic.errors import nearest
from cdlogic.forest.derivations import Chosen, StoredTree, with_derivation
from cdlogic.forest.edges import Edge
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.structures.workspace import Workspace

_FEATURES = re.compile(r"""('[^']*'|"[^"]*")|\[[^\[\]]*\]""")


class Break(NamedTuple):
    """A place where a stored tree fails: a `clash` of its `parts`, or else a `cause` in words.

    No tree that has the subtree at `node` can stand; it is None if the whole tree is needed to
    fail. `names` are the rules and entries that a `cause` concerns, the likeliest fault first.
    """

    node: int | None
    cause: Cause | None = None
    names: tuple[str, ...] = ()
    parts: Sequence[Part] = ()
    clash: Clash | None = None

    def explained(self, grammar: CompiledGrammar) -> Cause:
        """It in words. For a clash that takes time, since its values are traced."""
        if self.cause:
            return self.cause
        assert self.clash
        return explained(grammar.hierarchy, self.parts, self.clash)


def rebuilt(parser: Parser, forest: PackedForest, tree: StoredTree, limits: Limits) -> list[Cause]:
    """Why no reading of a sentence's whole forest has this derivation. Empty if one has."""
    deadline = Deadline(limits.seconds)
    if forest.count and with_derivation(forest, tree.nodes, deadline).count:
        return []
    breaks = Rebuilder(parser, forest, limits, deadline).breaks(tree)
    return [each.explained(forest.grammar) for each in breaks]


class Rebuilder:
    """Rebuilds the stored trees of one sentence, which share the work on their words."""

    def __init__(
        self, parser: Parser, forest: PackedForest, limits: Limits, deadline: Deadline
    ) -> None:
        self.grammar = forest.grammar
        self.forest = forest
        self.deadline = deadline
        self.placer = WordPlacer(forest.grammar, forest.lattice)
        self._parser = parser
        self._limits = limits

    def breaks(self, tree: StoredTree) -> list[Break]:
        """Where a tree that is not among the readings fails. There is always some place."""
        return _Rebuilding(self, tree).breaks()

    def removal(self, chain: Sequence[str], word: PlacedWord) -> str | None:
        """What takes a word out before the chart. `chain` is its lexical rules, then its entry."""
        nodes = [Chosen(name, [rank + 1]) for rank, name in enumerate(chain[:-1])]
        nodes.append(Chosen(chain[-1], []))

        def first_among(lookups: list[Lookup]) -> Word | None:
            here = (each for each in lookups if (each.start, each.end) == (word.start, word.end))
            for lookup in here:
                for each in lookup.words:
                    goal = Edge(word.start, word.end, True, None, [(None, each.edge, None)])
                    goal.inside = 1  # a forest needs a count, but the narrowed one makes its own
                    if with_derivation(self.forest.with_goal(goal), nodes, self.deadline).count:
                        return each
            return None

        found, satisfied, kept, lacking = self._stages
        if first_among(kept):
            return None
        if first_among(satisfied):
            return "a lexical filter removes"
        if removed := first_among(found):
            return f"{lacking.get(removed) or 'a chart dependency is unmet'}, which removes"
        return None

    @cached_property
    def _stages(self) -> tuple[list[Lookup], list[Lookup], list[Lookup], dict[Word, str | None]]:
        """The words as found, after chart dependencies and after filters; and their unmet needs."""
        lattice = self.forest.lattice
        with self._parser.tables(lattice, self._limits, self.deadline) as tables:
            found, _ = tables.lexical.look_up(lattice)
            satisfied = tables.dependencies.satisfied(found, tables.sieve.narrowed)
            unmet = tables.dependencies.unmet(found)
            words = (word for each in found for word in each.words) if unmet else ()
            lacking = {w: tables.dependencies.lacking(w.edge.value[0], unmet) for w in words}
            return found, satisfied, tables.licensed(found, lattice.last), lacking


class _Rebuilding:
    """One stored tree, made into `Part`s from the bottom up."""

    def __init__(self, rebuilder: Rebuilder, tree: StoredTree) -> None:
        self._rebuilder = rebuilder
        self._grammar = grammar = rebuilder.grammar
        self._known = grammar.cached(NamedUses)
        self._tree = tree
        self._nodes = nodes = [
            Chosen(name.lower() if grammar.lexicon else name, below) for name, below in tree.nodes
        ]
        self._mothers = {below: at for at, node in enumerate(nodes) for below in node.daughters}
        self._found: list[Break] = []
        self._parts: list[Part] = []
        self._part_of: dict[int, int] = {}
        self._spans: dict[int, tuple[int, int]] = {}
        self._words: dict[int, PlacedWord] = {}
        self._spellings: dict[int, tuple[str, ...]] = {}

    def breaks(self) -> list[Break]:
        if not self._place_words():
            return self._found
        for at in reversed(range(len(self._nodes))):
            if below := self._nodes[at].daughters:
                self._spans[at] = self._spans[below[0]][0], self._spans[below[-1]][1]
            if below or not self._grammar.lexicon:
                self._add_rule(at)
            else:
                self._add_entry(at)
        self._found.reverse()
        node_of = {part: at for at, part in self._part_of.items()}
        clashes = [
            Break(node_of.get(clash.parent), parts=self._parts, clash=clash)
            for clash in self._clashes(self._parts)
        ]
        return (
            [*self._found, *(clashes or self._at_roots())]
            or list(self._removed_words())
            or [self._otherwise()]
        )

    def _fail(self, at: int | None, kind: str, message: str, *names: str) -> None:
        self._found.append(Break(at, Cause(kind, message), names))

    def _text(self, at: int) -> str:
        return words_between(self._rebuilder.forest.lattice, *self._spans[at])

    def _chain(self, leaf: int) -> list[int]:
        """A leaf and the lexical rules above it."""
        chain = [leaf]
        while (mother := self._mothers.get(chain[-1])) is not None:
            name, below = self._nodes[mother]
            if len(below) > 1 or (name in self._known.rules and name not in self._known.lexical):
                break
            chain.append(mother)
        return chain

    def _affixes(self, leaf: int) -> list[int]:
        rules = {at: self._known.rules.get(self._nodes[at].name) for at in self._chain(leaf)[1:]}
        return [at for at, each in rules.items() if each and each[0].spells]

    def _place_words(self) -> bool:
        nodes = self._nodes
        words = {
            at: StoredWord(
                node.name,
                self._tree.forms.get(at, ""),
                tuple(nodes[each].name for each in self._affixes(at)),
            )
            for at, node in enumerate(nodes)
            if not node.daughters
        }
        placed = self._rebuilder.placer.placed(list(words.values()), self._rebuilder.deadline)
        if placed is None:
            lattice = self._rebuilder.forest.lattice
            stored = " ".join(word.form for word in words.values() if word.form)
            tokens = words_between(lattice, 0, lattice.last)
            now = f"the tokens are '{tokens}'" if tokens else "no path of tokens is left"
            self._fail(None, "tokens", f"the derivation has the words '{stored}', but {now}")
            return False
        for at, word in zip(words, placed, strict=True):
            self._words[at], self._spans[at] = word, (word.start, word.end)
            self._spellings |= zip(self._affixes(at), word.spellings[1:], strict=False)
        return True

    def _add_entry(self, at: int) -> None:
        name, word, text = self._nodes[at].name, self._words[at], self._text(at)
        if not (word.entry and word.template):
            self._gone(at, "entry", self._entries_like(name, text))
            return
        chain = [self._nodes[each].name for each in self._chain(at)]
        if not word.is_spelled and all(each in self._known.rules for each in chain[1:]):
            affixes = [self._nodes[each].name for each in self._affixes(at)]
            source = f"the entry {name}" + (f" with {' and '.join(affixes)}" if affixes else "")
            made = " ".join(word.spellings[-1])
            is_whole = len(word.spellings) > len(affixes) and made != text
            result = f"is spelled '{made}', not" if is_whole else "is not a spelling of"
            top = self._chain(at)[-1]
            self._fail(top, "spelling", f"{source} {result} '{text}'", *chain)
        daughters: tuple[tuple[tuple[int, ...], int], ...] = ()
        if word.unfit:
            daughters = (((MOTHER,), len(self._parts)),)
            self._parts.append(Part(word.unfit, (MOTHER,), "token", f"'{text}'", "", None))
        self._part_of[at] = len(self._parts)
        place, pieces = word.entry.place.location, word.entry.pieces()
        self._parts.append(
            Part(word.template, (MOTHER,), "word", name, text, place, daughters, pieces)
        )

    def _entries_like(self, name: str, form: str) -> list[str]:
        """Those that could spell the word, or failing that any, with the nearest names."""
        assert self._grammar.lexicon
        lexicon = self._grammar.lexicon
        stems = lexicon.speller.analyse(form.partition(" ")[0])
        alike = {entry.name for stem in stems for entry in lexicon.entries.get(stem, ())}
        return difflib.get_close_matches(name, sorted(alike), 3, 0) or nearest(
            name, self._known.entries, 3
        )

    def _gone(self, at: int, kind: str, near: Sequence[str]) -> None:
        name = self._nodes[at].name
        hint = f"; the nearest {'are' if near[1:] else 'is'} {', '.join(near)}" if near else ""
        # A production is named by its text, so the nearest is most likely itself, edited.
        concerned = near[0] if near and kind == "production" else name
        self._fail(at, "gone", f"the grammar has no {kind} {name}{hint}", concerned)

    def _add_rule(self, at: int) -> None:
        name, below = self._nodes[at]
        is_tdl = self._grammar.lexicon is not None
        rules = self._known.rules.get(name)
        if not (is_tdl or below or " ->" in name):  # a word beside a phrase
            return
        if not rules:
            near = self._known.like(name, len(below)) if is_tdl else self._productions_like(name)
            self._gone(at, "rule" if is_tdl else "production", near)
            if not near:
                return
            rules = self._known.rules[near[0]]
        rule = next((r for r in rules if not below or r.arity - r.spells == len(below)), None)
        if rule is None:
            takes = " or ".join(str(each.arity - each.spells) for each in rules)
            message = f"the rule {name} has {len(below)} daughters here, but takes {takes}"
            self._fail(at, "arity", message.replace(" 1 daughters", " 1 daughter"), name)
            return
        if rule.spanning and self._spans[at] != (0, self._rebuilder.forest.lattice.last):
            self._fail(None, "other", f"the rule {name} applies only to a whole sentence", name)
        self._part_of[at] = len(self._parts)
        self._parts.append(self._rule_part(at, rule))

    def _rule_part(self, at: int, rule: Rule) -> Part:
        below, template = self._nodes[at].daughters, rule.template
        if at in self._spellings:
            template = self._rebuilder.placer.spelled(rule, self._spellings[at])
        daughters = tuple(
            ((daughter_feature(rank + 1 if rule.leftward else rule.arity - rank),), part)
            for rank, each in enumerate(below)
            if (part := self._part_of.get(each)) is not None
        )
        kind = "rule" if below or not self._text(at) else "word"
        place = rule.place.location
        return Part(template, (MOTHER,), kind, rule.name, self._text(at), place, daughters)

    def _productions_like(self, name: str) -> list[str]:
        """The one that is nearest, of those with the same categories and words."""
        alike = self._grammar.cached(_by_categories).get(_categories(name), [])
        return difflib.get_close_matches(name, alike, 1, 0)

    def _clashes(self, parts: Sequence[Part]) -> list[Clash]:
        familiar = familiar_features(self._grammar.quick_paths)
        return fewest_clashes(self._grammar.hierarchy, parts, self._rebuilder.deadline, familiar)

    def _at_roots(self) -> list[Break]:
        """Nothing if some root accepts the tree. Else its clashes with its own, or the nearest."""
        grammar, stored = self._grammar, (self._tree.root or "").lower()
        if 0 not in self._part_of:
            return []
        by_root, daughters = {}, (((MOTHER,), self._part_of[0]),)
        for name, template in grammar.roots.items():
            place = grammar.root_places[name].location
            parts = [*self._parts, Part(template, (MOTHER,), "root", name, "", place, daughters)]
            by_root[name] = [Break(None, parts=parts, clash=c) for c in self._clashes(parts)]
            if not by_root[name]:
                return []
        if stored in by_root:
            return by_root[stored]
        found = min(by_root.values(), key=len, default=[])
        if stored or not found:
            message = f"{stored} is not among the roots" if stored else "the grammar has no root"
            return [Break(None, Cause("root", message), (stored,) if stored else ()), *found]
        return found

    def _removed_words(self) -> Iterator[Break]:
        for at, word in self._words.items() if self._grammar.lexicon else ():
            names = [self._nodes[each].name for each in self._chain(at)]
            if removal := self._rebuilder.removal(names[::-1], word):
                message = f"{removal} the entry {names[0]} from '{self._text(at)}'"
                yield Break(None, Cause("filter", message), tuple(names))

    def _otherwise(self) -> Break:
        """Why a tree is no reading though its words are there and none of its values clash."""
        if self._grammar.lexicon and len(self._nodes) == 1:
            message = "as in ACE, an entry with no rule above it is no reading"
            return Break(None, Cause("other", message))
        space, tops = Workspace(self._grammar.hierarchy), list[int]()
        for at, part in zip(self._part_of, self._parts, strict=True):
            root = space.load(part.template.graph)
            for path, daughter in part.daughters:
                space.unify(space.follow(root, path), tops[daughter])
            tops.append(space.follow(root, part.value))
            if space.is_cyclic(root):
                message = f"the rule {part.name} makes a cyclic structure over '{part.words}'"
                below = [at]
                for each in below:
                    below += self._nodes[each].daughters
                return Break(at, Cause("cycle", message), tuple(self._nodes[n].name for n in below))
            if part.daughters:
                space.trim(tops[-1], DELETED)
        if (forest := self._rebuilder.forest).failure.unidiomatic:
            return Break(None, Cause("idiom", idiom_note(forest, "this tree")))
        message = "the tree unifies, so a computed value or a limit on affixes rules it out"
        return Break(None, Cause("other", message))


def _by_categories(grammar: CompiledGrammar) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in grammar.cached(NamedUses).rules:
        found.setdefault(_categories(name), []).append(name)
    return found


def _categories(production: str) -> str:
    """A production's text without its features and controls."""
    text, longer = production.partition(" :where ")[0], ""
    while text != longer:  # brackets nest
        text, longer = _FEATURES.sub(r"\1", text), text
    return " ".join(text.split())
