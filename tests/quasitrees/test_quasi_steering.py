"""Quasi-trees that go back into the parser, narrow a forest, or stand in its CP-SAT model."""

import pickle

import pytest
from quasi_cases import alive

import cdlogic
from cdlogic import Level, Phrase

SENTENCE = "she saw the dog in the park with the telescope"


@pytest.fixture(scope="module")
def english():
    return cdlogic.load("en")


def steered(grammar, method, *arguments):
    trees = grammar.quasi_trees(SENTENCE)
    getattr(trees, method)(*arguments)
    return trees


@pytest.mark.parametrize(
    ("method", "word", "node", "count"),
    [("require", "in", "VP", 2), ("forbid", "in", "VP", 3), ("require", "with", "VP", 2)],
)
def test_the_propositional_level_settles_an_attachment_in_the_chart(
    english, method, word, node, count
):
    whole, trees = english.parse(SENTENCE), steered(english, method, word, node, "propositional")
    forest = english.parse(trees)
    assert (whole.count, forest.count) == (5, count)
    assert set(forest) == set(whole.require(trees))
    assert set(forest) == set(getattr(whole, method)(Level(word, node, "propositional")))
    assert forest.stats.plain_steps + forest.stats.delayed_steps < (
        whole.stats.plain_steps + whole.stats.delayed_steps
    )


def test_a_steered_forest_keeps_its_constraints_when_it_is_parsed_again(english):
    forest = english.parse(steered(english, "require", "in", "VP", "propositional"))
    # STEM is left out for packing, so this takes another parse.
    assert forest.require(Phrase("dog", path="STEM.FIRST", value='"dog"')).count == 2


def test_the_quasi_trees_of_a_forest_parse_to_a_part_of_that_forest(english):
    trees = english.parse(SENTENCE).require(Level("in", "VP", "propositional")).quasi_trees()
    assert english.parse(trees).count == 2
    trees.forbid("with", "VP", "propositional")
    assert english.parse(trees).count == 1


def test_why_tells_the_constraints_from_the_grammar(english):
    (cause,) = english.parse(steered(english, "require", "she", "VP")).why()
    assert "required" in cause.message
    trees = english.quasi_trees("she sleep")
    trees.require("she", "NP")
    assert english.parse(trees).why()[0].kind == "clash"


def test_the_model_has_a_variable_for_each_node(english):
    model = english.parse(SENTENCE).cp_model()
    assert model.levels["with@8 propositional"].keys() == {"NP", "VP"}
    assert "with@8 propositional=VP" in {variable.name for variable in model.model.proto.variables}
    model.model.add(model.levels["with@8 propositional"]["VP"] == 1)
    model.model.add(model.literal(Level("in", "VP", "propositional")) == 0)
    assert str(model.solve()).count("(VP") == 2
    assert "(N (N dog) (PP (P in) (NP (Det the) (N park))))" in str(model.solve())


def test_a_level_may_have_a_weight(english):
    high = {Level(word, "VP", "propositional"): 1 for word in ("in", "with")}
    assert str(english.parse(SENTENCE).best(high)).count("(VP") == 3


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        (Level("dog", "NPP"), "(?s)no word has NPP at its phrasal level.*Did you mean"),
        (Level("dog", "N"), "no word has N at its phrasal level"),
        (Level("the dog", "NP"), "no word for 'the dog'"),
        (Level("dog", "NP", "clausal"), "'clausal' is not a level"),
    ],
)
def test_a_level_that_no_word_can_have_is_refused(english, wish, message):
    with pytest.raises(cdlogic.InputError, match=message):
        english.parse(SENTENCE).forbid(wish)


def test_other_quasi_trees_are_refused(english):
    with pytest.raises(cdlogic.InputError, match="do not come from this grammar"):
        english.parse(cdlogic.QuasiTrees())
    with pytest.raises(cdlogic.InputError, match="do not come from this grammar"):
        english.parse(cdlogic.load("fr").quasi_trees("la ferme"))
    with pytest.raises(cdlogic.InputError, match="another sentence"):
        english.parse("she sleeps").require(english.quasi_trees(SENTENCE))
    trees = english.quasi_trees("she sleeps")
    trees.hierarchy("X", "XP", "S")
    trees.add_word("x", "X")
    with pytest.raises(cdlogic.InputError, match="a word that the grammar did not give"):
        english.parse(trees)


def test_derived_quasi_trees_can_be_pickled(english):
    for trees in (steered(english, "forbid", "saw", "NP"), english.parse(SENTENCE).quasi_trees()):
        before = alive(trees), trees.areas
        copy = pickle.loads(pickle.dumps(trees))
        assert (alive(copy), copy.areas) == before
