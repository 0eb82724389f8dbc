"""Section 4 of Blache's paper, declared by hand and derived from `fr`."""

import pytest
from quasi_cases import (
    SOLVERS,
    alive,
    declared,
    levels,
    models,
    pairs_after,
    reasons,
    with_selection,
)

import cdlogic

SENTENCE = "Marie possède une belle ferme"


@pytest.fixture(scope="module")
def french():
    return cdlogic.load("fr")


@pytest.fixture(params=["declared", "derived"])
def trees_of(request, french):
    return with_selection if request.param == "declared" else french.quasi_trees


def test_example_5_mobile_alone_has_its_whole_quasi_tree(trees_of):
    (mobile,) = trees_of("mobile").words
    assert mobile.alive == mobile.alternatives
    found = levels(mobile)
    assert {name: phrasal for name, (phrasal, _) in found.items()} == {"A": {"AP"}, "N": {"NP"}}
    assert "NP" in found["A"][1] and "Det" not in found["A"][1]
    assert found["N"][1] >= {"S", "VP"}


@pytest.mark.parametrize(
    ("sentence", "index", "nodes"),
    [
        ("le mobile dort", 1, ("N", "NP", "S")),
        ("le pilote possède le mobile", 4, ("N", "NP", "VP")),
        ("Marie possède la ferme mobile", 4, ("A", "AP", "NP")),
    ],
)
def test_example_5_mobile_is_a_subject_a_complement_or_an_adjective(french, sentence, index, nodes):
    (only,) = french.parse(sentence).quasi_trees().words[index].alive
    assert (only.lexical, *only.phrasal, *only.propositional) == nodes


def test_figure_3_ferme_has_three_projections(trees_of):
    (ferme,) = trees_of("ferme").words
    found = levels(ferme)
    assert [found[name][0] for name in "ANV"] == [{"AP"}, {"NP"}, {"VP"}]
    assert "NP" in found["A"][1] and "S" in found["N"][1] and "S" in found["V"][1]
    assert len(ferme.alive) == 3


def test_figure_3_in_a_sentence_the_adjective_is_in_an_np(trees_of):
    assert levels(trees_of(SENTENCE).words[-1])["A"] == ({"AP"}, {"NP"})


def test_figure_4_belle_ferme_is_one_np_either_way(trees_of):
    trees = trees_of(SENTENCE)
    assert alive(trees)[2:] == ["Det", "A|N", "A|N"]
    assert pairs_after(trees, 3) == ["A+N", "N+A"]
    (area,) = trees.areas
    assert (area.words, area.level, area.nodes) == ((3, 4), "propositional", ("NP", "NP"))


def test_figure_4_needs_the_selection_between_the_two():
    # Two nouns may be two phrases, and then nothing lower than the sentence is sure to cover them.
    assert [area.nodes for area in declared(SENTENCE).areas] == [("S", "S")]


@pytest.mark.parametrize("solver", SOLVERS)
def test_figure_4_no_model_has_two_nouns_or_two_adjectives(trees_of, solver):
    found = trees_of(SENTENCE).models(solver)
    pairs = {(model["belle@4 lexical"], model["ferme@5 lexical"]) for model in found}
    assert pairs == {("A", "N"), ("N", "A")}


def test_figure_5_the_verb_s_demand_settles_both_words(trees_of):
    trees = trees_of(SENTENCE)
    demand = trees.tie("possède", "S", "ferme", "NP")
    assert alive(trees)[-2:] == ["A", "N"]
    assert trees.areas == ()
    assert reasons(trees.words[4])["A"] == "'possède' demands NP at the phrasal level"
    assert reasons(trees.words[3]) == {"N": "nothing that remains of 'ferme' can follow it"}
    assert trees.forced("cp-sat")["belle@4 lexical"] == "A"
    trees.retract(demand)
    assert alive(trees)[-2:] == ["A|N", "A|N"]


def test_figure_5_the_demand_reaches_the_parse(french):
    trees = french.quasi_trees(SENTENCE)
    assert french.parse(trees).count == 2
    trees.tie("possède", "S", "ferme", "NP")
    (tree,) = french.parse(trees)
    assert "(A belle) (N ferme)" in str(tree)


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("sentence", ["la belle ferme dort", "le xyz dort", "la la"])
def test_the_solvers_agree(french, sentence):
    trees = french.quasi_trees(sentence)
    first, *others = ((trees.satisfiable(s), trees.forced(s), models(trees, s)) for s in SOLVERS)
    assert first[0] == (sentence != "la la")
    assert others == [first, first]
