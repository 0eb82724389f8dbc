"""Plain feature graphs, their sorts, and a destructive unifier."""

from collections import Counter

from oracle.syntax import Both, Features, Type


class ClashError(Exception):
    pass


class Node:
    """`applied` names the types whose definite constraints the node already has.

    Of those with choices, it has a model of the `chosen`, and a daughter asks for the `tested`.
    """

    __slots__ = ("applied", "arcs", "chosen", "forward", "sort", "tested")

    def __init__(self, sort, applied=frozenset(), chosen=frozenset(), tested=frozenset()):
        self.sort, self.arcs, self.forward = sort, {}, None
        self.applied, self.chosen, self.tested = applied, chosen, tested

    def find(self):
        while self.forward:
            self = self.forward
        return self

    def get(self, feature):
        child = self.find().arcs.get(feature)
        return child and child.find()


class Untyped:
    """A sort is `?` for a variable, `[]` or `[]/` for a structure, or else an atom."""

    typed, top = False, "?"

    def meet(self, first, second):
        if first != second and "?" not in (first, second):
            raise ClashError
        return second if first == "?" else first

    def has_identity(self, sort):
        return sort in ("?", "[]", "[]/")

    def show(self, sort):
        return "" if sort == "[]" else sort


class Typed:
    """A sort is the set of declared types at or below it, or else a string."""

    typed = True

    def __init__(self, definitions):
        self.definitions = {definition.name: definition for definition in definitions}
        self.introducers, self.constrained, self._above = {}, set(), {}
        self.disjunctive = {each.name for each in definitions if each.choices() or each.controls}
        self.parents = {}
        ancestors = {"*top*": {"*top*"}}
        for name, definition in self.definitions.items():
            parts = definition.body.parts if isinstance(definition.body, Both) else []
            parents = [part.text for part in parts if isinstance(part, Type)]
            self.parents[name] = parents
            ancestors[name] = {name}.union(*(ancestors[parent] for parent in parents))
            if len(parents) < len(parts) or definition.controls:
                self.constrained.add(name)
            for part in parts:
                for feature, _ in part.pairs if isinstance(part, Features) else ():
                    self.introducers.setdefault(feature, name)
        self.sorts = {
            name: frozenset(other for other in ancestors if name in ancestors[other])
            for name in ancestors
        }
        self.top = self.sorts["*top*"]

    def meet(self, first, second):
        if isinstance(second, str):
            first, second = second, first
        if isinstance(first, str):
            if first == second or (not isinstance(second, str) and "string" in second):
                return first
        elif first & second:
            return first & second
        raise ClashError

    def above(self, sort):
        """The types at or above a sort that say more than who their parents are."""
        if isinstance(sort, str):
            return frozenset()
        if sort not in self._above:
            self._above[sort] = frozenset(t for t in self.constrained if sort <= self.sorts[t])
        return self._above[sort]

    def with_choices(self, sort):
        return self.above(sort) & self.disjunctive

    def has_identity(self, sort):
        """Nothing can tell a shared value from two equal ones, if it can never grow."""
        if isinstance(sort, str):
            return False
        return len(sort) > 1 or "string" in sort or bool(self.above(sort))

    def show(self, sort):
        if isinstance(sort, str):
            return f'"{sort}"'
        highest = [t for t in sort if not any(self.sorts[t] < self.sorts[u] for u in sort)]
        return "|".join(sorted(highest))


def unify(sorts, first, second):
    pending = [(first, second)]
    while pending:
        first, second = (node.find() for node in pending.pop())
        if first is not second:
            first.sort = sorts.meet(first.sort, second.sort)
            first.applied |= second.applied
            first.chosen |= second.chosen
            first.tested |= second.tested
            second.forward = first
            for feature, child in second.arcs.items():
                pending.append((first.arcs.setdefault(feature, child), child))


def reachable(root, without=()):
    nodes = [root.find()]
    seen = set(nodes)
    for node in nodes:
        for feature, child in node.arcs.items():
            if feature not in without and (child := child.find()) not in seen:
                seen.add(child)
                nodes.append(child)
    return nodes


def first_paths(root, avoided=()):
    """By node, the shortest path to it, and of those the first in the alphabet."""
    paths, nodes = {root.find(): ()}, [root.find()]
    for node in nodes:
        for feature in sorted(node.arcs):
            if (child := node.get(feature)) not in paths and child not in avoided:
                paths[child] = (*paths[node], feature)
                nodes.append(child)
    return paths


def follow(node, path):
    for feature in path:
        node = node.get(feature)
    return node.find()


def items(cell):
    while cell and cell.get("FIRST"):
        yield cell.get("FIRST")
        cell = cell.get("REST")


def copy(root):
    copies = {n: Node(n.sort, n.applied, n.chosen, n.tested) for n in reachable(root)}
    for node, new in copies.items():
        new.arcs = {feature: copies[child.find()] for feature, child in node.arcs.items()}
    return copies[root.find()]


def is_cyclic(root):
    finished = {}

    def returns(node):
        if node in finished:
            return not finished[node]
        finished[node] = False
        if any(returns(child.find()) for child in node.arcs.values()):
            return True
        finished[node] = True
        return False

    return returns(root.find())


def canonical(sorts, root, without=()):
    """A text that two graphs have in common only if they are the same."""
    entered = Counter([root.find()])
    for node in reachable(root, without):
        entered.update(child.find() for f, child in node.arcs.items() if f not in without)
    tags = {}

    def write(node):
        if node in tags:
            return f"#{tags[node]}"
        text = sorts.show(node.sort)
        if entered[node] > 1 and sorts.has_identity(node.sort):
            text = f"#{tags.setdefault(node, len(tags) + 1)}:{text}"
        arcs = [f"{f} {write(node.get(f))}" for f in sorted(node.arcs) if f not in without]
        return f"{text}[{', '.join(arcs)}]" if arcs or not text else text

    return write(root.find())
