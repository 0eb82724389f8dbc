"""Runs a suite, in one process or several, and records it as a profile."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path

from cdlogic.analysis.items import Outcome
from cdlogic.api.grammar import Grammar
from cdlogic.api.suites import Checker, Suite, Trial, read_cases
from cdlogic.corpus import ordered
from cdlogic.corpus.interrupts import Interrupts


def run_cases(
    checker: Checker,
    grammar: Grammar,
    cases: Sequence[Trial],
    jobs: int = 1,
    scheduler: str | None = None,
    interrupts: Interrupts | None = None,
) -> Generator[Outcome, None, None]:
    checker.prepare(grammar, cases)
    pairs = ordered.run(
        grammar, checker, cases, jobs=jobs, scheduler=scheduler, interrupts=interrupts
    )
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
