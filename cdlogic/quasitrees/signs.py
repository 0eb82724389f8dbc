"""The heads and projections of a TDL grammar, from its HEAD feature and its node labels."""

from collections import Counter
from functools import cached_property
from itertools import combinations

from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.grammar.labels import Labeller
from cdlogic.grammar.outline.paths import FeaturePath, paths_below
from cdlogic.grammar.outline.sketch import RuleSketch, Sketch, Sketcher
from cdlogic.quasitrees.categories import is_maximal
from cdlogic.quasitrees.model import ANY_PHRASE
from cdlogic.structures.signature import DELETED, RESTRICTED, TOP
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace

_HEAD_DAUGHTERS = ("HEAD-DTR", "HD-DTR")
_MOST_PATHS = 8
_HEAD = 1  # its index in a sketch

_Stated = list[tuple[str, dict[FeaturePath, int]]]
"""Each label, with the types that it tests."""


class Signs:
    """Finds the head of each rule of a TDL grammar, and the names of its words and phrases.

    A phrase is named by the first label that fits its types at `paths`, of which HEAD is first. The
    labels of one part of speech all stand for its maximal projection, save those of clauses.
    Without labels, a word and its phrases are named by the type of their HEAD.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._hierarchy = grammar.hierarchy
        self._space = Workspace(grammar.hierarchy, guarded=False)
        self._labeller = Labeller(grammar)
        self._graphs = [(each.text, each.graph) for each in grammar.labels if each.suffix is None]
        self._declared = dict(grammar.settings.heads)
        self._head_path = self._path_to_head()
        self._head_types: dict[str, int] = {}
        self._looser: dict[int, int] = {}
        self._saturation: dict[str, int] = {}
        stated = self._without_defaults([(t, self._stated(graph)) for t, graph in self._graphs])
        for text, types in reversed(stated):
            self._head_types[text] = types.get(self._head_path, TOP)
            self._saturation[text] = sum(map(self._closure_of_list, types.values()))
        self.labels = set(self._head_types)
        self._projections = {label: self._projection(label) for label in self.labels}
        self.paths = self._naming_paths(stated)
        self._sketcher = Sketcher(grammar.hierarchy, self.paths)
        self._sketches = [(text, self._sketcher.phrase(graph)) for text, graph in self._graphs]

    def _path_to_head(self) -> FeaturePath:
        """The shortest in a rule's mother, or else the empty one, for the sign's own type."""
        space, head = self._space, self._hierarchy.feature("HEAD")
        found = []
        for rule in self._grammar.rules:
            space.clear()
            below = paths_below(space, space.arc(space.load(rule.template.graph), MOTHER))
            found += [(*p, head) for node, p in below.items() if space.arc(node, head) != MISSING]
        return min(found, key=len, default=())

    def _stated(self, graph: bytes) -> dict[FeaturePath, int]:
        """The types that a label has beyond those that the types above them bring."""
        space, flags = self._space, self._hierarchy.flags_of_feature
        space.clear()
        stated = {}
        pending: list[tuple[FeaturePath, int, list[int]]] = [((), space.load(graph), [])]
        seen = set()
        for path, node, implied in pending:
            type_ = space.type_of(node)
            is_implied = type_ == TOP or type_ in map(space.type_of, implied)
            if path and not is_implied and not self._hierarchy.is_literal(type_):
                stated[path] = type_
            if node not in seen:
                seen.add(node)
                implied = implied if is_implied else [*implied, space.instance(type_)]
                for feature, value in space.arcs(node):
                    if not flags(feature) & (DELETED | RESTRICTED):
                        below = [
                            n for each in implied if (n := space.arc(each, feature)) != MISSING
                        ]
                        pending.append(((*path, feature), value, below))
        return stated

    def _without_defaults(self, stated: _Stated) -> _Stated:
        """All labels have what the type of labels brings, or something below it."""
        if len(stated) < 2:
            return stated
        is_below = self._hierarchy.is_below

        def is_default(path: FeaturePath, type_: int) -> bool:
            return all(is_below(types.get(path, TOP), type_) for _, types in stated)

        return [
            (text, {path: t for path, t in types.items() if not is_default(path, t)})
            for text, types in stated
        ]

    def _closure_of_list(self, type_: int) -> int:
        """1 for an empty list, -1 for one with items, and 0 for anything else."""
        hierarchy, settings = self._hierarchy, self._grammar.settings
        above = {hierarchy.names[each] for each in hierarchy.ancestors(type_)}
        return (settings.null_type in above) - (settings.cons_type in above)

    @cached_property
    def _clauses(self) -> set[str]:
        """S, and the label of any root that is not plainly the phrase of a word, as NP is."""
        found = {"S"}
        for root in self._grammar.roots.values():
            self._space.clear()
            graph = self._space.freeze(self._space.arc(self._space.load(root.graph), MOTHER))
            label, _ = self._labeller.label(graph)
            others = self.labels - {label}
            is_phrase = any(self._named_phrase(other) == label for other in others)
            has_phrase = any(self._shares_head(label or "", other) for other in others)
            if label and has_phrase and not is_phrase and not self._named_phrase(label):
                found.add(label)
        return found - set(self._declared.values())

    def _shares_head(self, label: str, other: str) -> bool:
        one, two = self._head_types.get(label, TOP), self._head_types[other]
        return TOP not in (one, two) and self._hierarchy.meet(one, two) >= 0

    def _named_phrase(self, label: str) -> str | None:
        """The label that is this one's by the names alone: NP for N, and AP for ADJ."""
        if f"{label}P" in self.labels and not is_maximal(label):
            return f"{label}P"
        short = f"{label[:1]}P"
        fits = short != label and short in self.labels and self._shares_head(label, short)
        return short if fits else None

    def _projection(self, label: str) -> str:
        if label in self._declared or label in self._declared.values():
            return self._declared.get(label, label)
        stem = label.partition("-")[0]  # NP-X is an NP
        if stem != label and stem in self.labels:
            return self._projection(stem)
        if label in self._clauses or self._head_types[label] == TOP:
            return label
        if (named := self._named_phrase(label)) or is_maximal(label):
            return named or label
        alike = [
            other
            for other in sorted(self.labels - self._clauses)
            if self._head_types[other] == self._head_types[label] and "-" not in other
        ]
        best = max([label, *alike], key=self._saturation.__getitem__)
        # A proper name is a noun, so its phrase is an NP.
        above = [
            other
            for other in sorted(self.labels - self._clauses - {ANY_PHRASE})
            if is_maximal(other)
            and self._head_types[other] != TOP
            and self._hierarchy.is_below(self._head_types[label], self._head_types[other])
        ]
        return above[0] if best == label and len(above) == 1 else best

    def _naming_paths(self, stated: _Stated) -> list[FeaturePath]:
        """HEAD, and those that tell a clause from the smaller phrases that have its HEAD."""
        tests: Counter[FeaturePath] = Counter()
        for (first, one), (second, other) in combinations(stated, 2):
            is_clause = [self._projections[label] in self._clauses for label in (first, second)]
            heads = [types.get(self._head_path, TOP) for types in (one, other)]
            if sum(is_clause) == 1 and TOP not in heads and self._hierarchy.meet(*heads) >= 0:
                clashes = [
                    p for p, t in one.items() if self._hierarchy.meet(t, other.get(p, t)) < 0
                ]
                tests.update(clashes or list(one))
        paths = [self._head_path, *(path for path, _ in tests.most_common(_MOST_PATHS))]
        # A rule that takes an item off a list leaves its rest, which may be empty.
        rest = self._hierarchy.feature("REST")
        lists = [
            path
            for path in paths
            if rest not in path and any(self._closure_of_list(t.get(path, TOP)) for _, t in stated)
        ]
        return list(dict.fromkeys([*paths, *((*p, *[rest] * n) for p in lists for n in (1, 2))]))

    def needed(self, sketch: Sketch) -> Sketch:
        """A sketch with no more than the labels can see, so that there are few of them."""
        return (*sketch[: _HEAD + 1], *map(self._loosened, sketch[_HEAD + 1 :]))

    def _loosened(self, type_: int) -> int:
        """The most general type above this one that the labels cannot tell from it."""
        if type_ not in self._looser:
            tested = {each for _, own in self._sketches for each in own[_HEAD + 1 :]}

            def fitting(each: int) -> set[int]:
                return {other for other in tested if self._hierarchy.meet(each, other) >= 0}

            above, own = self._hierarchy.ancestors(type_), fitting(type_)
            self._looser[type_] = min(
                (each for each in above if fitting(each) == own), default=type_
            )
        return self._looser[type_]

    def head(self, rule: Rule, case: RuleSketch) -> int | None:
        """The index of a rule's head daughter: as declared, or by sharing HEAD, or by HEAD-DTR."""
        declared = dict(self._grammar.settings.head_daughters).get(rule.name)
        if declared and declared <= rule.arity:
            return rule.arity - declared if rule.leftward else declared - 1
        sharing = [rank for rank, sign in enumerate(case.daughters) if shares_head(case, sign)]
        if len(sharing) == 1 or rule.arity == 1:
            return sharing[0] if sharing else 0
        space = self._space
        space.clear()
        root = space.load(rule.template.graph)
        daughters = [space.arc(root, daughter_feature(n)) for n in range(rule.arity, 0, -1)]
        for name in _HEAD_DAUGHTERS:
            called = space.arc(space.arc(root, MOTHER), self._hierarchy.feature(name))
            if called in daughters:
                return daughters.index(called)
        mother, *others = (_head_type(case, sign) for sign in (case.mother, *case.daughters))
        return others.index(mother) if mother != TOP and others.count(mother) == 1 else None

    def lexical(self, graph: bytes) -> tuple[str, str]:
        """A word's label, and its projection."""
        label, slash = self._labeller.label(graph)
        if label is None:
            head = self._sketcher.phrase(graph)[_HEAD]
            return (self._hierarchy.show(head),) * 2
        return label + slash, self._projections[label]

    def projection(self, label: str) -> str:
        """The label of the maximal phrase for a label, as NP is for N."""
        return self._projections.get(label, label)

    def name(self, sketch: Sketch, below: str | None = None) -> str:
        """The name of a phrase with this sketch.

        `below` is the name of a daughter whose HEAD it shares. It keeps that name unless it is a
        clause.
        """
        meet, is_below, head = self._hierarchy.meet, self._hierarchy.is_below, sketch[_HEAD]
        labels = [(self._projections[text], own) for text, own in self._sketches]
        fitting = [(name, own) for name, own in labels if min(map(meet, sketch, own)) >= 0]
        if below is not None:
            clauses = () if below in self._clauses else self._clauses
            return next((name for name, _ in fitting if name == below or name in clauses), below)
        # The label for its very part of speech says more than one for several, or for any.
        heads = [
            (n, own[_HEAD]) for n, own in (*fitting, *labels) if n != ANY_PHRASE and own[_HEAD]
        ]
        above = [(name, each) for name, each in heads if is_below(head, each)]
        for name, each in above:
            if not any(other != each and is_below(other, each) for _, other in above):
                return name
        if not fitting and head != TOP:
            return self._hierarchy.show(head)
        return fitting[0][0] if fitting else ANY_PHRASE


def shares_head(case: RuleSketch, daughter: list[tuple[int, int]]) -> bool:
    """Whether a rule's mother has the same HEAD as this daughter."""
    return any(pair in daughter for pair in case.mother if pair[0] == _HEAD)


def _head_type(case: RuleSketch, sign: list[tuple[int, int]]) -> int:
    return next((case.types[variable] for index, variable in sign if index == _HEAD), TOP)
