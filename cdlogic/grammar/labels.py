"""What a phrase is called: its category in a .cfg or .fcfg, or its node label in TDL."""

from functools import lru_cache, reduce
from operator import and_

from cdlogic.grammar.grammar import CompiledGrammar, NodeLabel
from cdlogic.grammar.outline.paths import paths_below
from cdlogic.structures import terms, values
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_PATHS, _MOST_REMEMBERED = 40, 10_000


class _LabelIndex:
    """A quick check for some labels, at the paths where their types differ most.

    Each is taken from `path_in_label` down, and one that lacks that path fits nothing.
    """

    def __init__(
        self, grammar: CompiledGrammar, labels: list[NodeLabel], path_in_label: tuple[str, ...] = ()
    ) -> None:
        self._meet = grammar.hierarchy.meet
        space, path = Workspace(grammar.hierarchy), grammar.path(path_in_label)
        parts = [(label, space.follow(space.load(label.graph), path)) for label in labels]
        roots = [root for _, root in parts if root != MISSING]
        self._labels = [(label, space.freeze(root)) for label, root in parts if root != MISSING]
        paths = sorted({path for root in roots for path in paths_below(space, root).values()})
        paths.sort(key=lambda path: -len(set(space.types_in(roots, path))))
        self._paths = paths[:_MOST_PATHS]
        self._wanted = [space.types_in(roots, path) for path in self._paths]
        self._allowing = lru_cache(_MOST_REMEMBERED)(self._for_type)
        self._passing = lru_cache(_MOST_REMEMBERED)(self._for_types)

    def for_phrase(self, space: Workspace, phrase: int) -> list[tuple[NodeLabel, bytes]]:
        """Those that may unify with it, in their order, each with the graph to unify."""
        return self._passing(tuple(space.types_at(phrase, self._paths)))

    def _for_types(self, types: tuple[int, ...]) -> list[tuple[NodeLabel, bytes]]:
        bits = reduce(and_, map(self._allowing, range(len(types)), types), -1)
        return [label for rank, label in enumerate(self._labels) if bits >> rank & 1]

    def _for_type(self, path: int, type_: int) -> int:
        """The labels that allow a type at the path with this number, as bits."""
        wanted = enumerate(self._wanted[path])
        return sum([1 << rank for rank, own in wanted if not own or self._meet(own, type_) >= 0])


class _Labels:
    """A grammar's labels for whole phrases, for their slashes, and for the gap in a slash."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        settings = grammar.settings
        plain = [label for label in grammar.labels if label.suffix is None]
        slashes = [label for label in grammar.labels if label.suffix is not None]
        self.plain = _LabelIndex(grammar, plain)
        self.slashes = _LabelIndex(grammar, slashes)
        self.gaps, self.gap_path = self.plain, grammar.path(())
        if slashes:
            self.gaps = _LabelIndex(grammar, plain, settings.recursive_label_path_in_label)
            self.gap_path = grammar.path(settings.recursive_label_path_in_sign)


class Labeller:
    """Names phrases as trees show them. In TDL, the first label that unifies with one names it."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._space = Workspace(grammar.hierarchy, guarded=False)

    def category(self, graph: bytes) -> str | None:
        """A phrase's category, or in TDL its label with any slash. None if it has none."""
        if self._grammar.lexicon:
            label, slash = self.label(graph)
            return label and label + slash
        self._space.clear()
        phrase = self._space.load(graph)
        hierarchy = self._grammar.hierarchy
        node = self._space.arc(phrase, hierarchy.feature(terms.CATEGORY))
        if node == MISSING or not hierarchy.is_literal(self._space.type_of(node)):
            return None
        return str(values.python_value(hierarchy.names[self._space.type_of(node)]))

    def label(self, graph: bytes) -> tuple[str | None, str]:
        """A TDL phrase's label if one fits, and the suffix for what it lacks, as `/NP`."""
        self._space.clear()
        phrase = self._space.load(graph)
        labels = self._grammar.cached(_Labels)
        label = self._first(labels.plain, phrase)
        if not (label and label.text):
            return label.text if label else None, ""
        gap = self._space.follow(phrase, labels.gap_path)
        if gap == MISSING or not (slash := self._first(labels.slashes, phrase)):
            return label.text, ""
        name = self._first(labels.gaps, gap)
        return label.text, f"{slash.text}{(name and name.text) or '?'}{slash.suffix}"

    def _first(self, index: _LabelIndex, node: int) -> NodeLabel | None:
        space = self._space
        for label, graph in index.for_phrase(space, node):
            checkpoint = space.checkpoint()
            fits = space.unify(node, space.load(graph)) and not space.is_cyclic(node)
            space.undo(checkpoint)
            if fits:
                return label
        return None
