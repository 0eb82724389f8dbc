"""`cdlogic why`."""

from itertools import chain

import attrs
import click

from cdlogic import Cause
from cdlogic.cli.batch import Batch, with_batch
from cdlogic.cli.output import readings_text, say, say_json
from cdlogic.cli.sentences import answer_each


@click.command()
@with_batch()
def why(batch: Batch, as_json: bool) -> None:
    """Say why a sentence has no reading: the fewest clashes, or else the largest fragments."""
    lines = batch.lines()
    loaded, prepared = batch.load()

    def answer(line: str) -> None:
        forest = loaded.parse(prepared(line))
        causes = forest.why()
        if as_json:
            plain = [attrs.asdict(cause) for cause in causes]
            say_json({"input": line, "readings": forest.count, "causes": plain})
        else:
            say(line, f"  {readings_text(forest.count)}", *chain(*map(_lines, causes)))

    answer_each(lines, answer, as_json, "causes")


def _lines(cause: Cause) -> list[str]:
    if not cause.origins:
        return [f"  {cause}"]
    within = f", in {cause.within}" if cause.within else ""
    heading = f"  clash at {cause.path or 'the top'}{within}"
    return [heading, *(f"    {origin}" for origin in cause.origins)]
