"""What a phrase is called: its category in a .cfg or .fcfg, or its node label in TDL."""

from functools import lru_cache

from cdlogic.grammar.grammar import CompiledGrammar, NodeLabel
from cdlogic.grammar.outline.paths import paths_below
from cdlogic.structures import terms, values
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_PATHS, _MOST_REMEMBERED = 40, 10_000


class _LabelIndex:
    """A quick check for a grammar's `plain` labels, at the paths where their types differ most."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._meet = grammar.hierarchy.meet
        self.plain = [label for label in grammar.labels if label.suffix is None]
        self.slashes = [label for label in grammar.labels if label.suffix is not None]
        space = Workspace(grammar.hierarchy)
        roots = [space.load(label.graph) for label in self.plain]
        paths = sorted({path for root in roots for path in paths_below(space, root).values()})
        paths.sort(key=lambda path: -len(set(space.types_in(roots, path))))
        self._paths = paths[:_MOST_PATHS]
        self._wanted = [
            [(rank, type_) for rank, type_ in enumerate(space.types_at(root, self._paths)) if type_]
            for root in roots
        ]
        self._passing = lru_cache(_MOST_REMEMBERED)(self._for_types)

    def for_phrase(self, space: Workspace, phrase: int) -> list[NodeLabel]:
        """Those that may unify with it, in their order."""
        return self._passing(tuple(space.types_at(phrase, self._paths)))

    def _for_types(self, types: tuple[int, ...]) -> list[NodeLabel]:
        passing = []
        for label, wanted in zip(self.plain, self._wanted, strict=True):
            for rank, type_ in wanted:
                if self._meet(type_, types[rank]) < 0:
                    break
            else:
                passing.append(label)
        return passing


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
        label = self._first_label(phrase, ())
        return label, self._slash(phrase) if label else ""

    def _first_label(self, node: int, path_in_label: tuple[str, ...]) -> str | None:
        index = self._grammar.cached(_LabelIndex)
        plain = index.plain if path_in_label else index.for_phrase(self._space, node)
        return next(
            (each.text for each in plain if self._fits(node, each.graph, path_in_label)), None
        )

    def _slash(self, phrase: int) -> str:
        settings = self._grammar.settings
        for label in self._grammar.cached(_LabelIndex).slashes:
            if self._fits(phrase, label.graph, ()):
                gap = self._follow(phrase, settings.recursive_label_path_in_sign)
                if gap != MISSING:
                    name = self._first_label(gap, settings.recursive_label_path_in_label)
                    return f"{label.text}{name or '?'}{label.suffix}"
        return ""

    def _fits(self, node: int, label: bytes, path_in_label: tuple[str, ...]) -> bool:
        space = self._space
        checkpoint = space.checkpoint()
        wanted = self._follow(space.load(label), path_in_label)
        fits = wanted != MISSING and space.unify(node, wanted) and not space.is_cyclic(node)
        space.undo(checkpoint)
        return fits

    def _follow(self, node: int, path: tuple[str, ...]) -> int:
        return self._space.follow(node, self._grammar.path(path)) if path else node
