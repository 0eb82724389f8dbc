"""The chart of a sentence: `ChartPhrase`, `ChartPhrases`, and what a `Forest` finds them with."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import Protocol

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.chart.filling import is_inside
from cdlogic.analysis.chart.spans import SpanChart, span_of_id
from cdlogic.analysis.chart.trial import RuleTrial, bare_entry
from cdlogic.analysis.chart.unpacking import ExactDerivation
from cdlogic.analysis.chart.values import as_structure
from cdlogic.analysis.conditions import Phrase, condition
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.analysis.residue.choices import words_between
from cdlogic.api.causes import Causes
from cdlogic.api.guard import within_python_limits
from cdlogic.api.structure import Structure
from cdlogic.collector import collector_paused
from cdlogic.display.counts import counted, number
from cdlogic.display.trees import escaped
from cdlogic.errors import InputError, LimitError, LoopError
from cdlogic.forest.edges import EdgeValue
from cdlogic.forest.placed import Span
from cdlogic.grammar.labels import Labeller
from cdlogic.structures.structure import impossible
from cdlogic.turns import takes_turns

_MOST_LINES, _FEWEST_IN_A_SPAN = 60, 3


@takes_turns()
class ChartPhrase:
    r"""A finished phrase or word of a sentence's chart. Get one from `Forest.phrases`.

    It is one rule or entry over one span, with one structure. Derivations that agree in all three
    are one phrase, and it shows the smallest. `str` gives that in labelled brackets.

    No word is removed by propagation, but those that the grammar's own chart dependencies and
    lexical filters remove are absent. A word is listed once it has all its affixes. The stems below
    it have ids too, and are its `daughters`.

    Attributes:
        id: Its vertices and its rank over them, as in `2-5.3`. It is the same in every run.
        name: The rule or the entry that made it. A production is named by its text.
        span: Its start and end vertex.
        used: Whether some reading of the forest has it.

    >>> forest = cdlogic.loads("S -> N 'sleep'\nN -> 'sheep'").parse("sheep sheep")
    >>> phrase = forest.phrase("1-2.1")
    >>> phrase.label, phrase.used, str(phrase)
    ('N', False, '(N sheep)')
    """

    def __init__(self, view: "ChartView", chart: SpanChart, built: ExactDerivation) -> None:
        self._view, self._chart, self._built = view, chart, built
        self._lock = view.grammar.lock
        self.id = chart.ids[built.key]
        self.name = built.name
        self.span = built.start, built.end
        self.used = built.key in chart.used

    @property
    def words(self) -> str:
        """The words that it covers, with the middle left out if they are many."""
        return words_between(self._view.lattice, *self.span)

    @property
    def label(self) -> str:
        """Its category or node label, or else its `name`. If that is open, all, as in `N|V`."""
        return self._view.label(self._built)

    @property
    def daughters(self) -> "tuple[ChartPhrase, ...]":
        """The phrases that it is made of, from left to right. A bare word of a rule is none."""
        chart, children = self._chart, self._built.children
        found = (chart.by_id[chart.ids[each.key]] for each in children if each.is_phrase)
        return tuple(ChartPhrase(self._view, chart, each) for each in found)

    @cached_property
    def structure(self) -> Structure:
        """Its value from the bottom up, with every feature and the choices that it still shows."""
        hierarchy, limits = self._view.grammar.hierarchy, self._view.limits
        with within_python_limits():
            return Structure(hierarchy, as_structure(hierarchy, self._built.value, limits), limits)

    def __eq__(self, other: object) -> bool:
        """Whether both are one rule or entry of one grammar, with the same span and structure."""
        if not isinstance(other, ChartPhrase):
            return NotImplemented
        return self._view.grammar is other._view.grammar and self._built.key == other._built.key

    def __hash__(self) -> int:
        return hash((self.span, self.name))

    def __str__(self) -> str:
        written = []
        pending: list[ExactDerivation | None] = [self._built]
        while pending:
            if (built := pending.pop()) is None:
                written.append(")")
                continue
            if built.is_phrase:
                written.append(f" ({self._view.label(built)}")
                pending += [None, *reversed(built.children)]
            if isinstance(built.use, str):
                written.append(f" {escaped(built.use)}")
            elif not built.children and built.start < built.end:
                words = words_between(self._view.lattice, built.start, built.end)
                written.append(f" {escaped(words)}")
        return "".join(written)[1:]

    def __repr__(self) -> str:
        return f"<ChartPhrase {self.id} {self}>"


class ChartPhrases(tuple[ChartPhrase, ...]):
    """Some phrases of a chart: a tuple of `ChartPhrase`s, by span from the shortest, then by id.

    Get one from `Forest.phrases`. It prints as a table, with only the first phrases of a crowded
    span.
    """

    def pretty(self, most: int | None = None) -> str:
        """The table that `cdlogic chart` prints. Phrases that a reading uses come first, with `*`.

        Args:
            most: Show at most so many phrases of each span. By default, all.

        Returns:
            A line for each span, and one for each phrase with its id, label, name and daughters.
        """
        spans = (list(each) for _, each in groupby(self, lambda phrase: phrase.span))
        return "\n".join(line for each in spans for line in _lines(each, most)) or "no phrases"

    def __repr__(self) -> str:
        spans = len({phrase.span for phrase in self})
        return self.pretty(max(_FEWEST_IN_A_SPAN, _MOST_LINES // max(spans, 1)))

    def _repr_pretty_(self, printer: "_Printer", _is_cycle: bool) -> None:
        printer.text(repr(self))  # or IPython would list it as any tuple


class _Printer(Protocol):
    """What IPython hands to an object that prints itself."""

    def text(self, text: str, /) -> None: ...


def _lines(phrases: list[ChartPhrase], most: int | None) -> Iterator[str]:
    start, end = phrases[0].span
    tally = f"{counted(len(phrases), 'phrase')}, {number(sum(p.used for p in phrases))} used"
    yield f"{start}-{end}  {phrases[0].words or '(empty)'}  ({tally})"
    shown = sorted(phrases, key=lambda phrase: not phrase.used)[:most]
    rows = [(each.id, each.label, abridged(each.name)) for each in shown]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for phrase, row in zip(shown, rows, strict=True):
        cells = [*map(str.ljust, row, widths), " ".join(each.id for each in phrase.daughters)]
        yield f"  {'*' if phrase.used else ' '} {'  '.join(cells)}".rstrip()
    if len(shown) < len(phrases):
        yield f"    and {number(len(phrases) - len(shown))} more"


class _Misfit(Structure):
    """The structure of a rule that its daughters do not fit. It is false, and knows why."""

    _causes: Causes

    def why(self) -> Causes:
        return self._causes


class ChartView:
    """The charts of one forest's sentence, each filled on first need and then kept."""

    def __init__(self, forest: NarrowedForest) -> None:
        self._forest = forest
        self.grammar, self.lattice = forest.packed.grammar, forest.packed.lattice
        self.limits = forest.limits
        self._charts: list[SpanChart] = []
        self._labeller = Labeller(self.grammar)
        self._labels: dict[EdgeValue, list[str | None]] = {}

    def _chart(self, window: Span) -> SpanChart:
        for chart in self._charts:
            if is_inside(window, chart.window):
                return chart
        try:
            with within_python_limits(), collector_paused():
                chart = SpanChart(self._forest, window)
        except LoopError:
            raise
        except LimitError as error:
            hint = f"Ask for a shorter span. {error.hint}".strip()
            raise LimitError(error.message, error.location, hint) from None
        self._charts = [*(c for c in self._charts if not is_inside(c.window, window)), chart]
        return chart

    def label(self, built: ExactDerivation) -> str:
        if built.value not in self._labels:
            category = self._labeller.category
            cases = self.grammar.outline.sketcher.word_cases(*built.value, category)
            self._labels[built.value] = [category(graph) for _, graph in cases]
        return "|".join(dict.fromkeys(each or built.name for each in self._labels[built.value]))

    def phrases(self, words: str | Span | None) -> ChartPhrases:
        window = (0, self.lattice.last) if words is None else self._span(words)
        chart = self._chart(window)
        spans = sorted(chart.listed, key=lambda s: (s[1] - s[0], s)) if words is None else [window]
        found = (built for span in spans for built in chart.listed.get(span, ()))
        return ChartPhrases(ChartPhrase(self, chart, built) for built in found)

    def _span(self, words: str | Span) -> Span:
        try:
            return condition(self._forest.packed, Phrase(words)).having.span
        except InputError as error:
            hint = "Give the words as the chart lists them, or their two vertices."
            raise InputError(error.message, hint=hint) from None

    def phrase(self, id_: str) -> ChartPhrase:
        span = span_of_id(id_, self.lattice.last)
        if span is None:
            raise InputError(f"'{id_}' is not a phrase's id", hint="An id is as in 2-5.3.")
        chart = self._chart(span)
        if id_ not in chart.by_id:
            hint = f"That span has {counted(len(chart.listed.get(span, ())), 'phrase')}."
            raise InputError(f"the chart has no phrase {id_}", hint=hint)
        return ChartPhrase(self, chart, chart.by_id[id_])

    def tried(self, rule: str, daughters: Sequence[ChartPhrase | str | None]) -> Structure:
        found = [None if each is None else self._daughter(each) for each in daughters]
        hierarchy = self.grammar.hierarchy
        with within_python_limits():
            trial = RuleTrial(self.grammar, self.lattice, rule, found, self.limits)
            if mother := trial.mother():
                return Structure(hierarchy, mother, self.limits)
            causes = Causes(trial.causes(), trial.words)
        misfit = _Misfit(hierarchy, impossible(causes[0].message), self.limits)
        misfit._causes = causes
        return misfit

    def _daughter(self, given: ChartPhrase | str) -> ExactDerivation:
        if isinstance(given, str):
            if span_of_id(given, self.lattice.last) is None:
                return bare_entry(self.grammar, given, self.limits)
            given = self.phrase(given)
        if not isinstance(given, ChartPhrase):
            hint = "Give a phrase of the chart, its id, an entry's name, or None."
            raise InputError(f"{given!r} cannot be a daughter", hint=hint)
        if given._view.grammar is not self.grammar or given._view.lattice != self.lattice:
            raise InputError(f"the phrase {given.id} is not from this grammar and sentence")
        return given._built
