"""A structure as elements, with each `vAlt` as deep down as it can go."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from cdlogic.errors import InputError
from cdlogic.formats.tei.atoms import TUPLE, atom_element
from cdlogic.formats.tei.controls import TeiChoices
from cdlogic.formats.tei.describing import ALL, RANKS, Exclusion
from cdlogic.formats.xml.elements import Element
from cdlogic.structures import terms, values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.structure import Unified
from cdlogic.structures.template import Group
from cdlogic.structures.workspace import MISSING, Workspace

_Path = tuple[int, ...]
_COMPOUNDS = {
    values.FEATURE_LIST: ("vColl", {"org": "list"}),
    values.TUPLE: ("vColl", {"org": "list", TUPLE: "true"}),
    values.SET: ("vColl", {"org": "set"}),
    values.CONCATENATION: ("vMerge", {"org": "list"}),
    values.UNION: ("vMerge", {"org": "set"}),
}


def structure_element(
    hierarchy: Hierarchy, unified: Unified, exclusions: Sequence[Exclusion] = ()
) -> Element:
    """A structure as an `fs`, a `vAlt` or the like, which reads back with the same models."""
    if not unified.weights.scale:
        hint = "Leave out the structures that are false."
        raise InputError("a structure without a model cannot be written", hint=hint)
    graph, groups, _ = unified.template
    if hierarchy.typed and groups:
        hint = "Write its plain structures: list(structure) has them."
        raise InputError("a typed structure with choices cannot be written", hint=hint)
    writer = _TeiWriter(hierarchy, TeiChoices(unified))
    element = _Layer(writer, graph, (), groups, exclusions).element() or writer.label()
    element.attributes.update(writer.choices.of_whole())
    return element


class _TeiWriter:
    """What the layers of one structure share: its choices, and the numbering of its labels."""

    def __init__(self, hierarchy: Hierarchy, choices: TeiChoices) -> None:
        self.hierarchy = hierarchy
        self.choices = choices
        self._labels = 0

    def label(self) -> Element:
        """A new label. Alone, it is also how an open value is written."""
        self._labels += 1
        return Element("vLabel", {"name": f"L{self._labels}"})


class _Layer:
    """The definite graph or one patch, from `path` down, with the groups that are its own."""

    def __init__(
        self,
        writer: _TeiWriter,
        graph: bytes,
        path: _Path,
        groups: tuple[Group, ...],
        exclusions: Sequence[Exclusion] = (),
    ) -> None:
        self._writer = writer
        self._hierarchy = hierarchy = writer.hierarchy
        space = self._space = Workspace(hierarchy)
        [root] = space.grow_paths(space.load(graph) if graph else space.new(TOP), [path])
        placed = [self._placed(root, path, group) for group in groups]
        for atoms_path, atoms, _ in exclusions:
            [node] = space.grow_paths(root, [tuple(map(hierarchy.feature, atoms_path))])
            placed.append((node, _negation(atoms)))
        self._extras: dict[int, list[Element]] = defaultdict(list)
        for node, extra in placed:
            self._extras[space.find(node)].append(extra)
        self._root = space.find(root)
        self._entered = _entered(space, self._root)
        self._labels: dict[int, Element] = {}

    def _placed(self, node: int, path: _Path, group: Group) -> tuple[int, Element]:
        """The group's `vAlt`, and the deepest node that all its patches go through."""
        space = self._space
        checkpoint = space.checkpoint()
        tops = [space.follow(space.load(patch), path) for patch in group.patches() if patch]
        tops = [top for top in tops if top != MISSING]
        shared = {n for top in tops for n, count in _entered(space, top).items() if count > 1}
        steps = []
        while tops and all(len(space.arcs(top)) == 1 and top not in shared for top in tops):
            step = {(space.type_of(top), space.arcs(top)[0][0]) for top in tops}
            if len(step) > 1:
                break
            steps.append(step.pop())
            tops = [space.arcs(top)[0][1] for top in tops]
        space.undo(checkpoint)
        in_all = all(patch for _, patch, _ in group.alternatives)
        for type_, feature in steps:
            is_there = in_all or space.arc(node, feature) != MISSING
            if not is_there or type_ not in (TOP, space.type_of(node)):
                break
            node, path = space.grow(node, feature), (*path, feature)
        writer = self._writer
        alternatives = [
            _Layer(writer, patch, path, nested).element() or writer.label()
            for _, patch, nested in group.alternatives
        ]
        return node, Element("vAlt", writer.choices.of_group(group), alternatives)

    def element(self, node: int | None = None) -> Element | None:
        """None if the value is open."""
        node = self._root if node is None else node
        if node in self._labels:
            return Element("vLabel", dict(self._labels[node].attributes))
        if self._entered[node] > 1 and node >= 0:
            self._labels[node] = self._writer.label()
        value = _conjunction([*filter(None, [self._own(node)]), *self._extras.get(node, ())])
        if node not in self._labels:
            return value
        self._labels[node].children += filter(None, [value])
        return self._labels[node]

    def _own(self, node: int) -> Element | None:
        hierarchy, space = self._hierarchy, self._space
        type_ = space.type_of(node)
        name = hierarchy.names[type_]
        arcs = {hierarchy.feature_names[feature]: value for feature, value in space.arcs(node)}
        if hierarchy.is_literal(type_):
            typed = hierarchy.typed
            return (
                Element("string", text=name) if typed else atom_element(values.python_value(name))
            )
        if hierarchy.is_compound(type_):
            return self._compound(name, arcs)
        if not arcs and (type_ == TOP or hierarchy.typed):
            return None if type_ == TOP else Element("symbol", {"value": name})
        structure = Element("fs", {"type": name} if hierarchy.typed else {})
        category = arcs.get(terms.CATEGORY)
        if category is not None and hierarchy.is_literal(space.type_of(category)):
            text = values.python_value(hierarchy.names[space.type_of(category)])
            if text and isinstance(text, str) and (category < 0 or self._entered[category] == 1):
                structure.attributes["type"] = text
                del arcs[terms.CATEGORY]
        for feature, value in sorted(arcs.items()):
            inside = filter(None, [self.element(value)])
            structure.children.append(Element("f", {"name": feature}, inside))
        if name == terms.SLASHED and terms.SLASH not in arcs:
            structure.children.append(Element("f", {"name": terms.SLASH}))
        return structure

    def _compound(self, operator: str, arcs: dict[str, int]) -> Element:
        kind, _, arity = operator.partition("/")
        if kind not in _COMPOUNDS:
            message = f"the semantic term {operator} has variables, so XML cannot hold it"
            raise InputError(message, hint="Give the variables values first.")
        tag, attributes = _COMPOUNDS[kind]
        members = [
            (self.element(arcs[str(n)]) if str(n) in arcs else None) or self._writer.label()
            for n in range(int(arity))
        ]
        return Element(tag, dict(attributes), members)


def _entered(space: Workspace, root: int) -> Counter[int]:
    nodes = space.reachable([root])
    return Counter([root, *(value for node in nodes for _, value in space.arcs(node))])


def _negation(atoms: Sequence[str]) -> Element:
    elements = [atom_element(values.python_value(atom)) for atom in atoms]
    return Element("vNot", None, [Element("vAlt", None, elements)] if atoms[1:] else elements)


def _conjunction(parts: list[Element]) -> Element | None:
    """The standard has no conjunction. Plain features can go into the alternatives instead."""
    if len(parts) < 2:
        return parts[0] if parts else None
    common, choice = parts[0], parts[-1]
    if (
        len(parts) == 2
        and (common.name, choice.name) == ("fs", "vAlt")
        and _absorbs(choice, common)
    ):
        for index, alternative in enumerate(choice.children):
            whole = choice.children[index] = common.copy()
            whole.attributes.update(alternative.attributes if alternative.name == "fs" else {})
            whole.children += alternative.children
        return choice
    return Element(ALL, None, parts)


def _absorbs(choice: Element, common: Element) -> bool:
    """Ranks that a `vAlt` leaves out would lose the features, and copies would lose sharing."""
    plain = not any(each.name in ("vAlt", "vLabel", "vNot") for each in common.walk())
    names = {feature.get("name") for feature in common.children}
    return (
        plain
        and RANKS not in choice.attributes
        and all(
            each.name == "fs" and names.isdisjoint(feature.get("name") for feature in each.children)
            for each in choice.children
        )
    )
