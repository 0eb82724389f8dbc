"""Names for what an outline knows only as sketches."""

from cdlogic.analysis.quasitrees.model import Unnamed
from cdlogic.grammar.grammar import Grammar
from cdlogic.grammar.outline.outline import Outline, WordGroup
from cdlogic.grammar.outline.sketch import Sketch
from cdlogic.structures import values
from cdlogic.structures.signature import TOP

ANY_PHRASE = Unnamed("XP")


class Naming:
    """A sketch of a large grammar has few paths, so its label is the first that may be right."""

    def __init__(self, grammar: Grammar, outline: Outline) -> None:
        self._hierarchy = grammar.hierarchy
        self._paths = outline.sketcher.paths
        self._labels = [
            (label.text, outline.sketcher.phrase(label.graph))
            for label in grammar.labels
            if label.suffix is None
        ]

    def sketch(self, sketch: Sketch) -> str:
        hierarchy = self._hierarchy
        if not hierarchy.typed:
            name = hierarchy.names[sketch[0]]
            if hierarchy.is_literal(sketch[0]):
                return str(values.python_value(name))
            return repr(name.partition(" ")[2]) if hierarchy.is_compound(sketch[0]) else "[]"
        if all(type_ == TOP for type_ in sketch):
            return ANY_PHRASE
        for _, label in self._labels:
            if all(hierarchy.meet(*pair) >= 0 for pair in zip(sketch, label, strict=False)):
                # Of the labels that a sketch cannot tell apart, NP claims less than NP-CONJ.
                seen = label[: len(sketch)]
                return min((t for t, each in self._labels if each[: len(sketch)] == seen), key=len)
        # With no label, the type at the path that tells phrases apart best: usually HEAD.
        return hierarchy.show(sketch[min(1, len(sketch) - 1)])

    def group(self, group: WordGroup) -> str:
        if not group.position:
            return self.sketch((group.type,))
        path = ".".join(self._hierarchy.feature_names[f] for f in self._paths[group.position - 1])
        return f"a word with {path or 'the type'} {self._hierarchy.show(group.type)}"
