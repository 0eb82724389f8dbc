"""Sketches: words and rules cut down to their types at a few paths, for the outline."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cdlogic.grammar.outline.paths import FeaturePath
from cdlogic.limits import NO_DEADLINE, Limits
from cdlogic.logic.formula import Context
from cdlogic.structures import terms
from cdlogic.structures.cases import few, live_cases, showing
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.projection import OpenPart
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View, cases, patched
from cdlogic.structures.signature import TOP
from cdlogic.structures.tabulation import CaseTable
from cdlogic.structures.template import MOTHER, Group, Template, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace

Sketch = tuple[int, ...]
"""A phrase's category, which is 0 in a typed grammar, and then its type at each path."""

_MOST_CASES = 48


class RuleSketch(NamedTuple):
    """A rule cut down to the paths of a sketch, with the sharing between those kept.

    Each node of the rule that lies at a path is a variable; `types` has their types. The mother and
    each daughter is a list of (index into a sketch, variable). Daughters come in the order in which
    the chart finds them.
    """

    types: tuple[int, ...]
    mother: list[tuple[int, int]]
    daughters: list[list[tuple[int, int]]]


class Sketcher:
    """Cuts words, phrases, rules and roots down to their types at `paths`.

    It multiplies a word's choices out to at most `word_cases` cases.
    """

    def __init__(
        self, hierarchy: Hierarchy, paths: Sequence[FeaturePath], word_cases: int = _MOST_CASES
    ) -> None:
        self._most_word_cases = word_cases
        self.paths = list(paths)
        self._hierarchy = hierarchy
        self._category = None if hierarchy.typed else hierarchy.feature(terms.CATEGORY)
        self._space = Workspace(hierarchy, guarded=False)

    def phrase(self, graph: bytes) -> Sketch:
        """The sketch of a graph whose root is the phrase itself."""
        self._space.clear()
        return self._sketch(self._space.load(graph))

    def mother(self, graph: bytes) -> Sketch:
        """The sketch of the mother in a template's graph."""
        self._space.clear()
        return self._sketch(self._space.arc(self._space.load(graph), MOTHER))

    def unfolded(self, graph: bytes, at: FeaturePath = ()) -> list[Sketch]:
        """The sketches of the phrase at a path, with an atom for each set while they stay few."""
        space, sets = self._space, self._hierarchy.atom_sets
        space.clear()
        phrase = space.follow(space.load(graph), at)
        sketches = [self._sketch(phrase)]
        if not sets or sets.keys().isdisjoint(sketches[0]):
            return sketches
        places: dict[int, list[int]] = {}
        for index, path in enumerate(self.paths, 1):
            if sketches[0][index] in sets:
                places.setdefault(space.follow(phrase, path), []).append(index)
        for node, indices in places.items():
            atoms = sets[space.type_of(node)]
            if len(sketches) * len(atoms) > _MOST_CASES:
                atoms = (self._hierarchy.above_atoms(space.type_of(node)),)
            sketches = [
                tuple([atom if index in indices else type_ for index, type_ in enumerate(sketch)])
                for sketch in sketches
                for atom in atoms
            ]
        return sketches

    def terminal(self, category: int) -> Sketch:
        """The sketch of a bare word of a .cfg or .fcfg."""
        return (category, *[TOP] * len(self.paths))

    def _sketch(self, node: int) -> Sketch:
        return self.at(self._space, node)

    def at(self, space: Workspace, node: int) -> Sketch:
        """The sketch of a node in the caller's workspace."""
        category = self._category_node(space, node)
        first = TOP if category is None else space.type_of(category)
        return (first, *space.types_at(node, self.paths))

    def _category_node(self, space: Workspace, node: int) -> int | None:
        if self._category is None:
            return None
        category = space.arc(node, self._category)
        return node if category == MISSING else category

    def implied(self, index: int, type_: int) -> list[tuple[int, int]]:
        """What a type at one index of a sketch says about that index and those below it."""
        path = self.paths[index - 1]
        below = {i: p[len(path) :] for i, p in enumerate(self.paths, 1) if p[: len(path)] == path}
        self._space.clear()
        types = self._space.types_at(self._space.instance(type_), list(below.values()))
        return list(zip(below, types, strict=True))

    def word_cases(
        self,
        graph: bytes,
        choices: OpenPart | None,
        label: Callable[[bytes], object] | None = None,
    ) -> list[tuple[Context, bytes]]:
        """A word's choices multiplied out, as far as they stay few and show in its sketch.

        Those that change what `label` makes of its graph count too, and come first.
        """
        if choices is None:
            return [((), graph)]
        space = self._space
        space.clear()
        root = space.load(graph)

        def labelled() -> object:
            return label and label(space.freeze(root))

        groups = showing(space, root, choices.groups, lambda: (self._sketch(root), labelled()))
        if label:
            groups = tuple(sorted(groups, key=lambda g: not showing(space, root, (g,), labelled)))
        found = live_cases(choices._replace(groups=few(groups, self._most_word_cases)))
        return [(context, patched(space, graph, patches)) for context, patches in found]

    def words(self, template: Template, table: CaseTable | None = None) -> list[Sketch]:
        """The sketches of an entry's cases. Its `table`, if it has one, is the faster way."""
        if table:
            return [each for row in table.rows for each in self.unfolded(row.graph, (MOTHER,))]
        if not template.groups:
            return [self.mother(template.graph)]
        return [self.phrase(graph) for graph in self.entry_cases(template)]

    def entry_cases(
        self, template: Template, label: Callable[[bytes], object] | None = None
    ) -> list[bytes]:
        """The graphs of an entry's cases, told apart as by `word_cases`."""
        resolved = self._resolved(template, whole=False)
        found = self.word_cases(resolved[0], OpenPart(resolved[1]), label) if resolved else []
        return [graph for _, graph in found]

    def roots(self, template: Template) -> list[Sketch]:
        """The sketches of a root. A phrase or a root with no category unifies with any."""
        sketches = self.words(template)
        if self._category is None:
            return sketches
        bare = [self._hierarchy.types[name] for name in (terms.UNSLASHED, terms.SLASHED)]
        return [
            (category, *rest)
            for own, *rest in sketches
            for category in ([TOP] if own in bare else [own, *bare])
        ]

    def rules(self, template: Template, daughters: Sequence[int]) -> list[RuleSketch]:
        """The sketches of a rule's cases. `daughters` are numbered as for `daughter_feature`."""
        graphs = [template.graph]
        if template.groups:
            graph, groups = self._resolved(template, whole=True) or (b"", ())
            chosen = (each for _, each in cases(few(groups, _MOST_CASES))) if graph else ()
            graphs = list(
                dict.fromkeys(patched(self._space, graph, each, False) for each in chosen)
            )
        return [self._rule(graph, daughters) for graph in graphs]

    def _resolved(self, template: Template, whole: bool) -> tuple[bytes, tuple[Group, ...]] | None:
        space = self._space
        space.clear()
        root = space.load(template.graph)
        view = View(root if whole else space.arc(root, MOTHER), inline=not whole)
        resolver = Resolver(space, root, view, NO_DEADLINE, Limits().edges)
        return resolver.resolve([AnchoredGroup(root, group) for group in template.groups])

    def _rule(self, graph: bytes, daughters: Sequence[int]) -> RuleSketch:
        space = self._space
        space.clear()
        root = space.load(graph)
        signs = [
            space.arc(root, feature) for feature in (MOTHER, *map(daughter_feature, daughters))
        ]
        # Paths that the rule does not spell out may still run into a value that it shares.
        grown = [space.grow_paths(sign, self.paths) for sign in signs]
        variables: dict[int, int] = {}
        uses: dict[int, int] = {}
        nodes = []
        for sign, found in zip(signs, grown, strict=True):
            category = self._category_node(space, sign)
            own = [(index, space.find(node)) for index, node in enumerate(found, 1)]
            nodes.append(own if category is None else [(0, space.find(category)), *own])
            for _, node in nodes[-1]:
                uses[node] = uses.get(node, 0) + 1
        mother, *others = (
            [
                (index, variables.setdefault(node, len(variables)))
                for index, node in own
                if uses[node] > 1 or space.type_of(node) != TOP
            ]
            for own in nodes
        )
        return RuleSketch(tuple(map(space.type_of, variables)), mother, others)
