"""`fr` with the French DELA, on sentences made up for this test (model-labelled) and on Sequoia."""

import importlib
from pathlib import Path

import pytest

import cdlogic

TREES = {
    "Il ne dort pas.": "(S (NP Il) (VP (Adv ne) (VP (V dort) (Adv pas))))",
    "Il se lave.": "(S (NP Il) (VP (Cl se) (V lave)))",
    "C'est bon.": "(S (NP C') (VP (V est) (A bon)))",
    "Il a 3 chats.": "(S (NP Il) (VP (V a) (NP (N (Det 3) (N chats)))))",
    "Jean dort.": "(S (NP Jean) (V dort))",
    "Il veut dormir.": "(S (NP Il) (VP (V veut) (V dormir)))",
    "Il y a un chat.": "(S (NP Il) (VP (V (Cl y) (V a)) (NP (Det un) (N chat))))",
    "Le chat qui dort mange.": "(S (NP (Det Le) (N (N chat) (CP (Rel qui) (V dort)))) (V mange))",
}


@pytest.fixture(scope="module")
def parse():
    try:
        words = cdlogic.Dictionary("fr")
    except cdlogic.InputError as error:
        pytest.skip(error.message)
    french = cdlogic.load("fr")
    return lambda text: french.parse(words.lattice(text))


@pytest.mark.parametrize("text", TREES)
def test_a_plain_sentence_has_its_one_tree(parse, text):
    assert list(map(str, parse(text))) == [TREES[text]]


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("Elles se sont lavées.", "Elles se sont lavés."),
        ("Elles se sont lavé les mains.", "Elles se sont lavées les mains."),
        ("— Où as-tu mis les clés ?", "— Où a-tu mis les clés ?"),
        ("« Viens ici ! » cria l’épicier.", "« Viens ici ! » cria le épicier."),
        ("Je m’en vais.", "Je s’en vais."),
        ("Jean-Luc Morvan est né le 1er mai 1969.", "Jean-Luc Morvan a né le 1er mai 1969."),
        ("Les prix ont baissé de 2,5 %.", "Les prix a baissé de 2,5 %."),
        ("Il lui a interdit de fumer.", "Il lui a interdit fumer."),
    ],
)
def test_a_sentence_parses_and_its_faulty_twin_does_not(parse, good, bad):
    assert (parse(good).count > 0, parse(bad).count) == (True, 0)


@pytest.mark.reference
@pytest.mark.usefixtures("reference", "parse")
def test_a_sample_of_sequoia_meets_the_targets(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    french = importlib.import_module("french")
    sample = french.annotated("dev")[::4]
    rows = [row for row in french.coverage(sample) if hasattr(row, "percent")]
    assert [str(row).endswith("| yes |") for row in rows] == [True] * 4
