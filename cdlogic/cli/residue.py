"""`cdlogic residue`."""

import attrs
import click

import cdlogic
from cdlogic import CdlogicError, LimitError, Limits, OpenChoice
from cdlogic.cli import options
from cdlogic.cli.batch import Batch, with_batch
from cdlogic.cli.output import (
    json_number,
    readings_text,
    report,
    report_notes,
    say,
    say_json,
    say_report,
    with_progress,
)
from cdlogic.cli.reports import check_reports, html_option
from cdlogic.cli.sentences import answer_each

_MOST_SECONDS_FOR_DETAILS = 5.0


@click.command()
@with_batch(
    click.option(
        "--suite", metavar="SUITE", help="Sum up a suite: what causes ambiguity, what is unused."
    ),
    click.option(
        "--csv", "csv_file", metavar="FILE", help="Also write a row for each alternative."
    ),
    html_option,
    options.with_model,
    click.option("--details", is_flag=True, help="Show all choices; wait over 5 s for conflicts."),
)
def residue(
    batch: Batch,
    suite: str | None,
    csv_file: str | None,
    html_file: str | None,
    details: bool,
    as_json: bool,
) -> None:
    """Show what is still open in each sentence, with the readings behind each alternative.

    Each choice is the one that says most about a reading once those before it are known. One that
    they settle stands under it, after "so". Of choices that split the readings in the same way only
    the plainest is shown (a category, else an attachment, else the shortest), and conflicts are
    restated in its terms. Long structures and productions are shortened, in TDL to their type if
    that tells them apart; --json and --csv have them whole.

    The columns of --csv are `input`, `total`, `choice`, `kind`, `start`, `end`, `alternative`,
    `readings` and, with a model, `probability`.
    """
    if suite is None:
        lines = batch.lines()
    elif batch.sentences or batch.input_file or batch.origin is not None:
        other = "sentences" if batch.origin is None else "--from"
        raise click.UsageError(f"Give either {other} or --suite.")
    else:
        from cdlogic.corpus import read_suite

        items = read_suite(suite)
        lines = with_progress([item.input for item in items], len(items))
    loaded, prepared = batch.load()
    _ = loaded.ranks  # a bad model is refused once
    read = [batch.grammar, suite, batch.input_file, batch.origin, *batch.lexical.files]
    check_reports({"--csv": csv_file, "--html": html_file}, loaded, read)
    survey = loaded.survey([])
    page = None
    if html_file:
        from cdlogic.corpus import ResiduePage

        page = ResiduePage(batch.grammar, suite)

    def show(line: str) -> None:
        forest = loaded.parse(prepared(line))
        found, related = survey.add(forest) if suite or csv_file else forest.residue(), False
        if suite is None:
            report_notes(forest)
            related = _relate(found, details, batch.limits)
            _print_residue(line, found, related, as_json, details)
        if page:
            page.add(forest, found, related)

    def answer(line: str) -> None:
        try:
            show(line)
        except CdlogicError as error:
            if page:
                page.add_failure(line, error)
            raise

    try:
        answer_each(lines, answer, as_json)
    finally:  # also after Ctrl-C, for the sentences that were finished
        if csv_file:
            survey.to_csv(csv_file)
        if page and html_file:
            page.save(html_file, survey)
        if suite and as_json:
            culprits, unused = map(attrs.asdict, survey.culprits), map(attrs.asdict, survey.unused)
            say_json({"culprits": list(culprits), "unused": list(unused)})
        elif suite:
            say(repr(survey))


def _relate(found: cdlogic.Residue, patient: bool, limits: Limits) -> bool:
    """Whether groups and conflicts were found in time. They can take a pass for each choice."""
    try:
        found.relate(None if patient else min(limits.seconds, _MOST_SECONDS_FOR_DETAILS))
    except LimitError:
        if patient:
            raise
        report("warning", "groups and conflicts would take long to find; --details waits for them")
        return False
    return True


def _print_residue(
    line: str, found: cdlogic.Residue, related: bool, as_json: bool, is_whole: bool
) -> None:
    if not as_json:
        members = ["identical", "forced", *(["groups", "conflicts"] if related else [])]
        say(line, f"  {readings_text(found.readings)}")
        say_report(found.pretty("choices", whole=is_whole))
        say_report(found.pretty(*members, whole=is_whole))
        return
    groups, conflicts = (found.groups, found.conflicts) if related else ((), ())
    number = {id(choice): index for index, choice in enumerate(found)}
    say_json(
        {
            "input": line,
            "readings": found.readings,
            "choices": list(map(_record, found.choices)),
            "forced": list(map(_record, found.forced)),
            "groups": [[number[id(c)] for c in group] for group in groups] if related else None,
            "conflicts": list(map(str, conflicts)) if related else None,
            "identical": [attrs.asdict(pair) for pair in found.identical],
        }
    )


def _record(choice: OpenChoice) -> dict[str, object]:
    return attrs.asdict(
        choice,
        filter=lambda field, value: not field.name.startswith("_") and value is not None,
        value_serializer=lambda _, __, value: json_number(value) if type(value) is float else value,
    )
