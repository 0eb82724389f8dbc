"""Questions on meaning, with `en`, whose MRSs have no character spans."""

import json
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from cli.command_line import run
from delphin.mrs import is_isomorphic

import cdlogic
from cdlogic.formats import suite
from cdlogic.generation.asking import paraphrases, witnesses

TELESCOPE = "she saw the man with the telescope"
HILL = "she saw the man in the park on the hill with the telescope"
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def english():
    return cdlogic.load("en")


@pytest.fixture
def unphrased(tmp_path):
    """Patterns that rephrase nothing."""
    (tmp_path / "none.patterns").write_text("patterns 1.\n", encoding="utf-8")
    return tmp_path / "none.patterns"


@pytest.fixture
def without_paraphrases(monkeypatch):
    monkeypatch.setattr(paraphrases, "_MOST_WORDS", 0)


@pytest.fixture(scope="module")
def doubled(tmp_path_factory):
    """`en` with a second entry for "man", which means the same."""
    folder = tmp_path_factory.mktemp("doubled")
    for name in ("grammar", "lexicon"):
        shutil.copytree(ROOT / name, folder / name)
    lexicon = folder / "lexicon/en.tdl"
    text = lexicon.read_text(encoding="utf-8")
    entry = re.search(r"^man\S* := .*?\.$", text, re.MULTILINE | re.DOTALL)[0]
    lexicon.write_text(f"{text}\nsecond-{entry}\n", encoding="utf-8")
    return str(folder / "grammar/en")


def texts(dialogue):
    return [item.text for item in dialogue.question.items]


def leaves(dialogue):
    """The forests in which the answers end."""
    if dialogue.question is None:
        return [dialogue.forest]
    found = []
    for number, item in enumerate(dialogue.question.items, 1):
        dialogue.answer(number)
        assert dialogue.forest.count == item.readings
        found += leaves(dialogue)
        dialogue.undo()
    return found


def test_each_paraphrase_parses_to_its_own_meaning_alone(english):
    dialogue = english.parse(TELESCOPE).ask()
    assert texts(dialogue) == [
        "She saw the man that is with the telescope",
        "With the telescope, she saw the man",
    ]
    for number, text in enumerate(texts(dialogue), 1):
        dialogue.answer(number)
        (meant,), (said,) = dialogue.forest, english.parse(text)
        assert is_isomorphic(meant.mrs, said.mrs, properties=False)
        dialogue.undo()


@pytest.mark.usefixtures("without_paraphrases")
@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (
            TELESCOPE,
            {
                "“with the telescope” says more about “the man”",
                "“with the telescope” says more about the action “saw”",
            },
        ),
        ("the sheep slept", {"“sheep” is just one", "“sheep” is more than one"}),
        (
            "we saw the dog",
            {
                "“saw” is an action or a state: a form of “see”",
                "“saw” is an action or a state: a form of “saw”",
            },
        ),
        (
            "old men and women sleep",
            {"“old” says more about “men”", "“old” says more about “men and women”"},
        ),
    ],
)
def test_plain_words_stand_in_for_paraphrases(english, unphrased, sentence, expected):
    assert set(texts(english.parse(sentence).ask(patterns=unphrased))) == expected


def test_senses_are_asked(english, unphrased):
    question = english.parse("Kim likes the bank").ask(patterns=unphrased).question
    assert (question.kind, [item.readings for item in question.items]) == ("word sense", [1, 1])


def test_what_holds_of_a_whole_list_does_not_tell_one_member_from_it(english, unphrased):
    forest = english.parse("Kim likes the garden of the man and the woman")
    assert "Kim likes the garden" not in texts(forest.ask(patterns=unphrased))


@pytest.mark.parametrize("compared", [200, 3])
def test_each_reading_is_reached_once(english, unphrased, monkeypatch, compared):
    for name in ("MOST_COMPARED", "_LIKELIEST", "_AT_RANDOM"):
        monkeypatch.setattr(witnesses, name, compared)
    forest = english.parse(HILL)
    ends = leaves(forest.ask(patterns=unphrased))
    assert sorted(str(tree) for end in ends for tree in end) == sorted(map(str, forest))
    assert len(ends) == forest.count == 14


def test_readings_that_mean_the_same_are_not_asked_apart(doubled):
    forest = cdlogic.load(doubled).parse(TELESCOPE)
    dialogue = forest.ask()
    assert (forest.count, dialogue.ending) == (4, None)
    dialogue.answer(1)
    assert (dialogue.forest.count, dialogue.question, dialogue.ending) == (2, None, "same meaning")
    assert [end.count for end in leaves(forest.ask(details=True))] == [1] * 4


def test_a_sample_is_called_one(doubled, monkeypatch):
    monkeypatch.setattr(witnesses, "MOST_COMPARED", 1)
    assert cdlogic.load(doubled).parse("the man slept").ask().ending == "same meaning in a sample"


def test_the_command_says_why_it_stops_and_details_go_on(doubled, tmp_path):
    def ask(*options):
        saved = ["--decisions", str(tmp_path / "saved.json")]
        return run("ask", doubled, TELESCOPE, *saved, *options).out

    assert "They all mean the same." in ask("--answers", "1")
    assert json.loads(ask("--json"))["ending"] == "same meaning"
    record = json.loads(ask("--json", "--details", "--answers", "1"))
    assert (record["readings"], record["ending"], record["stale"]) == (1, None, [])


def test_a_skipped_question_is_not_put_in_other_words(english):
    dialogue = english.parse(TELESCOPE).ask()
    dialogue.skip()
    assert (dialogue.question, dialogue.ending) == (None, "skipped")


@pytest.mark.reference
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_an_author_keeps_the_gold_tree_and_sees_no_name(monkeypatch, unpacked):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    author = import_module("simulated_author")
    folder = unpacked("erg-2025")
    grammar = cdlogic.load(folder, model=False)
    items = suite.load(folder / "treebank/train")
    short = [item for item in items if len(item.input.split()) == 6][::40]
    talks = list(author.conversations(grammar, short, 4))
    assert [(t.keeps_gold, author.internal_names(grammar, t)) for t in talks] == [(True, set())] * 4
