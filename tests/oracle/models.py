"""Multiplies a definition out: one plain graph for each model."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from oracle.graphs import (
    ClashError,
    Node,
    canonical,
    copy,
    first_paths,
    follow,
    is_cyclic,
    items,
    reachable,
    unify,
)
from oracle.syntax import (
    SLASH,
    Atom,
    Both,
    Choice,
    Definition,
    Difference,
    Features,
    Items,
    Tag,
    Type,
)

MOTHER = "mother"
DELETED = ("ARGS", "HEAD-DTR", "NON-HEAD-DTR", "DTR")
_MOST_CHOICES = 20


class TooBigError(Exception):
    """Listing this would take too long."""


class LostChoicesError(Exception):
    """A value got a type with choices, away from the making of an entry or a rule."""


class _UndecidedError(Exception):
    pass


class Model(NamedTuple):
    """`graph` leads to the mother and to each daughter of a production, by its position."""

    ranks: dict  # from 1, by a live choice's place, and its name or else its identity
    labels: dict
    graph: Node

    def selection(self):
        return tuple(sorted((self.labels[key], rank) for key, rank in self.ranks.items()))


class _Builder:
    """`place` is the path of the value whose choices it makes. With None it leaves them out."""

    def __init__(self, sorts, ranks):
        self.sorts, self.ranks = sorts, ranks
        self.labels, self.pieces, self.place = {}, [], None

    def narrow(self, node, sort):
        node = node.find()
        node.sort = self.sorts.meet(node.sort, sort)

    def child(self, node, feature):
        if self.sorts.typed:
            self.narrow(node, self.sorts.sorts[self.sorts.introducers[feature]])
        return node.find().arcs.setdefault(feature, Node(self.sorts.top))

    def describe(self, term, node, tags, path=()):
        match term:
            case Atom(text):
                self.narrow(node, text)
            case Type(text):
                self.narrow(node, self.sorts.sorts[text])
            case Tag(name):
                unify(self.sorts, tags.setdefault(name, node), node)
            case Both(parts):
                for part in parts:
                    self.describe(part, node, tags, path)
            case Features(pairs):
                if not self.sorts.typed:
                    self.narrow(node, "[]/" if SLASH in dict(pairs) else "[]")
                for feature, value in pairs:
                    self.describe(value, self.child(node, feature), tags, (*path, feature))
            case Items([], tail):
                self.describe(tail or Type("null"), node, tags, path)
            case Items([first, *rest], tail):
                cell = Features([("FIRST", first), ("REST", Items(rest, tail))])
                self.describe(cell, node, tags, path)
            case Difference(parts):
                last = Tag(f"last {id(term)}")
                ends = Features([("LIST", Items(parts, last)), ("LAST", last)])
                self.describe(ends, node, tags, path)
            case Choice(name, parts):
                if self.place is None:
                    return
                key = self.place, name or term
                if key not in self.ranks:
                    raise _UndecidedError(key, len(parts))
                self.labels[key] = ".".join((*self.place, f"${name}") if name else path) or "type"
                self.describe(parts[self.ranks[key] - 1], node, tags, path)

    def complete(self, root, cycles_fail=True):
        """Give every node the definite constraints of its types, until none is missing."""
        self.place = None
        changed = self.sorts.typed
        while changed:
            changed = False
            for node in reachable(root):
                for name in sorted(self.sorts.above(node.find().sort) - node.find().applied):
                    changed = True
                    node.find().applied |= {name}
                    self.describe(self.sorts.definitions[name].body, node, {})
            if cycles_fail and is_cyclic(root):
                raise ClashError

    def choose(self, root):
        """Make the choices of each place, the highest first, since they may change those below."""
        while lacking := _lacking(self.sorts, root.get(MOTHER)):
            below = {
                n for node in lacking for child in node.arcs.values() for n in reachable(child)
            }
            node = next(node for node in lacking if node not in below)
            self.place = first_paths(root.get(MOTHER))[node]
            for name in sorted(self.sorts.with_choices(node.sort) - node.chosen):
                node.find().chosen |= {name}
                self.pieces.append((self.sorts.definitions[name], self.place))
                self.describe(self.sorts.definitions[name].body, node, {}, self.place)
            self.complete(root)
        for node in reachable(root):
            node.tested = self.sorts.with_choices(node.sort) - node.chosen

    def build(self, definition):
        """With `ranks` None it leaves every disjunction out."""
        root, tags = Node(self.sorts.top), {}
        self.pieces.append((definition, ()))
        self.place = None if self.ranks is None else ()
        for place, term in [(MOTHER, definition.body), *enumerate(definition.daughters)]:
            if not isinstance(term, str):
                self.describe(term, root.arcs.setdefault(place, Node(self.sorts.top)), tags)
        self.complete(root)
        if self.sorts.typed and self.ranks is not None:
            self.choose(root)
        return root


@lru_cache(maxsize=200)
def _bare(sorts, sort):
    """A value of which only the sort is known."""
    node = Node(sort)
    _Builder(sorts, None).complete(node)
    return node.find()


def _held(sorts, node, sort):
    """The nodes, each with a type that has choices, that a node has by that sort alone."""
    paths = first_paths(_bare(sorts, sort))
    return {
        (follow(node, p), name) for n, p in paths.items() for name in sorts.with_choices(n.sort)
    }


def _daughters(mother):
    return {each for item in items(mother.get("ARGS")) for each in (item, *_daughters(item))}


def _tested(sorts, mother):
    """What the daughters hold by their types, unless a type of the mother states it of her."""
    daughters = _daughters(mother)
    tested = {pair for each in daughters for pair in _held(sorts, each, each.sort)}
    for name in sorts.above(mother.sort) if tested else ():
        bare = _bare(sorts, sorts.sorts[name])
        own = {n for n, path in first_paths(bare).items() if follow(mother, path) in daughters}
        owed = [_held(sorts, bare, sorts.sorts[parent]) for parent in sorts.parents[name]]
        owed += [_held(sorts, each, each.sort) for each in own]
        outside = first_paths(bare, own)
        for node, source in _held(sorts, bare, bare.sort).difference(*owed):
            if node in outside:
                tested.discard((follow(mother, outside[node]), source))
    return tested


def _lacking(sorts, mother):
    lacking = [n for n in reachable(mother) if sorts.with_choices(n.sort) - n.chosen]
    tested = _tested(sorts, mother) if lacking else set()
    return [n for n in lacking if any((n, s) not in tested for s in sorts.with_choices(n.sort))]


def _holds(formula, piece, ranks):
    match formula:
        case ("rank", name, rank):
            return ranks.get(name) == rank
        case ("is", name, text):
            written = [getattr(part, "text", None) for part in piece.first_occurrence(name).parts]
            return name in ranks and written[ranks[name] - 1] == text
        case ("!", part):
            return not _holds(part, piece, ranks)
    left, right = (_holds(part, piece, ranks) for part in formula[1:])
    table = {"&": left and right, "|": left or right, "=>": right or not left, "<=>": left == right}
    return table[formula[0]]


def models(sorts, definition, most=400):
    """A choice gets a rank only when the selections so far lead to it, which is liveness."""
    found, pending = [], [{}]
    while pending:
        ranks = pending.pop()
        builder = _Builder(sorts, ranks)
        try:
            graph = builder.build(definition)
        except ClashError:
            continue
        except _UndecidedError as undecided:
            if len(ranks) > _MOST_CHOICES:
                raise TooBigError from None
            key, arity = undecided.args
            pending += [{**ranks, key: rank + 1} for rank in range(arity)]
            continue
        if all(
            _holds(
                control, piece, {name: rank for (at, name), rank in ranks.items() if at == place}
            )
            for piece, place in builder.pieces
            for control in piece.controls
        ):
            found.append(Model(ranks, builder.labels, graph))
        if len(found) > most:
            raise TooBigError
    return found


def definite_part(sorts, definition):
    return _Builder(sorts, None).build(definition)


def definite_part_unifies(sorts, definition):
    try:
        definite_part(sorts, definition)
    except ClashError:
        return False
    return True


def attach(sorts, root, values, cycles_fail=True):
    """Unify values into the root's arcs, in place. False if they clash."""
    try:
        for place, value in values:
            unify(sorts, root.arcs[place], value)
        _Builder(sorts, None).complete(root, cycles_fail)
    except ClashError:
        return False
    if sorts.typed:
        _check_choices(sorts, root, [place for place, _ in values if place != MOTHER])
    return True


def _check_choices(sorts, root, daughters):
    """Each must have been made, or be all the same whether it is made or not."""
    if any(sorts.with_choices(n.sort) - n.chosen - n.tested for n in reachable(root)):
        raise LostChoicesError
    for node in (n for place in daughters for n in reachable(root.get(place), DELETED)):
        for name in node.tested - node.chosen:
            results = []
            for model in models(sorts, Definition("", Type(name))):
                with suppress(ClashError):
                    unify(sorts, model.graph.get(MOTHER), copy(node))
                    _Builder(sorts, None).complete(model.graph)
                    results.append(canonical(sorts, model.graph.get(MOTHER)))
            if results != [canonical(sorts, node)]:
                raise LostChoicesError


def conjunction(sorts, operands, most=1500):
    """The models of `a & b & ...`, from those of each. Names are local to an operand."""
    found = [Model({}, {}, Node(sorts.top))]
    found[0].graph.arcs[MOTHER] = Node(sorts.top)
    for index, operand in enumerate(operands):
        if len(found) * len(operand) > most:
            raise TooBigError
        before, found = found, []
        for left in before:
            for right in operand:
                graph = copy(left.graph)
                if attach(sorts, graph, [(MOTHER, copy(right.graph.get(MOTHER)))]):
                    ranks = {(index, key): rank for key, rank in right.ranks.items()}
                    labels = {(index, key): label for key, label in right.labels.items()}
                    found.append(Model(left.ranks | ranks, left.labels | labels, graph))
    return found
