"""A structure on one line, in the notation of its grammar: .fcfg brackets or TDL."""

from collections.abc import Iterator, Mapping

from cdlogic.display.matrix import ShownValue
from cdlogic.structures import terms, values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP

_Pieces = Iterator["str | ShownValue"]


def one_line(
    hierarchy: Hierarchy,
    root: ShownValue,
    names: Mapping[int, str] | None = None,
    comma: str = ", ",
) -> str:
    """A structure in TDL if its hierarchy is typed, and else in .fcfg brackets.

    `names` has what to write before the disjunctions of each variable.
    """
    notation = (_Tdl if hierarchy.typed else _Brackets)(hierarchy, names or {}, comma)
    notation.nonterminals.add(root)
    return notation.write(notation.pieces(root))


def label_and_features(hierarchy: Hierarchy, root: ShownValue) -> tuple[str, list[str]]:
    """A plain .fcfg nonterminal in parts: its category with its slash, and each other feature."""
    notation = _Brackets(hierarchy, {}, ", ")
    features = dict(notation.features(root))
    category, slash = features.pop(terms.CATEGORY, None), features.pop(terms.SLASH, None)
    label = notation.write(notation.category(category)) if category else "[]"
    written = [notation.write(notation.feature(*pair)) for pair in features.items()]
    if slash:
        notation.nonterminals.add(slash)
        label += f"/{notation.write(notation.pieces(slash))}"
    return label, written


class _Notation:
    """Writes a structure without recursion: `pieces` yields texts, and values still to write."""

    def __init__(self, hierarchy: Hierarchy, names: Mapping[int, str], comma: str) -> None:
        self.hierarchy = hierarchy
        self.names = names
        self.comma = comma
        self.tags: dict[ShownValue, int] = {}
        self.nonterminals: set[ShownValue] = set()

    def write(self, pieces: _Pieces) -> str:
        written = []
        pending = [pieces]
        while pending:
            piece = next(pending[-1], None)
            if piece is None:
                pending.pop()
            elif isinstance(piece, str):
                written.append(piece)
            else:
                pending.append(self.pieces(piece))
        return "".join(written)

    def pieces(self, value: ShownValue) -> _Pieces:
        raise NotImplementedError

    def disjunctions(self, value: ShownValue, after_something: bool) -> _Pieces:
        for variable, alternatives in value.disjunctions:
            yield " & " if after_something else ""
            if len(alternatives) == 1:  # a survivor inside an alternative; `(a)` would be a tuple
                yield alternatives[0]
            else:
                yield self.names.get(variable, "") + "("
                for rank, alternative in enumerate(alternatives):
                    yield from (" | ", alternative) if rank else (alternative,)
                yield ")"
            after_something = True

    def features(self, value: ShownValue) -> list[tuple[str, ShownValue]]:
        named = [(self.hierarchy.feature_names[f], child) for f, child in value.arcs.items()]
        return sorted(named, key=lambda pair: pair[0])


class _Tdl(_Notation):
    """The notation `#1 & type & [ FEATURE value ]`."""

    def pieces(self, value: ShownValue) -> _Pieces:
        if value in self.tags:
            yield f"#{self.tags[value]}"
            return
        conjuncts = []
        if value.shared:
            conjuncts.append(f"#{self.tags.setdefault(value, len(self.tags) + 1)}")
        if value.type != TOP or not (value.shared or value.arcs or value.disjunctions):
            conjuncts.append(self.hierarchy.show(value.type))
        yield " & ".join([*conjuncts, "[ "] if value.arcs else conjuncts)
        for index, (name, child) in enumerate(self.features(value)):
            yield from (f"{self.comma if index else ''}{name} ", child)
        yield " ]" if value.arcs else ""
        yield from self.disjunctions(value, bool(conjuncts or value.arcs))


class _Brackets(_Notation):
    """NLTK's notation `Category[FEATURE=value]/Slash`."""

    def pieces(self, value: ShownValue) -> _Pieces:
        hierarchy = self.hierarchy
        known = value.type != TOP or bool(value.arcs)
        if value in self.tags:
            yield f"->({self.tags[value]})" if known else f"?x{self.tags[value]}"
        elif hierarchy.is_literal(value.type):
            yield hierarchy.show(value.type)
        elif not known:
            if value.shared or not value.disjunctions:
                yield f"?x{self.tags.setdefault(value, len(self.tags) + 1)}"
            yield from self.disjunctions(value, value.shared)
        else:
            if value.shared:
                yield f"({self.tags.setdefault(value, len(self.tags) + 1)})"
            if hierarchy.is_compound(value.type):
                parts = sorted(self.features(value), key=lambda pair: int(pair[0]))
                shown = [self.write(self.pieces(part)) for _, part in parts]
                yield values.show_compound(hierarchy.names[value.type], shown)
            else:
                yield from self._structure(value)
            yield from self.disjunctions(value, True)

    def _structure(self, value: ShownValue) -> _Pieces:
        features = dict(self.features(value))
        category = features.get(terms.CATEGORY)
        if category and not category.disjunctions and not category.arcs:
            del features[terms.CATEGORY]
            yield from self.category(category)
        slash = features.pop(terms.SLASH, None)
        if features or not category:
            yield "["
            for index, (name, child) in enumerate(features.items()):
                yield self.comma if index else ""
                yield from self.feature(name, child)
            yield "]"
        elif value not in self.nonterminals:
            yield "[]"  # a bare name would read as an atom
        if slash:
            self.nonterminals.add(slash)
            yield from ("/", slash)

    def category(self, value: ShownValue) -> _Pieces:
        atom = self._atom(value)
        yield value if atom is None else str(atom)

    def feature(self, name: str, value: ShownValue) -> _Pieces:
        atom = self._atom(value)
        if isinstance(atom, bool):
            yield f"{'+' if atom else '-'}{name}"
        else:
            is_pointer = value in self.tags and (value.type != TOP or value.arcs)
            yield from (name if is_pointer else f"{name}=", value)

    def _atom(self, value: ShownValue) -> object:
        if not self.hierarchy.is_literal(value.type):
            return None
        return values.python_value(self.hierarchy.names[value.type])
