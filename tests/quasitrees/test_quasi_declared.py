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
    with pytest.warns(cdlogic.CdlogicWarning, match="no hierarchy has"):
        trees.require("tour", structure("[CASE=dat]"))
    assert alive(trees) == ["", ""]
    assert not trees.satisfiable()


def nominal(*words):
    trees = cdlogic.QuasiTrees()
    trees.hierarchy(structure("[CAT=(det | noun | verb)]"), "XP", "S")
    for form, *analyses in words:
        trees.add_word(form, [structure(each) for each in analyses])
    return trees


THESE, THE = ("these", "[CAT=det, NUM=pl]"), ("the", "[CAT=det, NUM=(sg | pl)]")
DOG, SHEEP = ("dog", "[CAT=noun, NUM=sg]"), ("sheep", "[CAT=noun, NUM=sg]", "[CAT=noun, NUM=pl]")


@pytest.mark.parametrize(
    ("words", "numbers"),
    [
        ((THESE, DOG), []),
        ((THE, DOG), ["sg"]),
        ((THESE, SHEEP), ["pl"]),
        ((THE, SHEEP), ["sg", "pl"]),
    ],
)
@pytest.mark.parametrize("link", ["selection", "subcategorization", "tie"])
def test_a_variable_binds_across_a_link(link, words, numbers):
    trees = nominal(*words)
    det, noun = structure("[CAT=det, NUM=?n]"), structure("[CAT=noun, NUM=?n]")
    if link == "selection":
        trees.selection(det, noun)
    elif link == "tie":
        trees.tie(0, det, 1, noun, ("lexical", "lexical"))
    else:
        trees.subcategorization(noun, det, "lexical", "before")
    assert [each.lexical["NUM"] for each in trees.words[1].alive] == numbers
    assert len(list(trees.models())) == len(numbers)


def test_variables_with_other_names_bind_nothing():
    trees = nominal(THESE, DOG)
    trees.selection(structure("[CAT=det, NUM=?n]"), structure("[CAT=noun, NUM=?m]"))
    assert trees.satisfiable()
    trees.selection(structure("[CAT=det, NUM=?n]"), structure("[CAT=noun, NUM=?n]"))
    assert not trees.satisfiable()


def test_a_tie_works_in_both_directions():
    trees = declared("ferme mobile")
    trees.tie("ferme", "S", "mobile", "NP")
    assert alive(trees) == ["A|N|V", "A|N"]
    handle = trees.forbid("mobile", "NP")
    assert reasons(trees.words[0]) == {"V": "it needs NP at the phrasal level of 'mobile'"}
    trees.retract(handle)
    trees.require("ferme", "VP")
    assert alive(trees) == ["V", "N"]


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda t: t.selection("Det", ["A", "n"]), "no hierarchy has n at its lexical.*'N'"),
        (lambda t: t.selection("Dett", "N"), "has Dett at its lexical.*Did you mean 'Det'"),
        (lambda t: t.subcategorization("V", "NPP"), "has NPP at its phrasal.*'NP'"),
        (lambda t: t.require(0, "N"), "has N at its phrasal.*node of the lexical level"),
        (lambda t: t.forbid(0, "Q", "propositional"), "That level has NP, S, VP"),
        (lambda t: t.tie(0, "NP", 1, "Np"), "has Np at its phrasal.*'NP'"),
    ],
)
def test_a_node_that_no_hierarchy_has_gets_a_warning(slip, message):
    with pytest.warns(cdlogic.CdlogicWarning, match=f"(?s){message}") as caught:
        slip(declared("la ferme"))
    assert [each.filename for each in caught] == [__file__]


def test_a_constraint_before_the_hierarchies_is_checked_at_the_first_word():
    trees = cdlogic.QuasiTrees()
    trees.selection("Noun", "Verbe")
    trees.hierarchy("Noun", "NP", "S")
    trees.hierarchy("Verb", "VP", "S")
    with pytest.warns(cdlogic.CdlogicWarning, match="Verbe") as caught:
        trees.add_word("dogs", "Noun")
    assert len(caught) == 1


def test_a_word_that_is_added_leaves_the_others_as_they_were():
    trees = with_selection("la belle ferme " * 5)
    before = trees.words
    trees.add_word("belle", "A")
    assert [one is other for one, other in zip(before, trees.words, strict=False)].count(False) < 3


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
        (lambda trees: trees.tie(0, "NP", 0, "NP"), "between two words"),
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
