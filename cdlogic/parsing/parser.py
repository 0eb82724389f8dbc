"""The parser: the passes that take a lattice to its forest, in `_Passes.forest`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakSet

from cdlogic.collector import collector_rationed
from cdlogic.errors import CdlogicError, LimitError
from cdlogic.forest.edges import Edge, unary_chain_error
from cdlogic.forest.forest import FailureNotes, PackedForest
from cdlogic.forest.stats import Route, Stats, Stopwatch
from cdlogic.forest.word import Lookup
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart.chart import ALL_CASES, HOMOGRAPHS, NO_CASES, Chart
from cdlogic.parsing.chart.endings import Endings
from cdlogic.parsing.chart.packed import Packed
from cdlogic.parsing.chart.refine import refine, refine_folded
from cdlogic.parsing.chart.states import DomainOverflowError
from cdlogic.parsing.tables import Phrasing, Tables
from cdlogic.structures.hierarchy import StandInError
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.tokenizer import Tokenizer

if TYPE_CHECKING:
    from cdlogic.parsing.lexical.offsets import Offsets
    from cdlogic.parsing.lexical.tagged import TaggedWords
    from cdlogic.quasitrees.steering import Steering

_MOST_REMEMBERED_BYTES = 200 << 20


class Parser:
    """Parses lattices with one grammar, and keeps its unifications from one sentence to the next.

    `parse` borrows the `Tables` and runs `_Passes` on them. The tables are dropped when they grow
    too large, or when a parse stops halfway. If a sentence has more cases than a bundle can hold,
    it is parsed again by `with_formulas`.

    `route` says how choices are carried, and every route gives the same readings. With none,
    choices are delayed, but a TDL word's homographs go apart: their demands differ, so that more is
    held back. So do the cases of a .fcfg with a variable for a mother's category, which the chart
    could not index otherwise. With `all_features`, packing leaves no feature out, so a forest may
    be far larger.
    """

    def __init__(
        self, grammar: CompiledGrammar, route: Route | None = None, all_features: bool = False
    ) -> None:
        self.grammar = grammar
        is_split = route in (None, Route.DELAYED) and grammar.has_open_categories
        self._route = Route.SPLIT if is_split else route
        self._all_features = all_features
        self._tables: Tables | None = None
        self._forests: WeakSet[PackedForest] = WeakSet()  # those that still need the tables

    def parse(
        self,
        lattice: Lattice,
        limits: Limits,
        propagate: bool = True,
        steering: "Steering | None" = None,
        deadline: Deadline | None = None,
    ) -> PackedForest:
        """The forest of a lattice, as far as `steering` allows. Past a limit, raises `LimitError`.

        `propagate` removes dead words early and holds rules back, which changes no reading.
        """
        deadline = deadline or Deadline(limits.seconds)
        with self.tables(lattice, limits, deadline) as tables, suppress(DomainOverflowError):
            forest = _Passes(self.grammar, tables, self._route, propagate, steering).forest(lattice)
            if forest.count:
                self._forests.add(forest)
            return forest
        # Its phrases hand up the cases of many words at once, and formulas keep those apart.
        return self.with_formulas.parse(lattice, limits, propagate, steering, deadline)

    @cached_property
    def with_formulas(self) -> "Parser":
        """The same parser on the route that takes choices of any size."""
        return Parser(self.grammar, Route.FORMULAS, self._all_features)

    @contextmanager
    def tables(
        self, lattice: Lattice, limits: Limits, deadline: Deadline | None = None
    ) -> Iterator[Tables]:
        """Lends the tables for one sentence, with its limits set and its clock started."""
        if lattice.last > limits.words:
            raise exceeded("words", f"the input has {lattice.last:,} words, over {limits.words:,}")
        with collector_rationed():
            # They come back only after a clean run: an interrupt may leave them half written.
            tables, self._tables = self._tables, None
            if tables and tables.is_stale():
                self._release()
                tables.renew()
            tabulates = self._route is not Route.FORMULAS
            tables = tables or Tables.for_parsing(self.grammar, tabulates, self._all_features)
            tables.begin(limits, deadline or Deadline(limits.seconds))
            try:
                yield tables
            except CdlogicError:
                self._release()
                raise
        if tables.memory() < min(_MOST_REMEMBERED_BYTES, limits.megabytes * 2**16):
            self._tables = tables
        else:
            self._release()

    def _release(self) -> None:
        """Give the forests that are still in use their edges, so that the tables can be freed."""
        while self._forests:
            with suppress(LimitError):
                self._forests.pop().build()

    @cached_property
    def tokenizer(self) -> Tokenizer:
        lexicon = self.grammar.lexicon
        return Tokenizer(lexicon.tokenizer, lexicon.tagger) if lexicon else Tokenizer(None)

    def adapted(self, lattice: Lattice, limits: Limits) -> Lattice:
        """A lattice from outside, with any analyses of a dictionary made the grammar's words."""
        if lattice.vocabulary is not None or any(
            token.tag or token.lemma for token in lattice.tokens
        ):
            return self._tagged.adapted(lattice, limits)
        return lattice

    @cached_property
    def _tagged(self) -> "TaggedWords":
        from cdlogic.parsing.lexical.tagged import TaggedWords

        return TaggedWords(self.grammar, self.tokenizer, self.tables)


class _SentenceWords(NamedTuple):
    """What was `found` for a lattice, and what of it is `alive` for the chart.

    They are `sieved` if propagation removed some. With `offsets`, they have stand-ins for theirs.
    """

    found: list[Lookup]
    unknown: list[Token]
    alive: list[Lookup]
    sieved: bool
    offsets: "Offsets | None"


class _Passes:
    """The parse of one sentence, pass by pass.

    1 token mapping   the grammar's rules rewrite the tokens, if it has such rules
    2 words           lookup and lexical rules, then chart dependencies and lexical filters
    3 propagation     a user's constraints and the grammar's outline remove words
    4 chart           phrases are found and packed; under a packing restrictor, too many of them
    5 full pass       after such a restricted chart, its useful steps are redone with all features
    6 count           the roots are tried, and the readings are counted
    7 idiom check     if some of them may have an idiomatic predicate
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        tables: Tables,
        route: Route | None,
        propagate: bool,
        steering: "Steering | None",
    ) -> None:
        self._propagate = propagate
        self._steering = steering
        self._grammar = grammar
        self._tables = tables
        self._route = route
        self._clock = Stopwatch()
        self._charts: list[Packed] = []
        self._was_split = False
        self._unifications = tables.unifications()

    def forest(self, lattice: Lattice) -> PackedForest:
        tables, lap = self._tables, self._clock.lap
        if tables.mapping:
            lattice = tables.mapping.mapped(lattice)
            lap("token mapping")
        found, unknown, alive, sieved, offsets = self._words(lattice)
        endings, unrooted = (
            self._phrases(alive, lattice.last, offsets) if alive or not lattice.last else (None, [])
        )
        is_rooted = bool(endings and endings.tops)
        if endings and self._grammar.lexicon:
            endings.drop_bare_entries()
        count, goal = self._counted(endings, lattice.last)
        lap("count")
        failure = FailureNotes(
            unknown=tuple(unknown),
            unrooted=[] if is_rooted else unrooted,
            bare_entry=is_rooted and not count,
            sieved=sieved,
        )
        if endings and count and self._has_suspects(endings):
            from cdlogic.parsing.idioms.check import checked

            states, whole = tables.full.states, goal if isinstance(goal, Edge) else goal()
            goal, refused = checked(self._grammar, whole, states.limits, states.deadline)
            count = goal.scale()
            failure = failure._replace(unidiomatic=refused, all_unidiomatic=not count)
            lap("idiom check")
        lookups = offsets.all_placed(found) if offsets else found
        return PackedForest(self._grammar, lattice, lookups, count, goal, failure, self._stats())

    def _words(self, lattice: Lattice) -> _SentenceWords:
        """Without their offsets, unless something asks what those are."""
        mapping = self._tables.mapping
        if mapping and not self._steering and (offsets := mapping.offsets()):
            with suppress(StandInError):
                return self._sieved(lattice, *mapping.look_up(lattice, offsets), offsets)
        return self._sieved(lattice, *self._tables.lexical.look_up(lattice), None)

    def _sieved(
        self, lattice: Lattice, found: list[Lookup], unknown: list[Token], offsets: "Offsets | None"
    ) -> _SentenceWords:
        tables, steering = self._tables, self._steering
        has_path = not unknown or lattice.spans(set(lattice.tokens) - set(unknown))
        licensed = tables.licensed(found, lattice.last, offsets) if has_path else []
        self._clock.lap("words")
        alive = steering.words(licensed, tables.sieve.narrowed) if steering else licensed
        alive = tables.sieve.alive(alive, lattice.last) if self._propagate else alive
        self._clock.lap("propagation")
        return _SentenceWords(found, unknown, alive, alive is not licensed, offsets)

    def _phrases(
        self, lookups: list[Lookup], last: int, offsets: "Offsets | None"
    ) -> tuple[Endings, list[bytes]]:
        """The exact phrases that span the lattice, and the graphs of those that no root takes."""
        tables, restricted = self._tables, self._tables.restricted
        full = tables.placed if offsets and tables.placed else tables.full

        def placed(lookup: Lookup) -> Lookup:
            return offsets.placed(lookup, full.states) if offsets else lookup

        if restricted:
            restricted.states.adopt(tables.full.states, lookups)
            chart = self._chart(restricted, lookups, last, "restricted chart")
            # If its rules pile up, a restricted feature may be what would have stopped them.
            if chart.runaway < 0:
                candidates = Endings(chart.packed, chart.spanning(), restricted.roots)
                refined = None
                if full.states.folds:
                    refined = refine_folded(candidates, full.rules, full.roots, placed)
                    full = full if refined else tables.full
                packed, tops = refined or refine(candidates, full.rules, full.roots, placed)
                self._charts.append(packed)
                self._clock.lap("full pass")
                return Endings(packed, tops, full.roots), candidates.unrooted
            full = tables.full  # a chart needs a quick check
        chart = self._chart(full, [*map(placed, lookups)], last, "chart")
        if chart.runaway >= 0:
            raise unary_chain_error(chart.packed.oldest_tree(chart.runaway))
        endings = Endings(chart.packed, chart.spanning(), full.roots)
        return endings, endings.unrooted

    def _chart(self, phrasing: Phrasing, lookups: list[Lookup], last: int, name: str) -> Chart:
        split = ALL_CASES if self._route is Route.SPLIT else NO_CASES
        if self._route is None and self._propagate and phrasing.foresight:
            split = HOMOGRAPHS
        self._was_split = bool(split) and any(w.family for each in lookups for w in each.words)
        steering = self._steering if self._steering and self._steering.marks_phrases else None
        chart = phrasing.chart(lookups, last, split, self._propagate, steering)
        self._charts.append(chart.packed)
        self._clock.lap(name)
        return chart

    def _counted(self, endings: Endings | None, last: int) -> tuple[int, Edge | Callable[[], Edge]]:
        """The count, and the goal edge or what will make it."""
        deadline = self._tables.full.states.deadline
        if not (endings and endings.tops):
            goal = Edge(0, last, True, None, [])
        elif (count := endings.count(deadline)) is None:
            goal = endings.goal(deadline)
        else:
            return count, endings.goal
        return goal.scale(), goal

    def _has_suspects(self, endings: Endings) -> bool:
        """Whether the grammar checks idioms, and some reading may not pass at once."""
        lexicon, states = self._grammar.lexicon, endings.roots.states
        if not (lexicon and lexicon.idioms):
            return False
        from cdlogic.parsing.idioms.suspects import is_suspect

        phrases = map(states.with_groups, endings.accepted)
        return any(is_suspect(states.space, lexicon.idioms, *phrase) for phrase in phrases)

    def _stats(self) -> Stats:
        edges = plain = delayed = formulas = 0
        for packed in self._charts:
            counts = packed.step_counts()
            edges, plain = edges + len(packed), plain + counts[0]
            delayed, formulas = delayed + counts[1], formulas + counts[2]
        route = Route.SPLIT if self._was_split else Route.PLAIN
        return Stats(
            route=Route.FORMULAS if formulas else Route.DELAYED if delayed else route,
            edges=edges,
            plain_steps=plain,
            delayed_steps=delayed,
            formula_steps=formulas,
            unifications=self._tables.unifications() - self._unifications,
            seconds=self._clock.seconds,
        )
