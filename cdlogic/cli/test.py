"""`cdlogic test`."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

import attrs
import click

from cdlogic import CdlogicError, Limits, Outcome, corpus
from cdlogic.cli import options
from cdlogic.cli.output import is_set, report, say, say_json, with_progress
from cdlogic.cli.reports import check_reports, html_option


@attrs.frozen(kw_only=True)
class _Options:
    """The options of `cdlogic test`, other than its limits."""

    output: str | None
    results: int | None
    force: bool
    since: str | None
    no_mrs: bool
    generate: bool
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
@click.option("--generate", is_flag=True, help="Also generate from the readings of each item.")
@html_option
@options.with_model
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
    run their own. With a model, a treebank's trees are also checked for first place. With
    --generate, an item must also come back from its MRSs, and no starred sentence may come out.
    """
    asked = _Options(**given)
    suite = _own_suite(grammar) if suite is None else suite
    run = corpus.SuiteRun(
        suite,
        mrs=not asked.no_mrs,
        generate=asked.generate,
        since=asked.since,
        output=asked.output,
        results=asked.results,
        force=asked.force,
    )
    if asked.output is None and (asked.results is not None or asked.force):
        raise click.UsageError("--results and --force need --output PROFILE.")
    loaded = options.load_grammar(grammar, limits, asked.no_cache)
    check_reports({"--html": asked.html_file}, loaded, [suite, asked.since, asked.output])

    # From the first loss on, JSON waits for the suspects, which the whole run decides.
    held: list[Outcome] = []

    def finish() -> None:
        if asked.as_json:
            _print_held(held, run.regressions())
        else:
            say(*run.summary())
        if asked.html_file:
            run.save_page(asked.html_file, loaded, grammar)

    with corpus.hold_interrupts():
        outcomes = run.outcomes(
            loaded,
            jobs=asked.jobs,
            scheduler=asked.scheduler,
            propagate=not asked.no_propagation,
            notes=bool(asked.html_file) or not is_set("quiet"),
        )
        try:
            with closing(outcomes):
                for outcome in with_progress(outcomes, len(run.items)):
                    if not asked.as_json:
                        say(*_lines(outcome))
                    elif held or outcome.lost:
                        held.append(attrs.evolve(outcome, results=()))
                    else:
                        say_json(_record(outcome))
                    _report(outcome)
        except KeyboardInterrupt:
            finish()
            raise
        except CdlogicError:
            _print_held(held, run.regressions())
            raise
    finish()
    click.get_current_context().exit(int(not all(each.ok for each in run.finished)))


def _own_suite(grammar: str) -> str:
    if path := corpus.own_suite(grammar):
        return str(path)
    raise click.UsageError("Missing argument 'SUITE'. Only en, de and fr have one of their own.")


def _lines(outcome: Outcome) -> Iterator[str]:
    if not outcome.ok:
        yield f"FAIL {outcome.identifier}: {outcome.fault}: {outcome.input}"
    if outcome.change:
        yield f"CHANGED {outcome.identifier}: {outcome.change_text}: {outcome.input}"
    if outcome.change or not outcome.ok:
        yield from (f"  {each}" for each in outcome.mrs_differences)
    if trip := outcome.round_trip:
        if outcome.ok and not trip.complete:
            verdict = "came back" if trip.returned else "has not come back"
            extent = f"sentences: {trip.sentences:,}, MRSs: {trip.meanings}"
            yield f"PARTIAL {outcome.identifier}: {verdict} ({extent}): {outcome.input}"
        yield from (f"  starred: {each}" for each in trip.starred)
        yield from (f"  nearest: {each}" for each in trip.nearest)


def _print_held(held: "list[Outcome]", regressions: "list[corpus.Regression]") -> None:
    suspects = {id(loss): each.suspects for each in regressions for _, loss in each.losses}
    for outcome in held:
        lost = [
            {
                "suspects": [each._asdict() for each in suspects.get(id(loss), ())],
                "causes": [attrs.asdict(cause) for cause in loss.causes],
                "derivations": loss.derivations,
            }
            for loss in outcome.lost
        ]
        say_json(_record(outcome) | {"lost": lost} if lost else _record(outcome))


def _report(outcome: Outcome) -> None:
    if outcome.error:
        report("error", outcome.error)
    for note in outcome.notes:
        report("warning", note)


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
    if outcome.top is not None:
        record |= {"top": outcome.top, "tied": outcome.tied}
    if outcome.mrs:
        record["mrs"] = outcome.mrs._asdict()
    if outcome.mrs_differences:
        record["mrs_differences"] = outcome.mrs_differences
    if outcome.round_trip:
        record["round_trip"] = outcome.round_trip._asdict()
    if change := outcome.change:
        record["change"] = change._asdict() | {"mrs": change.mrs and change.mrs._asdict()}
    return record | {"error": outcome.error.message} if outcome.error else record
