"""A chart that passes over clashes, and keeps only the likeliest phrases over each span.

It goes from short spans to long ones. Within a span, steps are tried in the order of their
penalties, so a beam can end the span before the unlikely ones are even unified.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from cdlogic.analysis.why.penalties import SHAPE, VALUE, Penalties
from cdlogic.analysis.why.steps import Fault, LenientSteps
from cdlogic.analysis.why.wanted import Checklist
from cdlogic.analysis.why.words import Analysis
from cdlogic.forest.placed import Span
from cdlogic.grammar.grammar import Rule
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart.states import DAUGHTER, FAILS

_TRIES_FOR_A_PLACE = 12
_WIDER_AT_THE_TOP = 3


class Reach(NamedTuple):
    """How far a search goes: the penalty of all a tree's clashes, and the phrases over a span.

    The `beam` holds for phrases with no clash, and again for each level of penalty. No one clash
    may have a penalty over `heaviest`.
    """

    budget: int
    beam: int
    heaviest: int = SHAPE


class Piece:
    """A phrase or an unfinished rule over a span.

    `spent` is the penalty of its clashes, and `penalty` adds that of its likeliest rules. `met`
    has a bit for each demand of the checklist that it meets. A way to make it is a word's
    `Analysis`, an empty `Rule`, or a `Join`. All their parts have a lower `number` than it has.
    """

    __slots__ = ("met", "number", "penalty", "span", "spent", "state", "ways")

    def __init__(self, number: int, span: Span, state: int, spent: int, met: int) -> None:
        self.number = number
        self.span = span
        self.state = state
        self.spent = spent
        self.met = met
        self.penalty = 1 << 30
        self.ways: list[Analysis | Rule | Join] = []


class Join(NamedTuple):
    """A rule, or an unfinished one, takes a phrase as its next daughter."""

    left: Rule | Piece
    right: Piece
    fault: Fault


_Offer = tuple[Rule | Piece, int, Piece, int]  # a join, its active state, and its least `spent`


class _Cell:
    """The pieces over one span. `states` and `spent` are those of its `phrases`."""

    def __init__(self) -> None:
        self.pieces: dict[tuple[int, int, int], Piece] = {}
        self.phrases: list[Piece] = []
        self.states: list[int] = []
        self.spent: list[int] = []
        self.rightward: list[Piece] = []
        self.leftward: list[Piece] = []


class BeamChart:
    """That of one sentence. `is_cut` says whether the beam left anything out."""

    def __init__(
        self,
        steps: LenientSteps,
        penalties: Penalties,
        checklist: Checklist,
        reach: Reach,
        limits: Limits,
        deadline: Deadline,
    ) -> None:
        self._steps = steps
        self._penalties = penalties
        self._checklist = checklist
        self._reach = reach
        self._limits = limits
        self._deadline = deadline
        self._last = checklist.last
        self.size = 0
        self._offers: dict[int, list[_Offer]] = defaultdict(list)  # by penalty
        self._cells: dict[Span, _Cell] = {}
        self._ends: dict[int, list[int]] = defaultdict(list)  # of the cells that have pieces
        self.is_cut = False

    def phrases(self, span: Span) -> list[Piece]:
        """Those over a span that have all that is wanted of it."""
        found = self._cells[span].phrases if span in self._cells else []
        return [each for each in found if self._checklist.is_finished(each.met, span)]

    def spans(self) -> Iterable[Span]:
        return self._cells.keys()

    def fill(self, words: dict[Span, list[Analysis]]) -> None:
        empty = self._steps.empty_rules()
        for width in range(0 if empty else 1, self._last + 1):
            for start in range(self._last - width + 1):
                span = start, start + width
                self._deadline.check()
                if not self._checklist.is_crossing(span):
                    self._fill_span(span, words.get(span, ()) if width else empty)

    def _fill_span(self, span: Span, leaves: Iterable[Analysis | Rule]) -> None:
        start, end = span
        for middle in self._ends[start]:
            if start < middle and (second := self._cells.get((middle, end))):
                first = self._cells[start, middle]
                self._offer_all(first.rightward, second, span)
                self._offer_all(second.leftward, first, span)
        cell = self._cells[span] = _Cell()
        for leaf in leaves:
            if isinstance(leaf, Rule):
                state = self._steps.states.start(leaf)[0]
                self._add(cell, span, leaf, state, 0, 0, self._checklist.met_by([leaf.name], span))
            elif leaf.spent <= min(self._reach.budget, self._reach.heaviest):
                met = self._checklist.met_by(leaf.names, span)
                self._add(cell, span, leaf, leaf.state, leaf.spent, leaf.penalty, met)
        self._take_offers(cell, span)
        if cell.pieces:
            self._ends[start].append(end)
        else:
            del self._cells[span]

    def _offer_all(self, actives: Iterable[Piece], sisters: _Cell, span: Span) -> None:
        among, states = self._steps.near.among, self._steps.states
        is_whole, is_bracket = span == (0, self._last), self._checklist.is_bracket
        is_finished = self._checklist.is_finished
        for active in actives:
            is_last = states.traits_of(active.state) < 2 * DAUGHTER
            rule = states.rules[active.state]
            if is_last and rule.spanning and not is_whole:
                continue
            if is_bracket(active.span) and active.span != span and not self._is_bracket_met(active):
                continue
            left = self._reach.budget - active.spent
            for index, miss in among(active.state, sisters.states, sisters.spent, left, VALUE):
                phrase = sisters.phrases[index]
                if phrase.span != span and not is_finished(phrase.met, phrase.span):
                    continue
                offer = active, active.state, phrase, active.spent + phrase.spent + miss
                self._offers[active.penalty + phrase.penalty + miss].append(offer)

    def _is_bracket_met(self, active: Piece) -> bool:
        """Whether a rule may go on past a bracket: one daughter must be all of it, as wanted."""
        first = active.ways[0]
        assert isinstance(first, Join)
        while isinstance(first.left, Piece) and first.right.span[0] == first.right.span[1]:
            first = first.left.ways[0]
            assert isinstance(first, Join)
        return first.right.span == active.span and self._checklist.is_finished(
            active.met, active.span
        )

    def _offer_rules(self, phrase: Piece) -> None:
        (start, end), allowance = phrase.span, self._reach.budget - phrase.spent
        for rule, active, miss in self._steps.starts(phrase.state, allowance):
            if rule.arity == 1:
                fits = not rule.spanning or (start, end) == (0, self._last)
            elif rule.leftward:
                fits = start > 0 and (not rule.spanning or end == self._last)
            else:
                has_room = end < self._last or (end, end) in self._cells or start == end
                fits = has_room and (not rule.spanning or start == 0)
            if fits:
                penalty = self._penalties.of_rule(rule) + phrase.penalty + miss
                self._offers[penalty].append((rule, active, phrase, phrase.spent + miss))

    def _take_offers(self, cell: _Cell, span: Span) -> None:
        budget, beam, heaviest = self._reach
        beam *= _WIDER_AT_THE_TOP if span == (0, self._last) else 1
        traits_of, step = self._steps.states.traits_of, self._steps.step
        room: Counter[tuple[int, int]] = Counter()
        while self._offers:
            self._deadline.check()
            for left, active, phrase, least in self._offers.pop(min(self._offers)):
                if isinstance(left, Rule):
                    spent, penalty = 0, self._penalties.of_rule(left)
                    met = self._checklist.met_by([left.name], span) if left.arity == 1 else 0
                else:
                    spent, penalty, met = left.spent, left.penalty, left.met
                    if traits_of(active) < 2 * DAUGHTER:
                        met |= self._checklist.met_by([self._steps.states.rules[active].name], span)
                spent, met = spent + phrase.spent, met | phrase.met
                is_phrase = traits_of(active) < 2 * DAUGHTER
                # An unfinished rule takes no place: the beam has admitted its daughter.
                is_counted = is_phrase or least > spent
                level = least // VALUE * 2 + is_phrase, met
                if is_counted and room[level] >= beam * _TRIES_FOR_A_PLACE:
                    self.is_cut = True
                    continue
                state, fault = step(active, phrase.state, budget - spent)
                state = state if fault.heaviest <= heaviest else FAILS
                way, spent = Join(left, phrase, fault), spent + fault.penalty
                penalty += phrase.penalty + fault.penalty
                is_new = self._add(cell, span, way, state, spent, penalty, met)
                if is_counted:
                    room[level] += _TRIES_FOR_A_PLACE if is_new else 1

    def _add(
        self,
        cell: _Cell,
        span: Span,
        way: Analysis | Rule | Join,
        state: int,
        spent: int,
        penalty: int,
        met: int,
    ) -> bool:
        """Says whether the piece is new."""
        states = self._steps.states
        if state < 0:
            return False
        is_phrase = not states.traits_of(state)
        if is_phrase:
            met |= self._checklist.met_as(states.graphs[state], span)
        if self._checklist.is_barred(met) or (spent and (state, 0, met) in cell.pieces):
            return False
        piece = cell.pieces.get((state, spent, met))
        if piece:
            parts = (way.left, way.right) if isinstance(way, Join) else ()
            if all(isinstance(part, Rule) or part.number < piece.number for part in parts):
                piece.ways.append(way)
                piece.penalty = min(piece.penalty, penalty)
            return False
        self.size += 1
        if self.size > self._limits.edges:
            raise exceeded("edges", f"the chart outgrew {self._limits.edges:,} edges")
        if not self.size % 4096 and self._steps.memory() > self._limits.megabytes * 2**20:
            raise exceeded("megabytes", f"the chart outgrew {self._limits.megabytes:,} MB")
        piece = cell.pieces[state, spent, met] = Piece(self.size, span, state, spent, met)
        piece.ways.append(way)
        piece.penalty = penalty
        (self._add_phrase if is_phrase else self._add_rule)(cell, piece)
        return True

    def _add_phrase(self, cell: _Cell, piece: Piece) -> None:
        self._offer_rules(piece)
        cell.phrases.append(piece)
        cell.states.append(piece.state)
        cell.spent.append(piece.spent)
        start = piece.span[0]
        if empty := self._cells.get((start, start)):
            alone = _Cell()
            alone.phrases, alone.states, alone.spent = [piece], [piece.state], [piece.spent]
            self._offer_all(empty.rightward, alone, piece.span)

    def _add_rule(self, cell: _Cell, piece: Piece) -> None:
        is_leftward = self._steps.states.rules[piece.state].leftward
        (cell.leftward if is_leftward else cell.rightward).append(piece)
        end = piece.span[1]
        if empty := self._cells.get((end, end)):
            self._offer_all([piece], empty, piece.span)
