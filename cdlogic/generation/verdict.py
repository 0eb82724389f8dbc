"""The last test of a sentence: whether the input subsumes its MRS, as in ACE.

The sentence may say more than the input. It may not lack a property or a constraint, nor make two
variables one. Most of that has been tested on the way up; this does what is still in the ledger.
"""

from collections.abc import Iterator

from cdlogic.generation.ledger import DEAD, LEDGER, Ledger
from cdlogic.generation.meaning import InputVariable, Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.watches import Watches
from cdlogic.logic.formula import Context
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.structures.resolver import AnchoredGroup, View
from cdlogic.structures.signature import OPAQUE, PROPERTY, SCAFFOLD, TOP
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import MISSING, Workspace

_INVENTED_TOP = 1 << 30  # in place of a node
_Constraint = tuple[int, int, int]  # a node, a type and a node
_Wanted = tuple[InputVariable, str, InputVariable]
_Binding = dict[int, int]  # from the number of a variable to its node


class Verdict:
    """Tests the states of a table that cover all of one input.

    If the table `settles`, its signs have lost their final values.
    """

    def __init__(
        self,
        resources: Resources,
        meaning: Meaning,
        watches: Watches,
        ledger: Ledger,
        states: Combiner,
        settles: bool,
    ) -> None:
        self._resources = resources
        self._meaning = meaning
        self._watches = watches
        self._ledger = ledger
        self._states = states
        self._settles = settles
        self._path = resources.grammar.path
        self._content = self._path(resources.semantics.path)
        self._space = Workspace(resources.grammar.hierarchy)
        self._known: dict[tuple[bytes, bool], bool] = {}

    def dead_contexts(self, state: int) -> list[Context]:
        """The selections under which a state fails. One that is empty always holds."""
        space = self._states.space
        graph, choices = self._states.with_groups(state)
        space.clear()
        root = space.load(graph)
        if not choices.groups:
            part = self._semantics(root)
            part = self._ledger.settled(space, part, SCAFFOLD) if self._settles else part
            return [] if part != DEAD and self._passes(space.freeze(part, SCAFFOLD), True) else [()]
        # Each variable's properties are tested apart, since their choices multiply.
        is_whole = any(v.properties and not v.uses for v in self._meaning.names)
        anchored = [AnchoredGroup(root, group) for group in choices.groups]
        view = View(self._semantics(root), SCAFFOLD if is_whole else SCAFFOLD | PROPERTY)
        outcomes = self._states.outcomes(root, anchored, view)
        dead = [context for context, each in outcomes if not self._passes(each, is_whole)]
        return dead if is_whole or dead == [()] else dead + list(self._lacking_properties(state))

    def _semantics(self, root: int) -> int:
        space = self._states.space
        content, ledger = space.grow_paths(root, [self._content, (LEDGER,)])
        return space.build(TOP, [(MOTHER, content), (LEDGER, ledger)])

    def _lacking_properties(self, state: int) -> Iterator[Context]:
        states, space = self._states, self._states.space
        graph, choices = states.with_groups(state)
        space.clear()
        features = [feature for feature, _ in space.arcs(space.arc(space.load(graph), LEDGER))]
        for watch, feature in {self._ledger.posting(each).watch: each for each in features}.items():
            if watch is None or watch.number < 0 or watch.stays:
                continue
            space.clear()
            root, role = space.load(graph), self._ledger.posting(feature).role
            (node,) = space.grow_paths(
                root, [(LEDGER, feature, role) if role >= 0 else (LEDGER, feature)]
            )
            anchored = [AnchoredGroup(root, group) for group in choices.groups]
            outcomes = list(states.outcomes(root, anchored, View(node)))
            yield from (context for context, each in outcomes if not watch.accepts(each))

    def _passes(self, graph: bytes, is_whole: bool) -> bool:
        """Unless the graph `is_whole`, its variables have no properties."""
        if (graph, is_whole) not in self._known:
            self._space.clear()
            self._known[graph, is_whole] = self._subsumed(self._space.load(graph), is_whole)
        return self._known[graph, is_whole]

    def _subsumed(self, root: int, is_whole: bool) -> bool:
        space, meaning, semantics = self._space, self._meaning, self._resources.semantics
        bound: _Binding = {}
        facts = []
        skolems: dict[int, int] = {}
        for feature, value in space.arcs(space.arc(root, LEDGER)):
            posting = self._ledger.posting(feature)
            watch, value = (
                posting.watch,
                space.arc(value, posting.role) if posting.role >= 0 else value,
            )
            if watch is None:
                facts.append(posting.fact)
            elif (
                value == MISSING
                or (watch.number >= 0 and bound.setdefault(watch.number, value) != value)
                or (
                    watch.number >= 0 and not self._ledger.keeps_apart(space, value, watch, skolems)
                )
                or ((is_whole or watch.number < 0) and not watch.accepts(space.freeze(value)))
            ):
                return False
        content = space.arc(root, MOTHER)
        # A rule that forgets to pass a list up loses what the ledger still has.
        if len(set(bound.values())) < len(bound) or len(self._items(content, semantics.rels)) < len(
            meaning.relations
        ):
            return False
        items = self._items(content, semantics.hcons)
        if sum(space.type_of(item) == OPAQUE for item in items) < len(facts):
            return False
        hcons = self._constraints(items, "HARG", "LARG")
        hcons += [(bound[a], kind, bound[b]) for kind, a, b in facts if a in bound and b in bound]
        hook = space.follow(content, self._path(semantics.hook))
        top, index = (space.follow(hook, self._path([name])) for name in ("LTOP", "INDEX"))
        if semantics.invents_top and hook != MISSING:
            kind = self._resources.grammar.hierarchy.types.get(semantics.top_relation, TOP)
            hcons += (
                [(_INVENTED_TOP, kind, top)]
                if top != MISSING and semantics.top_relation != "none"
                else []
            )
            top = _INVENTED_TOP
        for variable, node in ((meaning.top, top), (meaning.hook_index, index)):
            if variable and node != MISSING and not self._binds(bound, variable, node):
                return False
        icons = self._constraints(
            self._items(content, semantics.icons or ()), semantics.icons_left, semantics.icons_right
        )
        return any(
            next(self._matches(meaning.icons, icons, each, False), None) is not None
            for each in self._matches(meaning.hcons, hcons, bound, True)
        )

    def _items(self, content: int, path: tuple[str, ...]) -> list[int]:
        space, (first, rest) = self._space, self._path(["FIRST", "REST"])
        cell, items = space.follow(content, self._path(path)), []
        while (item := space.arc(cell, first)) != MISSING:
            items.append(item)
            cell = space.arc(cell, rest)
        return items

    def _constraints(self, items: list[int], *ends: str) -> list[_Constraint]:
        space, (left, right) = self._space, self._path(ends)
        found = [
            (space.arc(item, left), space.type_of(item), space.arc(item, right)) for item in items
        ]
        return [each for each in found if MISSING not in each]

    def _binds(self, bound: _Binding, variable: InputVariable, node: int) -> bool:
        """Whether a node is a variable's. One that fills no role takes any free node that fits."""
        if variable.uses or variable.number in bound:
            return bound.get(variable.number) == node
        if node in bound.values():
            return False
        bound[variable.number] = node
        if node == _INVENTED_TOP or not variable.properties:
            return node == _INVENTED_TOP or self._has_sort(variable, node)
        return self._watches.of_variable(variable).accepts(self._space.freeze(node))

    def _has_sort(self, variable: InputVariable, node: int) -> bool:
        sort, _ = self._resources.extractor.variable(self._space.freeze(node))
        return self._resources.names.value_subsumes(variable.sort, sort)

    def _matches(
        self, wanted: list[_Wanted], found: list[_Constraint], bound: _Binding, is_scope: bool
    ) -> Iterator[_Binding]:
        """Each way to bind the free variables so that each wanted constraint has one of its own."""
        pending: list[tuple[tuple[int, ...], _Binding]] = [((), bound)]
        while pending:
            taken, bound = pending.pop()
            if len(taken) == len(wanted):
                yield bound
                continue
            left, name, right = wanted[len(taken)]
            free = {each: rank for rank, each in enumerate(found) if rank not in taken}
            for (one, kind, other), rank in free.items():
                if bound.get(left.number, one) == one and self._is_kind(name, kind, is_scope):
                    more = dict(bound)
                    if self._binds(more, left, one) and self._binds(more, right, other):
                        pending.append(((*taken, rank), more))

    def _is_kind(self, name: str, type_: int, is_scope: bool) -> bool:
        """A handle constraint must be of the wanted kind. An individual one need only fit it."""
        hierarchy = self._resources.grammar.hierarchy
        wanted = hierarchy.types.get("geq" if name == "outscopes" else name)
        if wanted is None:
            return self._resources.extractor.name(type_) == name or (is_scope and type_ == TOP)
        return hierarchy.is_below(type_, wanted) if is_scope else hierarchy.meet(type_, wanted) >= 0
