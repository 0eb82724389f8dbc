"""Checks the items of a suite: counts, treebank trees, stored MRSs, and what they generate."""

import time
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from typing import TYPE_CHECKING

import attrs

from cdlogic.analysis.items import Change, Loss, Outcome, Overlap, Result
from cdlogic.display.listing import listed
from cdlogic.errors import CdlogicError, CdlogicWarning, InputError
from cdlogic.limits import Deadline
from cdlogic.suites.handles import TestedForest, TestedGrammar, result_or_error
from cdlogic.suites.trials import Trial

if TYPE_CHECKING:
    from delphin.mrs import MRS

    from cdlogic.forest.derivations import Chosen, StoredTree
    from cdlogic.suites.round_trips import RoundTripper


@attrs.frozen(kw_only=True)
class Checker:
    """How to check each item of a run. Called with a grammar and a `Trial`, it gives the `Outcome`.

    It holds only options, so it can be sent to workers. A run takes one that is `prepared`, calls
    it on each trial wherever it likes, and passes the answers through `outcomes`. `run` does all
    three in this process. `results` is how many results an outcome keeps; None for all.
    """

    propagate: bool = True
    compares_mrs: bool = True
    results: int | None = 0
    has_earlier_run: bool = False
    takes_notes: bool = True
    generates: bool = False
    ranks: bool = False
    round_tripper: "RoundTripper | None" = None

    def run(
        self, grammar: TestedGrammar, trials: Sequence[Trial]
    ) -> Generator[Outcome, None, None]:
        """Lazily, the outcome of each trial, in this process."""
        ready = self.prepared(grammar, trials)
        return ready.outcomes((trial, result_or_error(ready, grammar, trial)) for trial in trials)

    def prepared(self, grammar: TestedGrammar, trials: Sequence[Trial]) -> "Checker":
        """The checker for these trials, which `ranks` if there is a model and a use for it.

        The VPM, the model and the generator's files are read now, so that a mistake there is not
        one for each item.
        """
        records = (record for item, earlier in trials for record in (item.record, earlier))
        has_stored = any(r and (r.mrs or r.chosen) for r in records)
        if self.results != 0 or (self.compares_mrs and has_stored):
            _writes_mrs(grammar)
        has_use = self.results != 0 or any(trial.chosen for trial in trials)
        ready = attrs.evolve(self, ranks=has_use and grammar.ranks)
        if not self.generates:
            return ready
        from cdlogic.suites.round_trips import RoundTripper

        tripper = RoundTripper.of(grammar, [trial.item for trial in trials])
        return attrs.evolve(ready, round_tripper=tripper)

    def outcomes(
        self, pairs: Generator[tuple[Trial, Outcome | CdlogicError], None, None]
    ) -> Generator[Outcome, None, None]:
        """Makes each answer or error an outcome, and marks a count that differs from before."""
        has_noted = False
        with closing(pairs):
            for trial, value in pairs:
                outcome = value if isinstance(value, Outcome) else Outcome.of(trial.item, value)
                if self.ranks and trial.chosen and outcome.top is None:
                    outcome = attrs.evolve(outcome, top=False)
                if outcome.lacked_top and not has_noted:
                    has_noted = True
                    message = "the gold has no qeq from TOP, so MRSs are compared without ours"
                    hint = "The LKB writes them so. invent-ltop in the config is what adds it."
                    warnings.warn(CdlogicWarning(message, hint=hint), stacklevel=1)
                if self.has_earlier_run and trial.earlier is None:
                    outcome = attrs.evolve(outcome, change=Change("new"))
                elif trial.earlier and trial.earlier.readings != outcome.readings:
                    change = Change("readings", trial.earlier.readings)
                    outcome = attrs.evolve(outcome, change=change)
                yield outcome

    def __call__(self, grammar: TestedGrammar, trial: Trial) -> Outcome:
        started = time.perf_counter()
        forest = grammar.parse(trial.item.input, propagate=self.propagate)
        outcome = Outcome.of(trial.item, forest.count)
        notes = forest.notes if self.takes_notes and not outcome.ok else ()
        outcome = attrs.evolve(outcome, notes=notes)
        try:
            if trial.item.record and trial.item.record.chosen:
                outcome = self._with_chosen(grammar, forest, trial.item.record.chosen, outcome)
            if self.ranks and outcome.found:
                from cdlogic.suites.placing import with_place

                trees = [tree.nodes for _, tree in _read(trial.chosen)]
                outcome = with_place(forest, trees, outcome)
            outcome = self._with_readings(grammar, forest, trial, outcome)
            if trial.derivations and _may_have_lost(trial, outcome):
                outcome = attrs.evolve(outcome, lost=_losses(forest, trial, outcome))
            if self.round_tripper and forest.count and trial.item.well_formed is not False:
                outcome = self.round_tripper.checked(grammar, forest, outcome, self.takes_notes)
        except CdlogicError as error:  # the count stands
            outcome = attrs.evolve(outcome, ok=False, error=error.with_traceback(None))
        return attrs.evolve(outcome, seconds=time.perf_counter() - started)

    def _with_chosen(
        self,
        grammar: TestedGrammar,
        forest: TestedForest,
        chosen: Sequence[Result],
        outcome: Outcome,
    ) -> Outcome:
        """One of a treebank's trees must be a reading. Its MRS is compared with the stored one.

        As in any profile, another MRS fails the item only if that of every reading is stored.
        """
        from cdlogic.formats import udf

        seconds = grammar.limits.seconds
        outcome = attrs.evolve(outcome, found=False)
        for derivation, mrs in chosen if forest.count else ():
            having = _having(forest, udf.loads(derivation)) if derivation else forest
            if not having.count:
                continue
            outcome = attrs.evolve(outcome, found=bool(derivation) or None, mrs=None)
            if not (mrs and self.compares_mrs and _writes_mrs(grammar)):
                return outcome
            for tree in listed(having, None, seconds, "--no-mrs"):
                overlap, outcome = _compared(grammar, [tree.mrs], [mrs], outcome)
                outcome = attrs.evolve(outcome, mrs=overlap)
                if overlap.is_whole:
                    return attrs.evolve(outcome, mrs_differences=())
        return attrs.evolve(outcome, ok=outcome.ok and bool(outcome.found) and forest.count > 1)

    def _with_readings(
        self, grammar: TestedGrammar, forest: TestedForest, trial: Trial, outcome: Outcome
    ) -> Outcome:
        gold, earlier = (
            record.mrs if self.compares_mrs and record and record.readings == forest.count else ()
            for record in (trial.item.record, trial.earlier)
        )
        if not forest.count or not (gold or earlier or self.results != 0):
            return outcome
        from cdlogic.formats import udf
        from cdlogic.formats.mrs import simple

        has_mrs = _writes_mrs(grammar)
        compares = has_mrs and bool(gold or earlier)
        seconds = grammar.limits.seconds
        most, option = (None, "--no-mrs") if compares else (self.results, "--results N")
        results: list[Result] = []
        bag, scores = [], []
        order = forest.ranked() if self.ranks and self.results != 0 else None
        for tree in listed(forest, most, seconds, option, order):
            mrs = tree.mrs if has_mrs else None
            if compares:
                bag.append(mrs)
            if self.results is None or len(results) < self.results:
                text = simple.dumps(mrs) if has_mrs else ""
                results.append(Result(udf.dumps(tree.derivation), text))
                if order and tree.score is not None:
                    scores.append(tree.score)

        if compares and gold:
            overlap, outcome = _compared(grammar, bag, gold, outcome)
            outcome = attrs.evolve(outcome, ok=outcome.ok and overlap.is_whole, mrs=overlap)
        if compares and earlier:
            overlap, outcome = _compared(grammar, bag, earlier, outcome)
            change = None if overlap.is_whole else Change("mrs", forest.count, overlap)
            outcome = attrs.evolve(outcome, change=change)
        return attrs.evolve(outcome, results=tuple(results), scores=tuple(scores))


def _having(forest: TestedForest, tree: "Sequence[Chosen]") -> TestedForest:
    """The readings that have this derivation."""
    from cdlogic.analysis.narrowed import NarrowedForest
    from cdlogic.forest.derivations import with_derivation

    whole = forest._narrowing
    with whole.packed.grammar.lock:
        packed = with_derivation(whole.packed, tree, Deadline(whole.limits.seconds))
    return forest._of(NarrowedForest(whole.parser, packed, whole.limits))


def _may_have_lost(trial: Trial, outcome: Outcome) -> bool:
    """Whether anything differs. If not, a stored tree that is missing has only been renamed."""
    earlier = trial.earlier
    if earlier and earlier.derivations:
        return bool(outcome.change) or earlier.readings != outcome.readings
    return not (outcome.ok or outcome.found)


def _losses(forest: TestedForest, trial: Trial, outcome: Outcome) -> tuple[Loss, ...]:
    from cdlogic.analysis.why.lost import losses

    whole = forest._narrowing
    with whole.packed.grammar.lock:
        found = losses(whole.parser, whole.packed, _read(trial.derivations), whole.limits)
    record = trial.earlier if trial.earlier and trial.earlier.derivations else trial.item.record
    assert record
    # If the other trees make up for the fall in the count, a name that is gone was only changed.
    broken = [each for each in found if {cause.kind for cause in each.causes} != {"gone"}]
    fall = (record.readings or 0) - forest.count
    is_enough = outcome.found is not False and sum(len(e.derivations) for e in broken) >= fall
    return tuple(broken if is_enough else found)


def _read(derivations: Iterable[str]) -> "Iterator[tuple[str, StoredTree]]":
    """Those that can be read. No other is needed to check the item."""
    from cdlogic.formats import udf

    for text in derivations:
        with suppress(InputError):
            yield str(text), udf.read(text)


def _compared(
    grammar: TestedGrammar, ours: "list[MRS]", stored: Iterable[str], outcome: Outcome
) -> tuple[Overlap, Outcome]:
    """Our MRSs against stored ones, and the outcome with how they differ."""
    from cdlogic.formats.mrs import bags, simple
    from cdlogic.formats.mrs.semantics import Semantics

    theirs, deadline = list(map(simple.loads, stored)), Deadline(grammar.limits.seconds)
    only_ours, only_theirs = bags.unshared(ours, theirs, deadline)
    if (
        (only_ours or only_theirs)
        and grammar._compiled.cached(Semantics).settings.invents_top
        and not any(map(bags.has_top_qeq, theirs))
    ):
        outcome = attrs.evolve(outcome, lacked_top=True)
        ours, theirs = list(map(bags.without_top, ours)), list(map(bags.without_top, theirs))
        only_ours, only_theirs = bags.unshared(ours, theirs, deadline)
    if only_ours and only_theirs:
        from cdlogic.formats.mrs.differences import from_nearest

        outcome = attrs.evolve(outcome, mrs_differences=from_nearest(only_ours, only_theirs))
    return Overlap(len(only_ours), len(ours) - len(only_ours), len(only_theirs)), outcome


def _writes_mrs(grammar: TestedGrammar) -> bool:
    from cdlogic.formats.mrs.semantics import Semantics

    return grammar._compiled.cached(Semantics).extractor is not None
