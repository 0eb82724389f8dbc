import re
import sys

import pytest
from picture_cases import NOUNS, texts

import cdlogic
from cdlogic.api import pictures
from cdlogic.display.explorer import Explorer


@pytest.fixture
def forest():
    return cdlogic.loads(NOUNS).parse("bank bank bank")


def test_undo_goes_back_through_answers_alternatives_and_skips(forest):
    explorer, seen = Explorer(forest), []
    for action in ("answer 1", "skip", "choose 0 0", "answer 2"):
        seen.append(explorer.html())
        explorer.act(action)
    assert explorer.forest.count == 2
    for before in reversed(seen):
        explorer.act("undo")
        assert explorer.html() == before


def test_each_button_leaves_the_count_that_it_shows(forest):
    explorer = Explorer(forest)
    offered = re.findall(r'"cd-row" data-action="(.*?)".*?"cd-figure">(\d+)', explorer.html())
    assert {action.split()[0] for action, _ in offered} == {"answer", "choose"}
    for action, count in offered:
        explorer.act(action)
        assert explorer.forest.count == int(count)
        explorer.act("undo")
        explorer.html()


def test_a_click_on_a_picture_that_has_gone_does_nothing(forest):
    pytest.importorskip("anywidget")
    widget, counts = forest.widget(), []
    widget.observe(lambda change: counts.append(change.new.count), "forest")
    for _ in range(2):
        widget._handle_custom_msg({"action": "choose 0 0", "excludes": False, "turn": 0}, [])
    assert counts == [8]


def test_without_anywidget_the_message_names_the_extra(forest, monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "cdlogic.api.widget", raising=False)
    with pytest.raises(cdlogic.InputError, match=r"\[widget\]"):
        forest.widget()


def test_a_dialogue_shows_its_question_and_at_last_its_tree(forest):
    dialogue = forest.ask()
    question = texts(pictures.svg(dialogue.question, None))
    assert dialogue.question.prompt in question
    assert set(question) < set(texts(dialogue.svg()))
    while dialogue.question:
        dialogue.answer(1)
    assert {"1 reading", "step 4", "N"} <= set(texts(dialogue.svg()))
