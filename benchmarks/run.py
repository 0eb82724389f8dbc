"""Runs benchmarks, and prints a Markdown table. docs/benchmarks.md gives the method."""

import os
import platform
import warnings
from functools import partial

import click

import against_ace
import against_nltk
import asking
import cdlogic
import choices
import diagnosis
import dictionaries
import erg_loading
import factoring
import french
import inflection
import jobs
import loading
import local_grammars
import maf_files
import mutations
import no_expansion
import paraphrasing
import propagation
import quasi_trees
import ranking
import rephrasing
import residue
import sweep
from cdlogic.structures.ints import COMPILED
from measure import Unavailable
from reference import scratch, workspace

# Each takes the step of its sample, and has a default for it.
BENCHMARKS = {
    "no-expansion": no_expansion.run,
    "choices": choices.run,
    "sweep": sweep.run,
    "residue": residue.run,
    "alvey": against_nltk.alvey,
    "atis": partial(against_nltk.context_free, "ATIS"),
    "commandtalk": partial(against_nltk.context_free, "CommandTalk"),
    "loading": loading.run,
    "ace-matrix": against_ace.matrix,
    "ace-csli": partial(against_ace.erg, "csli"),
    "ace-hike": partial(against_ace.erg, "hike"),
    "ace-best": against_ace.best_reading,
    "ace-generate": against_ace.generation,
    "flat-memory": against_ace.flat_memory,
    "erg-loading": erg_loading.run,
    "jobs": jobs.run,
    "factoring": factoring.run,
    "propagation": propagation.run,
    "quasi-trees": quasi_trees.run,
    "why": diagnosis.run,
    "mutations": mutations.run,
    "dictionaries": dictionaries.run,
    "local-grammars": local_grammars.run,
    "maf": maf_files.run,
    "french": french.run,
    "inflection": inflection.run,
    "ask": asking.run,
    "rephrasing": rephrasing.run,
    "large-model": ranking.large_model,
    "ranking": ranking.accuracy,
    "ranked-ask": ranking.questions,
    "paraphrases": paraphrasing.run,
}


@click.command(epilog=f"NAME is one of {', '.join(BENCHMARKS)}.")
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)), metavar="[NAME]...")
@click.option(
    "--every",
    type=click.IntRange(min=1),
    metavar="N",
    help="Take every Nth sentence, or every Nth Matrix grammar, on both sides.",
)
def main(names: tuple[str, ...], every: int | None) -> None:
    """Run the named benchmarks, or all. A wrong count stops the run."""
    warnings.simplefilter("ignore", cdlogic.CdlogicWarning)
    kernel = "compiled kernel" if COMPILED else "kernel NOT compiled"
    print(f"cdlogic {cdlogic.__version__} ({kernel}), Python {platform.python_version()}\n")
    print("| Case | cdlogic | Peer | Peer ÷ cdlogic | Target | Met |\n|---|---|---|---|---|---|")
    sample = {"every": every} if every else {}
    with workspace():
        os.environ["CDLOGIC_CACHE"] = str(scratch("cache"))
        for name in names or BENCHMARKS:
            try:
                for row in BENCHMARKS[name](**sample):
                    print(row, flush=True)
            except Unavailable as reason:
                click.echo(f"notice: {name} is skipped: {reason}", err=True)


if __name__ == "__main__":
    main()
