"""The dialogue with the shipped patterns."""

import pytest
from asking_cases import items
from cli.command_line import run, written

import cdlogic


@pytest.fixture(scope="module")
def french():
    return cdlogic.load("fr")


def test_a_shipped_grammar_brings_its_patterns(french):
    dialogue = french.parse("Il atteint la grange et la ferme").ask()
    assert dialogue.question.kind == "verbal coordination"
    assert items(dialogue) == [("Il atteint la ferme", 1), ("Il ferme la grange", 1)]


@pytest.mark.parametrize(
    "sentence",
    [
        "Le pilote ferme la porte",
        "Il parle de l'école de cuisine lyonnaise",
        "Le capitaine a rapporté un vase de Chine",
        "Pierre fait porter des chocolats à Lucie",
    ],
)
def test_rephrased_answers_reach_every_reading_and_replay(french, sentence, tmp_path):
    forest, reached, pending = french.parse(sentence), [], [()]
    while pending:
        answers, dialogue = pending.pop(), forest.ask()
        for answer in answers:
            dialogue.answer(answer)
        if dialogue.question:
            pending += ((*answers, n + 1) for n in range(len(dialogue.question.items)))
            continue
        dialogue.save(tmp_path / "saved.json")
        again = french.parse(sentence).ask()
        assert again.replay(tmp_path / "saved.json") == []
        assert list(again.forest) == list(dialogue.forest)
        reached += again.forest
    assert len(set(reached)) == len(reached) == forest.count > 1


def test_other_patterns_take_the_place_of_the_grammars_own(tmp_path):
    ask = ("ask", "fr", "Le pilote ferme la porte", "--json", "--patterns")
    (record,) = run(*ask, written(tmp_path, "none.patterns", "patterns 1.\n")).records
    assert record["question"]["prompt"].startswith("What is")
    missing = run(*ask, tmp_path / "missing.patterns")
    assert (missing.status, missing.out) == (2, "")
