"""What a forest leaves open, with the number of readings behind each alternative."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs

from cdlogic.analysis import facts as kinds
from cdlogic.analysis.facts import Fact, Facts, is_base, structural_fact
from cdlogic.analysis.narrowing import Condition, narrowed
from cdlogic.analysis.outside import Outsides
from cdlogic.analysis.placed import Span, span_of
from cdlogic.limits import Deadline
from cdlogic.logic.formula import All, Any
from cdlogic.logic.network import Choice
from cdlogic.logic.weights import ONE, ZERO, Weights, satisfying
from cdlogic.parsing.edges import Edge, Step
from cdlogic.parsing.grammar import Rule
from cdlogic.parsing.lexical import EntryUse
from cdlogic.words.lattice import Lattice

_MOST_WORDS_SHOWN = 8


@attrs.frozen
class Alternative:
    """Give it to `require`, `forbid` or `best` of its forest, or of any narrowing of that."""

    label: str
    readings: int
    _condition: Condition | None = attrs.field(default=None, repr=False)


@attrs.frozen
class OpenChoice:
    """No reading takes two of its alternatives. One that lacks the phrase or word takes none."""

    label: str
    kind: str
    """`entry`, `value` (a disjunction as written), `category`, `attachment` or `rule`."""
    start: int
    end: int
    alternatives: tuple[Alternative, ...]


def condition_of(alternative: Alternative) -> Condition | None:
    return alternative._condition


def value_choices(
    labels: Iterable[str],
    choices: tuple[Choice, ...],
    readings: list[list[int]],
    owner: Fact | None = None,
) -> Iterator[OpenChoice]:
    """The disjunctions of one definition, each with the alternatives that have readings."""
    span = (owner.start, owner.end) if owner else (0, 0)
    for variable, (label, choice, row) in enumerate(zip(labels, choices, readings, strict=True)):
        alive = tuple(
            Alternative(
                text, row[rank], owner and Condition(owner._replace(detail=(variable, rank)))
            )
            for rank, text in enumerate(choice.alternatives)
            if row[rank]
        )
        if alive:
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


class _Place(NamedTuple):
    """Facts at one place exclude each other. `apart` tells places over one span from each other."""

    kind: str
    start: int
    end: int
    apart: object = None


class Tally:
    """The readings behind every fact of a placed forest, in one pass."""

    def __init__(
        self, lattice: Lattice, edges: list[Edge], facts: Facts, deadline: Deadline
    ) -> None:
        self._lattice = lattice
        self._edges = edges
        self._facts = facts
        self._deadline = deadline
        self._outsides = Outsides(deadline)
        self._words: dict[Span, str] = {}
        self._counts: dict[_Place, Counter[Fact]] = defaultdict(Counter)
        # By name, since a choice of spelling or of arity makes several uses of one definition.
        self._leaves: dict[tuple[Fact, object], dict[Rule | EntryUse, tuple[Edge, Weights]]] = (
            defaultdict(dict)
        )
        self._phrases = Counter[Span]()
        # Where a rule can apply twice over one span, its uses outnumber its readings.
        self._stacked: set[Fact] = set()
        self._with_empties: set[Span] = set()
        self._note_stacking(edges)
        for edge, step, outside in self._outsides.spread(edges, ONE):
            self._note(edge, step, outside)

    def _note_stacking(self, edges: list[Edge]) -> None:
        below: dict[Edge | None, set[Fact]] = {}
        for edge in edges:
            for step in edge.steps:
                parts = [part for part in step[:2] if part and span_of(part) == span_of(edge)]
                unary = {fact for part in parts for fact in below.get(part, ())}
                fact = structural_fact(edge, step)
                if fact and fact.kind == kinds.UNARY:
                    self._stacked.update(unary & {fact})
                    unary.add(fact)
                if unary:
                    below.setdefault(edge, set()).update(unary)

    def _note(self, edge: Edge, step: Step, outside: Weights) -> None:
        span = span_of(edge)
        if step[1] is None and step[2] is not None and isinstance(edge.use, Rule | EntryUse):
            owner = Fact(kinds.VALUE, *span, edge.use.name)
            leaves = self._leaves[owner, edge if edge.start == edge.end else None]
            first, before = leaves.get(edge.use, (edge, ZERO))
            leaves[edge.use] = first, before.plus(outside, self._deadline)
        fact = structural_fact(edge, step)
        if fact is None or edge.start == edge.end:
            return
        readings = self._outsides.readings(step, outside)
        if fact.kind == kinds.ENTRY:
            place = _Place(fact.kind, edge.start, edge.start)
        elif fact.kind == kinds.UNARY:
            place = _Place(fact.kind, *span, fact.name)
        else:
            split, found = fact.detail
            if split in span or (step[1] and step[1].start == step[1].end):
                self._with_empties.add(span)
            # With an empty daughter, one reading may split the same span again.
            apart = edge if split in span and not found else found and (fact.name, found)
            place = _Place(fact.kind, *span, apart or None)
        self._counts[place][fact] += readings
        if is_base(edge, step):
            self._phrases[span] += readings
            self._note_category(edge, step, outside, readings)

    def _note_category(self, edge: Edge, step: Step, outside: Weights, readings: int) -> None:
        categories = self._facts.categories(edge)
        for name, contexts in categories.items():
            if len(categories) > 1:
                selected = satisfying([Any(tuple(map(All, contexts)))], edge.value[1].sizes)
                readings = self._outsides.readings(step, outside * selected)
            if readings and name:
                fact = Fact(kinds.CATEGORY, *span_of(edge), name)
                self._counts[_Place(fact.kind, *span_of(edge))][fact] += readings

    def _text(self, start: int, end: int) -> str:
        if (start, end) not in self._words:
            self._words[start, end] = words_between(self._lattice, start, end)
        return self._words[start, end]

    def choices(self) -> list[OpenChoice]:
        """Also those that have one alternative left."""
        found = [*self._value_choices(), *map(self._choice_at, self._counts)]
        return sorted(found, key=lambda choice: (choice.end - choice.start, choice.start))

    def _value_choices(self) -> Iterator[OpenChoice]:
        for (owner, _), leaves in self._leaves.items():
            prefix = f"{self._text(owner.start, owner.end)}: " if owner.start < owner.end else ""
            entries = self._counts.get(_Place(kinds.ENTRY, owner.start, owner.start), ())
            if owner._replace(kind=kinds.ENTRY) not in entries:
                prefix += f"{owner.name}: "
            choices = next(iter(leaves)).template.network.choices
            tables = [self._outsides.by_alternative(*each) for each in leaves.values()]
            rows = [list(map(sum, zip(*each, strict=True))) for each in zip(*tables, strict=True)]
            yield from value_choices((prefix + c.label for c in choices), choices, rows, owner)

    def _choice_at(self, place: _Place) -> OpenChoice:
        counts = self._counts[place]
        if place.kind == kinds.UNARY:
            [(fact, readings)] = counts.items()
            return self._unary_choice(fact, readings)
        facts = sorted(counts, key=lambda fact: fact.detail)
        alternatives = tuple(Alternative(self._label(f), counts[f], Condition(f)) for f in facts)
        end = max(fact.end for fact in facts)
        kind = "attachment" if place.kind == kinds.SPLIT else place.kind
        return OpenChoice(self._text(place.start, end), kind, place.start, end, alternatives)

    def _label(self, fact: Fact) -> str:
        if fact.kind != kinds.SPLIT:
            return fact.name
        at = fact.detail[0]
        return f"[{self._text(fact.start, at)}] [{self._text(at, fact.end)}] {fact.name}"

    def _unary_choice(self, fact: Fact, uses: int) -> OpenChoice:
        span = (fact.start, fact.end)
        phrase = Fact(kinds.PHRASE, *span, "")
        applies, does_not = Condition(fact), Condition(phrase, fact)
        if fact in self._stacked or span in self._with_empties:
            counts = self._count(applies), self._count(does_not)
        else:
            counts = uses, self._phrases[span] - uses
        pairs = zip(("applies", "does not"), counts, (applies, does_not), strict=True)
        alternatives = tuple(Alternative(*pair) for pair in pairs if pair[1])
        return OpenChoice(f"{self._text(*span)}: {fact.name}", "rule", *span, alternatives)

    def _count(self, condition: Condition) -> int:
        readings: int = narrowed(self._edges, self._facts, condition, True, self._deadline)[
            -1
        ].inside
        return readings
