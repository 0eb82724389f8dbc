"""`cdlogic why`."""

from collections.abc import Iterator

import attrs
import click

from cdlogic import Brackets, Causes
from cdlogic.cli.batch import Batch, with_batch
from cdlogic.cli.output import readings_text, say, say_json
from cdlogic.cli.sentences import answer_each


@click.command()
@with_batch(
    click.option(
        "--want",
        metavar="BRACKETS",
        help="Explain the reading with these phrases: '[a b] [VP: c]'.",
    ),
    click.option("--root", metavar="NAME", help="Explain the reading that this root accepts."),
    click.option("--derivation", metavar="UDF", help="Explain the reading with this derivation."),
)
def why(
    batch: Batch, want: str | None, root: str | None, derivation: str | None, as_json: bool
) -> None:
    """Say why a sentence has no reading, or lacks the one that you mean.

    With --want and no sentence, the sentence is the words between the brackets.

    --root takes one of the config's parsing-roots. --derivation takes UDF as ACE, the LKB or parse
    --udf wrote it: nothing is then searched for, and that tree is rebuilt.
    """
    brackets = None if want is None else Brackets(want)
    if brackets and not (batch.sentences or batch.input_file or batch.origin):
        batch = batch._replace(sentences=(brackets.sentence,))
    lines = batch.lines()
    loaded, prepared = batch.load()

    def answer(line: str) -> None:
        forest = loaded.parse(prepared(line))
        causes = forest.why(brackets, root=root, derivation=derivation)
        if as_json:
            rivals = [_record(each) for each in causes.rivals]
            say_json({"input": line, "readings": forest.count, **_record(causes), "rivals": rivals})
            return
        verdict = ", among them the wanted one" if not causes else ", but not the wanted one"
        is_selective = forest and (brackets or root or derivation)
        say(line, f"  {readings_text(forest.count)}{verdict if is_selective else ''}")
        say(
            *cause_lines(causes, ""),
            *(text for each in causes.rivals for text in cause_lines(each, "or else, ")),
        )

    answer_each(lines, answer, as_json, "causes")


def _record(causes: Causes) -> dict[str, object]:
    return {"causes": [attrs.asdict(cause) for cause in causes], "tree": causes.tree}


def cause_lines(causes: Causes, opening: str) -> Iterator[str]:
    """Causes as they are printed under an input. A rival account has an `opening`."""
    indent = "    " if opening else "  "
    if causes.tree:
        yield f"  {opening}assuming {causes.tree}"
    for cause in causes:
        if not cause.origins:
            yield f"{indent}{cause}"
            continue
        within = f", in {cause.within}" if cause.within else ""
        yield f"{indent}clash at {cause.path or 'the top'}{within}"
        for owner, *details in (origin.lines() for origin in cause.origins):
            yield f"{indent}  {owner}"
            yield from (f"{indent}    {each}" for each in details)
