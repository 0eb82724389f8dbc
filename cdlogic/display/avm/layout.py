"""Turns a structure into the parts of its matrix: tags, lists, braces and controls."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import attrs

from cdlogic.display.avm.past import Ancestor, past_disjunctions, ranks
from cdlogic.display.avm.shapes import LEADING, Avm, Sheet, distance, joined
from cdlogic.display.controls import distinct_labels, names_and_controls
from cdlogic.display.matrix import ShownValue, matrix
from cdlogic.display.structures import one_line
from cdlogic.display.text import clipped
from cdlogic.display.walk import bottom_up
from cdlogic.structures import terms, values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.structure import Unified
from cdlogic.structures.workspace import Workspace

_EMPTY_LISTS = ("null", "*null*", "e-list", "elist")
_MOST_CHARACTERS_AS_WRITTEN = 40
_SIGNS = {" <=> ": " ⇔ ", " => ": " ⇒ ", " & ": " ∧ ", " | ": " ∨ ", "!": "¬"}
_SPECIAL = {terms.CATEGORY: "category", terms.SLASH: "slash"}
_TRUTHS = {"True": "+", "False": "−", "-": "−"}


def sheet(hierarchy: Hierarchy, unified: Unified, ancestors: Iterable[Ancestor]) -> Sheet:
    """The matrix of a structure, which must have a model.

    `ancestors` are those that it was made from, whose lost alternatives are shown as dead.
    """
    _, groups, network = unified.template
    names, controls = names_and_controls(network, groups, unified.live, with_dead=True)
    for written, sign in _SIGNS.items():
        controls = [control.replace(written, sign) for control in controls]
    layout = _Layout(hierarchy, unified, names, ancestors)
    body = layout.body()
    return Sheet(body, list(layout.asides()), controls)


_Home = tuple[ShownValue, str] | None


class _Visit(NamedTuple):
    """One arrival at a value. A shared value is spelled out at its home, and elsewhere is a tag.

    `bound` is the type that its context gives it.
    """

    value: ShownValue
    is_home: bool = True
    bound: int = TOP


class _NodePlan(NamedTuple):
    """A node's own value, whose parts are the first of `visits`. Its alternatives are the rest."""

    own: Avm | None
    visits: Sequence[_Visit] = ()


class _Layout:
    """Walks one structure, and decides what each node is drawn as and what goes without saying."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        unified: Unified,
        names: dict[int, str],
        ancestors: Iterable[Ancestor],
    ) -> None:
        graph, groups, self._network = unified.template
        self._hierarchy, self._names = hierarchy, names
        self._alive = [
            ranks(mask & (1 << len(choice.alternatives)) - 1)
            for mask, choice in zip(unified.live, self._network.choices, strict=True)
        ]
        self._root = matrix(Workspace(hierarchy), graph, groups)
        self._past = past_disjunctions(hierarchy, self._root, ancestors)
        self._empty_lists = [hierarchy.types[n] for n in _EMPTY_LISTS if n in hierarchy.types]
        self._homes = self._nearest()
        self._unsaid = self._unsaid_arcs() if hierarchy.typed else set()
        self._tags: dict[ShownValue, int] = {}
        self._plans: list[_NodePlan] = []
        self._accounted: set[int] = set()

    def body(self) -> Avm:
        return bottom_up(_Visit(self._root), self._enter, self._leave)

    def asides(self) -> Iterator[Avm]:
        for variable, label in enumerate(distinct_labels(self._network)):
            texts, alive = self._network.choices[variable].alternatives, self._alive[variable]
            has_news = len(alive) < len(texts) or variable in self._names
            if alive and has_news and variable not in self._accounted:
                parts = [self._as_written(variable, *each) for each in enumerate(texts)]
                yield joined("choice", parts, self._names.get(variable, label))

    def _nearest(self) -> dict[ShownValue, _Home]:
        """The way to each value that is least likely to be folded. Outer values come first."""
        homes: dict[ShownValue, _Home] = {}
        order = count()
        pending: list[tuple[int, int, ShownValue, _Home]] = [(0, next(order), self._root, None)]
        while pending:
            far, _, value, home = heappop(pending)
            if value in homes:
                continue
            homes[value] = home
            for name, child in self._features(value).items():
                heappush(pending, (far + distance(name), next(order), child, (value, name)))
            for _, options in value.disjunctions:
                for option in options:
                    heappush(pending, (far, next(order), option, None))
        return homes

    def _unsaid_arcs(self) -> set[tuple[ShownValue, str]]:
        """Those whose value is just what the feature's declaration gives every value of it."""
        hierarchy, space = self._hierarchy, Workspace(self._hierarchy)

        @cache
        def declared(feature: int) -> int:
            space.clear()
            introducer = space.instance(hierarchy.introducers.get(feature, TOP))
            return space.type_at(introducer, (feature,))

        unsaid, telling = set(), set()
        for value in reversed(self._homes):
            if value.disjunctions or value in self._past:
                telling.add(value)
            for feature, child in value.arcs.items():
                if child.shared or child in telling or child.type not in (TOP, declared(feature)):
                    telling.add(value)
                else:
                    unsaid.add((value, hierarchy.feature_names[feature]))
        return unsaid

    def _features(self, value: ShownValue) -> dict[str, ShownValue]:
        named = {self._hierarchy.feature_names[f]: child for f, child in value.arcs.items()}
        leading = [name for name in LEADING if name in named] if self._hierarchy.typed else []
        return {name: named[name] for name in (*leading, *sorted(named))}

    def _visit(self, parent: ShownValue, name: str, child: ShownValue) -> _Visit:
        return _Visit(child, not child.shared or self._homes[child] == (parent, name))

    def _tag(self, value: ShownValue) -> int:
        return self._tags.setdefault(value, len(self._tags) + 1)

    def _enter(self, visit: _Visit) -> Sequence[_Visit]:
        value = visit.value
        if value.shared:
            self._tag(value)
        if not visit.is_home:
            self._plans.append(_NodePlan(None))
            return ()
        own, visits = _NodePlan(None) if self._is_implied(value) else self._own(visit)
        alternatives = (each for _, options in value.disjunctions for each in options)
        bound = value.type or visit.bound
        self._plans.append(_NodePlan(own, visits))
        return [*visits, *(_Visit(each, True, bound) for each in alternatives)]

    def _is_implied(self, value: ShownValue) -> bool:
        """Whether a disjunction says all that the node itself does."""
        if not value.disjunctions:
            return False
        names = self._hierarchy.feature_names
        said = {
            f: child for f, child in value.arcs.items() if (value, names[f]) not in self._unsaid
        }

        def repeats(option: ShownValue) -> bool:
            below = self._hierarchy.is_below
            return (option.type == TOP or below(option.type, value.type)) and all(
                feature in option.arcs
                and not (child.arcs or child.shared or child.disjunctions or child in self._past)
                and below(option.arcs[feature].type, child.type)
                for feature, child in said.items()
            )

        return any(all(map(repeats, options)) for _, options in value.disjunctions)

    def _own(self, visit: _Visit) -> _NodePlan:
        value, hierarchy = visit.value, self._hierarchy
        type_, features = value.type or visit.bound, self._features(value)
        if hierarchy.is_compound(value.type):
            return self._compound(value, sorted(features.items(), key=lambda pair: int(pair[0])))
        if hierarchy.typed and features.keys() == {"FIRST", "REST"}:
            return self._list(value)
        features = {name: v for name, v in features.items() if (value, name) not in self._unsaid}
        if not features and self._is_empty_list(type_):
            return _NodePlan(Avm("list"))
        if not features and type_ == TOP:
            return _NodePlan(None)
        text = hierarchy.show(type_) if type_ else ""
        if not features and (hierarchy.typed or hierarchy.is_literal(type_)):
            return _NodePlan(Avm("atom", _TRUTHS.get(text, text)))
        if not hierarchy.typed:
            category, text = features.get(terms.CATEGORY), ""
            if category and hierarchy.is_literal(category.type) and category not in self._past:
                text = str(values.python_value(hierarchy.names[features.pop(terms.CATEGORY).type]))
        visits = [self._visit(value, *pair) for pair in features.items()]
        labels, pred = [_SPECIAL.get(name, name) for name in features], features.get("PRED")
        gist = hierarchy.show(pred.type) if pred and pred.type else ""
        return _NodePlan(Avm("matrix", text, labels, gist=gist), visits)

    def _is_empty_list(self, type_: int) -> bool:
        return any(self._hierarchy.is_below(type_, empty) for empty in self._empty_lists)

    def _list(self, cell: ShownValue) -> _NodePlan:
        visits = []
        while True:
            features = self._features(cell)
            visits.append(self._visit(cell, "FIRST", features["FIRST"]))
            rest = features["REST"]
            is_marked = rest.shared or rest.disjunctions or rest in self._past
            if is_marked or self._features(rest).keys() != {"FIRST", "REST"}:
                break
            cell = rest
        labels = ["", *"," * (len(visits) - 1)]
        if is_marked or rest.arcs or not self._is_empty_list(rest.type):
            visits.append(self._visit(cell, "REST", rest))
            labels.append("|")
        return _NodePlan(Avm("list", "", labels), visits)

    def _compound(self, value: ShownValue, parts: list[tuple[str, ShownValue]]) -> _NodePlan:
        operator = self._hierarchy.names[value.type]
        if not values.is_computed(operator):
            labels = ["," if rank else "" for rank in range(len(parts))]
            return _NodePlan(Avm("list", "", labels), [self._visit(value, *pair) for pair in parts])
        shown = [
            one_line(self._hierarchy, part, self._names)
            if part.type or part.disjunctions
            else f"?x{self._tag(part)}"
            for _, part in parts
        ]
        return _NodePlan(Avm("atom", values.show_compound(operator, shown)))

    def _leave(self, visit: _Visit, parts: list[Avm]) -> Avm:
        (own, visits), value = self._plans.pop(), visit.value
        tag = self._tags.get(value)
        if not visit.is_home:
            return Avm("atom", tag=tag)
        choices = list(self._choices(value, iter(parts[len(visits) :])))
        if own:
            own.parts = parts[: len(visits)]
        if own and own.kind == "matrix":
            own.labels, own.parts = [*own.labels, *[""] * len(choices)], [*own.parts, *choices]
            return attrs.evolve(own, tag=tag)
        if own and own.kind == "atom" and any(_survivors(each) == [own.text] for each in choices):
            own = None
        both = [own, *choices] if own else choices or [Avm("atom", "" if tag else "_")]
        return attrs.evolve(both[0] if len(both) == 1 else joined("all", both), tag=tag)

    def _choices(self, value: ShownValue, drawn: Iterator[Avm]) -> Iterator[Avm]:
        """Those that are open on this node, then the others that lost an alternative on it."""
        past = dict(self._past.get(value, {}))
        for variable, options in value.disjunctions:
            living: dict[int, Avm] = {}
            for option in options:
                living |= dict.fromkeys(ranks(option.selected_by), next(drawn))
            texts = past.pop(variable, {})
            written = self._network.choices[variable].alternatives
            # What is written is the first occurrence's, and a name may have several.
            known = texts if variable in self._names else dict(enumerate(written)) | texts
            parts = [
                living.get(rank) or Avm("dead", _brief(known.get(rank, "…")))
                for rank in range(len(written))
            ]
            if living.keys() | known.keys() >= set(range(len(written))):
                self._accounted.add(variable)
            yield joined("choice", parts, self._names.get(variable, ""))
        for variable, texts in past.items():
            if texts.keys() - self._alive[variable]:
                if len(texts) == len(self._network.choices[variable].alternatives):
                    self._accounted.add(variable)
                parts = [self._as_written(variable, *each) for each in sorted(texts.items())]
                yield joined("choice", parts, self._names.get(variable, ""))

    def _as_written(self, variable: int, rank: int, text: str) -> Avm:
        return Avm("atom" if rank in self._alive[variable] else "dead", _brief(text))


def _brief(text: str) -> str:
    return clipped(_TRUTHS.get(text, text), _MOST_CHARACTERS_AS_WRITTEN)


def _survivors(choice: Avm) -> list[str]:
    return [part.text for part in choice.parts if part.kind != "dead"]
