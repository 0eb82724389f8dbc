"""Compiles transfer rules from their TDL instances."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from cdlogic.errors import InputError
from cdlogic.grammar.description import Instance, NamedPath, TransferSettings
from cdlogic.grammar.grammar import Place
from cdlogic.grammar.transfer.rules import (
    ANY_PREDICATE,
    RuleSet,
    Sorts,
    TransferRule,
    TransferSlot,
    entails,
    predicate_name,
)
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template, aside_feature
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.boost import RegexError, compile_regex

_Parents = Mapping[str, Sequence[str]]


def compile_transfer(
    instances: Iterable[Instance],
    template_of: Callable[[list[Definition]], Template],
    hierarchy: Hierarchy,
    settings: TransferSettings,
    predicates: _Parents | None,
) -> RuleSet:
    """The rules of these instances. `predicates` is the SEM-I's hierarchy, if there is one."""
    compiler = _TransferCompiler(hierarchy, settings, predicates)
    rules = tuple(compiler.rule(each.pieces[0], template_of(each.pieces)) for each in instances)
    known = None if predicates is None else "\n".join(["", ANY_PREDICATE, *predicates, ""])
    return RuleSet(rules, settings, known)


def closure(names: Iterable[str], neighbours: _Parents) -> set[str]:
    """These names, and all that a chain of `neighbours` leads to."""
    pending = list(names)
    found = set(pending)
    while pending:
        fresh = set(neighbours.get(pending.pop(), ())) - found
        found |= fresh
        pending += fresh
    return found


class _TransferCompiler:
    """Takes a rule's structure apart into slots, as ACE understands them."""

    def __init__(
        self, hierarchy: Hierarchy, settings: TransferSettings, predicates: _Parents | None
    ) -> None:
        self._hierarchy = hierarchy
        self._settings = settings
        self._space = Workspace(hierarchy)
        self._sorts = Sorts(hierarchy, settings)
        self._variable = hierarchy.types.get(settings.variable_type, TOP)
        self._parents = predicates
        self._children: dict[str, list[str]] = defaultdict(list)
        for name, parents in (predicates or {}).items():
            for parent in parents:
                self._children[parent].append(name)

    def rule(self, definition: Definition, template: Template) -> TransferRule:
        space, settings = self._space, self._settings
        if template.groups:
            message = f"the transfer rule {definition.name} has choices"
            raise InputError(message, definition.location, "Write one rule for each alternative.")
        space.clear()
        top = space.arc(space.load(template.graph), MOTHER)
        inputs, context, filters = (self._items(top, p) for p in ("INPUT", "CONTEXT", "FILTER"))
        items = [*inputs, *context, *filters]
        flags = [(f, node) for f in ("EQUAL", "SUBSUME") for node in self._list(top, ("FLAGS", f))]
        roles = [self._roles(node) for node, _ in items]
        values = [value for each in roles for value in each.values()] + [n for _, n in flags]
        hook = self._hook(top, values)
        values += [node for _, node in hook]
        self._coarsen(values)
        uses = Counter(node for value in values for node in space.reachable([value]))
        numbers: dict[int, int] = {}
        slots = [
            self._slot(definition, item, each, uses, numbers)
            for item, each in zip(items, roles, strict=True)
        ]
        nodes = [space.build(TOP, [(f, space.find(v)) for f, v in each.items()]) for each in roles]
        nodes += [space.find(node) for _, node in (*hook, *flags)]
        optional, trigger, constraint = (
            self._at(top, ("FLAGS", name)) for name in ("OPTIONAL", "TRIGGER", "TRIGGER-CONSTRAINT")
        )
        constrains = constraint != MISSING and bool(space.arcs(constraint))
        nodes += [constraint] if constrains else []
        entry = TOP if trigger == MISSING else space.type_of(trigger)
        return TransferRule(
            definition.name,
            Place(definition.source, definition.at),
            space.freeze(space.build(TOP, [(aside_feature(n), v) for n, v in enumerate(nodes)])),
            tuple(slots),
            len(inputs),
            len(inputs) + len(context),
            tuple(name for name, _ in hook),
            tuple(name for name, _ in flags),
            tuple(name for name in ("LTOP", "INDEX") if not self._carries(top, name)),
            optional != MISSING and space.type_of(optional) == self._hierarchy.types.get("+"),
            any(self._list(top, ("OUTPUT", *path)) for path in (settings.rels, settings.hcons)),
            self._hierarchy.names[entry].lower() if self._hierarchy.is_literal(entry) else "",
            constrains,
        )

    def _at(self, node: int, path: NamedPath) -> int:
        return self._space.follow(node, tuple(map(self._hierarchy.feature, path)))

    def _list(self, node: int, path: NamedPath) -> list[int]:
        cell, found = self._at(node, path), []
        while (item := self._at(cell, ("FIRST",))) != MISSING:
            found.append(item)
            cell = self._at(cell, ("REST",))
        return found

    def _items(self, top: int, part: str) -> list[tuple[int, bool]]:
        """The items of one part of a rule, each with whether it is a handle constraint."""
        lists = (self._settings.rels, False), (self._settings.hcons, True)
        return [(node, kind) for path, kind in lists for node in self._list(top, (part, *path))]

    def _pattern(self, item: int) -> str:
        type_ = self._space.type_at(item, (self._hierarchy.feature("PRED"),))
        name = self._hierarchy.names[type_]
        return name[1:] if self._hierarchy.is_literal(type_) and name.startswith("~") else ""

    def _roles(self, item: int) -> dict[int, int]:
        """The values to unify. A PRED is one only if the grammar's own types decide on it."""
        ignored = set(self._settings.deleted_roles)
        if self._parents is not None or self._pattern(item):
            ignored.add("PRED")
        names = self._hierarchy.feature_names
        return {f: value for f, value in self._space.arcs(item) if names[f] not in ignored}

    def _hook(self, top: int, values: list[int]) -> list[tuple[str, int]]:
        """Those nodes of the hooks that are tied to the `values`, or that not every MRS fits."""
        space = self._space
        tied = set(space.reachable(values))
        found: dict[tuple[str, int], None] = {}
        for part in ("INPUT", "CONTEXT"):
            for name in ("LTOP", "INDEX"):
                node = self._at(top, (part, *self._settings.hook, name))
                if node != MISSING and (
                    not tied.isdisjoint(space.reachable([node]))
                    or not entails(space, self._in_any_hook(name), node)
                ):
                    found[name, node] = None
        return list(found)

    def _in_any_hook(self, name: str) -> int:
        """A node with just what every MRS has under LTOP or INDEX."""
        if name == "LTOP" and self._settings.invents_top:
            return self._space.instance(self._sorts.type_of(self._settings.handle_sort) or TOP)
        feature = self._hierarchy.feature(name)
        hook = self._space.instance(self._hierarchy.introducers.get(feature, TOP))
        return self._space.grow(hook, feature)

    def _carries(self, top: int, name: str) -> bool:
        """Whether the OUTPUT's hook shares this variable with the INPUT's or the CONTEXT's."""
        parts = ("OUTPUT", "INPUT", "CONTEXT")
        output, *given = (self._at(top, (part, *self._settings.hook, name)) for part in parts)
        return output in given

    def _is_variable(self, value: int) -> bool:
        type_ = self._space.type_of(value)
        return value >= 0 and self._hierarchy.is_below(type_, self._variable)

    def _coarsen(self, values: list[int]) -> None:
        """As ACE does, gives each variable the type of its sort and takes its skolem constant."""
        space, skolem = self._space, self._hierarchy.feature(self._settings.skolem_feature)
        for node in dict.fromkeys(filter(self._is_variable, values)):
            arcs = [arc for arc in space.arcs(node) if arc[0] != skolem]
            space.replace(node, space.build(self._sorts.coarse(space.type_of(node)), arcs))

    def _slot(
        self,
        definition: Definition,
        item: tuple[int, bool],
        roles: dict[int, int],
        uses: Counter[int],
        numbers: dict[int, int],
    ) -> TransferSlot:
        space, (node, is_constraint) = self._space, item
        if pattern := self._pattern(node):
            try:
                compile_regex(pattern)
            except RegexError as error:
                message = f"{definition.name} has a regular expression that cannot be read: {error}"
                raise InputError(message, definition.location, "Mend the PRED with ~.") from None
        predicate = TOP if pattern else space.type_at(node, (self._hierarchy.feature("PRED"),))
        return TransferSlot(
            is_constraint,
            space.type_of(node),
            predicate,
            self._compatible(predicate),
            pattern,
            tuple(self._variables(roles, numbers)),
            tuple(f for f, v in roles.items() if all(uses[n] == 1 for n in space.reachable([v]))),
        )

    def _variables(
        self, roles: dict[int, int], numbers: dict[int, int]
    ) -> Iterator[tuple[int, int]]:
        for feature, value in roles.items():
            if self._is_variable(value):
                yield feature, numbers.setdefault(self._space.find(value), len(numbers))

    def _compatible(self, predicate: int) -> tuple[str, ...] | None:
        """The SEM-I's predicates that have a descendant in common with this one."""
        name = predicate_name(self._hierarchy, predicate, True).lower()
        if self._parents is None or predicate == TOP or name == ANY_PREDICATE:
            return None
        if name not in self._parents:
            return ()
        return ANY_PREDICATE, *sorted(closure(closure([name], self._children), self._parents))
