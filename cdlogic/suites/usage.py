"""What a grammar and its stored readings say of a definition: who uses it, and how usual it is."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import combinations

from cdlogic.analysis.why.clues import tie_pattern, value_pattern
from cdlogic.analysis.why.stored_words import NamedUses
from cdlogic.errors import InputError
from cdlogic.formats import udf
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.provenance.clauses import VALUE, clauses_of
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.signature import DELETED, TOP
from cdlogic.structures.template import MOTHER, Template, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_TREES = 4


class UseFinder:
    """Finds which of some definitions a derivation uses: its rules and entries, and their types.

    The tree is unified, since some types only arise there, as meets.
    """

    def __init__(self, grammar: CompiledGrammar, names: set[str]) -> None:
        self._grammar = grammar
        self._names = names
        self._known = grammar.cached(NamedUses)
        self._space = Workspace(grammar.hierarchy, guarded=False)
        self._by_type: dict[int, set[str]] = {}
        self._entries: dict[str, Template] = {}

    def of(self, derivations: Sequence[str]) -> set[str]:
        """Those that a few of these derivations use, spread evenly among them."""
        hierarchy, space = self._grammar.hierarchy, self._space
        used, types = set(self._grammar.roots), set[int]()
        for text in derivations[:: -(-len(derivations) // _MOST_TREES)]:
            space.clear()
            with suppress(InputError):
                used.update(self._unified(text, types))
        for type_ in types - self._by_type.keys():
            above = (hierarchy.names[each] for each in hierarchy.ancestors(type_))
            self._by_type[type_] = self._names.intersection(above)
        return used.union(*(self._by_type[type_] for type_ in types))

    def _unified(self, text: str, types: set[int]) -> Iterable[str]:
        """Its rules and entries. The types of its nodes are added to `types`."""
        space, nodes, lexicon = self._space, udf.loads(text), self._grammar.lexicon
        if not lexicon:
            return (node.name for node in nodes)
        names = [node.name.lower() for node in nodes]
        tops: dict[int, int] = {}
        for at in reversed(range(len(nodes))):
            name, below = names[at], nodes[at].daughters
            if below and name not in self._known.rules:
                name = next(iter(self._known.like(name, len(below))), name)
                names.append(name)
            rules = (r for r in self._known.rules.get(name, ()) if r.arity - r.spells == len(below))
            if rule := next(rules, None):
                root = space.load(rule.template.graph)
                for rank, daughter in enumerate(below):
                    feature = daughter_feature(rank + 1 if rule.leftward else rule.arity - rank)
                    if daughter in tops and (slot := space.arc(root, feature)) != MISSING:
                        space.tolerance = len(nodes)
                        space.unify(slot, tops[daughter])
            elif entries := self._known.entries.get(name):
                if name not in self._entries:
                    self._entries[name] = lexicon.builder.template(entries[0].pieces())
                root = space.load(self._entries[name].graph)
            else:
                continue
            types.update(map(space.type_of, space.reachable([root])))
            tops[at] = space.arc(root, MOTHER)
            space.trim(tops[at], DELETED)
        return names


class Habits:
    """How a TDL grammar's types are written: `writers` counts the types that have each pattern.

    A constraint that many have is a habit, and one that no other has is more likely a slip. So is a
    tag that stands only once in its type, which is then in `with_lone_tags`. `of_lists` has the
    types of lists and of their wrappers, such as difference lists.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.writers = Counter[tuple[str, ...]]()
        self.with_lone_tags: set[str] = set()
        hierarchy = grammar.hierarchy
        wrapper = hierarchy.introducers.get(hierarchy.features.get("LIST", MISSING))
        lists = {hierarchy.types.get(grammar.settings.list_type), wrapper} - {TOP}
        self.of_lists = {
            name
            for name, type_ in hierarchy.types.items()
            if not lists.isdisjoint(hierarchy.ancestors(type_))
        }
        for name in hierarchy.catalogue.names(TYPE):
            patterns: set[tuple[str, ...]] = set()
            for piece in hierarchy.catalogue.pieces(TYPE, name):
                tags = defaultdict(list)
                clauses = [clauses_of(hierarchy, piece, True, False)]
                for clause in clauses:
                    named = (each.type for each in clause.typings if each.way == VALUE)
                    patterns.update(value_pattern(hierarchy, clause.path, each) for each in named)
                    for tag in clause.tags:
                        tags[tag.text].append(clause.path)
                    clauses += clause.below.values()
                    clauses += (each for _, alternatives in clause.choices for each in alternatives)
                pairs = (pair for paths in tags.values() for pair in combinations(paths, 2))
                patterns.update(tie_pattern(hierarchy, pair) for pair in pairs)
                if any(len(paths) == 1 for paths in tags.values()):
                    self.with_lone_tags.add(name)
            self.writers.update(patterns)
