"""Refuses, at load, a type with choices that a word or a phrase could get only while parsing.

Choices are made where an entry or a rule is written. If two types without them met in the chart in
one that has some, or a daughter's type gave them to a phrase that lacks them, they would belong to
no use of a definition and be lost. `Workspace` guards against any meet that is missed here.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from cdlogic.errors import InputError
from cdlogic.limits import Limits
from cdlogic.structures.builder import Builder
from cdlogic.structures.places import FeatureNumbers
from cdlogic.structures.signature import DELETED, TOP
from cdlogic.structures.structure import resolve
from cdlogic.structures.template import MOTHER, Group, Template
from cdlogic.structures.workspace import MISSING, Workspace


class MeetAudit:
    """Checks that no unification in a parse can be the first to reach a type with choices.

    The compiler notes every entry, rule and root, and then calls `finish`. That tries the meets
    that a parse can make: of a mother with a daughter or a root, and of a value with another value.
    """

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._hierarchy = builder.hierarchy
        self._places = builder.places
        self._space = Workspace(builder.hierarchy, guarded=False)
        self._mothers: set[int] = set()
        self._rule_mothers: set[int] = set()
        self._roots: set[int] = set()
        self._daughters: dict[int, set[bytes]] = defaultdict(set)  # by type
        self._kept_daughters: set[int] = set()  # the types of those that a mother still leads to
        self._values: set[int] = set()
        self._vague: list[tuple[set[int], Template]] = []  # those whose type could gain choices
        self._type_template = cache(builder.type_template)
        self._is_holder = cache(self._places.is_holder)
        self._could_gain = cache(self._has_subtype_with_more_choices)

    def note(self, template: Template) -> None:
        """Record the types of an entry or a rule."""
        if not self._builder.disjunctive:
            return
        types, is_rule = self._note(template)
        self._mothers |= types
        if is_rule:
            self._rule_mothers |= types
        if any(map(self._could_gain, types)):
            self._vague.append((types, template))

    def note_root(self, template: Template) -> None:
        """Record the types of a root."""
        if self._builder.disjunctive:
            self._roots |= self._note(template)[0]

    def finish(self) -> None:
        """Raises `InputError` if types that were noted could meet and so lose choices."""
        if not self._builder.disjunctive:
            return
        hierarchy = self._hierarchy
        for mother in sorted(filter(self._could_gain, self._mothers)):
            roots = self._roots if mother in self._rule_mothers else ()
            for other in sorted({*self._daughters, *roots}):
                if (meet := hierarchy.meet(mother, other)) >= 0:
                    hierarchy.check_meet(mother, other, meet)
                    self._check_undeclared(mother, other, meet)
        for types, template in self._vague:
            for daughter in self._daughters:
                if any(self._would_gain(type_, daughter) for type_ in types):
                    self._check_daughter(template, daughter)
        self._check_values()

    def _note(self, template: Template) -> tuple[set[int], bool]:
        """The types that its mother can have, and whether it has daughters."""
        space = self._space
        space.clear()
        root = space.load(template.graph)
        types: set[int] = set()
        is_rule = self._note_layer(root, template.groups, types)
        return types, is_rule

    def _note_layer(self, root: int, groups: tuple[Group, ...], types: set[int]) -> bool:
        space = self._space
        mother = space.arc(root, MOTHER)
        daughters = self._places.daughters(space, mother)
        values = [value for _, value in space.arcs(mother)]
        self._values.update(map(space.type_of, set(space.reachable(values)) - daughters))
        for daughter in daughters:
            self._daughters[space.type_of(daughter)].add(space.freeze(daughter, DELETED))
        if daughters:
            kept = daughters.intersection(space.reachable([mother], DELETED))
            self._kept_daughters.update(map(space.type_of, kept))
        own, narrowed, is_rule = space.type_of(mother), False, bool(daughters)
        for group in groups:
            inner: set[int] = set()
            for nested in self._selecting(group, [root]):
                is_rule |= self._note_layer(root, nested, inner)
            narrowed |= own not in inner
            types |= inner - {own}
        if not narrowed:
            types.add(own)
        return is_rule

    def _selecting(self, group: Group, roots: list[int]) -> Iterator[tuple[Group, ...]]:
        """Applies each alternative that fits all the roots in turn, and gives its groups."""
        space = self._space
        for _, patch, nested in group.alternatives:
            checkpoint = space.checkpoint()
            if all(space.unify(r, space.load(patch)) and not space.is_cyclic(r) for r in roots):
                yield nested
            space.undo(checkpoint)

    def _has_subtype_with_more_choices(self, type_: int) -> bool:
        return any(self._would_gain(type_, other) for other in self._builder.disjunctive)

    def _would_gain(self, type_: int, other: int) -> bool:
        has_more = not set(self._places.above(type_)).issuperset(self._places.above(other))
        return has_more and self._hierarchy.meet(type_, other) >= 0

    def _check_daughter(self, template: Template, type_: int) -> None:
        """The daughter's type must not be the first to bring its choices to this mother."""
        space, hierarchy, places = self._space, self._hierarchy, self._places
        space.clear()
        bare = space.instance(type_)
        choosing = set(places.choosing(space, bare))
        wanted = [
            (path, source)
            for path, node in places.walk(space, bare)
            if node in choosing
            for source in places.sources(space.type_of(node))
        ]
        for graph in sorted(self._daughters[type_]):
            space.clear()
            alone, tested = space.load(template.graph), space.load(template.graph)
            if not space.unify(space.arc(tested, MOTHER), space.load(graph)):
                continue
            for path, source in wanted:
                if not self._is_made(alone, tested, template.groups, path, source):
                    vague = hierarchy.show(space.type_at(alone, (MOTHER,)))
                    raise InputError(
                        f"the type {hierarchy.names[source]} has choices, but a daughter of the "
                        f"type {hierarchy.show(type_)} accepts a {vague} that has not made them",
                        hierarchy.choices_at[source],
                        f"A daughter's type only tests. Give the entries and rules of the type "
                        f"{vague} a type that inherits from {hierarchy.show(type_)}, or one that "
                        "does not unify with it.",
                    )

    def _is_made(
        self, alone: int, tested: int, groups: tuple[Group, ...], path: FeatureNumbers, source: int
    ) -> bool:
        """Whether in every model the mother has those choices, or leaves them nothing to do."""
        space, full_path = self._space, (MOTHER, *path)
        if source in self._places.sources(space.type_at(alone, full_path)):
            return True
        if self._is_a_model(space.follow(tested, full_path), source):
            return True
        for group in groups:
            selections = self._selecting(group, [alone, tested])
            # Not cut short, since each selection is undone only by taking the next.
            made = [self._is_made(alone, tested, nested, path, source) for nested in selections]
            if all(made):
                return True
        return False

    def _is_a_model(self, node: int, source: int) -> bool:
        """Whether just one model of the type fits the node, and adds nothing to it."""
        if node == MISSING:
            return False
        space, template = self._space, self._type_template(source)
        checkpoint = space.checkpoint()
        before = space.freeze(node)
        root = space.load(template.graph)
        space.unify(space.arc(root, MOTHER), node)
        joined = resolve(self._hierarchy, template._replace(graph=space.freeze(root)), Limits())
        space.undo(checkpoint)
        is_single = all(values.bit_count() == 1 for values in joined.live)
        return is_single and joined.template[:2] == (before, ())

    def _check_values(self) -> None:
        hierarchy, places = self._hierarchy, self._places
        for type_ in range(hierarchy.declared_count):
            if not places.above(type_):
                continue
            values, kept, mothers = (
                self._above(type_, each)
                for each in (self._values, self._kept_daughters, self._mothers)
            )
            for source in places.above(type_):
                self._check_meets(values, source)
                for mother in mothers if kept else ():
                    if source not in places.above(mother):
                        self._check_meets([mother, *kept, *values], source)

    def _above(self, type_: int, others: set[int]) -> list[int]:
        # Asking for each meet would create most of the hierarchy's undeclared types.
        hierarchy = self._hierarchy
        ancestors, undeclared = set(hierarchy.ancestors(type_)), hierarchy.declared_count
        meets = (other for other in others if other >= undeclared and hierarchy.parents[other])
        above = (meet for meet in meets if ancestors.issuperset(hierarchy.parents[meet]))
        return sorted([*(ancestors & others), *above])

    def _check_meets(self, types: list[int], source: int) -> None:
        """Those of the types that lack the source must not reach it together."""
        reached = TOP
        for type_ in types:
            if source not in self._places.above(type_):
                meet = self._hierarchy.meet(reached, type_)
                if source in self._places.above(meet):
                    self._hierarchy.check_meet(reached, type_, meet)
                self._check_undeclared(reached, type_, meet)
                reached = meet

    def _check_undeclared(self, first: int, second: int, meet: int) -> None:
        """A meet that nobody declared is marked as no holder, but its parents may make it one."""
        hierarchy = self._hierarchy
        if meet in (first, second) or meet < hierarchy.declared_count or not self._is_holder(meet):
            return
        below = next(each for each in self._builder.disjunctive if hierarchy.is_below(each, meet))
        raise InputError(
            f"the type {hierarchy.names[below]} has choices, which come with its parents wherever "
            f"{hierarchy.show(first)} and {hierarchy.show(second)} meet",
            hierarchy.choices_at[below],
            "Write that meet where one of the two is used, so that an entry or a rule makes them.",
        )
