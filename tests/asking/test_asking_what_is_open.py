"""The list of all that is open, and what is still asked after skips."""

import gc
import json
import weakref

import pytest
from asking_cases import BANK, PARK, TELESCOPE, ask, items
from click.testing import CliRunner

import cdlogic
from cdlogic.analysis.questions.readings import Readings
from cdlogic.cli.ask import ask as command


def kinds(dialogue):
    return [question.kind for question in dialogue.open_questions()]


def after_skips(dialogue):
    while dialogue.question:
        dialogue.skip()
    return [decision.prompt for decision in dialogue.decisions]


def test_all_that_is_open_is_listed_with_its_kind_and_nothing_is_decided():
    dialogue = ask(BANK)
    assert kinds(dialogue) == ["argument structure", "word sense"]
    assert dialogue.open_questions()[0] == dialogue.question
    assert dialogue.decisions == ()
    dialogue.skip()
    assert kinds(dialogue) == ["argument structure", "word sense"]
    dialogue.answer(1)
    assert kinds(dialogue) == ["argument structure"]
    assert kinds(ask("I saw the man")) == kinds(ask("man the")) == []


def test_the_senses_of_an_entry_that_only_some_readings_have_are_listed():
    category, sense = ask("I saw the bank", PARK + "A -> 'bank'\nNP -> Det A").open_questions()
    assert (category.kind, sense.kind) == ("category", "word sense")
    assert [(item.text, item.readings) for item in sense.items] == [
        ("“bank” with SENSE shore", 1),
        ("“bank” with SENSE lender", 1),
        ("none of these", 1),
    ]


def test_an_attachment_between_nouns_is_one_of_subordination():
    forest = cdlogic.load("fr").parse("Il parle de l'école de cuisine lyonnaise")
    assert kinds(forest.ask()) == ["argument structure", "subordination"]


def test_the_command_lists_them(tmp_path):
    (tmp_path / "park.fcfg").write_text(PARK, encoding="utf-8")
    arguments = [str(tmp_path / "park.fcfg"), BANK, "--open"]
    found = json.loads(CliRunner().invoke(command, [*arguments, "--json"]).stdout)
    assert [each["kind"] for each in found["open"]] == ["argument structure", "word sense"]
    assert found["open"][0] == found["question"]
    assert CliRunner().invoke(command, [*arguments, "--tree"]).exit_code == 2


def test_skipped_brackets_do_not_come_back_as_rules():
    prompts = after_skips(ask(TELESCOPE + " in a park"))
    assert len(prompts) > 1
    assert all(prompt.endswith("go with?") for prompt in prompts)


def test_a_skip_counts_nothing_a_second_time(monkeypatch):
    counted, counts = [], Readings.counts
    monkeypatch.setattr(Readings, "counts", lambda r, c: counted.append(tuple(c)) or counts(r, c))
    after_skips(ask(TELESCOPE + " in the bank"))
    assert len(set(counted)) == len(counted) > 3


def test_a_question_that_was_interrupted_is_asked_all_the_same(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    dialogue = ask(BANK)
    dialogue.skip()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Readings, "counts", interrupt)
        dialogue.answer(1)
    assert items(dialogue) == [("“bank” with SENSE shore", 2), ("“bank” with SENSE lender", 2)]


def test_a_dialogue_is_freed_without_the_collector():
    forest = cdlogic.loads(PARK).parse(BANK)
    dialogue = forest.ask()
    dialogue.skip()
    picker = weakref.ref(dialogue._position.left._picker)
    gc.disable()
    try:
        del dialogue
        assert picker() is None
    finally:
        gc.enable()
