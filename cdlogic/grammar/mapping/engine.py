"""Applies chart-mapping rules in order, each until it changes nothing more."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from cdlogic.errors import InputError, LoopError
from cdlogic.grammar.grammar import MappingRule
from cdlogic.grammar.mapping.board import Board, BoardItem
from cdlogic.grammar.mapping.positions import Position, holds, output_spans
from cdlogic.limits import NO_DEADLINE, Deadline, Limits, exceeded
from cdlogic.source import capitals, normalize, small_letters
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import Workspace
from cdlogic.words.boost import compile_regex

# A rule is taken to loop once it has applied this often, and once more for each character and
# each pair of items that it began with.
_MOST_APPLICATIONS = 500
_LONGEST_GROWTH = 100_000

RuleMatch = tuple[BoardItem, ...]


class _OrderedRule:
    """A rule with its tests sorted by the slot at which they can first be made."""

    def __init__(self, rule: MappingRule) -> None:
        self.rule = rule
        self.regexes = [(slot, path, compile_regex(text)) for slot, path, text in rule.patterns]
        slots = range(rule.matched)
        self.regexes_of = [[(p, r) for s, p, r in self.regexes if s == slot] for slot in slots]
        self.positions_of: list[list[Position]] = [
            [each for each in rule.positions if max(each[0], each[2]) == slot] for slot in slots
        ]


class Engine:
    """Runs one list of chart-mapping rules on boards.

    `made_by` has the rule and the match behind each item that the last run added.
    """

    def __init__(self, hierarchy: Hierarchy, rules: Sequence[MappingRule]) -> None:
        self._hierarchy = hierarchy
        self._space = Workspace(hierarchy)
        self._rules = list(map(_OrderedRule, rules))
        self._deadline = NO_DEADLINE
        self._seconds = 0.0
        self.made_by: dict[BoardItem, tuple[MappingRule, RuleMatch]] = {}
        # About the rule that is running: its slots, which items fit each, and what matches give.
        self._root = 0
        self._slots: list[int] = []
        self._fitting: list[dict[BoardItem, None]] = []
        self._outputs: dict[RuleMatch, list[bytes] | None] = {}

    def run(self, board: Board, characters: int, limits: Limits, deadline: Deadline) -> None:
        """Rewrite a board in place. Raises `LoopError` if a rule applies without end.

        The more `characters` the input has, the more often a rule may apply before it counts as a
        loop.
        """
        self._deadline, self._seconds = deadline, limits.seconds
        self.made_by = {}
        applied = Counter[int]()
        allowed: dict[int, int] = {}
        number = 0
        while number < len(self._rules):
            deadline.check()
            rule = self._rules[number]
            following = number + 1
            if self._begin(rule, board):
                size = len(board.items)
                pairs = size * min(size, 30) if rule.rule.matched > 1 else size
                allowed.setdefault(number, _MOST_APPLICATIONS + characters + pairs)
                for _ in self._applications(rule, board):
                    applied[number] += 1
                    if applied[number] > allowed[number]:
                        raise _loop(rule.rule)
                    if rule.rule.then != number:
                        following = rule.rule.then
                        break
            number = following

    def _begin(self, rule: _OrderedRule, board: Board) -> bool:
        """Whether each slot has an item that fits. Most rules stop at a regular expression."""
        spelled = []
        for regexes in rule.regexes_of:
            items = list(board.items)
            for path, regex in regexes:
                items = [item for item in items if self._match(regex, item, path)]
            if not items:
                return False
            spelled.append(items)
        space = self._space
        space.clear()
        self._root = space.load(rule.rule.graph)
        self._slots = [node for _, node in reversed(space.arcs(self._root))]
        self._outputs = {}
        self._fitting = []
        for slot, items in enumerate(spelled):
            self._fitting.append({item: None for item in items if self._unifies(slot, item)})
            if not self._fitting[-1]:
                return False
        return True

    def _match(self, regex: Any, item: BoardItem, path: tuple[int, ...]) -> Any:
        if path not in item.strings:
            item.strings[path] = string_at(self._space, self._hierarchy, item.graph, path)
        string = item.strings[path]
        try:
            return None if string is None else regex.fullmatch(string, timeout=self._seconds)
        except TimeoutError:
            raise exceeded("seconds", f"stopped after {self._seconds:g} seconds") from None

    def _unifies(self, slot: int, item: BoardItem) -> bool:
        space = self._space
        checkpoint = space.checkpoint()
        fits = space.unify(self._slots[slot], space.load(item.graph))
        space.undo(checkpoint)
        return fits

    def _applications(self, rule: _OrderedRule, board: Board) -> Iterator[None]:
        """Applies the rule, and yields each time that this changes the board."""
        again = True
        while again:
            again = False
            for match in self._matches(rule, board, ()):
                if self._apply(rule, board, match):
                    yield
                    # Only a new item can make a match of what was passed over.
                    if rule.rule.outputs:
                        again = True
                        break

    def _matches(self, rule: _OrderedRule, board: Board, found: RuleMatch) -> Iterator[RuleMatch]:
        self._deadline.check()
        slot = len(found)
        positions = rule.positions_of[slot]
        for item in list(self._fitting[slot]):
            if item in found or item not in board.items:
                continue
            match = (*found, item)
            for position in positions:
                if not holds(position, match, board):
                    break
            else:
                if slot + 1 < rule.rule.matched:
                    yield from self._matches(rule, board, match)
                else:
                    yield match
                if not all(each in board.items for each in found):
                    return

    def _apply(self, rule: _OrderedRule, board: Board, match: RuleMatch) -> bool:
        if match not in self._outputs:
            checkpoint = self._space.checkpoint()
            self._outputs[match] = self._unified(rule, match)
            self._space.undo(checkpoint)
        graphs = self._outputs[match]
        if graphs is None:
            return False
        # An output that is there already is not added, and stays even if it is an input.
        removed = list(match[: rule.rule.inputs])
        added = False
        for (start, end), graph in zip(output_spans(rule.rule, match, board), graphs, strict=True):
            twin = board.find(start, end, graph)
            if twin is None:
                self._add(rule, board, BoardItem(start, end, graph), match)
                added = True
            elif twin in removed:
                removed.remove(twin)
        for item in removed:
            board.remove(item)
            for fitting in self._fitting:
                fitting.pop(item, None)
        return added or bool(removed)

    def _add(self, rule: _OrderedRule, board: Board, item: BoardItem, match: RuleMatch) -> None:
        if item.end == 0 or item.start == board.last or board.leads(item.end, item.start):
            raise InputError(
                f"{rule.rule.name} makes a token that does not end after it starts",
                rule.rule.place.location,
                "Check its positions.",
            )
        board.add(item)
        self.made_by[item] = rule.rule, match
        for slot, regexes in enumerate(rule.regexes_of):
            spelled = all(self._match(regex, item, path) for path, regex in regexes)
            if spelled and self._unifies(slot, item):
                self._fitting[slot][item] = None

    def _unified(self, rule: _OrderedRule, match: RuleMatch) -> list[bytes] | None:
        """The outputs, or None if the items do not fit the rule together."""
        space = self._space
        for slot, item in zip(self._slots, match, strict=False):
            if not space.unify(slot, space.load(item.graph)):
                return None
        if space.is_cyclic(self._root):
            return None
        if rule.rule.texts:
            found = [self._match(regex, match[slot], path) for slot, path, regex in rule.regexes]
            for path, parts in rule.rule.texts:
                text = "".join(_filled(part, found) for part in parts)
                if len(text) > _LONGEST_GROWTH + sum(len(each.string) for each in found) // 2:
                    raise _loop(rule.rule)
                string = space.new(self._hierarchy.literal(normalize(text)))
                space.replace(space.follow(self._root, path), string)
        outputs = range(len(match), len(self._slots))
        return [space.freeze(space.arc(self._root, aside_feature(slot))) for slot in outputs]


def string_at(
    space: Workspace, hierarchy: Hierarchy, graph: bytes, path: tuple[int, ...]
) -> str | None:
    """The string at a path of a graph, or None if there is none."""
    checkpoint = space.checkpoint()
    type_ = space.type_at(space.load(graph), path)
    space.undo(checkpoint)
    return hierarchy.names[type_] if hierarchy.is_literal(type_) else None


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
