"""The MRS of a reading's graph, as ACE extracts it. One node is one variable."""

import copyreg
import re
import warnings
from collections.abc import Iterator
from functools import cache, lru_cache

from delphin import predicate
from delphin.lnk import Lnk
from delphin.mrs import CONSTANT_ROLE, EP, INTRINSIC_ROLE, MRS, HCons, ICons

from cdlogic.errors import InputError, Location
from cdlogic.formats.mrs import simple
from cdlogic.formats.mrs.vpm import PropertyMapping
from cdlogic.formats.tdl.semantics import SemanticSettings
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.workspace import MISSING, Workspace

# A grammar's name for each relation between handles, and PyDelphin's.
_HANDLE_RELATIONS = {"qeq": "qeq", "leq": "leq", "geq": "outscopes"}

_MOST_VARIABLES = 5000
_normalized = lru_cache(5000)(predicate.normalize)

# PyDelphin's constraints are tuples that pickle, but cannot be unpickled.
for _kind in HCons, ICons:
    copyreg.pickle(_kind, lambda constraint: (type(constraint), tuple(constraint)))


def what_is_lacking(hierarchy: Hierarchy, settings: SemanticSettings) -> tuple[str, str] | None:
    """Why the grammar has no semantics, and the setting that says so; or None if it has."""
    if not settings.path:
        return "its config sets no semantics-path", "semantics-path"
    if settings.variable_type not in hierarchy.types:
        return f"it has no type {settings.variable_type}", "semarg-type"
    for feature in (*settings.path, *settings.rels[:1]):
        if feature not in hierarchy.features:
            setting = "semantics-path" if feature in settings.path else "mrs-rels-list"
            return f"it has no feature {feature}", setting
    return None


class Extractor:
    """Reads MRSs off the feature structures of one grammar, by its settings and its VPM."""

    def __init__(self, hierarchy: Hierarchy, settings: SemanticSettings) -> None:
        self.hierarchy = hierarchy
        self.settings = settings
        self.mapping = settings.vpm and PropertyMapping(settings.vpm, self.subsumes)
        if self.mapping:
            for doubt in self.mapping.doubts(hierarchy.features, hierarchy.types):
                warnings.warn(doubt, stacklevel=1)
        # A corpus has few distinct variables, and a VPM has many rules.
        self.variable = lru_cache(_MOST_VARIABLES)(self._variable)
        self.constant = cache(self._constant)
        self._named = dict(hierarchy.types)

    def mrs(self, graph: bytes, kind: type[MRS] = MRS) -> MRS:
        """The MRS in the frozen graph of a whole reading, as an instance of `kind`."""
        return _Extraction(self, graph).mrs(kind)

    def name(self, type_: int) -> str:
        """A name that SimpleMRS can hold, even for a meet that nobody declared."""
        name = self.hierarchy.names[type_]
        if type_ >= self.hierarchy.declared_count:
            name = re.sub(r"[\s\[\]<]", "", name).lower()
            self._named.setdefault(name, type_)
        return name

    def subsumes(self, general: str, specific: str) -> bool:
        """Whether the type named `specific` is the one named `general`, or below it."""
        types = self._named
        return general == specific or (
            general in types
            and specific in types
            and self.hierarchy.is_below(types[specific], types[general])
        )

    def _constant(self, type_: int) -> str | None:
        """How a value of this type, which is no string, shows in a role. None for a variable."""
        name = self.name(type_)
        return None if self.subsumes(self.settings.variable_type, name) else name

    def _variable(self, graph: bytes) -> tuple[str, dict[str, str]]:
        """The sort and the properties to show for a variable with this graph."""
        space = Workspace(self.hierarchy)
        root = space.load(graph)
        sort, shown = self.name(space.type_of(root)), dict(self._properties(space, root))
        if self.mapping:
            sort, shown = self.mapping.apply(sort, shown)
        # The variable's number follows, and PyDelphin must be able to tell the two apart.
        return re.sub(r"[^-\w]|(?<=\d)$", "_", sort.lower()), shown

    def _properties(self, space: Workspace, variable: int) -> Iterator[tuple[str, str]]:
        """The type at the end of each path below the variable."""
        pending = [("", variable)]
        while pending:
            path, node = pending.pop()
            arcs = space.arcs(node)
            if path and not arcs:
                yield path[1:], self.name(space.type_of(node))
            for feature, value in reversed(arcs):
                name = self.hierarchy.feature_names[feature]
                if name != self.settings.skolem_feature:
                    pending.append((f"{path}.{name}", value))


class _Extraction:
    """The walk over one graph, which names its variables in the order that they are met."""

    def __init__(self, extractor: Extractor, graph: bytes) -> None:
        self._extractor = extractor
        self._hierarchy = extractor.hierarchy
        self._settings = extractor.settings
        self._space = Workspace(self._hierarchy)
        self._root = self._space.load(graph)
        self._names: dict[int, str] = {}
        self._variables: dict[str, dict[str, str]] = {}

    def mrs(self, kind: type[MRS]) -> MRS:
        settings = self._settings
        content = self._at(self._root, *settings.path)
        if content == MISSING:
            raise InputError(
                f"this reading has nothing at {'.'.join(settings.path)}, so it has no MRS",
                settings.place("semantics-path"),
                "Check semantics-path in the config.",
            )
        hook = self._at(content, *settings.hook)
        top, hcons = self._top(hook)
        index = self._at(hook, "INDEX")
        index_name = None if index == MISSING else self._variable(index)
        rels = [self._predication(node) for node in self._items(content, settings.rels)]
        for node in self._items(content, settings.hcons):
            high, low = (self._variable(self._at(node, role)) for role in ("HARG", "LARG"))
            relation = self._handle_relation(
                self._type_name(node), settings.place("mrs-hcons-list")
            )
            hcons.append(HCons(high, relation, low))
        icons = []
        for node in () if settings.icons is None else self._items(content, settings.icons):
            left = self._variable(self._at(node, settings.icons_left))
            right = self._variable(self._at(node, settings.icons_right))
            icons.append(ICons(left, self._type_name(node), right))
        return kind(top, index_name, rels, hcons, icons, self._variables)

    def _top(self, hook: int) -> tuple[str | None, list[HCons]]:
        settings, label = self._settings, self._at(hook, "LTOP")
        if hook == MISSING or not settings.invents_top:
            return None if label == MISSING else self._variable(label), []
        top = self._new_variable(settings.handle_sort, {})
        if label == MISSING or settings.top_relation == "none":
            return top, []
        relation = self._handle_relation(settings.top_relation, settings.place("top-hcons-type"))
        return top, [HCons(top, relation, self._variable(label))]

    def _handle_relation(self, name: str, place: Location | None) -> str:
        for known, relation in _HANDLE_RELATIONS.items():
            if self._extractor.subsumes(known, name):
                return relation
        raise InputError(f"an MRS has no handle constraint {name}", place, "Use qeq, leq or geq.")

    def _predication(self, node: int) -> EP:
        label = self._variable(self._at(node, "LBL"), self._settings.handle_sort)
        arguments = {}
        for feature, value in self._space.arcs(node):
            role = self._hierarchy.feature_names[feature]
            if role not in ("LBL", "PRED") and role not in self._settings.deleted_roles:
                arguments[role] = self._argument(role, value)
        start, end = self._text(self._at(node, "CFROM")), self._text(self._at(node, "CTO"))
        span = Lnk.charspan(start, end) if start.isdecimal() and end.isdecimal() else None
        return EP(_normalized(self._text(self._at(node, "PRED"))), label, arguments, span)

    def _argument(self, role: str, value: int) -> str:
        if role == CONSTANT_ROLE:
            return self._text(value)
        if role != INTRINSIC_ROLE:
            type_ = self._space.type_of(value)
            if self._hierarchy.is_literal(type_):
                return simple.quoted(self._text(value))
            if (constant := self._extractor.constant(type_)) is not None:
                return constant
        return self._variable(value)

    def _variable(self, node: int, sort_if_missing: str = "u") -> str:
        if node == MISSING:
            return self._new_variable(sort_if_missing, {})
        if node not in self._names:
            shown = self._extractor.variable(self._space.freeze(node))
            self._names[node] = self._new_variable(*shown)
        return self._names[node]

    def _new_variable(self, sort: str, properties: dict[str, str]) -> str:
        name = f"{sort}{len(self._variables)}"
        self._variables[name] = properties
        return name

    def _items(self, content: int, path: tuple[str, ...]) -> Iterator[int]:
        """As in ACE, a list goes on as far as it has items, wherever its LAST points."""
        node = self._at(content, *path)
        while (item := self._at(node, "FIRST")) != MISSING:
            yield item
            node = self._at(node, "REST")

    def _at(self, node: int, *path: str) -> int:
        features = self._hierarchy.features
        for name in path:
            node = self._space.arc(node, features[name]) if name in features else MISSING
        return node

    def _type_name(self, node: int) -> str:
        return self._extractor.name(self._space.type_of(node))

    def _text(self, node: int) -> str:
        """A string as it is written, or else the name of the type."""
        if node == MISSING:
            return "*top*"
        type_ = self._space.type_of(node)
        is_string = self._hierarchy.is_literal(type_)
        return self._hierarchy.names[type_] if is_string else self._extractor.name(type_)
