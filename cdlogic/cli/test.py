"""`cdlogic test`."""

from contextlib import closing
from pathlib import Path
from typing import Any

import attrs
import click

from cdlogic.analysis.items import Outcome
from cdlogic.api.arguments import shipped_suite
from cdlogic.cli import options
from cdlogic.cli.output import is_set, report, say, say_json, with_progress
from cdlogic.cli.reports import check_reports, html_option
from cdlogic.display.outcomes import Tally, change_text, fault
from cdlogic.limits import Limits


@attrs.frozen(kw_only=True)
class _Options:
    output: str | None
    results: int | None
    force: bool
    since: str | None
    no_mrs: bool
    html_file: str | None
    jobs: int
    scheduler: str | None
    no_propagation: bool
    as_json: bool
    no_cache: bool


@click.command()
@click.argument("grammar")
@click.argument("suite", required=False)
@click.option("--output", "-o", metavar="PROFILE", help="Write the run as a profile.")
@click.option(
    "--results", type=click.IntRange(min=0), metavar="N", help="Write at most N results an item."
)
@click.option("--force", is_flag=True, help="Let --output replace a profile.")
@click.option("--since", metavar="PROFILE", help="List what has changed since that run.")
@click.option("--no-mrs", is_flag=True, help="Compare only the counts.")
@html_option
@options.jobs
@options.scheduler
@options.no_propagation
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def test(grammar: str, suite: str | None, limits: Limits, **given: Any) -> None:
    """Run a suite, and exit with 1 if an item fails.

    SUITE is an [incr tsdb()] profile, or a text file of lines: `2: sentence` has exactly 2
    readings, `*sentence` has none, and a plain line has at least one. Without SUITE, en, de and fr
    run their own.
    """
    from cdlogic.api.suites import Checker, read_cases
    from cdlogic.corpus import hold_interrupts
    from cdlogic.corpus.suites import recorded, run_cases

    asked = _Options(**given)
    suite = _own_suite(grammar) if suite is None else suite
    cases = read_cases(suite, asked.since, not asked.no_mrs)
    folder = _destination(asked, suite)
    loaded = options.load_grammar(grammar, limits, asked.no_cache)
    check_reports({"--html": asked.html_file}, loaded, [suite, asked.since, asked.output])
    checker = Checker(
        propagate=not asked.no_propagation,
        compares_mrs=not asked.no_mrs,
        results=asked.results if folder else 0,
        has_earlier_run=asked.since is not None,
        takes_notes=bool(asked.html_file) or not is_set("quiet"),
    )
    tally = Tally()
    kept: list[Outcome] = []

    def finish() -> None:
        _summarize(tally, asked)
        if asked.html_file:
            from cdlogic.corpus.pages import save_test_page

            save_test_page(asked.html_file, (grammar, suite), loaded, kept, len(cases))

    with hold_interrupts():
        outcomes = run_cases(checker, loaded, cases, asked.jobs, asked.scheduler)
        if folder:
            outcomes = recorded(outcomes, loaded, cases, folder)
        try:
            with closing(outcomes):
                for outcome in with_progress(outcomes, len(cases)):
                    tally.add(outcome)
                    _print(outcome, asked.as_json)
                    if asked.html_file:
                        kept.append(attrs.evolve(outcome, results=()))
        except KeyboardInterrupt:
            finish()
            raise
    finish()
    click.get_current_context().exit(int(tally.failed > 0))


def _own_suite(grammar: str) -> str:
    if path := shipped_suite(grammar):
        return str(path)
    raise click.UsageError("Missing argument 'SUITE'. Only en, de and fr have one of their own.")


def _destination(asked: _Options, suite: str) -> Path | None:
    if asked.output is None:
        if asked.results is not None or asked.force:
            raise click.UsageError("--results and --force need --output PROFILE.")
        return None
    from cdlogic.formats.profile import check_destination

    return check_destination(Path(asked.output), Path(suite), asked.force)


def _print(outcome: Outcome, as_json: bool) -> None:
    if as_json:
        say_json(_record(outcome))
    else:
        if not outcome.ok:
            say(f"FAIL {outcome.identifier}: {fault(outcome)}: {outcome.input}")
        if outcome.change:
            text = change_text(outcome.change, outcome.readings)
            say(f"CHANGED {outcome.identifier}: {text}: {outcome.input}")
    if outcome.error:
        report("error", outcome.error)
    for note in outcome.notes:
        report("warning", note)


def _summarize(tally: Tally, asked: _Options) -> None:
    if not asked.as_json:
        if asked.since is not None:
            say(f"changed since {asked.since}: {tally.changed}")
        say(*tally.lines())


def _record(outcome: Outcome) -> dict[str, object]:
    record: dict[str, object] = {
        "input": outcome.input,
        "readings": outcome.readings,
        "expected": outcome.expected,
        "ok": outcome.ok,
        "id": outcome.identifier,
        "well_formed": outcome.well_formed,
    }
    if outcome.found is not None:
        record["found"] = outcome.found
    if outcome.mrs:
        record["mrs"] = outcome.mrs._asdict()
    if change := outcome.change:
        record["change"] = change._asdict() | {"mrs": change.mrs and change.mrs._asdict()}
    return record | {"error": outcome.error.message} if outcome.error else record
