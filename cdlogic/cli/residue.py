"""`cdlogic residue`."""

import attrs
import click

import cdlogic
from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.analysis.residue.findings import ForestFindings
from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_lexical
from cdlogic.cli.inputs import checked_preparer, origin_option, read_inputs
from cdlogic.cli.output import report, report_notes, say, say_json, with_progress
from cdlogic.cli.reports import check_reports, html_option
from cdlogic.cli.sentences import answer_each, input_option, sentence_arguments
from cdlogic.display.counts import readings_text
from cdlogic.display.digest import conflicts_of_leads, groups_of_leads
from cdlogic.display.residue import detail_lines, identical_lines, residue_lines
from cdlogic.errors import CdlogicError, LimitError
from cdlogic.limits import Limits

_MOST_SECONDS_FOR_DETAILS = 5.0


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@origin_option
@with_lexical
@click.option(
    "--suite", metavar="SUITE", help="Sum up a suite: what causes ambiguity, what is unused."
)
@click.option("--csv", "csv_file", metavar="FILE", help="Also write a row for each alternative.")
@html_option
@click.option("--details", is_flag=True, help="Show all choices; wait over 5 s for conflicts.")
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def residue(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    origin: str | None,
    lexical: Lexical,
    suite: str | None,
    csv_file: str | None,
    html_file: str | None,
    details: bool,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Show what is still open in each sentence, with the readings behind each alternative."""
    if suite is None:
        lines = read_inputs(sentences, input_file, origin, lexical, limits)
    elif sentences or input_file or origin is not None:
        other = "sentences" if origin is None else "--from"
        raise click.UsageError(f"Give either {other} or --suite.")
    else:
        from cdlogic.formats.suite import load as load_suite

        items = load_suite(suite)
        lines = with_progress([item.input for item in items], len(items))
    loaded = options.load_grammar(grammar, limits, no_cache)
    prepared = checked_preparer(loaded, lexical, no_cache, origin)
    read = [grammar, suite, input_file, origin, *lexical.files]
    check_reports({"--csv": csv_file, "--html": html_file}, loaded, read)
    survey = loaded.survey([])
    page = None
    if html_file:
        from cdlogic.corpus.pages import ResiduePage

        page = ResiduePage(grammar, suite)

    def show(line: str) -> None:
        forest = loaded.parse(prepared(line))
        findings = survey._add(forest) if suite or csv_file else forest._findings()
        found, related = cdlogic.Residue(findings), False
        if suite is None:
            report_notes(forest)
            related = _relate(findings, details, limits)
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


def _relate(findings: ForestFindings, patient: bool, limits: Limits) -> bool:
    """Whether groups and conflicts were found in time. They can take a pass for each choice."""
    try:
        findings.relate(None if patient else min(limits.seconds, _MOST_SECONDS_FOR_DETAILS))
    except LimitError:
        if patient:
            raise
        report("warning", "groups and conflicts would take long to find; --details waits for them")
        return False
    return True


def _print_residue(
    line: str, found: cdlogic.Residue, related: bool, as_json: bool, is_whole: bool
) -> None:
    groups, conflicts = (found.groups, found.conflicts) if related else ((), ())
    if is_whole and not as_json:
        say(line, f"  {found!r}", *detail_lines(found.forced, groups, conflicts))
        return
    if not as_json:
        choices = found.choices
        say(line, f"  {readings_text(found.readings)}", *residue_lines(choices))
        relations = groups_of_leads(choices, groups), conflicts_of_leads(choices, conflicts)
        say(*identical_lines(found.identical), *detail_lines(found.forced, *relations))
        return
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
    return attrs.asdict(choice, filter=lambda field, _value: not field.name.startswith("_"))
