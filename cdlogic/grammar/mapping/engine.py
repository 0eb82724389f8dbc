"""Applies chart-mapping rules in order, each until it changes nothing more."""

from collections.abc import Sequence
from typing import Any

from cdlogic.errors import InputError, LoopError
from cdlogic.grammar.grammar import MappingRule
from cdlogic.grammar.mapping.board import Board, BoardItem
from cdlogic.grammar.mapping.positions import Position, holds, output_spans
from cdlogic.grammar.mapping.slots import Slot, SlotIndex
from cdlogic.limits import NO_DEADLINE, Deadline, Limits
from cdlogic.source import capitals, normalize, small_letters
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import Workspace

# A rule is taken to loop once it has applied this often, and once more for each character and
# each pair of items that it began with.
_MOST_APPLICATIONS = 500
_LONGEST_GROWTH = 100_000
_STEPS_PER_CHECK = 64

# How a search for matches ends: with none left, with a new item, or with a jump to another rule.
_EXHAUSTED, _AGAIN, _JUMPED = range(3)

RuleMatch = tuple[BoardItem, ...]


class _OrderedRule:
    """A rule with its positions sorted by the slot at which they can first be tested."""

    def __init__(self, rule: MappingRule, number: int, slots: list[Slot], space: Workspace) -> None:
        self.rule = rule
        self.graph = rule.graph
        self.inputs = rule.inputs
        self.matched = rule.matched
        self.outputs = rule.outputs
        self.texts = rule.texts
        self.jumps = rule.then != number
        self.slots = slots
        self.bits = sum([slot.bit for slot in slots])
        self.features = [aside_feature(slot) for slot in range(rule.matched + rule.outputs)]
        self.positions_of: list[list[Position]] = [[] for _ in slots]
        for position in rule.positions:
            if 0 <= max(position[0], position[2]) < rule.matched:
                self.positions_of[max(position[0], position[2])].append(position)
        space.clear()
        root = space.load(rule.graph)
        nodes = [space.arc(root, feature) for feature in self.features]
        apart = sum([len(space.reachable([node])) for node in nodes])
        self.compares = apart > len(space.reachable(nodes))  # its slots share a value
        # Every output lies just where the first item does, as those of most rules do.
        placing = [each for each in rule.positions if max(each[0], each[2]) >= rule.matched]
        outputs = range(rule.matched, rule.matched + rule.outputs)
        self.is_in_place = sorted(placing) == [(slot, "@", 0) for slot in outputs]
        self.left = -1  # how often it may still apply in this run, once it has begun


class Engine:
    """Runs one list of chart-mapping rules on boards.

    `made_by` has the rule and the match behind each item that the last run added. `compared` has
    the slots, as bits, of the rules that ask more of their items than to fit one by one.
    """

    def __init__(self, hierarchy: Hierarchy, rules: Sequence[MappingRule]) -> None:
        self._hierarchy = hierarchy
        self._space = Workspace(hierarchy)
        self._index = SlotIndex(hierarchy, rules)
        self._rules = [
            _OrderedRule(rule, number, self._index.slots[number], self._space)
            for number, rule in enumerate(rules)
        ]
        self.compared = sum([each.bits for each in self._rules if each.compares])
        self._deadline = NO_DEADLINE
        self._steps = 0
        self.made_by: dict[BoardItem, tuple[MappingRule, RuleMatch]] = {}
        # About the rule that is running: its slots, which items fit each, and what matches give.
        self._root = 0
        self._nodes: list[int] = []
        self._fitting: list[list[BoardItem]] = []
        self._outputs: dict[RuleMatch, list[bytes] | None] = {}

    def run(self, board: Board, characters: int, limits: Limits, deadline: Deadline) -> None:
        """Rewrite a board in place. Raises `LoopError` if a rule applies without end.

        The more `characters` the input has, the more often a rule may apply before it counts as a
        loop.
        """
        self._deadline, self._steps = deadline, 0
        self._index.begin(limits.seconds)
        self.made_by = {}
        for rule in self._rules:
            rule.left = -1
        for item in board.items:
            if not item.is_known:
                self._index.describe(item)
        offered = _offered(board)
        number = 0
        while number < len(self._rules):
            rule = self._rules[number]
            number += 1
            if offered & rule.bits != rule.bits or not self._begin(rule, board):
                continue
            if rule.left < 0:
                size = len(board.items)
                pairs = size * min(size, 30) if rule.matched > 1 else size
                rule.left = _MOST_APPLICATIONS + characters + pairs
            outcome = _AGAIN
            while outcome == _AGAIN:
                outcome = self._search(rule, board, [])
            if outcome == _JUMPED:
                number = rule.rule.then
            offered = _offered(board)

    def slots_taking(self, graph: bytes, seconds: float) -> int:
        """The slots that a graph fits on its own, as bits, for an item of rules with no output."""
        item, space, slots = BoardItem(0, 0, graph), self._space, 0
        self._index.begin(seconds)
        self._index.describe(item)
        space.clear()
        word = space.load(graph)
        for rule in self._rules:
            for number, slot in enumerate(rule.slots):
                if self._index.admits(slot, item):
                    checkpoint = space.checkpoint()
                    node = space.arc(space.load(rule.graph), rule.features[number])
                    if space.unify(node, word) and not space.is_cyclic(node):
                        slots |= slot.bit
                    space.undo(checkpoint)
        return slots

    def _step(self) -> None:
        if self._steps % _STEPS_PER_CHECK == 0:
            self._deadline.check()
        self._steps += 1

    def _begin(self, rule: _OrderedRule, board: Board) -> bool:
        """Whether each slot has an item that fits."""
        self._step()
        admitted = []
        for slot in rule.slots:
            items = [item for item in board.items if self._index.admits(slot, item)]
            if not items:
                return False
            admitted.append(items)
        space = self._space
        space.clear()
        self._root = space.load(rule.graph)
        self._nodes = [space.arc(self._root, feature) for feature in rule.features]
        self._outputs = {}
        if rule.matched == 1:
            # Applying it unifies each item anyway.
            self._fitting = admitted
            for item in admitted[0]:  # noqa: SIM110 - a generator cannot be compiled here
                if self._unifies(0, item):
                    return True
            return False
        self._fitting = []
        for number, items in enumerate(admitted):
            self._fitting.append([item for item in items if self._unifies(number, item)])
            if not self._fitting[-1]:
                return False
        return True

    def _unifies(self, slot: int, item: BoardItem) -> bool:
        if item.is_known:
            return True
        space = self._space
        checkpoint = space.checkpoint()
        fits = space.unify(self._nodes[slot], space.load(item.graph))
        space.undo(checkpoint)
        return fits

    def _search(self, rule: _OrderedRule, board: Board, found: list[BoardItem]) -> int:
        """Applies the rule to the matches that begin with `found`, in the order of the board."""
        self._step()
        slot = len(found)
        positions = rule.positions_of[slot]
        fitting = self._fitting[slot]
        for item in fitting:
            if not item.is_on_board or item in found:
                continue
            found.append(item)
            outcome = _EXHAUSTED
            if _all_hold(positions, found, board):
                if slot + 1 < rule.matched:
                    outcome = self._search(rule, board, found)
                elif self._apply(rule, board, found):
                    rule.left -= 1
                    if rule.left < 0:
                        raise _loop(rule.rule)
                    # Only a new item can make a match of what was passed over.
                    outcome = _JUMPED if rule.jumps else _AGAIN if rule.outputs else _EXHAUSTED
            found.pop()
            if outcome != _EXHAUSTED:
                return outcome
            for earlier in found:
                if not earlier.is_on_board:
                    return _EXHAUSTED
        return _EXHAUSTED

    def _apply(self, rule: _OrderedRule, board: Board, found: list[BoardItem]) -> bool:
        """Applies the rule to one match, and says whether that changed the board."""
        match = tuple(found)
        if self._outputs and match in self._outputs:
            graphs = self._outputs[match]
        else:
            checkpoint = self._space.checkpoint()
            graphs = self._unified(rule, found)
            self._space.undo(checkpoint)
        if graphs is None:
            self._outputs[match] = None
            return False
        # An output that is there already is not added, and stays even if it is an input.
        removed = found[: rule.inputs]
        added = False
        if graphs:
            spans = None if rule.is_in_place else output_spans(rule.rule, found, board)
            first = found[0]
            start, end = first.start, first.end
            for number in range(len(graphs)):
                if spans is not None:
                    start, end = spans[number]
                twin = board.find(start, end, graphs[number])
                if twin is None:
                    self._add(rule, board, BoardItem(start, end, graphs[number]), match)
                    added = True
                elif twin in removed:
                    removed.remove(twin)
        if not removed:
            self._outputs[match] = graphs
        for item in removed:
            board.remove(item)
        return added or len(removed) > 0

    def _add(self, rule: _OrderedRule, board: Board, item: BoardItem, match: RuleMatch) -> None:
        if item.end == 0 or item.start == board.last or board.leads(item.end, item.start):
            raise InputError(
                f"{rule.rule.name} makes a token that does not end after it starts",
                rule.rule.place.location,
                "Check its positions.",
            )
        board.add(item)
        self.made_by[item] = rule.rule, match
        self._index.describe(item)
        for number, slot in enumerate(rule.slots):
            if self._index.admits(slot, item) and (
                rule.matched == 1 or self._unifies(number, item)
            ):
                self._fitting[number].append(item)

    def _unified(self, rule: _OrderedRule, match: list[BoardItem]) -> list[bytes] | None:
        """The outputs, or None if the items do not fit the rule together."""
        space = self._space
        for number, item in enumerate(match):
            if item.is_known and not rule.compares:
                continue
            if not space.unify(self._nodes[number], space.load(item.graph)):
                return None
        if space.is_cyclic(self._root):
            return None
        if rule.texts:
            self._fill(rule, match)
        return [space.freeze(self._nodes[rule.matched + n]) for n in range(rule.outputs)]

    def _fill(self, rule: _OrderedRule, match: list[BoardItem]) -> None:
        """Puts what the regular expressions captured into the outputs' strings."""
        space = self._space
        found = []
        for number, item in enumerate(match):
            found += self._index.captures(rule.slots[number], item)
        longest = _LONGEST_GROWTH + sum([len(each.string) for each in found]) // 2
        for path, parts in rule.texts:
            text = "".join([_filled(part, found) for part in parts])
            if len(text) > longest:
                raise _loop(rule.rule)
            string = space.new(self._hierarchy.literal(normalize(text)))
            space.replace(space.follow(self._root, path), string)


def _offered(board: Board) -> int:
    """The slots that some item may fit, as bits."""
    offered = 0
    for item in board.items:
        offered |= item.slots
    return offered


def _all_hold(positions: list[Position], found: list[BoardItem], board: Board) -> bool:
    for position in positions:  # noqa: SIM110 - a generator cannot be compiled here
        if not holds(position, found, board):
            return False
    return True


def _filled(part: str | tuple[int, int, str], found: list[Any]) -> str:
    if isinstance(part, str):
        return part
    pattern, group, case = part
    text: str = found[pattern][group] or ""
    return small_letters(text) if case == "lc" else capitals(text) if case == "uc" else text


def _loop(rule: MappingRule) -> LoopError:
    return LoopError(
        f"the chart-mapping rule {rule.name} applies without end",
        rule.place.location,
        "Make its output differ from what its inputs and contexts accept.",
    )
