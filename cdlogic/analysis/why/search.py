"""Searches a sentence for the fewest causes of its having no reading."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import attrs

from cdlogic.analysis.residue.choices import words_between
from cdlogic.analysis.why.causes import Cause, explained
from cdlogic.analysis.why.clashes import Part, fewest_clashes
from cdlogic.analysis.why.filtered import Placed, filtered_entries
from cdlogic.analysis.why.lenient import Candidate, LenientParser
from cdlogic.analysis.why.notes import unknown_word_notes
from cdlogic.errors import LimitError, LoopError
from cdlogic.forest.edges import Edge
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.word_edges import is_bare_entry
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule
from cdlogic.grammar.labels import Labeller
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.packed import Packed
from cdlogic.parsing.parser import Parser
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice

# Each search: its budget, and whether it passes over clashes of values alone.
_SEARCHES = ((0, False), (1, False), (2, False), (3, False), (6, True))
_MOST_CANDIDATES = 12
_MOST_EDGES = 30_000
_MOST_SECONDS = 10.0
_MOST_REMEMBERED_BYTES = 100 << 20


class _Explanation(NamedTuple):
    rank: tuple[int, ...]
    causes: list[Cause]


class Diagnostician:
    """Serves all the sentences of one grammar."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._parsers: dict[int, LenientParser] = {}
        self._strict = Parser(grammar)

    def causes(self, forest: PackedForest, limits: Limits) -> list[Cause]:
        lattice, unknown = forest.lattice, forest.failure.unknown
        if unknown and not lattice.spans(set(lattice.tokens) - set(unknown)):
            return [Cause("unknown word", note) for note in unknown_word_notes(forest)]
        if not lattice.spans(lattice.tokens):
            return [Cause("other", "token mapping leaves no path through the input")]
        if not lattice.last:
            return [Cause("other", "the input has no words")]
        if forest.failure.bare_entry:
            return [Cause("other", "as in ACE, an entry with no rule above it is no reading")]
        filtered = filtered_entries(self._strict, lattice, limits)
        limits = attrs.evolve(limits, edges=min(limits.edges, _MOST_EDGES))
        deadline = Deadline(min(limits.seconds, _MOST_SECONDS))
        removals = self._removals(lattice, filtered, limits, deadline) if filtered else []
        causes = self._search(lattice, filtered, limits, deadline)
        # Filters mostly remove what was never meant, so as few clashes are the better answer.
        if removals and (len(removals) < len(causes) or not causes[0].origins):
            return removals
        return causes

    def _removals(
        self, lattice: Lattice, filtered: frozenset[Placed], limits: Limits, deadline: Deadline
    ) -> list[Cause]:
        """The fewest filtered entries with which some tree would unify."""
        parser, found = LenientParser(self._grammar, 0, False), []
        by_name = {(words_between(lattice, start, end), e.name) for start, end, e in filtered}
        with suppress(LimitError):
            candidates = parser.candidates(*parser.chart(lattice, limits, deadline))
            for candidate in islice(candidates, _MOST_CANDIDATES):
                parts = self._parts(lattice, candidate)
                removed = [part for part in parts if (part.words, part.name) in by_name]
                if removed and not fewest_clashes(self._grammar.hierarchy, parts, deadline):
                    found.append(removed)
        return [
            Cause("filter", f"a lexical filter removes the entry {part.name} from '{part.words}'")
            for part in min(found, key=len, default=[])
        ]

    def _search(
        self, lattice: Lattice, filtered: frozenset[Placed], limits: Limits, deadline: Deadline
    ) -> list[Cause]:
        otherwise = Cause("other", "the chart is too large to search for a cause")
        best: _Explanation | None = None
        is_complete, has_overflowed = True, False
        for most, values_only in _SEARCHES:
            if has_overflowed and not values_only:
                continue
            # A parser comes back only after a clean run, and while it is small.
            parser = self._parsers.pop(most, None) or LenientParser(
                self._grammar, most, values_only
            )
            try:
                chart, spanning = parser.chart(lattice, limits, deadline, filtered)
                if not most:
                    otherwise = self._fragments(lattice, chart, parser)
                found = self._best(lattice, parser, parser.candidates(chart, spanning), deadline)
            except LimitError as error:
                is_complete = False
                # A larger budget would overflow too, but clashes of values alone make few phrases.
                has_overflowed = has_overflowed or not isinstance(error, LoopError)
                continue
            if parser.states.memory() < _MOST_REMEMBERED_BYTES:
                self._parsers[most] = parser
            if found and not found.causes:
                otherwise = otherwise if most else Cause("other", _UNSEEN)
            elif found and (best is None or found.rank < best.rank):
                best = found
            if best and len(best.causes) <= max(most, 1):
                break
        if best:
            return best.causes
        if is_complete or otherwise.kind != "fragments":
            return [otherwise]
        return [Cause("fragments", f"{otherwise}; the search for clashes stopped at a limit")]

    def _best(
        self,
        lattice: Lattice,
        parser: LenientParser,
        candidates: Iterator[Candidate],
        deadline: Deadline,
    ) -> _Explanation | None:
        """None if there is no tree. Of those with as few clashes, the nearest to grammatical."""
        hierarchy, ranked = self._grammar.hierarchy, []
        cost = parser.states.cost_of
        # The feature under which most failures lie, as SYNSEM, is the way users know a value by.
        starts = Counter(path[0] for path in self._grammar.quick_paths if path)
        first_features = [feature for feature, _ in starts.most_common(1)]
        for candidate in islice(candidates, _MOST_CANDIDATES):
            if self._grammar.lexicon and is_bare_entry(candidate.edge):
                continue
            parts = self._parts(lattice, candidate)
            clashes = fewest_clashes(hierarchy, parts, deadline, first_features)
            rank = (
                not clashes,
                len(clashes),
                sum(cost(c.wanted, c.offered) for c in clashes),
                sum(self._has_features(t) for c in clashes for t in (c.wanted, c.offered)),
                len(parts),
            )
            ranked.append(_Explanation(rank, [explained(hierarchy, parts, c) for c in clashes]))
        return min(ranked, key=lambda each: each.rank, default=None)

    def _has_features(self, type_: int) -> bool:
        """A clash of atoms, as of two cases, says more than one of whole structures."""
        space = Workspace(self._grammar.hierarchy)
        return self._grammar.hierarchy.typed and bool(space.arcs(space.instance(type_)))

    def _parts(self, lattice: Lattice, candidate: Candidate) -> list[Part]:
        parts: list[Part] = []
        top = _add_parts(parts, lattice, candidate.edge, (0, lattice.last))
        assert top is not None
        template, place = (
            self._grammar.roots[candidate.root],
            self._grammar.root_places[candidate.root],
        )
        daughters = (((MOTHER,), top),)
        return [
            *parts,
            Part(template, (MOTHER,), "root", candidate.root, "", place.location, daughters),
        ]

    def _fragments(self, lattice: Lattice, chart: Packed, parser: LenientParser) -> Cause:
        """The fewest phrases that cover the input, and any word that is in none."""
        phrases: dict[int, dict[int, int]] = {}
        for start, end, phrase in chart.phrases():
            if start < end:
                phrases.setdefault(start, {})[end] = phrase
        labeller = Labeller(self._grammar)
        covers: dict[int, list[tuple[int, int, int | None]]] = {0: []}
        for start in range(lattice.last):
            pieces: dict[int, int | None] = {t.end: None for t in lattice.starting_at(start)}
            for end, state in (pieces | phrases.get(start, {})).items() if start in covers else ():
                if end not in covers or len(covers[start]) + 1 < len(covers[end]):
                    covers[end] = [*covers[start], (start, end, state)]
        shown = []
        for start, end, state in covers[lattice.last]:
            label: str | None = "no analysis:"
            if state is not None:  # with its choices open, a phrase would fit too many labels
                label = labeller.category(
                    parser.states.graphs[parser.states.multiplied_out(state)[0]]
                )
            shown.append(f"[{f'{label} ' if label else ''}{words_between(lattice, start, end)}]")
        if len(shown) == 1 and covers[lattice.last][0][2] is not None:
            return Cause(
                "fragments", f"{shown[0]} spans the input, but no root is near to accepting it"
            )
        return Cause("fragments", f"no rule joins the largest fragments: {' '.join(shown)}")


_UNSEEN = "a tree unifies, so a chart dependency, a cycle or a computed value rules it out"


def _add_parts(
    parts: list[Part], lattice: Lattice, edge: Edge, span: tuple[int, int]
) -> int | None:
    """Add the oldest derivation of an edge, which has no loop, and give the index of its top."""
    daughters: list[tuple[tuple[int, ...], int]] = []
    found = 0
    while True:
        span = (edge.start, edge.end) if edge.start >= 0 and not found else span
        left, right, _ = edge.steps[0]
        if right is None:
            break
        if left is not None:
            found += 1
            if (index := _add_parts(parts, lattice, right, span)) is not None:
                daughters.insert(0, ((daughter_feature(found),), index))
        edge = left or right
    use = edge.use
    if not isinstance(use, Rule | EntryUse):
        return None
    place = use.place if isinstance(use, Rule) else use.entry.place
    kind = "rule" if daughters or span[0] == span[1] else "word"
    words = words_between(lattice, *span)
    parts.append(
        Part(use.template, (MOTHER,), kind, use.name, words, place.location, tuple(daughters))
    )
    return len(parts) - 1
