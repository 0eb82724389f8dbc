"""`cdlogic why`."""

from itertools import chain

import attrs
import click

from cdlogic.analysis.why.causes import Cause
from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_lexical
from cdlogic.cli.inputs import checked_preparer, origin_option, read_inputs
from cdlogic.cli.output import say, say_json
from cdlogic.cli.sentences import answer_each, input_option, sentence_arguments
from cdlogic.display.counts import readings_text
from cdlogic.limits import Limits


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@origin_option
@with_lexical
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def why(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    origin: str | None,
    lexical: Lexical,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Say why a sentence has no reading: the fewest clashes, or else the largest fragments."""
    lines = read_inputs(sentences, input_file, origin, lexical, limits)
    loaded = options.load_grammar(grammar, limits, no_cache)
    prepared = checked_preparer(loaded, lexical, no_cache, origin)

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
