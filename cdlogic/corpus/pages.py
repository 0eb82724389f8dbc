"""The pages of `cdlogic test --html` and `cdlogic residue --html`."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from cdlogic.analysis.items import Outcome
from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.api.guard import brief
from cdlogic.api.pictures import picture
from cdlogic.api.residue import Residue, Survey
from cdlogic.display import cards, pictures
from cdlogic.display.blocks import Block, Caption, Card, Cards, Fold, Row
from cdlogic.display.counts import counted, readings_text
from cdlogic.display.digest import conflicts_of_leads
from cdlogic.display.html.pages import heading, outcome_table, page, section
from cdlogic.display.html.pictures import blocks_html
from cdlogic.display.outcomes import round_trip_lines, share_text, shares
from cdlogic.display.spans import Run
from cdlogic.errors import CdlogicError, LimitError
from cdlogic.formats.saving import save
from cdlogic.limits import Deadline
from cdlogic.suites.regressions import Regression
from cdlogic.suites.wording import regression_blocks

# Explaining a failure means parsing it again.
_MOST_EXPLAINED, _MOST_SECONDS_TO_EXPLAIN = 30, 20.0


def _name(path: str | os.PathLike[str]) -> str:
    """Without the folders, which mean nothing to the page's reader."""
    return Path(path).absolute().name


def save_test_page(
    path: str | os.PathLike[str],
    names: tuple[str, str | Path],
    grammar: Grammar,
    outcomes: list[Outcome],
    total: int,
    regressions: Sequence[Regression],
) -> None:
    """Writes the page of a suite's run, titled with the `names` of the grammar and the suite.

    With fewer outcomes than `total` the run was interrupted, so no failure is explained.
    """
    is_whole = len(outcomes) == total
    parts = [blocks_html(_summary(outcomes, total))]
    if regressions:
        parts.append(heading("Lost readings"))
        parts += (section(blocks_html(regression_blocks(each))) for each in regressions)
    if failures := [each for each in outcomes if not each.ok]:
        parts.append(heading(counted(len(failures), "failure")))
    deadline = Deadline(_MOST_SECONDS_TO_EXPLAIN)
    for rank, outcome in enumerate(failures):
        blocks = list(_failure(outcome))
        if is_whole and rank < _MOST_EXPLAINED and not (outcome.error or outcome.lost):
            blocks += _explanation(grammar, outcome, deadline)
        parts.append(section(blocks_html(blocks)))
    title = "Test of {} on {}".format(*map(_name, names))
    save(path, page(title, [*parts, *outcome_table(outcomes)]).encode())


def _summary(outcomes: list[Outcome], total: int) -> Iterator[Block]:
    failed = sum(not each.ok for each in outcomes)
    changed = sum(each.change is not None for each in outcomes)
    if len(outcomes) < total:
        yield Caption([Run(f"The run stopped after {len(outcomes)} of {total} items.", "bad")])
    verdict = [
        Run(f"{len(outcomes) - failed} passed", "good"),
        Run(", "),
        Run(f"{failed} failed", "bad" if failed else "plain"),
        Run(f", {changed} changed" if changed else ""),
    ]
    rows = [
        Row([Run(name)], share_text(part, of), part / of) for name, part, of in shares(outcomes)
    ]
    yield Cards([Card(verdict, rows)])


def _failure(outcome: Outcome) -> Iterator[Block]:
    number, text = Run(f"{outcome.identifier}   ", "muted"), Run(outcome.input, "strong")
    yield Caption([number, text, Run(f"   {outcome.fault}", "bad")])
    if outcome.error:
        yield cards.note(outcome.error.message)
    details = [*outcome.mrs_differences, *round_trip_lines(outcome)]
    yield from (Caption([Run(each)]) for each in details)
    if causes := [cause for loss in outcome.lost for cause in loss.causes]:
        yield Fold("where its stored trees break", [cards.cause_cards(causes)])


def _explanation(grammar: Grammar, outcome: Outcome, deadline: Deadline) -> Iterator[Block]:
    try:
        deadline.check()
        forest = grammar.parse(outcome.input, limits=brief(grammar.limits))
        if not forest:
            yield cards.cause_cards(forest.why())
            return
        yield from pictures.first_trees(forest)
        if forest.count > 1:
            yield Fold("what is open", list(pictures.open_choices(forest.residue())))
    except LimitError:
        yield from map(cards.note, outcome.notes)
        wanted = "residue" if outcome.readings else "why"
        yield cards.note(f"To say more would take long: `cdlogic {wanted}` waits for it.")
    except CdlogicError as error:
        yield cards.note(error.message)


class ResiduePage:
    """A self-contained HTML page of what stays open in many sentences: `cdlogic residue --html`.

    It keeps each sentence as HTML, and no forest.

    Args:
        grammar: The grammar's name or path, for the title.
        suite: Likewise the suite's, if the sentences are one. Each is then folded.
    """

    def __init__(
        self, grammar: str | os.PathLike[str], suite: str | os.PathLike[str] | None = None
    ) -> None:
        self._title = f"Residue of {_name(grammar)}" + (f" on {_name(suite)}" if suite else "")
        self._is_suite = suite is not None
        self._parts: list[str] = []

    def add(self, forest: Forest, residue: Residue, conflicts: bool = True) -> None:
        """Add a sentence, with its first trees and its open choices.

        Args:
            forest: The sentence's readings.
            residue: That of `forest`.
            conflicts: Whether to show `residue.conflicts`, which can take long to find.

        Raises:
            LimitError: If finding the conflicts goes past the time limit.
        """
        shown = conflicts_of_leads(residue.choices, residue.conflicts) if conflicts else []
        blocks = [
            *pictures.heading(forest),
            *pictures.first_trees(forest),
            *pictures.open_choices(residue),
            *cards.detail_blocks(residue.forced, shown),
        ]
        if self._is_suite:
            summary = f"{forest.input} ({readings_text(forest.count)})"
            self._parts.append(blocks_html([Fold(summary, blocks[1:])]))
        else:
            self._add(blocks)

    def add_failure(self, sentence: str, error: CdlogicError) -> None:
        """Add a sentence that has no count.

        Args:
            sentence: Its text.
            error: What parsing it raised.
        """
        self._add([Caption([Run(sentence, "strong"), Run(f"   {error.message}", "bad")])])

    def _add(self, blocks: Iterable[Block]) -> None:
        self._parts.append(section(blocks_html(blocks)))

    def save(self, path: str | os.PathLike[str], survey: Survey | None = None) -> None:
        """Write the page, atomically.

        Args:
            path: The file to write.
            survey: The summary with which a suite's page opens.

        Raises:
            InputError: If the file cannot be written.
        """
        first = []
        if self._is_suite and survey is not None:
            first = [blocks_html(picture(survey)), heading("Items")]
        save(path, page(self._title, [*first, *self._parts]).encode())
