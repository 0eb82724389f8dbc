"""`cdlogic ask`."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import click

from cdlogic import Dialogue, InputError, Limits
from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_lexical
from cdlogic.cli.inputs import checked_preparer, origin_option, read_inputs
from cdlogic.cli.output import readings_text, report, report_notes, say, say_json
from cdlogic.cli.sentences import answer_each, input_option, poll_sentences, sentence_arguments

_MOVES = {"none": Dialogue.none_of_these, "skip": Dialogue.skip, "undo": Dialogue.undo}
_MOVES |= {name[0]: move for name, move in _MOVES.items()}
_NUMBER = re.compile(r"[0-9]{1,9}")
_KEYS = "Give an item's number, n for none of these, s to skip, or u to undo."


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@origin_option
@click.option(
    "--answers", metavar="LIST", help="Answer without asking: numbers, none, skip or undo, as 1,2."
)
@click.option("--decisions", metavar="FILE", help="Replay the decisions in FILE, and add new ones.")
@click.option("--drop-stale", is_flag=True, help="Delete the decisions that no longer apply.")
@click.option("--patterns", metavar="FILE", help="Rephrase by these patterns, not the grammar's.")
@click.option("--tree", is_flag=True, help="Print all the questions, each under its answer.")
@click.option("--depth", type=click.IntRange(min=1), metavar="N", help="The same, N deep.")
@click.option("--open", "all_open", is_flag=True, help="List all that is open, each with its kind.")
@with_lexical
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
    tree: bool,
    depth: int | None,
    all_open: bool,
    lexical: Lexical,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Put questions about each sentence until one reading is left."""
    moves = re.findall(r"[^,\s]+", (answers or "").lower())
    for move in moves:
        _check(move)
    if drop_stale and not decisions:
        raise click.UsageError("--drop-stale needs --decisions.")
    if all_open and (tree or depth):
        raise click.UsageError("--open does not go with --tree or --depth.")
    if decisions and Path(decisions).exists():
        Dialogue.saved(decisions)  # a fault in the file is reported before any work
    has_own_input = input_file != "-" and bool(sentences or input_file or origin)
    scripted = answers is not None or as_json or tree or depth or all_open or sys.stdin is None
    live = not scripted and (has_own_input or sys.stdin.isatty())
    lines: Iterable[str]
    # A progress bar would draw over the questions.
    if live and origin is not None:
        lines = list(read_inputs(sentences, input_file, origin, lexical, limits))
    elif live and has_own_input:
        lines = (line for line in poll_sentences(sentences, input_file)[0] if line is not None)
    else:
        lines = read_inputs(sentences, input_file, origin, lexical, limits)
    loaded = options.load_grammar(grammar, limits, no_cache)
    _ = loaded.ranks  # a bad model is refused once
    prepared = checked_preparer(loaded, lexical, no_cache, origin)
    run = _AskRun(decisions, drop_stale, as_json, depth or (None if tree else 1), all_open)

    def answer(line: str) -> None:
        forest = loaded.parse(prepared(line))
        report_notes(forest)
        try:
            dialogue = run.resumed(forest.ask(patterns=patterns))
            if live:
                run.converse(line, dialogue)
            else:
                run.script(line, dialogue, moves)
        except InputError as error:  # the fault is in the arguments, not in this line
            report("error", error)
            click.get_current_context().exit(2)

    answer_each(run.until_quit(lines), answer, as_json)


def _check(move: str) -> None:
    if move not in _MOVES and not _NUMBER.fullmatch(move):
        raise InputError(f"'{move}' is not an answer", hint=_KEYS)


def _make(dialogue: Dialogue, move: str) -> None:
    _check(move)
    if move in _MOVES:
        _MOVES[move](dialogue)
    else:
        dialogue.answer(int(move))


def _open(dialogue: Dialogue) -> list[dict[str, Any]]:
    record = partial(attrs.asdict, filter=lambda _field, value: value is not None)
    return [
        {"kind": each.kind, "prompt": each.prompt, "items": list(map(record, each.items))}
        for each in dialogue.open_questions()
    ]


def _question_lines(question: Mapping[str, Any]) -> Iterator[str]:
    """A question of `Dialogue.tree`, with each of the later ones under its item."""
    pending: list[tuple[str, Mapping[str, Any] | str]] = [("", question)]
    while pending:
        indent, each = pending.pop()
        if isinstance(each, str):
            yield indent + each
            continue
        yield f"{indent}{each['prompt']}  ({each['kind']})"
        for number, item in reversed(list(enumerate(each["items"], 1))):
            if item.get("question"):
                pending.append((indent + "     ", item["question"]))
            figures = readings_text(item["readings"])
            if "probability" in item:
                figures += f", probability {item['probability']:.3g}"
            pending.append((indent, f"  {number}. {item['text']}  [{figures}]"))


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
            self._save(dialogue)
        return dialogue

    def _save(self, dialogue: Dialogue) -> None:
        if self.file:
            dialogue.save(self.file)

    def script(self, line: str, dialogue: Dialogue, moves: list[str]) -> None:
        before, unused = dialogue.decisions, []
        for move in moves:
            if _MOVES.get(move) is not Dialogue.undo and dialogue.question is None:
                unused.append(move)
            else:
                _make(dialogue, move)
        if unused:
            report("warning", f"no question was left for these answers: {','.join(unused)}")
        if dialogue.decisions != before:
            self._save(dialogue)
        if not self.as_json:
            say(line, *self._lines(dialogue))
            return
        forest = dialogue.forest
        say_json(
            {
                "input": line,
                **dialogue.tree(self.depth),
                "reading": str(forest[0]) if forest.count == 1 else None,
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
            print(f"{keys} (u)ndo or (q)uit> ", end="", file=sys.stderr, flush=True)
            typed = sys.stdin.buffer.readline()
            move = typed.decode("utf-8-sig", "replace").strip().lower()
            if not (typed and sys.stdin.isatty()):
                print(file=sys.stderr)
            self.has_quit = move in ("q", "quit")
            if self.has_quit or not typed or not (move or dialogue.question):
                return
            try:
                _make(dialogue, move)
            except InputError as error:
                report("error", error)
                continue
            self._save(dialogue)
            say(*self._lines(dialogue))

    def _lines(self, dialogue: Dialogue) -> list[str]:
        forest = dialogue.forest
        questions = _open(dialogue) if self.all_open else [dialogue.tree(self.depth)["question"]]
        lines = [readings_text(forest.count)]
        if any(questions):
            lines += (line for question in questions for line in _question_lines(question))
        elif forest.count == 1:
            lines.append(str(forest[0]))
        elif forest:
            lines.append("What is still open was skipped.")
        elif dialogue.decisions:
            lines.append("The grammar does not have the reading that you mean.")
        return [f"  {line}" for line in lines]
