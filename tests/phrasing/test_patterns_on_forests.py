"""A few witnesses stand for all the readings: items are true of theirs, and leave none out."""

import math
import random
from pathlib import Path

import pytest
from phrasing_cases import asked, shipped

import cdlogic
from cdlogic.analysis.questions.phrasing import fitting
from cdlogic.forest.forest import PackedForest
from cdlogic.formats import suite

PLACES = ["in the park", "on the hill", "near the bench", "under the table", "with the dog"]


def questions(node):
    pending = [node]
    while pending:
        if question := pending.pop().get("question"):
            yield question
            pending += question["items"]


def host(tree, vertex):
    """The head word of what the phrase at this vertex modifies."""
    (node,) = (n for n in tree.subtrees() if n.children[1:] and n.children[1].span[0] == vertex)
    while not isinstance(node, str):
        node = node.children[0]
    return node


def test_an_attachment_item_is_true_of_each_of_its_readings():
    dialogue = shipped("en").parse("she saw the man " + " ".join(PLACES)).ask(details=True)
    assert dialogue.forest.count == 132
    for answer in (2, 3):  # in the park goes with the man, and on the hill with the park
        dialogue.answer(answer)
    items = asked(dialogue)[1]
    hosts = []
    for number in range(1, len(items) + 1):
        dialogue.answer(number)
        hosts.append({host(tree, 10) for tree in dialogue.forest})
        dialogue.undo()
    assert list(zip(hosts, items, strict=True)) == [
        ({"saw"}, "near the bench, she saw the man in the park on the hill"),
        ({"man"}, "she saw the (man near the bench) in the park on the hill"),
        ({"park"}, "she saw the man in the (park near the bench) on the hill"),
        ({"hill"}, "she saw the man in the park on the (hill near the bench)"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("fr", "le capitaine parle de l'école de cuisine lyonnaise dans le parc"),
        ("fr", "Il atteint la belle ferme et la porte du jardin"),
        ("en", "old men and women saw the sheep in the park near the bank"),
    ],
)
def test_two_witnesses_give_the_questions_that_all_the_readings_give(
    language, sentence, monkeypatch
):
    trees = []
    for sample in (2, 10**6):
        monkeypatch.setattr(fitting, "_SAMPLE", sample)
        trees.append(shipped(language).parse(sentence).ask(details=True).tree(depth=3))
    assert trees[0] == trees[1]
    assert trees[0]["readings"] > 8


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_reading_of_the_suite_is_left_to_none_of_these(language):
    seen = 0
    for item in suite.load(Path(__file__).parents[2] / "grammar" / language / "suite.txt"):
        forest = shipped(language).parse(item.input)
        for question in questions(forest.ask(details=True).tree()) if 1 < forest.count < 10 else ():
            texts = [each["text"] for each in question["items"]]
            assert not {"none of these", "aucune de ces interprétations"} & set(texts)
            seen += 1
    assert seen > 20


@pytest.mark.slow
def test_plain_questions_reach_every_reading_of_the_french_suite():
    for item in suite.load(Path(__file__).parents[2] / "grammar/fr/suite.txt"):
        forest = shipped("fr").parse(item.input)
        if 1 < forest.count < 10:
            items = [each for asked in questions(forest.ask().tree()) for each in asked["items"]]
            assert sum(not each["question"] for each in items) == forest.count, item.input


def test_millions_of_readings_are_asked_about_from_a_few(monkeypatch):
    built = []
    derivation = PackedForest.derivation
    monkeypatch.setattr(PackedForest, "derivation", lambda *a: built.append(1) or derivation(*a))
    forest = shipped("en").parse("she saw the man " + " ".join((PLACES * 3)[:13]))
    assert forest.count == 2_674_440
    dialogue, chance = forest.ask(details=True), random.Random(1)
    while question := dialogue.question:
        assert all("(" in item.text or "," in item.text for item in question.items)
        weights = [item.readings for item in question.items]
        dialogue.answer(chance.choices(range(1, len(weights) + 1), weights)[0])
    assert dialogue.forest.count == 1
    assert len(dialogue.decisions) <= math.log2(forest.count)
    assert len(built) < 100 * len(dialogue.decisions)


def test_a_lattice_with_two_paths_is_asked_about():
    words = ["she", "saw", "the", "man", "in", "the", "park"]
    tokens = [(n, n + 1, word) for n, word in enumerate(words)]
    dialogue = shipped("en").parse(cdlogic.Lattice([*tokens, (2, 4, "men")])).ask(details=True)
    leaves = [item for each in questions(dialogue.tree()) for item in each["items"]]
    assert sum(item["readings"] for item in leaves if not item["question"]) == 4
    said = {item["text"]: item["readings"] for item in leaves}
    assert said["she saw the (man in the park)"] == said["she saw (men in the park)"] == 1


def test_a_decision_from_a_pattern_is_saved_and_replayed(tmp_path):
    forest = shipped("fr").parse("Le capitaine fait porter des chocolats à Lucie dans le parc")
    dialogue = forest.ask(details=True)
    while dialogue.question:
        dialogue.answer(2)
    dialogue.save(tmp_path / "decisions.json")
    again = forest.ask(details=True)
    again.replay(tmp_path / "decisions.json")
    assert (again.stale, list(again.forest)) == ([], [dialogue.forest[0]])


def test_a_compound_is_told_from_the_phrase_of_its_words():
    words = ["she", "saw", "the", "park", "bench"]
    tokens = [(n, n + 1, word) for n, word in enumerate(words)]
    dialogue = shipped("en").parse(cdlogic.Lattice([*tokens, (3, 5, "table")])).ask(details=True)
    assert asked(dialogue)[1] == ["she saw the park (noun) bench", "she saw the table (noun)"]
