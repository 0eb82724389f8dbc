"""What a forest leaves open, with the number of readings behind each alternative."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import attrs

from cdlogic.analysis.outside import Outsides
from cdlogic.limits import Deadline
from cdlogic.logic.network import Choice
from cdlogic.logic.weights import ONE, Weights
from cdlogic.parsing.edges import Edge, bottom_up, rule_of
from cdlogic.parsing.forest import Forest
from cdlogic.parsing.grammar import Rule
from cdlogic.parsing.lexical import EntryUse
from cdlogic.words.lattice import Lattice, Token

Span = tuple[int, int]
_MOST_WORDS_SHOWN = 8


@attrs.frozen
class Alternative:
    label: str
    readings: int


@attrs.frozen
class OpenChoice:
    """No reading takes two of its alternatives. One that lacks the phrase or word takes none."""

    label: str
    kind: str
    """`entry`, `value` (a disjunction as written), `attachment` or `rule`."""
    start: int
    end: int
    alternatives: tuple[Alternative, ...]


def open_choices(forest: Forest, deadline: Deadline) -> list[OpenChoice]:
    if forest.count < 2:
        return []
    tally = _Tally(forest, deadline)
    return sorted(tally.choices(), key=lambda choice: (choice.end - choice.start, choice.start))


def open_values(
    labels: list[str], choices: tuple[Choice, ...], readings: list[list[int]], span: Span = (0, 0)
) -> Iterator[OpenChoice]:
    """The disjunctions of one definition that have readings for two alternatives or more."""
    for label, choice, row in zip(labels, choices, readings, strict=True):
        # A choice that may not be live has one more value than it has alternatives.
        pairs = zip(choice.alternatives, row, strict=False)
        alive = tuple(Alternative(text, count) for text, count in pairs if count)
        if len(alive) > 1:
            yield OpenChoice(label, "value", *span, alive)


def words_between(lattice: Lattice, start: int, end: int) -> str:
    """The words along one path, with the middle left out if they are many."""
    paths: dict[int, tuple[str, ...]] = {start: ()}
    for vertex in range(start, end):
        for token in lattice.starting_at(vertex) if vertex in paths else ():
            paths.setdefault(token.end, (*paths[vertex], token.form))
    words = paths.get(end, ())
    half = _MOST_WORDS_SHOWN // 2
    return " ".join(
        words if len(words) <= _MOST_WORDS_SHOWN else (*words[:half], "…", *words[-half:])
    )


class _Tally:
    def __init__(self, forest: Forest, deadline: Deadline) -> None:
        self._lattice = forest.lattice
        self._deadline = deadline
        self._outsides = Outsides(deadline)
        self._words: dict[Span, str] = {}
        # Readings by the entry that starts at a vertex.
        self._entries: dict[int, Counter[tuple[str, int]]] = defaultdict(Counter)
        # Readings by a rule and where it splits its span; a rule under way has a key of its own.
        self._splits: dict[tuple[Span, object], Counter[tuple[str, int]]] = defaultdict(Counter)
        self._phrases = Counter[Span]()
        self._unary = Counter[tuple[Span, Rule]]()
        self._unary_below: dict[tuple[Span, Edge], set[Rule]] = defaultdict(set)
        self._repeated: set[tuple[Span, Rule]] = set()
        self._leaves: dict[tuple[Span, Edge], Weights] = {}
        self._walk([edge for edge in forest.edges if edge.start >= 0], ONE, None)

    def _walk(self, order: list[Edge], top: Weights, word: Span | None) -> None:
        """Edges below the level of words are shared between places, so `word` gives theirs."""
        stacked = []
        for edge, step, outside, left_outside in self._outsides.spread(order, top):
            left, right, _ = step
            span = word or (edge.start, edge.end)
            if right is None:
                if isinstance(edge.use, EntryUse):
                    self._note_entry(edge.use.name, span, self._outsides.readings(step, outside))
                    self._note_leaf(edge, span, outside)
            elif left is not None:
                rule = rule_of(left)
                if left.use is not None:
                    self._note_leaf(left, span, left_outside)
                readings = self._outsides.readings(step, outside)
                if word or (left.use and edge.complete and not self._is_terminal(right)):
                    stacked.append((span, edge, rule, right if left.use else left))
                    self._unary[span, rule] += readings * edge.complete
                else:
                    self._note_step(edge, left, right, rule, readings)
            elif not word and right.start < 0:
                if isinstance(right.use, Rule):
                    self._note_leaf(right, span, outside)
                    self._splits[span, None][right.use.name, -1] += self._outsides.readings(
                        step, outside
                    )
                else:
                    self._walk(bottom_up(right), outside, span)
        for span, edge, rule, daughter in reversed(stacked):
            below = self._unary_below[span, daughter]
            if edge.complete and rule in below:
                self._repeated.add((span, rule))
            self._unary_below[span, edge] |= below | {rule} if edge.complete else below

    @staticmethod
    def _is_terminal(edge: Edge) -> bool:
        right = edge.steps[0][1]
        return len(edge.steps) == 1 and right is not None and isinstance(right.use, Token)

    def _note_entry(self, name: str, span: Span, readings: int) -> None:
        self._entries[span[0]][name, span[1]] += readings
        self._phrases[span] += readings

    def _note_leaf(self, leaf: Edge, span: Span, outside: Weights) -> None:
        if leaf.steps[0][2] is not None:
            before = self._leaves.get((span, leaf))
            self._leaves[span, leaf] = before.plus(outside, self._deadline) if before else outside

    def _note_step(self, edge: Edge, left: Edge, right: Edge, rule: Rule, readings: int) -> None:
        span = (edge.start, edge.end)
        if left.use is not None:
            if edge.complete:
                self._note_entry(rule.name, span, readings)
            return
        split = right.end if rule.leftward else right.start
        if edge.complete:
            self._phrases[span] += readings
        self._splits[span, None if edge.complete else (rule, _found(left))][rule.name, split] += (
            readings
        )

    def _text(self, start: int, end: int) -> str:
        if (start, end) not in self._words:
            self._words[start, end] = words_between(self._lattice, start, end)
        return self._words[start, end]

    def choices(self) -> Iterator[OpenChoice]:
        for start, entries in self._entries.items():
            if len(entries) > 1:
                end = max(end for _, end in entries)
                alternatives = (Alternative(name, count) for (name, _), count in entries.items())
                yield OpenChoice(self._text(start, end), "entry", start, end, tuple(alternatives))
        for (span, leaf), outside in self._leaves.items():
            readings = self._outsides.by_alternative(leaf, outside)
            prefix = f"{self._text(*span)}: "
            if isinstance(leaf.use, Rule) and not self._is_lexical(leaf.use, span):
                prefix += f"{leaf.use.name}: "
            choices = leaf.use.template.network.choices
            yield from open_values([prefix + c.label for c in choices], choices, readings, span)
        for ((start, end), _), splits in self._splits.items():
            if len(splits) > 1 and start < end:
                alternatives = (
                    Alternative(f"[{self._text(start, at)}] [{self._text(at, end)}] {name}", count)
                    for (name, at), count in sorted(splits.items(), key=lambda item: item[0][1])
                )
                yield OpenChoice(
                    self._text(start, end), "attachment", start, end, tuple(alternatives)
                )
        for (span, rule), readings_with in self._unary.items():
            # Where a rule can apply twice over one span, its uses outnumber its readings.
            without = self._phrases[span] - readings_with
            if without > 0 and (span, rule) not in self._repeated and span[0] < span[1]:
                pair = (Alternative("applies", readings_with), Alternative("does not", without))
                yield OpenChoice(f"{self._text(*span)}: {rule.name}", "rule", *span, pair)

    def _is_lexical(self, rule: Rule, span: Span) -> bool:
        return (rule.name, span[1]) in self._entries[span[0]]


def _found(active: Edge) -> int:
    count = 0
    while (before := active.steps[0][0]) is not None:
        active, count = before, count + 1
    return count
