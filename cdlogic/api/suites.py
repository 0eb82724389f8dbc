"""Runs the items of a suite: counts, MRS against the gold and an earlier run, and results."""

import os
import time
import warnings
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import attrs

from cdlogic.analysis.items import Change, Outcome, Overlap, Record, Result, SuiteItem
from cdlogic.api.arguments import strings
from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.errors import CdlogicError, CdlogicWarning
from cdlogic.formats.suite import load as load_suite
from cdlogic.formats.suite import loads as loads_suite
from cdlogic.formats.suite import profile_folder
from cdlogic.limits import Deadline

if TYPE_CHECKING:
    from delphin.mrs import MRS

    from cdlogic.forest.derivations import Chosen

Suite: TypeAlias = str | os.PathLike[str] | Iterable[str]


class Trial(NamedTuple):
    item: SuiteItem
    earlier: Record | None = None


@attrs.frozen(kw_only=True)
class Checker:
    """The task of a suite's run."""

    propagate: bool = True
    compares_mrs: bool = True
    results: int | None = 0
    """How many results an outcome keeps; None for all."""
    has_earlier_run: bool = False
    takes_notes: bool = True

    def run(self, grammar: Grammar, cases: Sequence[Trial]) -> Generator[Outcome, None, None]:
        self.prepare(grammar, cases)
        return self.outcomes((case, self._attempt(grammar, case)) for case in cases)

    def _attempt(self, grammar: Grammar, case: Trial) -> Outcome | CdlogicError:
        try:
            return self(grammar, case)
        except CdlogicError as error:
            return error.with_traceback(None)

    def prepare(self, grammar: Grammar, cases: Sequence[Trial]) -> None:
        """A mistake in the grammar's VPM is raised at once, and not for each item."""
        records = (record for item, earlier in cases for record in (item.record, earlier))
        has_stored = any(r and (r.mrs or r.chosen) for r in records)
        if self.results != 0 or (self.compares_mrs and has_stored):
            _writes_mrs(grammar)

    def outcomes(
        self, pairs: Generator[tuple[Trial, Outcome | CdlogicError], None, None]
    ) -> Generator[Outcome, None, None]:
        has_noted = False
        with closing(pairs):
            for case, value in pairs:
                outcome = value if isinstance(value, Outcome) else Outcome.of(case.item, value)
                if outcome.lacked_top and not has_noted:
                    has_noted = True
                    message = "the gold has no qeq from TOP, so MRSs are compared without ours"
                    hint = "The LKB writes them so. invent-ltop in the config is what adds it."
                    warnings.warn(CdlogicWarning(message, hint=hint), stacklevel=1)
                if self.has_earlier_run and case.earlier is None:
                    outcome = attrs.evolve(outcome, change=Change("new"))
                elif case.earlier and case.earlier.readings != outcome.readings:
                    change = Change("readings", case.earlier.readings)
                    outcome = attrs.evolve(outcome, change=change)
                yield outcome

    def __call__(self, grammar: Grammar, case: Trial) -> Outcome:
        started = time.perf_counter()
        forest = grammar.parse(case.item.input, propagate=self.propagate)
        outcome = Outcome.of(case.item, forest.count)
        notes = forest.notes if self.takes_notes and not outcome.ok else ()
        try:
            if case.item.record and case.item.record.chosen:
                outcome = self._with_chosen(grammar, forest, case.item.record.chosen, outcome)
            outcome = self._with_readings(grammar, forest, case, outcome)
        except CdlogicError as error:  # the count stands
            outcome = attrs.evolve(outcome, ok=False, error=error.with_traceback(None))
        return attrs.evolve(outcome, notes=notes, seconds=time.perf_counter() - started)

    def _with_chosen(
        self, grammar: Grammar, forest: Forest, chosen: Sequence[Result], outcome: Outcome
    ) -> Outcome:
        """One of a treebank's trees must be a reading. Its MRS is compared with the stored one.

        As in any profile, another MRS fails the item only if that of every reading is stored.
        """
        from cdlogic.display.listing import listed
        from cdlogic.formats import udf

        seconds = grammar.limits.seconds
        outcome = attrs.evolve(outcome, found=False)
        for derivation, mrs in chosen if forest else ():
            having = _having(forest, udf.loads(derivation)) if derivation else forest
            if not having:
                continue
            outcome = attrs.evolve(outcome, found=bool(derivation) or None, mrs=None)
            if not (mrs and self.compares_mrs and _writes_mrs(grammar)):
                return outcome
            for tree in listed(having, None, seconds, "--no-mrs"):
                overlap, lacked_top = _overlap(grammar, [tree.mrs], [mrs])
                outcome = attrs.evolve(outcome, mrs=overlap, lacked_top=lacked_top)
                if overlap.is_whole:
                    return outcome
        return attrs.evolve(outcome, ok=outcome.ok and bool(outcome.found) and forest.count > 1)

    def _with_readings(
        self, grammar: Grammar, forest: Forest, case: Trial, outcome: Outcome
    ) -> Outcome:
        gold, earlier = (
            record.mrs if self.compares_mrs and record and record.readings == forest.count else ()
            for record in (case.item.record, case.earlier)
        )
        if not forest or not (gold or earlier or self.results != 0):
            return outcome
        from cdlogic.display.listing import listed
        from cdlogic.formats import udf
        from cdlogic.formats.mrs import simple

        has_mrs = _writes_mrs(grammar)
        compares = has_mrs and bool(gold or earlier)
        seconds = grammar.limits.seconds
        most, option = (None, "--no-mrs") if compares else (self.results, "--results N")
        results: list[Result] = []
        bag = []
        for tree in listed(forest, most, seconds, option):
            mrs = tree.mrs if has_mrs else None
            if compares:
                bag.append(mrs)
            if self.results is None or len(results) < self.results:
                text = simple.dumps(mrs) if has_mrs else ""
                results.append(Result(udf.dumps(tree.derivation), text))

        if compares and gold:
            overlap, lacked_top = _overlap(grammar, bag, gold)
            ok = outcome.ok and overlap.is_whole
            outcome = attrs.evolve(outcome, ok=ok, mrs=overlap, lacked_top=lacked_top)
        if compares and earlier:
            overlap, lacked_top = _overlap(grammar, bag, earlier)
            change = None if overlap.is_whole else Change("mrs", forest.count, overlap)
            outcome = attrs.evolve(
                outcome, change=change, lacked_top=outcome.lacked_top or lacked_top
            )
        return attrs.evolve(outcome, results=tuple(results))


def _having(forest: Forest, tree: "Sequence[Chosen]") -> Forest:
    from cdlogic.forest.derivations import with_derivation

    limits = forest._limits
    with forest._lock:
        packed = with_derivation(forest._packed, tree, Deadline(limits.seconds))
    return Forest(forest._parser, packed, limits)


def _overlap(grammar: Grammar, ours: "list[MRS]", stored: Iterable[str]) -> tuple[Overlap, bool]:
    """And whether it was found without our invented top, since the stored MRSs have none."""
    from cdlogic.formats.mrs import bags, simple
    from cdlogic.formats.mrs.semantics import Semantics

    theirs, deadline = list(map(simple.loads, stored)), Deadline(grammar.limits.seconds)
    overlap = bags.overlap(ours, theirs, deadline)
    if overlap.is_whole or not grammar._compiled.cached(Semantics).settings.invents_top:
        return overlap, False
    if any(map(bags.has_top_qeq, theirs)):
        return overlap, False
    return bags.overlap(map(bags.without_top, ours), map(bags.without_top, theirs), deadline), True


def _writes_mrs(grammar: Grammar) -> bool:
    from cdlogic.formats.mrs.semantics import Semantics

    return grammar._compiled.cached(Semantics).extractor is not None


def read_cases(suite: Suite, since: str | os.PathLike[str] | None, mrs: bool) -> list[Trial]:
    """An earlier run is matched by sentence, since the lines of a text file shift."""
    if isinstance(suite, str | os.PathLike):
        items = load_suite(Path(suite), mrs=mrs)
    else:
        lines = strings(suite, "lines", "Write each as `2: sentence`, `*sentence` or `sentence`.")
        items = loads_suite("\n".join(line.strip() for line in lines))
    before = [] if since is None else load_suite(profile_folder(Path(since)), mrs=mrs)
    records = {item.input: item.record for item in before if item.record}
    return [Trial(item, records.get(item.input)) for item in items]
