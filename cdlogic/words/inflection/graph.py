"""A paradigm as a graph of boxes, whether it was drawn or written, and the paths through it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, Literal, NamedTuple, TypeVar

from cdlogic.collector import collector_paused
from cdlogic.errors import InputError, Location

START, END = 0, 1
_MOST_STEPS = 20_000_000

_Path = TypeVar("_Path")


class BoxItem(NamedTuple):
    """A piece of a box's input: text, an operator or a unit, or a call to a subgraph.

    Bare `text` may hold operators and `quoted` text may not. An `angle` was within <>.
    """

    kind: Literal["text", "quoted", "angle", "call"]
    text: str


class GraphBox(NamedTuple):
    """A box of a graph: its alternative inputs, its output, and the boxes that it leads to.

    A call is alone in its alternative, and takes no output.
    """

    alternatives: tuple[tuple[BoxItem, ...], ...]
    output: str
    successors: Sequence[int]
    location: Location

    def error(self, message: str, hint: str) -> InputError:
        return InputError(message, self.location, hint)


class Graph(NamedTuple):
    """A paradigm, as numbered boxes. Each path from START to END describes a form.

    Only the boxes on such a path have content and successors.
    """

    name: str
    boxes: Sequence[GraphBox]
    is_compound: bool | None
    """None if it makes sense both for simple words and for multi-word units."""


def connected(successors: Sequence[Sequence[int]]) -> set[int]:
    """The boxes on some path from START to END."""
    predecessors: dict[int, list[int]] = {START: []}
    reached = [START]
    for box in reached:
        for successor in successors[box] if box != END else ():
            if successor not in predecessors:
                predecessors[successor] = []
                reached.append(successor)
            predecessors[successor].append(box)
    waiting = [END] if END in predecessors else []
    useful = set(waiting)
    for box in waiting:
        for predecessor in predecessors[box]:
            if predecessor not in useful:
                useful.add(predecessor)
                waiting.append(predecessor)
    return useful


def _backward(graph: Graph) -> list[int]:
    """The boxes after START but for END, each after all of its successors."""
    order, done, on_trail = [], {END}, {START}
    trail = [(START, iter(graph.boxes[START].successors))]
    while trail:
        box, successors = trail[-1]
        for successor in successors:
            if successor in on_trail:
                raise graph.boxes[box].error(
                    f"the graph {graph.name} loops, so its forms have no end",
                    f"Remove the link from box {box} back to box {successor}.",
                )
            if successor not in done:
                on_trail.add(successor)
                trail.append((successor, iter(graph.boxes[successor].successors)))
                break
        else:
            trail.pop()
            on_trail.remove(box)
            done.add(box)
            order.append(box)
    return order


def _calls(graph: Graph) -> Iterable[tuple[str, GraphBox]]:
    for box in graph.boxes:
        for items in box.alternatives:
            if items and items[0].kind == "call":
                yield items[0].text, box


GraphFinder = Callable[[str, Location | None], Graph]
"""The graph of a name, given the place that names it; or else an InputError."""


class Paths(Generic[_Path]):
    """Lists the paths of graphs, with those of subgraphs spliced in. Each graph is done once.

    A subclass says what a path is, and how two are joined.
    """

    empty: _Path

    def __init__(self, find: GraphFinder) -> None:
        self._find = find
        self._known: dict[str, tuple[list[_Path], int]] = {}
        self._returned: dict[str, list[_Path]] = {}
        self._faults: dict[str, InputError] = {}
        self.gaps: dict[str, InputError] = {}
        """For a graph that lacks the paths through a subgraph, why that could not be read."""

    def piece(self, items: tuple[BoxItem, ...], box: GraphBox) -> _Path:
        """The path through one alternative of `box`."""
        raise NotImplementedError

    def joined(self, firsts: list[_Path], seconds: list[_Path]) -> list[_Path]:
        """Each of `firsts` followed by each of `seconds`."""
        raise NotImplementedError

    def returned(self, paths: list[_Path]) -> list[_Path]:
        """The paths of a subgraph, as its caller sees them."""
        return paths

    def of(self, name: str) -> list[_Path]:
        """The paths of the graph with this name. A loop, or too many paths, is an error."""
        if name in self._faults:
            raise self._faults[name].with_traceback(None)
        if name not in self._known:
            try:
                with collector_paused(lasting=True):
                    self._list_with_subgraphs(name)
            except InputError as error:
                self._faults[name] = error
                raise
        return self._known[name][0]

    def _list_with_subgraphs(self, name: str) -> None:
        graph = self._find(name, None)
        trail = {name: (graph, iter(_calls(graph)))}
        while trail:
            caller = next(reversed(trail))
            graph, calls = trail[caller]
            for called, box in calls:
                if called in trail:
                    cycle = [*list(trail)[list(trail).index(called) :], called]
                    raise box.error(
                        f"the graph {called} loops: {' calls '.join(cycle)}",
                        "Remove one of these calls.",
                    )
                if called not in self._known:
                    try:
                        subgraph = self._find(called, box.location)
                    except InputError as error:
                        self.gaps.setdefault(caller, error)
                        continue
                    trail[called] = subgraph, iter(_calls(subgraph))
                    break
            else:
                self._known[caller] = self._listed(graph)
                for called, _ in _calls(graph) if self.gaps else ():
                    if called in self.gaps:
                        self.gaps.setdefault(caller, self.gaps[called])
                trail.popitem()

    def _listed(self, graph: Graph) -> tuple[list[_Path], int]:
        """The paths and the sum of their lengths, which bounds the memory that they take."""
        nothing = [self.empty]
        tails = {END: (nothing, 0)}
        spent = 0
        for number in _backward(graph):
            box = graph.boxes[number]
            heads, head_steps = self._through(box)
            rests: list[_Path] = []
            rest_steps = 0
            for successor in box.successors:
                rests += tails[successor][0]
                rest_steps += tails[successor][1]
            steps = head_steps * len(rests) + rest_steps * len(heads)
            spent += steps
            if spent > _MOST_STEPS:
                raise box.error(
                    f"the paths of the graph {graph.name} are too many or too long to list",
                    "Split it into several paradigms.",
                )
            if heads != nothing:
                rests = heads if rests == nothing else self.joined(heads, rests)
            tails[number] = rests, steps
        return tails[START]

    def _through(self, box: GraphBox) -> tuple[list[_Path], int]:
        paths: list[_Path] = []
        steps = 0
        for items in box.alternatives:
            if items and items[0].kind == "call":
                name = items[0].text
                if name not in self._known:
                    continue
                called, length = self._known[name]
                if name not in self._returned:
                    self._returned[name] = self.returned(called)
                paths += self._returned[name]
                steps += length
            else:
                paths.append(self.piece(items, box))
                steps += 1
        return paths, steps
