"""Section 4 of Blache's paper, declared by hand and derived from `fr`."""

import pytest
from quasi_cases import SOLVERS, alive, declared, levels, models, pairs_after, with_selection

import cdlogic


@pytest.fixture(scope="module")
def french():
    return cdlogic.load("fr")


@pytest.fixture(params=["declared", "derived"])
def trees_of(request, french):
    return with_selection if request.param == "declared" else french.quasi_trees


def test_mobile_declared_has_an_embedded_choice_above_the_noun():
    (mobile,) = declared("mobile").words
    assert levels(mobile) == {"A": ({"AP"}, {"NP"}), "N": ({"NP"}, {"NP", "VP", "S"})}


def test_mobile_derived_is_a_subject_a_complement_or_an_adjective(french):
    def above(sentence, index):
        word = french.parse(sentence).quasi_trees().words[index]
        return [(each.lexical, *each.phrasal, *each.propositional) for each in word.alive]

    assert above("le mobile dort", 1) == [("N", "NP", "S")]
    assert above("le pilote possède le mobile", 4) == [("N", "NP", "VP")]
    assert above("la ferme mobile", 2) == [("A", "N", "NP")]
    found = levels(french.quasi_trees("mobile").words[0])
    assert found.keys() == {"A", "N"}
    assert found["N"][1] >= {"S", "VP"}


def test_ferme_has_three_projections(trees_of):
    found = levels(trees_of("ferme").words[0])
    assert found.keys() == {"A", "N", "V"}
    assert "NP" in found["A"][1] and "NP" not in found["A"][0]
    assert "NP" in found["N"][0] and "VP" not in found["N"][0]
    assert found["V"][0] == {"VP"} and "S" in found["V"][1]


def test_la_belle_ferme_keeps_two_pairs(trees_of):
    trees = trees_of("la belle ferme")
    assert alive(trees) == ["Det", "A|N", "A|N"]
    assert pairs_after(trees, 1) == ["A+N", "N+A"]


def test_la_belle_ferme_is_nominal_in_both(french):
    by_hand = with_selection("la belle ferme")
    assert [area.level for area in by_hand.areas] == [None]
    for word in ("belle", "ferme"):  # what the grammar knows from the lack of a verb
        by_hand.require(word, "NP", "propositional")
    for trees in (by_hand, french.quasi_trees("la belle ferme")):
        (area,) = trees.areas
        assert (area.words, area.level, area.nodes) == ((1, 2), "propositional", ("NP", "NP"))


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_model_has_two_nouns_or_two_adjectives(trees_of, solver):
    found = trees_of("la belle ferme").models(solver)
    pairs = {(model["belle@2 lexical"], model["ferme@3 lexical"]) for model in found}
    assert pairs == {("A", "N"), ("N", "A")}


@pytest.mark.parametrize("sentence", ["la belle ferme", "possède la belle ferme"])
def test_selecting_np_above_ferme_settles_belle(trees_of, sentence):
    subject = "le pilote " if trees_of is not with_selection and "possède" in sentence else ""
    trees = trees_of(subject + sentence)
    handle = trees.require("ferme", "NP")
    assert alive(trees)[-2:] == ["A", "N"]
    assert trees.areas == ()
    trees.retract(handle)
    assert alive(trees)[-2:] == ["A|N", "A|N"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_entry_s_own_choices_are_in_the_network(french, solver):
    def values(sentence, label):
        found = french.quasi_trees(sentence).models(solver)
        return {tuple(m[f"{label} {name}"] for name in ("lexical", "$cat", "$gen")) for m in found}

    assert values("le mobile", "mobile@2") == {("N", "noun", "masc")}
    assert values("la ferme mobile", "mobile@3") == {("A", "adj", "fem")}
    assert values("xyz mobile", "mobile@2") == {
        ("N", "noun", "masc"),
        ("A", "adj", "masc"),
        ("A", "adj", "fem"),
    }


@pytest.mark.parametrize("sentence", ["la belle ferme dort", "le xyz dort", "la la"])
def test_the_solvers_agree(french, sentence):
    trees = french.quasi_trees(sentence)
    first, *others = ((trees.satisfiable(s), trees.forced(s), models(trees, s)) for s in SOLVERS)
    assert first[0] == (sentence != "la la")
    assert others == [first, first]
