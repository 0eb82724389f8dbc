"""Searches a sentence for the likeliest causes of its having no reading, or not the wanted one.

It first allows one wrong form, then any one clash, then more, and stops at the first round that
finds a tree. If a tree has choices, CP-SAT selects the alternatives that meet the controls with the
fewest clashes. If no tree is found, the answer is the clash within a word that has no analysis, or
else the fewest phrases that cover the input.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import attrs

from cdlogic.analysis.chart.fragments import fewest_fragments
from cdlogic.analysis.residue.choices import words_between
from cdlogic.analysis.why.causes import Cause, explained
from cdlogic.analysis.why.chart import BeamChart, Piece, Reach
from cdlogic.analysis.why.clashes import Clash, familiar_features, fewest_clashes
from cdlogic.analysis.why.filtered import Placed, filtered_entries
from cdlogic.analysis.why.notes import lacks_words, unknown_word_notes, unmapped_word_notes
from cdlogic.analysis.why.penalties import FLAG, LATER_ROOT, Penalties
from cdlogic.analysis.why.steps import LenientSteps
from cdlogic.analysis.why.trees import Guess, Unfolded, bracketed, guesses
from cdlogic.analysis.why.wanted import Checklist, Wanted
from cdlogic.analysis.why.words import Analysis, NearWords
from cdlogic.errors import LimitError
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.placed import Span
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.lexical.lexicon import Supplied
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Lattice

# One wrong form; any one clash or two of values; then more; and at last many, of values alone.
_ROUNDS = (Reach(33, 40), Reach(54, 40), Reach(84, 60), Reach(150, 60, FLAG))
_WITH_NO_CLASH = Reach(0, 1000)
_MOST_UNIFIED = 12
_MOST_CANDIDATES = 3
_MOST_REMEMBERED_BYTES = 200 << 20
# Added to a tree's penalty if its first clash is not one of two words, for each side that is none.
_NOT_A_WORD = 12
# And if it is not in a phrase's own values, but in what it says of a further one.
_WITHIN_A_LIST = 3
# A chart this small is worth a second round, even if the first has found a likely cause.
_FEW_PIECES = 1500
# A rival is worth showing only while it is about as likely as the best.
_MOST_BEHIND = 24
# A search that was stopped after its first chart still gets this long to find the fragments.
_SECONDS_PAST_THE_LIMIT = 2.0

_UNSEEN = "a tree unifies, so a chart dependency, a cycle or a computed value rules it out"
_HELD = "a tree unifies, but the words are held to tags that rule it out"
_STOPPED = "the search for a cause stopped at a limit"
_NOT_TOGETHER = "no reading meets all that was required and forbidden"


class Diagnosis(NamedTuple):
    """One account of a failure: its causes, and the tree that they block, in brackets."""

    causes: list[Cause]
    tree: str | None = None
    penalty: float = math.inf


class _Ranked(NamedTuple):
    """A tree that was unified in full. `spent` is the penalty of its `clashes` alone."""

    penalty: int
    spent: int
    guess: Guess
    tree: Unfolded
    clashes: list[Clash]
    is_between_words: bool


class Diagnostician:
    """Explains the sentences of one grammar, and remembers its unifications between them."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._penalties = Penalties(grammar)
        self._strict = Parser(grammar)
        self._tables: tuple[LenientSteps, NearWords] | None = None

    def diagnoses(
        self, forest: PackedForest, limits: Limits, wanted: Wanted | None = None
    ) -> list[Diagnosis]:
        """Up to three, the likeliest first, for a sentence that lacks the `wanted` reading."""
        lattice = forest.lattice
        if forest.failure.unknown and lacks_words(forest):
            causes = [Cause("unknown word", note) for note in unknown_word_notes(forest)]
            causes += (Cause("unmapped word", note) for note in unmapped_word_notes(forest))
            return [Diagnosis(causes)]
        if not lattice.spans(lattice.tokens):
            return _only("token mapping leaves no path through the input")
        if not lattice.last:
            return _only("the input has no words")
        if forest.failure.bare_entry:
            return _only("as in ACE, an entry with no rule above it is no reading")
        # They come back only after a clean run: an interrupt may leave them half written.
        tables, self._tables = self._tables, None
        if tables is None:
            steps = LenientSteps(self._grammar, self._penalties)
            tables = steps, NearWords(self._grammar, self._penalties, steps.states)
        search = _Inquiry(self._grammar, self._penalties, *tables, lattice, wanted, limits)
        found = search.diagnoses(filtered_entries(self._strict, lattice, limits))
        if search.is_whole and sum(each.memory() for each in tables) < _MOST_REMEMBERED_BYTES:
            self._tables = tables
        return found or [Diagnosis([self._fragments(forest, limits, search.is_whole)])]

    def _fragments(self, forest: PackedForest, limits: Limits, is_whole: bool) -> Cause:
        """The fewest phrases that cover the input, and any word that is in none."""
        seconds = limits.seconds if is_whole else min(limits.seconds, _SECONDS_PAST_THE_LIMIT)
        try:
            parts = fewest_fragments(self._strict, forest, attrs.evolve(limits, seconds=seconds))
        except LimitError:
            return Cause("other", _STOPPED)
        labeller, shown = Labeller(self._grammar), []
        for start, end, tokens, node in parts:
            label = labeller.category(node.graph) if node else "no analysis:"
            words = words_between(forest.lattice.rewritten(tokens, end), start, end)
            shown.append(f"[{f'{label} ' if label else ''}{words}]")
        if len(shown) == 1 and parts[0].node:
            message = f"{shown[0]} spans the input, but no root is near to accepting it"
        else:
            message = f"no rule joins the largest fragments: {' '.join(shown)}"
        stopped = "" if is_whole else "; the search for clashes stopped at a limit"
        return Cause("fragments", message + stopped)


def _only(message: str) -> list[Diagnosis]:
    return [Diagnosis([Cause("other", message)])]


def _covered(words: dict[Span, list[Analysis]]) -> set[int]:
    return {vertex for span, found in words.items() if found for vertex in range(*span)}


class _Inquiry:
    """That of one sentence, in rounds of growing reach. It `is_whole` unless it met a limit."""

    def __init__(
        self,
        grammar: CompiledGrammar,
        penalties: Penalties,
        steps: LenientSteps,
        words: NearWords,
        lattice: Lattice,
        wanted: Wanted | None,
        limits: Limits,
    ) -> None:
        self._grammar = grammar
        self._penalties = penalties
        self._steps = steps
        self._words = words
        self._lattice = lattice
        self._wanted = wanted
        self._checklist = Checklist(grammar, wanted or Wanted(), lattice.last)
        self._limits = steps.states.limits = limits
        self._deadline = steps.states.deadline = Deadline(limits.seconds)
        self._labeller = Labeller(grammar)
        self._familiar = familiar_features(grammar.quick_paths)
        self._last_chart: BeamChart | None = None
        self._ranked: list[_Ranked] = []
        self._misfits: list[Cause] = []
        self.is_whole = True

    def diagnoses(self, filtered: frozenset[Placed]) -> list[Diagnosis]:
        """Empty if no tree comes near."""
        removals = self._removals(filtered) if filtered else []
        try:
            self._run(filtered)
        except LimitError:
            self.is_whole = False
        found = list(self._distinct())
        # Filters mostly remove what was never meant, so as few clashes are the better answer.
        if removals and (not found or not 0 < len(found[0].causes) <= len(removals)):
            return [Diagnosis(removals)]
        if found and found[0].causes:
            return found
        if self._wanted and self.is_whole and not self._misfits:
            return _only(_NOT_TOGETHER if found else self._unbuilt())
        if found:
            markup = self._lattice.markup
            return _only(_HELD if isinstance(markup, Supplied) and markup.held else _UNSEEN)
        if self._misfits:
            return [Diagnosis(self._misfits)]
        return [] if self._last_chart else _only(_STOPPED)

    def _unbuilt(self) -> str:
        """Names the smallest bracket of which no phrase is near to what is wanted."""
        assert self._last_chart
        phrases = self._last_chart.phrases
        lacking = [span for span in self._checklist.brackets if not phrases(span)]
        if not lacking:
            return _NOT_TOGETHER
        span = min(lacking, key=lambda each: (each[1] - each[0], each))
        words = words_between(self._lattice, *span)
        return f"no rule comes near to making the wanted phrase of '{words}'"

    def _run(self, filtered: frozenset[Placed]) -> None:
        look_up = self._lattice, filtered, self._limits, self._deadline
        given = self._words.given(*look_up)
        has_gap = not _covered(given).issuperset(range(self._lattice.last))
        words = given
        for reach in _ROUNDS:
            is_first = reach is _ROUNDS[0]
            if words is given and (has_gap or not is_first):
                nearly = self._words.nearly_given(*look_up)
                self._misfits = list(self._causes_within(given, nearly))
                words = {s: [*given.get(s, ()), *nearly.get(s, ())] for s in given | nearly}
            chart = self._chart(words, reach)
            self._ranked += self._trees(chart, reach)
            if self._wanted and any(not each.clashes for each in self._ranked):
                return
            faulty = [each for each in self._ranked if each.clashes and each.spent <= reach.budget]
            best = min(faulty, key=lambda each: each.penalty, default=None)
            if best and not (is_first and (chart.size <= _FEW_PIECES or not best.is_between_words)):
                return

    def _chart(self, words: dict[Span, list[Analysis]], reach: Reach) -> BeamChart:
        limits, deadline = self._limits, self._deadline
        chart = BeamChart(self._steps, self._penalties, self._checklist, reach, limits, deadline)
        chart.fill(words)
        self._last_chart = chart
        return chart

    def _trees(self, chart: BeamChart, reach: Reach) -> Iterator[_Ranked]:
        """The cheapest trees that a root takes within the budget, unified in full."""
        only = self._wanted and self._wanted.root
        later = {name: LATER_ROOT * bool(rank) for rank, name in enumerate(self._grammar.roots)}
        endings = [
            (top, root, fault)
            for top in chart.phrases((0, self._lattice.last))
            if self._checklist.is_complete(top.met)
            for root, fault in self._steps.endings(top.state).items()
            if top.spent + fault.penalty <= reach.budget and fault.heaviest <= reach.heaviest
            if root == (only or root)
        ]
        found = guesses([top for top, _, _ in endings], self._penalties)
        rooted = [
            (
                guess.penalty + fault.penalty + later[root],
                top.spent + fault.penalty,
                root,
                fault,
                guess,
            )
            for top, root, fault in endings
            for guess in found[top]
            if not self._is_bare_entry(guess)
        ]
        seen: set[object] = set()
        for penalty, spent, root, fault, guess in sorted(rooted, key=lambda each: each[0]):
            if (guess.faults, fault) not in seen and len(seen) < _MOST_UNIFIED:
                seen.add((guess.faults, fault))
                yield self._unified(guess, root, penalty - spent)

    def _is_bare_entry(self, guess: Guess) -> bool:
        is_bare = isinstance(guess.use, Analysis) and len(guess.use.names) == 1
        return is_bare and self._grammar.lexicon is not None

    def _unified(self, guess: Guess, root: str | None, penalty: int) -> _Ranked:
        """`penalty` is that of its rules and its root."""
        tree = Unfolded(self._grammar, guess, root)

        def weight(clash: Clash) -> int:
            own = self._penalties.of_clash(clash.wanted, clash.offered)
            return own + _NOT_A_WORD * (2 - len(tree.words_of(clash)))

        hierarchy = self._grammar.hierarchy
        clashes = fewest_clashes(hierarchy, tree.parts, self._deadline, self._familiar, weight)
        by_form = defaultdict(list)
        for clash in clashes:
            words = tree.words_of(clash)
            form = (clash.parent, words) if len(words) == 2 else clash
            by_form[form].append(((clash.wanted, clash.offered), clash.path[-1:]))
        spent = sum(map(self._penalties.of_form, by_form.values()))

        def rank(clash: Clash) -> tuple[bool, int, int]:
            own = self._penalties.of_clash(clash.wanted, clash.offered)
            return clash.parent not in tree.lexical, own, -len(tree.words_of(clash))

        clashes.sort(key=rank)
        others = 2 - len(tree.words_of(clashes[0])) if clashes else 0
        depth = clashes[0].path.count(self._steps.states.list_item) if clashes else 0
        penalty += spent + _NOT_A_WORD * others + _WITHIN_A_LIST * depth
        return _Ranked(penalty, spent, guess, tree, clashes, not others)

    def _distinct(self) -> Iterator[Diagnosis]:
        """The best few trees whose first clashes differ."""
        # Unless something was wanted, a tree with no clash is one that the parser has refused.
        ranked = sorted(
            self._ranked, key=lambda r: (bool(r.clashes) == bool(self._wanted), r.penalty)
        )
        seen: set[object] = set()
        for each in ranked:
            first = each.clashes and each.clashes[0]
            key = first and (first.path[-1:], frozenset([first.wanted, first.offered]))
            is_rival = first and each.penalty <= ranked[0].penalty + _MOST_BEHIND
            if not seen or (is_rival and key not in seen and len(seen) < _MOST_CANDIDATES):
                seen.add(key or None)
                text = bracketed(each.guess, self._label_of)
                yield Diagnosis(self._explained(each), text, each.penalty)
            if not ranked[0].clashes:
                return

    def _explained(self, ranked: _Ranked) -> list[Cause]:
        return [explained(self._grammar.hierarchy, ranked.tree.parts, c) for c in ranked.clashes]

    def _label_of(self, piece: Piece) -> str | None:
        return self._labeller.category(self._steps.states.graphs[piece.state])

    def _causes_within(
        self, given: dict[Span, list[Analysis]], nearly: dict[Span, list[Analysis]]
    ) -> Iterator[Cause]:
        """For each word that is spelled right and has no analysis, its likeliest fault."""
        covered = _covered(given)
        for span in () if self._grammar.lexicon else given:
            if not covered.issuperset(range(*span)):
                words = words_between(self._lattice, *span)
                yield Cause("other", f"the choices of '{words}' have no model; `check` says why")
        for span, analyses in nearly.items():
            if analyses and not covered.issuperset(range(*span)):
                covered.update(range(*span))
                best = min(analyses, key=lambda each: each.penalty)
                guess = Guess(0, frozenset(), Piece(0, span, best.state, 0, 0), best)
                yield from self._explained(self._unified(guess, None, 0))

    def _removals(self, filtered: frozenset[Placed]) -> list[Cause]:
        """The fewest filtered entries with which some tree would unify."""
        lattice, found = self._lattice, []
        by_name = {(words_between(lattice, start, end), e.name) for start, end, e in filtered}
        with suppress(LimitError):
            words = self._words.given(lattice, (), self._limits, self._deadline)
            for each in self._trees(self._chart(words, _WITH_NO_CLASH), _WITH_NO_CLASH):
                removed = [part for part in each.tree.parts if (part.words, part.name) in by_name]
                if removed and not each.clashes:
                    found.append(removed)
        return [
            Cause("filter", f"a lexical filter removes the entry {part.name} from '{part.words}'")
            for part in min(found, key=len, default=[])
        ]
