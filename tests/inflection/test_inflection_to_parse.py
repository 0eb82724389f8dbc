"""An inflected compound is found in a text, and parses as one unit beside its separate words."""

import json

import pytest
from click.testing import CliRunner

import cdlogic
from cdlogic.cli.main import cdlogic as command

LEMMAS = """\
carte(carte.N21:fs) postale(postal.A76:fs),NC_NN
carte,N21
postal,A76
"""
FRAME = "(S (NP (Det le) (N pilote)) (VP (V regarde) (NP (Det les) {})))"
TREES = {FRAME.format("(N cartes postales)"), FRAME.format("(N (N cartes) (A postales))")}


@pytest.fixture(scope="module")
def dictionary():
    return cdlogic.Dictionary(cdlogic.Paradigms("fr").entries(LEMMAS))


def test_the_compound_is_found_beside_its_words(dictionary):
    tokens = dictionary.lattice("le pilote regarde les cartes postales").tokens
    found = {
        (each.start, each.end, each.lemma, *each.tag.inflections) for each in tokens if each.tag
    }
    assert found == {(4, 6, "carte postale", "fp"), (4, 5, "carte", "fp"), (5, 6, "postal", "fp")}


@pytest.mark.parametrize(
    ("sentence", "trees"),
    [
        ("le pilote regarde les cartes postales", TREES),
        ("le pilote regarde la cartes postales", set()),
        ("le pilote regarde le carte postale", set()),
    ],
)
def test_both_readings_parse_and_both_agree(dictionary, sentence, trees):
    forest = cdlogic.load("fr").parse(dictionary.lattice(sentence))
    assert sorted(map(str, forest)) == sorted(trees)


@pytest.mark.parametrize("options", [[], ["--compact"]])
def test_from_one_command_to_the_next(tmp_path, options):
    forms = str(tmp_path / "forms.dic")
    run = CliRunner().invoke
    assert run(command, ["inflect", "fr", "-", "-o", forms, *options], input=LEMMAS).exit_code == 0
    sentence = "le pilote regarde les cartes postales"
    result = run(
        command, ["parse", "fr", "--dictionary", forms, "--json", "--trees", "9", sentence]
    )
    record = json.loads(result.stdout)
    assert (record["readings"], set(record["trees"])) == (2, TREES)
