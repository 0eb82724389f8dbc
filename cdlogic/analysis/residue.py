"""What a forest leaves open, with the number of readings behind each alternative."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import attrs

from cdlogic.analysis.outside import Outsides
from cdlogic.analysis.placed import Span, span_of
from cdlogic.limits import Deadline
from cdlogic.logic.network import Choice
from cdlogic.logic.weights import ONE, ZERO, Weights
from cdlogic.parsing.edges import Edge, Step, rule_of
from cdlogic.parsing.grammar import Rule
from cdlogic.parsing.lexical import EntryUse
from cdlogic.words.lattice import Lattice

_MOST_WORDS_SHOWN = 8
_Leaves = dict[Rule | EntryUse, tuple[Edge, Weights]]  # a leaf of each use, and its outside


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


def open_choices(lattice: Lattice, edges: list[Edge], deadline: Deadline) -> list[OpenChoice]:
    """`edges` is a placed forest."""
    choices = _Tally(lattice, edges, deadline).choices()
    return sorted(choices, key=lambda choice: (choice.end - choice.start, choice.start))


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


def entry_of(edge: Edge, step: Step) -> EntryUse | Rule | None:
    """The TDL entry, or the production of one terminal, that this step is a use of."""
    left, right, _ = step
    if isinstance(edge.use, EntryUse):
        return edge.use
    if edge.complete and left and left.use and right and isinstance(right.use, str):
        production: Rule = rule_of(left)
        return production
    return None


class _Tally:
    def __init__(self, lattice: Lattice, edges: list[Edge], deadline: Deadline) -> None:
        self._lattice = lattice
        self._deadline = deadline
        self._outsides = Outsides(deadline)
        self._words: dict[Span, str] = {}
        # Readings by the entry that starts at a vertex.
        self._entries: dict[int, Counter[tuple[str, int]]] = defaultdict(Counter)
        # Readings by a rule and where it splits its span, in sets that exclude each other.
        self._splits: dict[tuple[Span, object], Counter[tuple[str, int]]] = defaultdict(Counter)
        # By place and name, since a choice of spelling or of arity makes several uses of one.
        self._leaves: dict[tuple[Span, str, object], _Leaves] = defaultdict(dict)
        self._phrases = Counter[Span]()
        self._unary = Counter[tuple[Span, Rule]]()
        # Where a rule can apply twice over one span, its uses outnumber its readings.
        self._uncountable: set[tuple[Span, Rule | None]] = set()
        self._note_repeats(edges)
        for edge, step, outside in self._outsides.spread(edges, ONE):
            self._note(edge, step, outside)

    def _note_repeats(self, edges: list[Edge]) -> None:
        below: dict[Edge, set[Rule]] = defaultdict(set)
        for edge in edges:
            for left, right, _ in edge.steps:
                same = [
                    p for p in (left, right) if p in below and p and span_of(p) == span_of(edge)
                ]
                rules = {rule for part in same for rule in below[part]}
                if edge.complete and left and _is_unary(rule := rule_of(left)):
                    if rule in rules:
                        self._uncountable.add((span_of(edge), rule))
                    rules.add(rule)
                if rules:
                    below[edge] |= rules

    def _note(self, edge: Edge, step: Step, outside: Weights) -> None:
        left, right, transition = step
        span = span_of(edge)
        if right is None and transition is not None:
            leaves = self._leaves[span, edge.use.name, edge if edge.start == edge.end else None]
            first, before = leaves.get(edge.use, (edge, ZERO))
            leaves[edge.use] = first, before.plus(outside, self._deadline)
        if entry := entry_of(edge, step):
            readings = self._outsides.readings(step, outside)
            self._entries[edge.start][entry.name, edge.end] += readings
            self._phrases[span] += readings
        elif left and right:
            rule = rule_of(left)
            if not _is_unary(rule):
                self._note_split(edge, step, rule, outside)
            elif edge.complete:
                self._unary[span, rule] += self._outsides.readings(step, outside)

    def _note_split(self, edge: Edge, step: Step, rule: Rule, outside: Weights) -> None:
        left, right, _ = step
        assert left and right
        span = span_of(edge)
        if right.start == right.end or span_of(right) == span:
            self._uncountable.add((span, None))
        if left.use is not None:
            return
        readings = self._outsides.readings(step, outside)
        split = right.end if rule.leftward else right.start
        key: object = None
        if not edge.complete:
            key = (rule, _daughters_found(left))
        elif split in span:
            key = edge  # with an empty daughter, one reading may split the same span again
        else:
            self._phrases[span] += readings
        self._splits[span, key][rule.name, split] += readings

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
        for (span, name, _), leaves in self._leaves.items():
            prefix = f"{self._text(*span)}: " if span[0] < span[1] else ""
            if (name, span[1]) not in self._entries.get(span[0], ()):
                prefix += f"{name}: "
            choices = next(iter(leaves)).template.network.choices
            tables = [self._outsides.by_alternative(*each) for each in leaves.values()]
            readings = [
                list(map(sum, zip(*rows, strict=True))) for rows in zip(*tables, strict=True)
            ]
            yield from open_values([prefix + c.label for c in choices], choices, readings, span)
        for (span, _), splits in self._splits.items():
            if len(splits) > 1 and span[0] < span[1]:
                ordered = sorted(splits.items(), key=lambda item: item[0][1])
                ways = tuple(Alternative(self._split_text(span, *way), n) for way, n in ordered)
                yield OpenChoice(self._text(*span), "attachment", *span, ways)
        for (span, rule), readings_with in self._unary.items():
            without = self._phrases[span] - readings_with
            if without > 0 and self._uncountable.isdisjoint([(span, rule), (span, None)]):
                pair = (Alternative("applies", readings_with), Alternative("does not", without))
                yield OpenChoice(f"{self._text(*span)}: {rule.name}", "rule", *span, pair)

    def _split_text(self, span: Span, rule: str, at: int) -> str:
        return f"[{self._text(span[0], at)}] [{self._text(at, span[1])}] {rule}"


def _is_unary(rule: Rule) -> bool:
    return rule.arity - rule.spells == 1


def _daughters_found(active: Edge) -> int:
    count = 0
    while (before := active.steps[0][0]) is not None:
        active, count = before, count + 1
    return count
