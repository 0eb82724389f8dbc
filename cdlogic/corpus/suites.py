"""Runs a suite, in one process or several, and records it as a profile."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path

from cdlogic.analysis.items import Outcome, SuiteItem
from cdlogic.api.grammar import Grammar
from cdlogic.api.suites import Checker, Suite, Trial, read_cases
from cdlogic.corpus.ordered import run_each


def read_suite(suite: Suite) -> list[SuiteItem]:
    """The items of a test suite, without running it.

    Args:
        suite: A text file, its lines, or the folder of an [incr tsdb()] profile.

    Raises:
        InputError: If it cannot be read, or is a file with no sentence.
    """
    if isinstance(suite, str | os.PathLike):
        from cdlogic.formats.suite import load

        return load(os.fspath(suite))
    return [case.item for case in read_cases(suite, None, False)]


def run_cases(
    checker: Checker,
    grammar: Grammar,
    cases: Sequence[Trial],
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[Outcome, None, None]:
    checker.prepare(grammar, cases)
    pairs = run_each(grammar, checker, cases, jobs=jobs, scheduler=scheduler)
    return checker.outcomes(pairs)


def run_suite(
    grammar: Grammar,
    suite: Suite,
    *,
    mrs: bool = True,
    since: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    results: int | None = None,
    force: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[Outcome, None, None]:
    """Lazily and in order, the outcome of each item. The options are those of `cdlogic test`."""
    cases = read_cases(suite, since, mrs)
    kept = 0 if output is None else results
    checker = Checker(compares_mrs=mrs, results=kept, has_earlier_run=since is not None)
    outcomes = run_cases(checker, grammar, cases, jobs, scheduler)
    if output is None:
        return outcomes
    from cdlogic.formats.profile import check_destination

    source = Path(suite if isinstance(suite, str | os.PathLike) else os.devnull)
    return recorded(outcomes, grammar, cases, check_destination(Path(output), source, force))


def recorded(
    outcomes: Generator[Outcome, None, None], grammar: Grammar, cases: Sequence[Trial], folder: Path
) -> Generator[Outcome, None, None]:
    """The outcomes, each written to a profile, which is valid however early they stop."""
    from cdlogic.formats.profile import ProfileWriter

    items = [case.item for case in cases]
    name = grammar._compiled.sources[0].name
    with closing(ProfileWriter(folder, items, name)) as profile, closing(outcomes):
        for outcome in outcomes:
            profile.add(outcome)
            yield outcome
