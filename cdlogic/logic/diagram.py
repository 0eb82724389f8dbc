"""Decision diagrams: functions from assignments to non-negative integers, as shared graphs.

A diagram is an integer, or a `DecisionNode` that tests one variable and has a child for each of its
values. Three rules make the graph of a function unique, so that `==` costs nothing:

- ordered: along every path the variables rise;
- reduced: no node has children that are all the same;
- interned: there is at most one node with a given variable and children.

A table for a clause over 500 variables would have 2^500 rows; its diagram has 500 nodes. Diagrams
are as deep as they have variables, so nothing here recurses.
"""

import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from operator import attrgetter
from types import MethodType
from typing import TypeAlias

from cdlogic.errors import LimitError
from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic.formula import Assignment

MOST_NODES = 3_000_000
"""Nodes alive at once, and steps in one operation: under two gigabytes."""

STEPS_BETWEEN_CHECKS = 1024


class DecisionNode:
    """A test on one variable. Make one with `branch`, and never change it."""

    __slots__ = ("__weakref__", "children", "variable")
    variable: int
    children: tuple["Diagram", ...]

    def __repr__(self) -> str:
        return f"<diagram of {len(nodes(self))} nodes from variable {self.variable}>"

    def __deepcopy__(self, _memo: object) -> "DecisionNode":
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return branch, (self.variable, self.children)


Diagram: TypeAlias = DecisionNode | int
Shortcut: TypeAlias = Callable[[Diagram, Diagram], Diagram | None]
"""An operation: its result when that is plain without looking at children, otherwise None."""
Memo: TypeAlias = dict[tuple[Diagram, Diagram], Diagram]

_interned: dict[tuple[int, tuple[Diagram, ...]], weakref.ref[DecisionNode]] = {}
_forget = _interned.pop
_variable_of = attrgetter("variable")


def branch(variable: int, children: tuple[Diagram, ...]) -> Diagram:
    """The diagram that is `children[value]` for each value. They test only later variables."""
    first = children[0]
    if first == children[-1] and children.count(first) == len(children):
        return first
    key = (variable, children)
    known = _interned.get(key)
    node = known() if known is not None else None
    if node is None:
        node = DecisionNode()
        node.variable = variable
        node.children = children
        # Unlike that of WeakValueDictionary, this callback runs no Python code: it is several
        # times faster, and it cannot swallow a KeyboardInterrupt.
        _interned[key] = weakref.ref(node, MethodType(_forget, key))
    return node


def check(steps: int, deadline: Deadline) -> None:
    """Stop an operation that has run out of time, or would run out of memory."""
    deadline.check()
    if max(steps, len(_interned)) > MOST_NODES:
        raise LimitError(
            f"the choices are too entangled to count: over {MOST_NODES:,} decision nodes",
            hint="Write choices that constrain each other close together, or split the control.",
        )


def cube(tests: Iterable[tuple[int, int, int]], inside: int, outside: int) -> Diagram:
    """The diagram that is `inside` where all the tests pass, and `outside` elsewhere.

    A test is (variable, size, mask of values).
    """
    result: Diagram = inside
    for variable, size, values in sorted(tests, reverse=True):
        children = [result if values >> value & 1 else outside for value in range(size)]
        result = branch(variable, tuple(children))
    return result


def value_at(diagram: Diagram, assignment: Assignment) -> int:
    while isinstance(diagram, DecisionNode):
        diagram = diagram.children[assignment[diagram.variable]]
    return diagram


def nodes(diagram: Diagram, last: int | None = None) -> list[DecisionNode]:
    """The nodes, children before parents; only those of variables up to `last` if it is given."""
    if not isinstance(diagram, DecisionNode) or (last is not None and diagram.variable > last):
        return []
    found = [diagram]
    seen = {diagram}
    for node in found:
        for child in node.children:
            if type(child) is DecisionNode and child not in seen:
                seen.add(child)
                if last is None or child.variable <= last:
                    found.append(child)
    found.sort(key=_variable_of, reverse=True)
    return found


def times(left: Diagram, right: Diagram) -> Diagram | None:
    """Multiplication, as an operation for `combine`."""
    if type(left) is int:
        if type(right) is int:
            return left * right
        return None if left > 1 else right if left else 0
    if type(right) is int:
        return None if right > 1 else left if right else 0
    return None


def plus(left: Diagram, right: Diagram) -> Diagram | None:
    """Addition, as an operation for `combine`."""
    if type(left) is int:
        if type(right) is int:
            return left + right
        return None if left else right
    return left if right == 0 else None


def over(left: Diagram, right: Diagram) -> Diagram | None:
    """Exact division, in which 0/0 is 0."""
    if left == 0 or right == 1:
        return left
    if type(left) is int and type(right) is int:
        return left // right
    return None


def either(left: Diagram, right: Diagram) -> Diagram | None:
    """Disjunction of diagrams whose leaves are 0 and 1."""
    if type(left) is int:
        return left or right
    if type(right) is int:
        return right or left
    return left if left is right else None


def same(left: Diagram, right: Diagram) -> Diagram | None:
    """Equivalence of diagrams whose leaves are 0 and 1."""
    if left == right:
        return 1
    if left == 1:
        return right
    return left if right == 1 else None


def combine(
    operation: Shortcut,
    left: Diagram,
    right: Diagram,
    deadline: Deadline = NO_DEADLINE,
    memo: Memo | None = None,
) -> Diagram:
    """Apply `operation` at every assignment. Calls with one operation may share a `memo`."""
    result = operation(left, right)
    if result is not None:
        return result
    done = {} if memo is None else memo
    waiting = []
    # The first frame is a stand-in parent, whose only child is the result.
    key, variable = (left, right), -1
    pairs: Iterator[tuple[Diagram, Diagram]] = iter((key,))
    built: list[Diagram] = []
    while True:
        for pair in pairs:
            left, right = pair
            result = operation(left, right)
            if result is None:
                result = done.get(pair)
            if result is not None:
                built.append(result)
                continue
            waiting.append((key, variable, pairs, built))
            key, built = pair, []
            if type(left) is DecisionNode and (
                type(right) is not DecisionNode or left.variable < right.variable
            ):
                variable, pairs = left.variable, zip(left.children, repeat(right))
            elif (
                type(left) is DecisionNode
                and type(right) is DecisionNode
                and left.variable == right.variable
            ):
                # Passing `strict` would make this, the hottest line, much slower.
                variable, pairs = left.variable, zip(left.children, right.children)  # noqa: B905
            else:
                assert type(right) is DecisionNode
                variable, pairs = right.variable, zip(repeat(left), right.children)
            break
        else:
            if not waiting:
                return built[0]
            result = done[key] = branch(variable, tuple(built))
            if not len(done) % STEPS_BETWEEN_CHECKS:
                check(len(done), deadline)
            key, variable, pairs, built = waiting.pop()
            built.append(result)


def _top(diagram: Diagram) -> int:
    return diagram.variable if type(diagram) is DecisionNode else -1


def combine_all(
    operation: Shortcut, diagrams: Iterable[Diagram], unit: int, deadline: Deadline = NO_DEADLINE
) -> Diagram:
    """Combine any number of diagrams under an associative, commutative operation."""
    # Neighbours first, as in a merge sort: a long list then costs n log n whatever its shape.
    layer = sorted(diagrams, key=_top)
    while len(layer) > 1:
        deadline.check()
        merged = [
            combine(operation, layer[index - 1], layer[index], deadline)
            for index in range(1, len(layer), 2)
        ]
        layer = merged + layer[2 * len(merged) :]
    return layer[0] if layer else unit


def rewritten(
    diagram: Diagram,
    names: Assignment | None = None,
    leaf: Callable[[int], int] = int,
    deadline: Deadline = NO_DEADLINE,
) -> Diagram:
    """A copy with `leaf` applied to the leaves, and new `names` that keep the variables' order."""
    if not isinstance(diagram, DecisionNode):
        return leaf(diagram)
    done: dict[DecisionNode, Diagram] = {}
    for step, node in enumerate(nodes(diagram), 1):
        children = [done[c] if isinstance(c, DecisionNode) else leaf(c) for c in node.children]
        done[node] = branch(
            node.variable if names is None else names[node.variable], tuple(children)
        )
        if not step % STEPS_BETWEEN_CHECKS:
            check(step, deadline)
    return done[diagram]


def negation(diagram: Diagram, deadline: Deadline = NO_DEADLINE) -> Diagram:
    """1 where `diagram` is 0, and 0 elsewhere."""
    return rewritten(diagram, leaf=lambda weight: 0 if weight else 1, deadline=deadline)


def sliced(diagram: Diagram, kept: Mapping[int, Sequence[int]]) -> Diagram:
    """Value j of a variable in `kept` now stands for its old value `kept[variable][j]`."""
    done: dict[Diagram, Diagram] = {}
    waiting = [diagram]
    while waiting:
        node = waiting.pop()
        if not isinstance(node, DecisionNode) or node in done:
            continue
        values = kept.get(node.variable)
        children = node.children if values is None else [node.children[v] for v in values]
        missing = [child for child in children if type(child) is DecisionNode and child not in done]
        if missing:
            waiting += [node, *missing]
        else:
            done[node] = branch(node.variable, tuple([done.get(c, c) for c in children] or [0]))
    return done.get(diagram, diagram)


def reordered(diagram: Diagram, names: Assignment, deadline: Deadline = NO_DEADLINE) -> Diagram:
    """The same function with its variables renamed in any order."""
    # Clauses are the usual wide diagrams, and the general way would be quadratic on them.
    if shape := as_cube(diagram):
        tests, inside, outside = shape
        return cube([(names[old], size, values) for old, size, values in tests], inside, outside)
    done: dict[Diagram, Diagram] = {}
    products: Memo = {}
    for node in nodes(diagram):
        deadline.check()
        cases = []
        for child, values in _values_by_child(node).items():
            test = cube([(names[node.variable], len(node.children), values)], 1, 0)
            cases.append(combine(times, test, done.get(child, child), deadline, products))
        done[node] = combine_all(plus, cases, 0, deadline)
    return done.get(diagram, diagram)


def _values_by_child(node: DecisionNode) -> dict[Diagram, int]:
    masks: dict[Diagram, int] = {}
    for value, child in enumerate(node.children):
        masks[child] = masks.get(child, 0) | 1 << value
    return masks


def as_cube(diagram: Diagram) -> tuple[list[tuple[int, int, int]], int, int] | None:
    """The arguments with which `cube` makes this diagram, if there are any."""
    bottom_up = nodes(diagram)
    if not bottom_up:
        return None
    leaves = [leaf for leaf in set(bottom_up[0].children) if isinstance(leaf, int)]
    if len(leaves) != 2:
        return None
    for inside, outside in (leaves, leaves[::-1]):
        tests = []
        below: Diagram = inside
        for node in bottom_up:
            masks = _values_by_child(node)
            if masks.keys() != {below, outside}:
                break
            tests.append((node.variable, len(node.children), masks[below]))
            below = node
        else:
            return tests, inside, outside
    return None
