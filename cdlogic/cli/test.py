"""`cdlogic test`."""

from collections import Counter

import click

import cdlogic
from cdlogic.analysis.items import Outcome, run_items
from cdlogic.cli import options
from cdlogic.cli.output import report, say, say_json, with_progress
from cdlogic.display.counts import number
from cdlogic.limits import Limits


@click.command()
@click.argument("grammar")
@click.argument("suite")
@options.no_propagation
@options.as_json
@options.no_cache
@options.with_limits
def test(
    grammar: str, suite: str, no_propagation: bool, as_json: bool, no_cache: bool, limits: Limits
) -> None:
    """Run a suite, and exit with 1 if an item fails.

    SUITE is an [incr tsdb()] profile, or a text file of lines: `2: sentence` has exactly 2
    readings, `*sentence` has none, and a plain line has at least one.
    """
    from cdlogic.formats.suite import load as load_suite

    items = load_suite(suite)
    loaded = cdlogic.load(grammar, limits=limits, cache=not no_cache)
    latest: list[cdlogic.Forest] = []

    def count(text: str) -> int:
        latest[:] = [loaded.parse(text, propagate=not no_propagation)]
        return latest[0].count

    tally = Counter[bool]()
    for outcome in run_items(with_progress(items, len(items)), count):
        tally[outcome.ok] += 1
        if as_json:
            say_json(_record(outcome))
        elif not outcome.ok:
            say(_failure(outcome))
        if outcome.error:
            report("error", outcome.error)
        elif not outcome.ok:
            for note in latest[0].notes:
                report("warning", note)
    if not as_json:
        say(f"{tally[True]} passed, {tally[False]} failed")
    click.get_current_context().exit(int(tally[False] > 0))


def _record(outcome: Outcome) -> dict[str, object]:
    record: dict[str, object] = {
        "input": outcome.input,
        "readings": outcome.readings,
        "expected": outcome.expected,
        "ok": outcome.ok,
        "id": outcome.identifier,
    }
    return record | {"error": outcome.error.message} if outcome.error else record


def _failure(outcome: Outcome) -> str:
    got = "no count" if outcome.readings is None else number(outcome.readings)
    expected = "a reading" if outcome.expected is None else number(outcome.expected)
    return f"FAIL {outcome.identifier}: expected {expected}, got {got}: {outcome.input}"
