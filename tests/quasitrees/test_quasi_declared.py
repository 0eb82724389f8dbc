"""Quasi-trees as a host parser uses them, with no grammar."""

import pytest
from quasi_cases import alive, declared, pairs_after, reasons, with_selection

import cdlogic
from cdlogic import structure


def test_words_and_constraints_come_and_go_one_at_a_time():
    trees = declared("la ferme")
    assert alive(trees) == ["Det", "A|N|V"]
    after_det = trees.selection("Det", ["A", "N"])
    assert alive(trees) == ["Det", "A|N"]
    trees.selection("N", "V")
    trees.selection("A", "N")
    verb = trees.add_word("possède", "V")
    assert alive(trees) == ["Det", "N", "V"]
    trees.retract(after_det)
    assert alive(trees) == ["Det", "N|V", "V"]
    trees.retract(verb)
    assert alive(trees) == ["Det", "A|N|V"]


def test_what_two_constraints_remove_needs_both_retracted():
    trees = declared("ferme")
    handles = [trees.forbid(0, "VP"), trees.forbid(0, "VP")]
    trees.retract(handles[0])
    assert alive(trees) == ["A|N"]
    trees.retract(handles[1])
    assert alive(trees) == ["A|N|V"]


def test_a_constraint_narrows_an_embedded_choice():
    trees = declared("mobile")
    trees.forbid("mobile", "S", "propositional")
    assert [each.propositional for each in trees.words[0].alive] == [("NP",), ("NP", "VP")]


def test_each_removal_has_its_reason():
    trees = with_selection("la belle ferme")
    trees.require(-1, "NP")
    _, belle, ferme = trees.words
    assert reasons(belle) == {"N": "nothing that remains of 'ferme' can follow it"}
    assert reasons(ferme) == dict.fromkeys("AV", "a constraint requires NP at its phrasal level")
    assert reasons(with_selection("la ferme").words[1]) == {
        "V": "nothing that remains of 'la' can precede it"
    }


@pytest.mark.parametrize(
    ("side", "sentence", "reason"),
    [
        ("after", "possède mobile", None),
        ("after", "mobile possède", "it needs NP after it"),
        ("before", "mobile possède", None),
        ("before", "possède mobile", "it needs NP before it"),
        ("anywhere", "mobile possède", None),
        ("anywhere", "possède", "it needs NP elsewhere in the sentence"),
    ],
)
def test_subcategorization_looks_to_its_side(side, sentence, reason):
    trees = declared(sentence)
    trees.subcategorization("V", "NP", side=side)
    assert trees.words[sentence.split().index("possède")].alternatives[0].reason == reason


def test_nodes_may_be_feature_structures():
    trees = cdlogic.QuasiTrees()
    trees.hierarchy(structure("[CAT=det]"), "NP", "S")
    trees.hierarchy(structure("[CAT=noun]"), structure("[CAT=np, CASE=(nom | acc)]"), "S")
    trees.add_word("la", structure("[CAT=det, GEN=fem]"))
    trees.add_word("tour", [structure(f"[CAT=noun, GEN={gender}]") for gender in ("masc", "fem")])
    trees.selection(structure("[CAT=det, GEN=fem]"), structure("[GEN=fem]"))
    trees.require("tour", structure("[CASE=acc]"))
    assert [each.lexical["GEN"] for each in trees.words[1].alive] == ["fem"]
    assert trees.forced()["tour@2 lexical"] == "[CAT=noun, GEN=fem]"
    assert "+ [CAT=noun, GEN=fem] < " in repr(trees)
    trees.require("tour", structure("[CASE=dat]"))
    assert alive(trees) == ["", ""]
    assert not trees.satisfiable()


def test_a_lattice_loses_whole_paths():
    trees = with_selection("")
    trees.add_word("la", "Det", (0, 1))
    trees.add_word("tension", "N", (1, 2))
    whole = trees.add_word("l'attention", "N", (0, 2))
    trees.add_word("belle", ["A", "N"])
    assert alive(trees) == ["Det", "N", "N", "A"]
    assert pairs_after(trees, 1) == ["N+A"]
    assert [(area.words, area.level) for area in trees.areas] == [((0, 1, 2), "phrasal")]
    handle = trees.forbid("tension", "NP")
    assert alive(trees) == ["", "N", "", "A"]
    assert trees.forced()["la@1 path"] == "off"
    trees.retract(handle)
    trees.retract(whole)
    assert trees.areas == ()


def test_a_gap_is_not_taken_for_the_edge_of_the_sentence():
    trees = declared("la")
    middle = trees.add_word("belle", "A")
    trees.add_word("ferme", "N")
    trees.retract(middle)
    assert [reasons(word) for word in trees.words] == [
        {"Det": "there is no word to follow it"},
        {"N": "there is no word to precede it"},
    ]


def test_a_settled_word_divides_areas():
    areas = declared("belle la mobile ferme").areas
    assert [area.words for area in areas] == [(0,), (2, 3)]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda trees: trees.add_word("x", "Dett"), "no hierarchy starts from Dett"),
        (lambda trees: trees.add_word("x", "N", (2, 2)), "cannot go from vertex 2 to 2"),
        (lambda trees: trees.require("la", "NP"), "several words are known as 'la'"),
        (lambda trees: trees.require(2, "NP"), "no word is known as 2"),
        (lambda trees: trees.selection("A", "N", "clausal"), "'clausal' is not a level"),
        (lambda trees: trees.subcategorization("V", "NP", side="left"), "'left' is not a side"),
        (lambda trees: trees.retract(declared().selection("A", "N")), "not the handle"),
    ],
)
def test_misuse_is_an_input_error(misuse, message):
    with pytest.raises(cdlogic.InputError, match=message):
        misuse(declared("la la"))


def test_propagation_honours_the_time_limit():
    trees = cdlogic.QuasiTrees(limits=cdlogic.Limits(seconds=1e-9))
    trees.hierarchy("N", "NP", "S")
    for _ in range(1000):
        trees.add_word("ox", "N")
    with pytest.raises(cdlogic.LimitError, match="stopped after"):
        repr(trees)
