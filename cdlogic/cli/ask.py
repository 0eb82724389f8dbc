"""`cdlogic ask`."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import click

from cdlogic import Dialogue, InputError, Limits, corpus
from cdlogic.cli import options
from cdlogic.cli.answers import check_move, is_undo, make_move, question_lines, typed_move
from cdlogic.cli.dictionaries import Lexical, with_parsed_lexical
from cdlogic.cli.inputs import checked_preparer, origin_option, read_inputs
from cdlogic.cli.output import readings_text, report, report_notes, say, say_json
from cdlogic.cli.sentences import answer_each, input_option, poll_sentences, sentence_arguments
from cdlogic.cli.treebanking import VERDICTS, TreebankRun

_NOT_IN_TREEBANKS = (
    *("sentences", "--input", "--split", "--from", "--tree", "--depth", "--open"),
    *("--dictionary", "--rules", "--alphabet", "--tags"),
)
_ENDINGS = {
    "skipped": "What is still open was skipped.",
    "same meaning": "They all mean the same. --details asks them apart.",
    "same meaning in a sample": "Those that were compared mean the same. --details goes on.",
    "no plain question": "They differ only in fine points. --details asks them apart.",
}


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@options.split
@origin_option
@click.option(
    "--answers", metavar="LIST", help="Answer without asking: numbers, none, skip or undo, as 1,2."
)
@click.option("--decisions", metavar="FILE", help="Replay the decisions in FILE, and add new ones.")
@click.option("--drop-stale", is_flag=True, help="Delete the decisions that no longer apply.")
@click.option("--patterns", metavar="FILE", help="Rephrase by these patterns, not the grammar's.")
@click.option("--details", is_flag=True, help="Ask about trees, not meanings, until one is left.")
@click.option("--tree", is_flag=True, help="Print all the questions, each under its answer.")
@click.option("--depth", type=click.IntRange(min=1), metavar="N", help="The same, N deep.")
@click.option("--open", "all_open", is_flag=True, help="List all that is open, each with its kind.")
@click.option("--treebank", metavar="PROFILE", help="Save the tree chosen for each item there.")
@click.option("--suite", metavar="SUITE", help="The items for --treebank; by default, its own.")
@click.option("--again", is_flag=True, help="With --treebank, ask about settled items too.")
@with_parsed_lexical
@options.with_model
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def ask(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    origin: str | None,
    answers: str | None,
    decisions: str | None,
    drop_stale: bool,
    patterns: str | None,
    details: bool,
    tree: bool,
    depth: int | None,
    all_open: bool,
    treebank: str | None,
    suite: str | None,
    again: bool,
    lexical: Lexical,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Put questions about each sentence until one reading is left; with semantics, one meaning.

    With --treebank, go through a suite and save the chosen trees as an [incr tsdb()] profile. The
    answers then include accept, reject, pass, back and quit, and a later run goes on from there.
    """
    moves = re.findall(r"[^,\s]+", (answers or "").lower())
    for move in moves:
        check_move(move, () if treebank is None else VERDICTS)
    if drop_stale and not decisions:
        raise click.UsageError("--drop-stale needs --decisions.")
    if all_open and (tree or depth):
        raise click.UsageError("--open does not go with --tree or --depth.")
    if decisions and Path(decisions).exists():
        Dialogue.saved(decisions)  # a fault in the file is reported before any work
    run = _AskRun(decisions, drop_stale, as_json, depth or (None if tree else 1), all_open)
    if treebank is not None:
        _check_treebanking(treebank, suite)
        loaded = options.load_grammar(grammar, limits, no_cache)
        banker = corpus.Treebanker(
            loaded, suite or treebank, treebank, again=again, patterns=patterns
        )
        script = iter(moves) if answers is not None or as_json or sys.stdin is None else None
        sitting = TreebankRun(banker, script, as_json, run.resumed, run.save)
        sitting.run()
        click.get_current_context().exit(int(sitting.has_failed))
    if suite is not None or again:
        raise click.UsageError("--suite and --again need --treebank PROFILE.")
    has_own_input = input_file != "-" and bool(sentences or input_file or origin)
    scripted = answers is not None or as_json or tree or depth or all_open or sys.stdin is None
    live = not scripted and (has_own_input or sys.stdin.isatty())
    lines: Iterable[str]
    # A progress bar would draw over the questions.
    if live and origin is not None:
        lines = list(read_inputs(sentences, input_file, origin, lexical, limits))
    elif live and has_own_input:
        polled = poll_sentences(sentences, input_file, bool(lexical.dictionaries))[0]
        lines = (line for line in polled if line is not None)
    else:
        lines = read_inputs(sentences, input_file, origin, lexical, limits)
    loaded = options.load_grammar(grammar, limits, no_cache)
    _ = loaded.ranks  # a bad model is refused once
    prepared = checked_preparer(loaded, lexical, no_cache, origin)

    def answer(line: str) -> None:
        forest = loaded.parse(prepared(line))
        report_notes(forest)
        try:
            dialogue = run.resumed(forest.ask(patterns=patterns, details=details))
            if live:
                run.converse(line, dialogue)
            else:
                run.script(line, dialogue, moves)
        except InputError as error:  # the fault is in the arguments, not in this line
            report("error", error)
            click.get_current_context().exit(2)

    answer_each(run.until_quit(lines), answer, as_json)


def _check_treebanking(treebank: str, suite: str | None) -> None:
    """Refuses the arguments that a treebank has no use for: `test` could not parse such items."""
    context = click.get_current_context()
    for each in context.command.params:
        source = context.get_parameter_source(each.name or "")
        if source is click.core.ParameterSource.COMMANDLINE and each.opts[0] in _NOT_IN_TREEBANKS:
            name = "sentences: put them in a --suite" if each.name == "sentences" else each.opts[0]
            raise click.UsageError(f"--treebank does not go with {name}.")
    if not suite and not os.path.isdir(treebank):  # noqa: PTH112, Path.is_dir raises on a long name
        raise click.UsageError(f"There is no treebank {treebank} yet: start one with --suite.")


def _open(dialogue: Dialogue) -> list[dict[str, Any]]:
    record = partial(attrs.asdict, filter=lambda _field, value: value is not None)
    return [
        {"kind": each.kind, "prompt": each.prompt, "items": list(map(record, each.items))}
        for each in dialogue.open_questions()
    ]


@attrs.define
class _AskRun:
    """The options of one run, and how it takes each sentence through a script or a conversation."""

    file: str | None
    drop_stale: bool
    as_json: bool
    depth: int | None
    all_open: bool
    has_quit: bool = False
    stale: list[dict[str, str]] = attrs.Factory(list)

    def until_quit(self, lines: Iterable[str]) -> Iterator[str]:
        for line in lines:
            yield line
            if self.has_quit:
                return

    def resumed(self, dialogue: Dialogue) -> Dialogue:
        stale = dialogue.replay(self.file) if self.file and Path(self.file).exists() else []
        self.stale = [attrs.asdict(each, filter=lambda f, _: f.name[0] != "_") for each in stale]
        for each in stale:
            report("warning", f"a decision on '{dialogue.forest.input}' no longer applies: {each}")
        if stale and self.drop_stale:
            dialogue.stale.clear()
            self.save(dialogue)
        return dialogue

    def save(self, dialogue: Dialogue) -> None:
        if self.file:
            dialogue.save(self.file)

    def script(self, line: str, dialogue: Dialogue, moves: list[str]) -> None:
        before, unused = dialogue.decisions, []
        for move in moves:
            if not is_undo(move) and dialogue.question is None:
                unused.append(move)
            else:
                make_move(dialogue, move)
        if unused:
            report("warning", f"no question was left for these answers: {','.join(unused)}")
        if dialogue.decisions != before:
            self.save(dialogue)
        if not self.as_json:
            say(line, *self._lines(dialogue))
            return
        forest = dialogue.forest
        say_json(
            {
                "input": line,
                **dialogue.tree(self.depth),
                "reading": str(forest[0]) if forest.count == 1 else None,
                "ending": dialogue.ending,
                "decisions": [attrs.asdict(each) for each in dialogue.decisions],
                "stale": self.stale,
                **({"open": _open(dialogue)} if self.all_open else {}),
            }
        )

    def converse(self, line: str, dialogue: Dialogue) -> None:
        """Asks at the terminal. Each decision is saved at once, so that Ctrl-C loses none."""
        say(line, *self._lines(dialogue))
        while dialogue.question or (dialogue.decisions and not dialogue.forest):
            keys = "number, (n)one of these, (s)kip," if dialogue.question else "Enter to go on,"
            move = typed_move(f"{keys} (u)ndo or (q)uit")
            self.has_quit = move in ("q", "quit")
            if self.has_quit or move is None or not (move or dialogue.question):
                return
            try:
                make_move(dialogue, move)
            except InputError as error:
                report("error", error)
                continue
            self.save(dialogue)
            say(*self._lines(dialogue))

    def _lines(self, dialogue: Dialogue) -> list[str]:
        forest = dialogue.forest
        questions = _open(dialogue) if self.all_open else [dialogue.tree(self.depth)["question"]]
        lines = [readings_text(forest.count)]
        if any(questions):
            lines += (line for question in questions for line in question_lines(question))
        elif forest.count == 1:
            lines.append(str(forest[0]))
        elif forest:
            lines.append(_ENDINGS[dialogue.ending or "skipped"])
        elif dialogue.decisions:
            lines.append("The grammar does not have the reading that you mean.")
        return [f"  {line}" for line in lines]
