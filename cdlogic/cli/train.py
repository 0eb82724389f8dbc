"""`cdlogic train`."""

import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any

import click

from cdlogic import Limits, corpus
from cdlogic.cli import options
from cdlogic.cli.output import is_set, number, report, say, say_json, with_progress
from cdlogic.cli.reports import check_reports


# A few items would take longer than all the others together, and teach no more than any.
@click.command(context_settings={"default_map": {"max_seconds": 10.0}})
@click.argument("grammar")
@click.argument("treebanks", metavar="TREEBANK...", nargs=-1, required=True)
@click.option("--output", "-o", metavar="MODEL", required=True, help="The .mem file to write.")
@click.option(
    "--variance",
    type=click.FloatRange(min=0, min_open=True),
    default=0.5,
    show_default=True,
    help="Of the prior on each parameter. Less regularizes more.",
)
@click.option(
    "--ancestors",
    type=click.IntRange(0, 3),
    default=3,
    show_default=True,
    help="Most ancestors in a feature.",
)
@click.option(
    "--iterations",
    type=click.IntRange(min=1),
    default=200,
    show_default=True,
    help="Most iterations of the optimizer.",
)
@click.option("--work", metavar="FOLDER", help="Keep the parsed items here, for later trainings.")
@options.jobs
@options.scheduler
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def train(
    grammar: str,
    treebanks: tuple[str, ...],
    output: str,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
    **given: Any,
) -> None:
    """Fit a ranking model to the chosen trees of treebanks.

    A TREEBANK is an [incr tsdb()] profile with preferred trees. If the run is stopped, the same
    command goes on from where it was.
    """
    loaded = options.load_grammar(grammar, limits, no_cache)
    check_reports({"--output": output}, loaded, list(treebanks))
    with corpus.hold_interrupts(), closing(_Stages()) as stages:
        done = corpus.train(loaded, treebanks, output, progress=stages.advance, **given)
    for item, reason in done.skipped:
        report("warning", f"item {item.identifier} is skipped ({reason}): {item.input}")
    if as_json:
        skipped = [{"id": i.identifier, "input": i.input, "error": why} for i, why in done.skipped]
        figures = {key: getattr(done, key) for key in ("items", "right", "features", "iterations")}
        say_json({**figures, "skipped": skipped})
    else:
        say(
            f"items: {number(done.items)}, and {number(len(done.skipped))} skipped",
            f"the chosen tree ranks first in: {number(done.right)}",
            f"features: {number(done.features)}",
        )


class _Stages:
    """Names each stage of a training on a terminal, and shows its progress bar."""

    def __init__(self) -> None:
        self._stage = ""
        self._shown = 0
        self._bar: Iterator[int] = iter(())

    def advance(self, stage: str, done: int, total: int) -> None:
        if stage != self._stage:
            self.close()
            if sys.stderr.isatty() and not is_set("quiet"):
                print(stage, file=sys.stderr)
            self._stage, self._shown, self._bar = stage, 0, with_progress(range(total), total)
        for _ in range(self._shown, done):
            next(self._bar, None)
        self._shown = done

    def close(self) -> None:
        if isinstance(self._bar, Generator):
            self._bar.close()
