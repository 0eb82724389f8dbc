"""What a forest leaves open, with the number of readings behind each alternative."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs

from cdlogic.forest import facts as kinds
from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.facts import Fact, Facts, is_base, part_fact, phrase_taken, structural_fact
from cdlogic.forest.narrowing import Condition, narrowed
from cdlogic.forest.outside import Outsides
from cdlogic.forest.placed import Span, span_of
from cdlogic.grammar.grammar import EntryUse, Rule
from cdlogic.limits import Deadline
from cdlogic.logic.network import Choice, Network
from cdlogic.logic.weights import ONE, ZERO, Weights
from cdlogic.structures.projection import Transition
from cdlogic.words.lattice import Lattice

_MOST_WORDS_SHOWN = 8

_Use = tuple[int, int, str]  # a span, and the name of a rule or an entry


@attrs.frozen
class Alternative:
    """One way to settle an open choice.

    Give it to `require`, `forbid` or `best` of its forest, or of any narrowing of that.

    Attributes:
        label: What is selected: an entry, a value, a category, a rule with the words that it joins,
            or whether a rule applies.
        readings: The exact number of readings that take it.
        probability: The sum of their probabilities by the grammar's model. None with no model.
    """

    label: str
    readings: int
    _condition: Condition | None = attrs.field(default=None, repr=False)
    probability: float | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)


@attrs.frozen
class OpenChoice:
    """A point on which the readings of a sentence, or the models of a structure, may differ.

    A reading takes one alternative, or none if it lacks the phrase or word. Only a reading that
    uses one rule twice over the same words can take two.

    Attributes:
        label: The words that it is about, with the name of the disjunction or rule if it has one.
        kind: `entry`, `value` (a disjunction as written), `category`, `attachment` or `rule`.
            Among realizations also `word`, `empty word` or `order`.
        start: The vertex before its words, from 0. In a structure it is 0.
        end: The vertex after its words. In a structure it is 0.
        alternatives: Those that some reading takes.
    """

    label: str
    kind: str
    start: int
    end: int
    alternatives: tuple[Alternative, ...]


def condition_of(alternative: Alternative) -> Condition | None:
    """What picks out an alternative's readings in a forest. One of a structure has none."""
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
    """Where in a forest a choice of some kind is made.

    Facts at one place exclude each other. `apart` tells places over one span from each other.
    """

    kind: str
    start: int
    end: int
    apart: object = None


class FactCounts:
    """The readings behind every fact of a placed forest, in one pass.

    `words` and `parts` count the facts of those kinds, which are in none of the `choices`.
    """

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
        # By name, since a definition has a transition for each case, spelling and arity.
        self._leaves: dict[Fact, dict[Transition, Weights]] = defaultdict(dict)
        self._networks: dict[Fact, Network] = {}
        self._whole = span_of(edges[-1])
        self._phrases = Counter[Span]({self._whole: self._of_all()})
        self._uses = Counter[_Use]()
        self._bases: dict[Span, list[tuple[Edge, Step, Weights, int]]] = defaultdict(list)
        self.words = Counter[Fact]()
        self.parts = Counter[Fact]()
        self._optional: dict[_Use, None] = {}
        # Their uses outnumber their readings, so those are counted by narrowing.
        self._repeated = _repeated_uses(edges)
        for edge, step, outside in self._steps():
            self._note(edge, step, outside)

    # These three say what is tallied. `FactChances` has probabilities in their place.

    def _steps(self) -> Iterator[tuple[Edge, Step, Weights]]:
        return self._outsides.spread(self._edges, ONE)

    def _of_all(self) -> int:
        return self._edges[-1].scale()

    def _of_part(self, goal: Edge) -> int:
        return goal.scale()

    def _note(self, edge: Edge, step: Step, outside: Weights) -> None:
        span = span_of(edge)
        if edge.definition:
            self._note_use(edge.definition, edge, step, outside)
        fact, daughter = structural_fact(edge, step), phrase_taken(edge, step)
        word, part = self._facts.word_fact(edge), part_fact(edge, step)
        if edge.start == edge.end or not (fact or daughter or word or part):
            return
        readings = self._outsides.readings(step, outside)
        if word:
            self.words[word] += readings
        if part:
            self.parts[part] += readings
        if daughter:
            self._phrases[daughter] += readings
        if fact is None:
            return
        if fact.kind == kinds.ENTRY:
            self._counts[_Place(fact.kind, edge.start, edge.start)][fact] += readings
        elif fact.kind == kinds.UNARY or (edge.complete and fact.detail[0] in span):
            # With an empty daughter a rule joins nothing, and others may split the same span.
            self._optional[*span, fact.name] = None
        else:
            found = fact.detail[1]
            place = _Place(fact.kind, *span, (fact.name, found) if found else None)
            self._counts[place][fact] += readings
        if is_base(edge, step):
            self._bases[span].append((edge, step, outside, readings))
            self._counts.setdefault(_Place(kinds.CATEGORY, *span), Counter())

    def _note_use(
        self, definition: Rule | EntryUse, edge: Edge, step: Step, outside: Weights
    ) -> None:
        use = (edge.start, edge.end, definition.name)
        self._uses[use] += self._outsides.readings(step, outside)
        if edge.start == edge.end:
            self._optional[use] = None
        _, _, transition = step
        if transition is not None:
            owner = Fact(kinds.VALUE, *use)
            self._networks.setdefault(owner, definition.template.network)
            leaves = self._leaves[owner]
            leaves[transition] = leaves.get(transition, ZERO).plus(outside, self._deadline)

    def categories(self, span: Span) -> Counter[Fact]:
        """The labels of the lowest phrase over a span. Labelling is slow, so it waits till now."""
        for base in self._bases.pop(span, ()):
            self._deadline.check()
            self._note_category(*base)
        return self._counts.get(_Place(kinds.CATEGORY, *span), Counter())

    def _note_category(self, edge: Edge, step: Step, outside: Weights, readings: int) -> None:
        categories = self._facts.categories(edge)
        for name, contexts in categories.items():
            if len(categories) > 1:
                readings = self._outsides.readings_where(contexts, edge, step, outside)
            if readings and name:
                fact = Fact(kinds.CATEGORY, *span_of(edge), name)
                self._counts[_Place(fact.kind, *span_of(edge))][fact] += readings

    def _text(self, start: int, end: int) -> str:
        if (start, end) not in self._words:
            self._words[start, end] = words_between(self._lattice, start, end)
        return self._words[start, end]

    def _where(self, start: int, end: int) -> str:
        if start < end:
            return self._text(start, end)
        return f"(empty, after word {start})" if start else "(empty, at the start)"

    def choices(self) -> list[OpenChoice]:
        """Every choice that some reading makes, shortest first, even with one alternative left."""
        for span in list(self._bases):
            self.categories(span)
        found = [
            *self._value_choices(),
            *(self._choice_at(place) for place, counts in self._counts.items() if counts),
            *map(self._rule_choice, self._optional),
        ]
        return sorted(found, key=lambda choice: (choice.end - choice.start, choice.start))

    def _value_choices(self) -> Iterator[OpenChoice]:
        for owner, leaves in self._leaves.items():
            prefix = f"{self._where(owner.start, owner.end)}: "
            entries = self._counts.get(_Place(kinds.ENTRY, owner.start, owner.start), ())
            if len(entries) > 1 or owner._replace(kind=kinds.ENTRY) not in entries:
                prefix += f"{owner.name}: "
            choices = self._networks[owner].choices
            tables = [self._outsides.by_alternative(*each) for each in leaves.items()]
            rows = [
                [
                    self._readings(owner._replace(detail=(variable, value)), sum(uses))
                    for value, uses in enumerate(zip(*each, strict=True))
                ]
                for variable, each in enumerate(zip(*tables, strict=True))
            ]
            yield from value_choices((prefix + c.label for c in choices), choices, rows, owner)

    def _choice_at(self, place: _Place) -> OpenChoice:
        counts = self._counts[place]
        facts = sorted(counts, key=lambda fact: (fact.detail, fact.name, fact.end))
        alternatives = tuple(
            Alternative(self._label(f), self._readings(f, counts[f]), Condition(f)) for f in facts
        )
        end = max(fact.end for fact in facts)
        kind = "attachment" if place.kind == kinds.SPLIT else place.kind
        return OpenChoice(self._text(place.start, end), kind, place.start, end, alternatives)

    def _label(self, fact: Fact) -> str:
        if fact.kind != kinds.SPLIT:
            return fact.name
        at = fact.detail[0]
        return f"[{self._text(fact.start, at)}] [{self._text(at, fact.end)}] {fact.name}"

    def _rule_choice(self, use: _Use) -> OpenChoice:
        start, end, name = use
        fact = Fact(kinds.UNARY, *use)
        around = (start, end) if start < end else self._whole
        readings = self._readings(fact, self._uses[use])
        phrase = Fact(kinds.PHRASE, *around, "")
        both = (
            Alternative("applies", readings, Condition(fact)),
            Alternative("does not", self._phrases[around] - readings, Condition(phrase, fact)),
        )
        alternatives = tuple(each for each in both if each.readings)
        return OpenChoice(f"{self._where(start, end)}: {name}", "rule", start, end, alternatives)

    def _readings(self, fact: Fact, uses: int) -> int:
        if not uses or (fact.start, fact.end, fact.name) not in self._repeated:
            return uses
        having = narrowed(self._edges, self._facts, Condition(fact), True, self._deadline)
        return self._of_part(having[-1])


def _repeated_uses(edges: list[Edge]) -> set[_Use]:
    """The rules that one reading may use twice over one span."""
    bits: dict[_Use, int] = {}
    below: dict[Edge | None, int] = {None: 0}
    twice = 0
    for edge in edges:
        mask = 0
        if isinstance(edge.use, Rule):
            mask = bits.setdefault((edge.start, edge.end, edge.use.name), 1 << len(bits))
        for left, right, _ in edge.steps:
            twice |= below[left] & below[right]
            mask |= below[left] | below[right]
        below[edge] = mask
    return {use for use, bit in bits.items() if twice & bit}
