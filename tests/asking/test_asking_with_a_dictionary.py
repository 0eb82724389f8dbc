"""Questions about words whose entries a dictionary supplies."""

from functools import cache

import pytest
from asking_cases import choose, items
from cli.command_line import run, written

import cdlogic

WORDS = """\
cours,.N:ms:mp
cours,cour.N:fp
élève,.N:ms:fs
élèves,élève.N:mp:fp
tables,table.N:fp
bleus,bleu.A:mp
jaunes,jaune.A:mp:fp
certains,certain.DET:mp
voient,voir.V:P3p
pomme de terre,.N:fs
terre,.N:fs
"""
COURS = "Paul voit les cours dans le parc"

shipped = cache(cdlogic.load)


@pytest.fixture
def words(tmp_path):
    return written(tmp_path, "words.dic", WORDS)


@pytest.fixture
def parse(words):
    dictionary = cdlogic.Dictionary(words)
    return lambda text: shipped("fr").parse(dictionary.lattice(text))


@pytest.mark.parametrize("is_generic", [False, True])
@pytest.mark.parametrize(
    ("sentence", "readings"),
    [(COURS, 4), ("un élève voit les élèves", 2), ("Paul voit une pomme de terre", 2)],
)
def test_every_reading_is_reached_saved_and_replayed(
    parse, tmp_path, sentence, readings, is_generic
):
    patterns = written(tmp_path, "none.patterns", "patterns 1.") if is_generic else None
    forest, file = parse(sentence), tmp_path / "decisions.json"
    assert forest.count == readings
    reached, pending = [], [[]]
    while pending:
        answers, dialogue = pending.pop(), forest.ask(patterns=patterns)
        for answer in answers:
            dialogue.answer(answer)
        if dialogue.question:
            assert not any("<" in text for text, _ in items(dialogue))
            pending += [[*answers, n + 1] for n in range(len(dialogue.question.items))]
            continue
        dialogue.save(file)
        again = parse(sentence).ask()
        assert again.replay(file) == []
        assert list(again.forest) == list(dialogue.forest)
        reached += again.forest
    assert len(reached) == readings
    assert all(tree in reached for tree in forest)


def test_a_decision_on_a_lemma_that_the_dictionary_lost_is_reported(parse, tmp_path):
    none = written(tmp_path, "none.patterns", "patterns 1.")
    choose(parse("Paul voit les cours").ask(patterns=none), '"cour"').save(tmp_path / "d.json")
    fewer = cdlogic.Dictionary(written(tmp_path, "fewer.dic", "cours,.N:ms:mp\n"))
    (stale,) = (
        shipped("fr").parse(fewer.lattice("Paul voit les cours")).ask().replay(tmp_path / "d.json")
    )
    assert str(stale).endswith('"cour"): the grammar no longer has cour_noun-lex')


@pytest.mark.parametrize(
    ("sentence", "text"),
    [
        ("Il prend des tables et des cahiers bleus", "Il prend (des tables et des cahiers) bleus"),
        (
            "Il prend des stylos, des tables et des cahiers bleus",
            "Il prend des stylos, (des tables et des cahiers) bleus",
        ),
        (
            "Il prend des tables et des cahiers jaunes",
            "Il prend (des tables jaunes) et (des cahiers jaunes)",
        ),
        (
            "Il prend des tables et des cahiers noirs",
            "Il prend (des tables noires) et (des cahiers noirs)",
        ),
        (
            "Certains élèves voient le chat dans le parc",
            "dans le parc, certains élèves voient le chat",
        ),
    ],
)
def test_no_item_has_a_wrong_form(parse, sentence, text):
    assert text in dict(items(parse(sentence).ask()))


def test_the_command_takes_a_dictionary_and_rules(words):
    ask = "ask", "fr", COURS, "--json"
    (record,) = run(*ask, "--dictionary", words, "--rules", "fr", "--answers", "1").records
    assert record["readings"] == 2
    assert "cours (féminin)" in str(record["question"])
    assert run(*ask, "--rules", "fr").status == 2
