"""The shipped rules, on sentences made up for this test (model-labelled) and on Sequoia."""

import importlib
from pathlib import Path

import pytest

import cdlogic

# Each word has the part of speech that must stay; `_` is for what the dictionary lacks.
SENTENCES = [
    ("Quel livre lis - tu ?", "DET N V _ PRO _"),
    ("Chacun de nous sait la vérité .", "PRO PREP PRO V DET N _"),
    ("L' un mange , les deux dorment .", "DET N V _ DET N V _"),
    ("Je ne le lui ai pas dit .", "PRO ADV PRO PRO V ADV V _"),
    ("Ne la ferme pas !", "ADV PRO V ADV _"),
    ("Donne - le à mon amie .", "V _ PRO PREP DET N _"),
    ("Ce qu' il dit est vrai .", "PRO PRO PRO V V A _"),
    ("Il pèse le pour et le contre .", "PRO V DET N CONJC DET N _"),
    ("Elle a de bons amis mais pas de voiture .", "PRO V DET A N CONJC ADV DET N _"),
    ("Il faut que tu viennes si l' on chante .", "PRO V CONJS PRO V CONJS DET PRO V _"),
    ("C' est moi qui chante en marchant .", "PRO V PRO PRO V PREP V _"),
    ("Le vent vient de l' est .", "DET N V PREP DET N _"),
    ("Il parle à n' importe qui .", "PRO V PREP ADV V PRO _"),
    ("La petite brise la glace .", "DET A N PRO V _"),
    ("La petite brise la glace .", "DET N V DET N _"),
]


@pytest.fixture(scope="module")
def dictionary():
    try:
        return cdlogic.Dictionary("fr")
    except cdlogic.InputError as error:
        pytest.skip(error.message)


@pytest.fixture(scope="module")
def rules():
    return cdlogic.LocalGrammar("fr")


def paths(lattice):
    found = {0: {()}}
    for token in lattice.tokens:
        longer = {(*path, str(token.tag)) for path in found[token.start]}
        found.setdefault(token.end, set()).update(longer)
    return found[lattice.last]


def test_le_passe(dictionary, rules):
    assert paths(rules.filter(dictionary.lattice("le passe")).lattice) == {
        ("DET+z1:ms", "N+z1:ms"),
        ("PRO+z1:3ms", "V+z1:P3s"),
    }


@pytest.mark.parametrize(("text", "categories"), SENTENCES)
def test_the_right_path_stays(dictionary, rules, text, categories):
    result = rules.filter(dictionary.lattice(text.replace("' ", "'").replace(" - ", "-")))
    assert not result.blocked
    assert result.removed
    reached = {0}
    for form, pos in zip(text.split(), categories.split(), strict=True):
        reached = {
            token.end
            for token in result.lattice.tokens
            if token.start in reached
            and (token.form, token.tag.codes[0] if token.tag else "_") == (form, pos)
        }
        assert reached, form
    assert result.lattice.last in reached


@pytest.mark.reference
def test_a_fifth_of_sequoia_goes_and_hardly_a_right_part_of_speech(dictionary, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    shares = importlib.import_module("local_grammars").quality("dev")
    assert shares["codes"].percent >= 20
    assert shares["lines"].percent >= 20
    assert shares["lost"].whole > 5000
    assert shares["lost"].percent <= 0.5
