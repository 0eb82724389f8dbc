"""`cdlogic chart`."""

import re

import attrs
import click

from cdlogic import ChartPhrase, ChartPhrases, Forest, Structure
from cdlogic.cli.batch import Batch, with_batch
from cdlogic.cli.output import readings_text, report, say, say_json
from cdlogic.cli.sentences import answer_each

_OPEN = "_"


@click.command()
@with_batch(
    click.option("--span", metavar="WORDS", help="Only over these words, or vertices as in 2-5."),
    click.option("--all", "is_whole", is_flag=True, help="List every phrase of a crowded span."),
    click.option("--phrase", metavar="ID", help="Show this phrase's tree and structure."),
    click.option("--try", "rule", metavar="RULE", help="Try this rule or root on the daughters."),
    click.option(
        "--daughter",
        "daughters",
        metavar="ID",
        multiple=True,
        help=f"The next daughter: a phrase's id, an entry's name, or {_OPEN} to leave it open.",
    ),
)
def chart(
    batch: Batch,
    span: str | None,
    is_whole: bool,
    phrase: str | None,
    rule: str | None,
    daughters: tuple[str, ...],
    as_json: bool,
) -> None:
    """List the phrases of a sentence, used or not, or try some as the daughters of a rule.

    --try takes a phrasal rule, a lexical rule or a root. A production goes by its text, which may
    be without features if that is unambiguous. Daughters that are not given are open. A terminal of
    a production is a daughter too: leave it open.
    """
    if daughters and rule is None:
        raise click.UsageError("--daughter needs --try RULE.")
    if phrase is not None and rule is not None:
        raise click.UsageError("Give either --phrase or --try.")
    lines = batch.lines()
    loaded, prepared = batch.load()

    def answer(line: str) -> None:
        forest = loaded.parse(prepared(line))
        for token in (*forest.unknown_words, *forest.unmapped_words):
            report("warning", f"the grammar has no entry for '{token.form}'")
        head = {"input": line, "readings": forest.count}
        if rule is not None:
            mother = forest.try_rule(rule, *(None if d == _OPEN else d for d in daughters))
            record, text = _trial_record(mother) if as_json else {}, _trial_text(rule, mother)
        elif phrase is not None:
            found = forest.phrase(phrase)
            record = {**_record(found), "structure": str(found.structure)}
            text = f"{found.id}  {found.name}\n{found}\n{found.structure.pretty()}"
        else:
            phrases = _phrases(forest, span)
            record = {"phrases": list(map(_record, phrases))} if as_json else {}
            text = phrases.pretty() if is_whole and not as_json else repr(phrases)
        if as_json:
            say_json(head | record)
        else:
            say(line, f"  {readings_text(forest.count)}", *(f"  {t}" for t in text.split("\n")))

    answer_each(lines, answer, as_json, "phrases")


def _phrases(forest: Forest, span: str | None) -> ChartPhrases:
    vertices = re.fullmatch(r"(\d{1,9})-(\d{1,9})", span or "")
    return forest.phrases((int(vertices[1]), int(vertices[2])) if vertices else span)


def _record(phrase: ChartPhrase) -> dict[str, object]:
    return {
        "id": phrase.id,
        "start": phrase.span[0],
        "end": phrase.span[1],
        "name": phrase.name,
        "label": phrase.label,
        "used": phrase.used,
        "daughters": [each.id for each in phrase.daughters],
        "tree": str(phrase),
    }


def _trial_record(mother: Structure) -> dict[str, object]:
    causes = list(map(attrs.asdict, mother.why()))
    return {"fits": bool(mother), "structure": str(mother) if mother else None, "causes": causes}


def _trial_text(rule: str, mother: Structure) -> str:
    if mother:
        return f"{rule} applies\n{mother.pretty()}"
    lines = [f"{rule} does not apply"]
    for cause in mother.why():
        lines.append(f"clash at {cause.path or 'the top'}" if cause.origins else str(cause))
        for owner, *details in (origin.lines() for origin in cause.origins):
            lines += [f"  {owner}", *(f"    {each}" for each in details)]
    return "\n".join(lines)
