"""Runs a suite, in one process or several, and records it as a profile or a page."""

import os
from collections.abc import Generator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from cdlogic.analysis.items import Outcome, SuiteItem
from cdlogic.api.arguments import shipped_suite
from cdlogic.api.grammar import Grammar
from cdlogic.corpus.ordered import run_each
from cdlogic.display.outcomes import summary_lines
from cdlogic.errors import CdlogicError
from cdlogic.formats.digests import Vintage
from cdlogic.formats.suite import load, profile_folder
from cdlogic.suites.checker import Checker
from cdlogic.suites.trials import Suite, Trial, read_trials

if TYPE_CHECKING:
    from cdlogic.suites.regressions import Regression

_Answer = tuple[Trial, Outcome | CdlogicError]


def own_suite(grammar: str | os.PathLike[str]) -> Path | None:
    """The file of a shipped grammar's own test suite, found without loading the grammar.

    Args:
        grammar: What `cdlogic.load` takes.

    Returns:
        None for a grammar that is not shipped.
    """
    return shipped_suite(grammar)


def read_suite(suite: Suite) -> list[SuiteItem]:
    """The items of a test suite, without running it.

    Args:
        suite: A text file, its lines, or the folder of an [incr tsdb()] profile.

    Raises:
        InputError: If it cannot be read, or is a file with no sentence.
    """
    if isinstance(suite, str | os.PathLike):
        return load(os.fspath(suite))
    return [trial.item for trial in read_trials(suite)]


def run_suite(
    grammar: Grammar,
    suite: Suite,
    *,
    mrs: bool = True,
    generate: bool = False,
    since: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    results: int | None = None,
    force: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[Outcome, None, None]:
    """Run a test suite. This is `SuiteRun(suite, ...).outcomes(grammar, ...)` in one call.

    Args:
        grammar: The grammar to test.
        suite: A text file, its lines, or a profile.
        mrs: Whether to compare MRSs with those that a profile stores.
        generate: Whether each item must also come back from its MRSs, with no starred sentence.
        since: The profile of an earlier run, to report changes from.
        output: A folder to record this run in, as a profile.
        results: How many readings of an item to record; all if None.
        force: Whether `output` may hold a profile already.
        jobs: How many processes to use.
        scheduler: In place of `jobs`, the address of a Dask scheduler.

    Returns:
        Lazily and in order, the outcome of each item.

    Raises:
        InputError: If a file cannot be read, or `output` cannot be written.

    >>> import cdlogic
    >>> suite = ["2: le pilote ferme la porte", "porte le"]
    >>> [outcome.fault for outcome in run_suite(cdlogic.load("fr"), suite)]
    [None, 'expected a reading, got 0']
    """
    run = SuiteRun(
        suite, mrs=mrs, generate=generate, since=since, output=output, results=results, force=force
    )
    return run.outcomes(grammar, jobs=jobs, scheduler=scheduler)


class SuiteRun:
    """A run of a test suite, with its summary and its page: all that `cdlogic test` does.

    It reads its files and checks `output` when it is made, before any grammar has to be loaded.

    Args:
        suite: A text file, its lines, or the folder of an [incr tsdb()] profile.
        mrs: Whether to compare MRSs with those that a profile has, and not only counts.
        generate: Whether to generate from each item's readings, which gives it a `round_trip`.
        since: The profile of an earlier run, against which each outcome gets its `change`.
        output: A folder to write the run to, as a profile that is valid however early it stops.
        results: The most results to write for an item; by default, all.
        force: Whether `output` may replace a profile.

    Attributes:
        items: The items of the suite.
        finished: The outcomes that the latest run has given so far, without their `results`.

    Raises:
        InputError: If a file cannot be read, or `output` would destroy something.
    """

    def __init__(
        self,
        suite: Suite,
        *,
        mrs: bool = True,
        generate: bool = False,
        since: str | os.PathLike[str] | None = None,
        output: str | os.PathLike[str] | None = None,
        results: int | None = None,
        force: bool = False,
    ) -> None:
        self._trials = read_trials(suite, since, mrs)
        self._source = Path(suite) if isinstance(suite, str | os.PathLike) else None
        self._since = since
        # Read now, since `output` may replace that very profile.
        stored = self._source if since is None else Path(since)
        self._stored = (
            Vintage.of(profile_folder(stored)) if stored and stored.is_dir() else Vintage()
        )
        kept = 0 if output is None else results
        self._checker = Checker(
            compares_mrs=mrs, generates=generate, results=kept, has_earlier_run=since is not None
        )
        self._folder = None
        if output is not None:
            from cdlogic.formats.profile import check_destination

            self._folder = check_destination(Path(output), self._source or Path(os.devnull), force)
        self.items = [trial.item for trial in self._trials]
        self.finished: list[Outcome] = []
        self._done: list[Trial] = []
        self._grammar: Grammar | None = None
        self._regressions: tuple[int, list[Regression]] | None = None

    def outcomes(
        self,
        grammar: Grammar,
        *,
        jobs: int = 1,
        scheduler: str | None = None,
        propagate: bool = True,
        notes: bool = True,
    ) -> Generator[Outcome, None, None]:
        """Run the items. Exhaust or close the generator to stop the workers and end the profile.

        Args:
            grammar: The grammar to test.
            jobs: How many processes to use.
            scheduler: In place of `jobs`, the address of a Dask scheduler.
            propagate: As for `Grammar.parse`.
            notes: Whether to find the `notes` of an item that fails, which takes time.

        Returns:
            Lazily and in order, the outcome of each item.

        Raises:
            InputError: If the grammar's VPM or model has a mistake, the profile cannot be written,
                the grammar is to generate and cannot, or as for `run_each`.
        """
        checker = attrs.evolve(self._checker, propagate=propagate, takes_notes=notes)
        checker = checker.prepared(grammar, self._trials)
        pairs = run_each(grammar, checker, self._trials, jobs=jobs, scheduler=scheduler)
        self.finished, self._grammar, self._regressions = [], grammar, None
        self._done = []
        return self._recorded(checker.outcomes(self._noted(pairs)), grammar)

    def _noted(self, pairs: Generator[_Answer, None, None]) -> Generator[_Answer, None, None]:
        """Keeps the trial of each outcome: after an interrupt, some may have been passed over."""
        with closing(pairs):
            for pair in pairs:
                self._done.append(pair[0])
                yield pair

    def _recorded(
        self, outcomes: Generator[Outcome, None, None], grammar: Grammar
    ) -> Generator[Outcome, None, None]:
        with ExitStack() as stack:
            profile = None
            if self._folder:
                from cdlogic.formats.profile import ProfileWriter

                profile = ProfileWriter(self._folder, self.items, grammar._compiled)
                stack.callback(profile.close)
            for outcome in stack.enter_context(closing(outcomes)):
                if profile:
                    profile.add(outcome)
                self.finished.append(attrs.evolve(outcome, results=(), scores=()))
                yield outcome

    def regressions(self) -> "list[Regression]":
        """The readings that the finished items have lost, grouped by the likeliest fault."""
        if not (self._grammar and any(each.lost for each in self.finished)):
            return []
        from cdlogic.suites.regressions import regressions

        if not self._regressions or self._regressions[0] != len(self.finished):
            checked = list(zip(self._done, self.finished, strict=False))
            found = regressions(self._grammar._compiled, checked, self._stored)
            self._regressions = len(self.finished), list(found)
        return list(self._regressions[1])

    def summary(self) -> list[str]:
        """The lines that sum up what has finished: losses, changes, coverage, and passes."""
        lines = []
        if regressions := self.regressions():
            from cdlogic.suites.wording import regression_lines

            lines += [line for each in regressions for line in regression_lines(each)]
        if self._since is not None:
            changed = sum(each.change is not None for each in self.finished)
            lines.append(f"changed since {self._since}: {changed}")
        return lines + summary_lines(self.finished)

    def save_page(self, path: str | os.PathLike[str], grammar: Grammar, name: str) -> None:
        """Write what has finished as a self-contained HTML page, atomically.

        Args:
            path: The file to write.
            grammar: If the run is whole, it parses the first failures again to explain them.
            name: The grammar's name or path, for the title.

        Raises:
            InputError: If the file cannot be written.
        """
        from cdlogic.corpus.pages import save_test_page

        names = name, self._source or "<text>"
        save_test_page(path, names, grammar, self.finished, len(self.items), self.regressions())
