"""Multiplies a definition out: one plain graph for each model."""

from typing import NamedTuple

from oracle.graphs import ClashError, Node, copy, is_cyclic, reachable, unify
from oracle.syntax import SLASH, Atom, Both, Choice, Difference, Features, Items, Tag, Type

MOTHER = "mother"


class TooBigError(Exception):
    """Listing this would take too long."""


class LostChoicesError(Exception):
    """A meet reached a type with choices, away from the making of an entry or a rule."""


class _UndecidedError(Exception):
    pass


class Model(NamedTuple):
    """`graph` leads to the mother and to each daughter of a production, by its position."""

    ranks: dict  # from 1, by a live choice's name or else its identity
    labels: dict
    graph: Node

    def selection(self):
        return tuple(sorted((self.labels[key], rank) for key, rank in self.ranks.items()))


class _Builder:
    """With `ranks` None it leaves every disjunction out."""

    def __init__(self, sorts, ranks):
        self.sorts, self.ranks = sorts, ranks
        self.labels, self.pieces, self.skipped = {}, [], False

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
                if self.ranks is None:
                    self.skipped = True
                    return
                key = name or term
                if key not in self.ranks:
                    raise _UndecidedError(key, len(parts))
                self.labels[key] = f"${name}" if name else ".".join(path) or "type"
                self.describe(parts[self.ranks[key] - 1], node, tags, path)

    def complete(self, root, cycles_fail=True):
        """Give every node the constraints of its types, until none is missing."""
        changed = self.sorts.typed
        while changed:
            changed = False
            for node in reachable(root):
                for name in sorted(self.sorts.above(node.find().sort) - node.find().applied):
                    changed = True
                    node.find().applied |= {name}
                    self.pieces.append(self.sorts.definitions[name])
                    self.describe(self.pieces[-1].body, node, {})
            if cycles_fail and is_cyclic(root):
                raise ClashError

    def build(self, definition):
        root, tags = Node(self.sorts.top), {}
        self.pieces.append(definition)
        for place, term in [(MOTHER, definition.body), *enumerate(definition.daughters)]:
            if not isinstance(term, str):
                self.describe(term, root.arcs.setdefault(place, Node(self.sorts.top)), tags)
        self.complete(root)
        return root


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
            key, arity = undecided.args
            pending += [{**ranks, key: rank + 1} for rank in range(arity)]
            continue
        if all(_holds(f, piece, ranks) for piece in builder.pieces for f in piece.controls):
            found.append(Model(ranks, builder.labels, graph))
        if len(found) > most:
            raise TooBigError
    return found


def definite_part_unifies(sorts, definition):
    try:
        _Builder(sorts, None).build(definition)
    except ClashError:
        return False
    return True


def attach(sorts, root, values, cycles_fail=True):
    """Unify values into the root's arcs, in place. False if they clash."""
    builder = _Builder(sorts, None)
    try:
        for place, value in values:
            unify(sorts, root.arcs[place], value)
        builder.complete(root, cycles_fail)
    except ClashError:
        return False
    if builder.skipped:
        raise LostChoicesError
    return True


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
