"""The fewest clashes that keep some definitions from unifying, and where their values are from.

With choices, CP-SAT selects models and the clashes to pass over. Each selection is unified, every
clash that it shows becomes a clause, and so on until one shows none that is new.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from cdlogic.analysis.why.brought import ANY_NUMBER, Forgiven, followers
from cdlogic.errors import Location
from cdlogic.limits import Deadline
from cdlogic.logic import formula
from cdlogic.logic.formula import Context, Is
from cdlogic.logic.network import Network
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import Group, Template, shifted_groups
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import Workspace


class Part(NamedTuple):
    """One use of an entry, a rule or a root in a tree that is to be explained.

    `kind`, `name`, `words` and `location` are what users are told of it, as in `Origin`.
    `daughters` has, by their paths from the template's root, the indices of the parts that fill it.
    """

    template: Template
    value: tuple[int, ...]  # the path from the template's root to what it offers
    kind: str
    name: str
    words: str
    location: Location | None
    daughters: tuple[tuple[tuple[int, ...], int], ...] = ()
    pieces: Sequence[Definition] = ()  # only for an entry that the grammar does not list


class Clash(NamedTuple):
    """Two types that do not unify where a daughter is put into its parent. Parts go by index.

    `wanted` is what `parent` asks at `path` of its daughter, and `offered` what that has. Each
    comes from the template of one part, `wanted_by` and `offered_by`.
    """

    parent: int
    path: tuple[int, ...]
    wanted: int
    offered: int
    wanted_by: int
    offered_by: int
    wanted_in: str | None  # the alternative that brings the value, if one does
    offered_in: str | None
    route: tuple[int, ...] = ()  # the whole path, from the root of the parent's template
    model: tuple[int, ...] = ()  # the values of the choices of all the parts, one after the other


class _Claim(NamedTuple):
    """The type that one part has at a node before unifying, under the selections in `context`."""

    node: int
    type: int
    part: int
    context: Context


def familiar_features(quick_paths: Sequence[tuple[int, ...]]) -> list[int]:
    """The feature under which most failures lie, as SYNSEM, which is how users know a value.

    A flat sign has no such feature, and then all are as familiar.
    """
    starts = Counter(path[0] for path in quick_paths if path)
    return [feature for feature, n in starts.items() if 2 * n > starts.total()] or list(starts)


def fewest_clashes(
    hierarchy: Hierarchy,
    parts: Sequence[Part],
    deadline: Deadline,
    familiar: Collection[int] = (),
    weight: Callable[[Clash], int] = lambda _: 0,
) -> list[Clash]:
    """The clashes of a tree under the model that has the fewest. None if the tree unifies.

    Each part comes after its daughters. Paths start with a `familiar` feature if they can.
    Of models with equally few clashes, it takes one whose clashes have the least `weight`.
    """
    network = reduce(Network.joined, [part.template.network for part in parts])
    if not network.choices:
        return _Trial(hierarchy, parts, (), familiar).placed()

    from cdlogic.logic import cpsat

    compiled = cpsat.CompiledNetwork(network, deadline)
    passed_over = {}
    known: set[tuple[Clash, Context]] = set()
    while solver := cpsat.solve(compiled.model, deadline):
        trial = _Trial(hierarchy, parts, compiled.values_in(solver), familiar)
        clashes = trial.clashes
        if known.issuperset(clashes.items()):
            return trial.placed()
        for clash, context in clashes.items():
            if clash not in passed_over:
                passed_over[clash] = compiled.model.new_bool_var("")
            if (clash, context) not in known:
                known.add((clash, context))
                compiled.model.add_implication(
                    compiled.literal(formula.And(context)), passed_over[clash]
                )
        weights = {clash: weight(clash) for clash in passed_over}
        each = 1 + sum(weights.values())
        compiled.model.minimize(sum((each + weights[c]) * on for c, on in passed_over.items()))
    return []


class _Trial:
    """All the parts unified under one model, passing over every clash.

    `clashes` has the selections behind each. They have no `route` or `model` yet, so that a clash
    is equal to itself under another model.
    """

    def __init__(
        self,
        hierarchy: Hierarchy,
        parts: Sequence[Part],
        model: Sequence[int],
        familiar: Collection[int],
    ) -> None:
        self._familiar = familiar
        self._model = tuple(model)
        self._routes: dict[Clash, tuple[int, ...]] = {}
        self._hierarchy = hierarchy
        self._space = space = Workspace(hierarchy, guarded=False)
        self._claims: list[_Claim] = []
        self._choices = [choice for part in parts for choice in part.template.network.choices]
        # Selections that tie values together, and so may bring any clash.
        self._sharing: list[Is] = []
        self._forgiven: list[Forgiven] = []
        self._found: list[tuple[Clash, Context]] = []
        values: list[int] = []
        below: list[set[int]] = []
        offset = 0
        for index, part in enumerate(parts):
            root = self._load(part.template.graph, index, ())
            groups = shifted_groups(part.template.groups, offset)
            offset += len(part.template.network.choices)
            for context, patch in _selected(groups, model):
                self._join(root, (), self._load(patch, index, context), index, {index})
            for path, daughter in part.daughters:
                self._join(root, path, values[daughter], index, below[daughter])
            below.append({index}.union(*(below[daughter] for _, daughter in part.daughters)))
            values.append(space.follow(root, part.value))
            if part.daughters:
                space.trim(values[-1], DELETED)
        following = followers(hierarchy, space, self._forgiven)
        self.clashes = dict(each for i, each in enumerate(self._found) if i not in following)

    def placed(self) -> list[Clash]:
        return [c._replace(route=self._routes[c], model=self._model) for c in self.clashes]

    def _load(self, graph: bytes, part: int, context: Context) -> int:
        space = self._space
        root = space.load(graph)
        nodes = space.reachable([root])
        self._claims += [_Claim(node, space.type_of(node), part, context) for node in nodes]
        if context and (
            sum(len(space.arcs(node)) for node in nodes) >= len(nodes) or self._has_tags(root)
        ):
            self._sharing += context
        return root

    def _has_tags(self, root: int) -> bool:
        return sum(feature < 0 for feature, _ in self._space.arcs(root)) > 1

    def _join(
        self, root: int, place: tuple[int, ...], value: int, parent: int, offering: set[int]
    ) -> None:
        """Unifies a value, which the parts in `offering` made, into a place of the parent."""
        space = self._space
        slot = space.follow(root, place)
        space.forgiven.clear()
        space.tolerance = ANY_NUMBER
        space.unify(slot, value)
        paths = self._paths(slot) if space.forgiven else {}
        for node, wanted, offered in space.forgiven:
            node = space.find(node)
            claims = [claim for claim in self._claims if space.find(claim.node) == node]
            theirs = [claim for claim in claims if claim.part in offering]
            ours = [claim for claim in claims if claim.part not in offering] or theirs
            first = self._source(ours, wanted, offered, parent)
            second = self._source(theirs, offered, wanted, max(offering))
            sources = first.part, second.part, self._selection(first), self._selection(second)
            route = paths.get(node, ())
            clash = Clash(parent, _written(route), wanted, offered, *sources)
            self._routes[clash] = (*place, *route)
            # A type that is a meet of several claims depends on all of them.
            behind = (first, second) if (first.type, second.type) == (wanted, offered) else claims
            tests = (*(test for claim in behind for test in claim.context), *self._sharing)
            self._found.append((clash, tuple(dict.fromkeys(tests))))
        self._forgiven += space.forgiven

    def _selection(self, claim: _Claim) -> str | None:
        if not claim.context:
            return None
        variable, values = claim.context[-1].variable, claim.context[-1].values
        choice = self._choices[variable]
        return f"alternative {values.bit_length()} of {len(choice.alternatives)} in {choice.label}"

    def _source(self, claims: list[_Claim], type_: int, other: int, otherwise: int) -> _Claim:
        """The claim that best accounts for a type: the earliest that is enough to clash."""
        meet = self._hierarchy.meet
        return min(
            claims,
            key=lambda c: (meet(c.type, other) >= 0, c.type != type_, len(c.context), c.part),
            default=_Claim(-1, type_, otherwise, ()),
        )

    def _paths(self, root: int) -> dict[int, tuple[int, ...]]:
        """A shortest path to each node, if possible not through deleted daughters.

        By DELPH-IN's convention a feature that starts with `--` is a shortcut to another's value.
        """
        paths: dict[int, tuple[int, ...]] = {self._space.find(root): ()}
        names = self._hierarchy.feature_names
        for skipped, any_start in ((DELETED, False), (DELETED, True), (0, True)):
            pending = list(paths)
            for node in pending:
                for feature, value in self._space.arcs(node):
                    if value in paths or (
                        feature >= 0 and self._hierarchy.flags_of_feature(feature) & skipped
                    ):
                        continue
                    if not any_start and feature >= 0 and names[feature].startswith("--"):
                        continue
                    if any_start or feature in self._familiar or max(paths[node], default=-1) >= 0:
                        paths[value] = (*paths[node], feature)
                        pending.append(value)
        return paths


def _written(route: tuple[int, ...]) -> tuple[int, ...]:
    """A path without the engine's own features."""
    return tuple(feature for feature in route if feature >= 0)


def _selected(groups: tuple[Group, ...], model: Sequence[int]) -> Iterator[tuple[Context, bytes]]:
    """The patches that a model selects, each with the selections that lead to it."""
    pending: list[tuple[Context, Group]] = [((), group) for group in groups]
    for outer, (variable, alternatives) in pending:
        for values, patch, nested in alternatives:
            if values >> model[variable] & 1:
                context = (*outer, Is(variable, values))
                pending += [(context, group) for group in nested]
                if patch:
                    yield context, patch
