"""The examples of Blache's paper on controlled disjunctions, and the shipped grammars."""

from pathlib import Path

import pytest

import cdlogic

DEN = "[CASE=$r(acc | dat), AGR=[GEN=$r(masc | ?any), NUM=$r(sg | pl)]]"
MOBILE = (
    "[HEAD=$cat(noun | adj), SPR=$cat(det | none), GEN=$gen(masc | fem)]"
    " :where $cat=noun => $gen=masc, $gen=fem => $cat=adj"
)
FORMULA_3 = "[U=$i(a|a|a|b|b|b), V=$i(c|d|d|c|c|d), W=$i(f|e|f|e|f|e)]"
FORMULA_4 = (
    "[U=$i(a | b), V=$j(c | d), W=$k(e | f)] :where $i[1] & $j[1] => $k[2],"
    " $i[2] & $j[2] => $k[1], $j[1] & $k[1] => $i[2], $j[2] & $k[2] => $i[1]"
)
DEN_MODELS = [("acc", "sg"), ("dat", "pl")]
MOBILE_MODELS = [("adj", "fem"), ("adj", "masc"), ("noun", "masc")]


def table(structure, *paths):
    rows = sorted(tuple(plain[path] for path in paths) for plain in structure)
    assert structure.count == len(rows)
    return rows


def test_den_has_two_models():
    assert table(cdlogic.structure(DEN), "CASE", "AGR.NUM") == DEN_MODELS
    assert table(cdlogic.load("de").entry("den"), "CASE", "AGR.NUM") == DEN_MODELS


def test_mobile_has_three_models():
    assert table(cdlogic.structure(MOBILE), "HEAD", "GEN") == MOBILE_MODELS
    entry = cdlogic.load("fr").entry("mobile")
    assert entry.count == 3
    heads = [(plain["HEAD"], plain["AGR.GEN"]) for plain in entry]
    assert sorted((getattr(head, "type", head), gen) for head, gen in heads) == MOBILE_MODELS


@pytest.mark.parametrize(
    ("text", "known", "path", "value"),
    [
        (DEN, "[AGR=[GEN=fem]]", "CASE", "dat"),
        (DEN, "[CASE=acc]", "AGR.GEN", "masc"),
        (MOBILE, "[GEN=fem]", "SPR", "none"),
        (MOBILE, "[SPR=det]", "GEN", "masc"),
    ],
)
def test_one_value_settles_another(text, known, path, value):
    assert (cdlogic.structure(text) & cdlogic.structure(known))[path] == value


def test_a_control_has_a_direction():
    assert (cdlogic.structure(MOBILE) & cdlogic.structure("[GEN=masc]")).count == 2


@pytest.mark.parametrize("text", [FORMULA_3, FORMULA_4])
def test_formulae_3_and_4_have_the_same_six_structures(text):
    rows = table(cdlogic.structure(text), "U", "V", "W")
    assert ["".join(row) for row in rows] == ["acf", "ade", "adf", "bce", "bcf", "bde"]


def test_le_pilote_ferme_la_porte():
    forest = cdlogic.load("fr").parse("le pilote ferme la porte")
    assert sorted(tree.children[0].span for tree in forest) == [(0, 2), (0, 3)]


@pytest.mark.parametrize("language", ["de", "en", "fr"])
def test_a_shipped_grammar_passes_its_suite(language):
    grammar = cdlogic.load(language)
    outcomes = list(grammar.test(Path(__file__).parents[2] / "grammar" / language / "suite.txt"))
    assert [outcome for outcome in outcomes if not outcome.ok] == []
    assert {0, 1, 2} <= {outcome.expected for outcome in outcomes}
    assert grammar.warnings == ()
