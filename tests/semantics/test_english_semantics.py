"""The meanings that the shipped English grammar gives."""

from itertools import combinations

import pytest
from delphin.mrs import is_isomorphic, is_well_formed

import cdlogic

BEYOND_THE_SUITE = [
    "my dog saw two old cats",
    "Kim never eats and sleeps",
    "Kim can eat and sleep in the park",
    "Kim is happy and old",
    "the dogs, cats or children were small",
    "Kim voted for Sandy and for the child",
    "Kim puts the book on the table and under the bench",
]


@pytest.fixture(scope="module")
def english():
    return cdlogic.load("en")


def meanings(grammar, sentence):
    return [tree.mrs for tree in grammar.parse(sentence)]


def links(mrs):
    """Who does what to which, by predicate. Isomorphic MRSs have the same."""
    owners = {ep.iv: ep for ep in mrs.rels if not ep.is_quantifier()}
    names = {
        variable: (ep.carg or ep.predicate, mrs.variables[variable].get("NUM", ""))
        for variable, ep in owners.items()
    }
    return sorted(
        (ep.predicate, role, *names[value])
        for ep in owners.values()
        for role, value in ep.args.items()
        if role != "ARG0" and value in names
    )


def test_every_reading_has_a_well_formed_meaning_of_its_own(english):
    for sentence in [*(outcome.input for outcome in english.test()), *BEYOND_THE_SUITE]:
        found = [(links(mrs), mrs) for mrs in meanings(english, sentence)]
        assert found or sentence not in BEYOND_THE_SUITE
        assert all(is_well_formed(mrs) for _, mrs in found), sentence
        for (these, one), (those, other) in combinations(found, 2):
            assert these != those or not is_isomorphic(one, other), sentence


def test_roles_and_properties(english):
    (mrs,) = meanings(english, "Kim gave the children a book")
    assert links(mrs) == [
        ("_give_v_1", "ARG1", "Kim", "sg"),
        ("_give_v_1", "ARG2", "_child_n_1", "pl"),
        ("_give_v_1", "ARG3", "_book_n_1", "sg"),
    ]
    assert mrs.variables[mrs.index] == {"SF": "prop", "TENSE": "past"}


@pytest.mark.parametrize(
    ("variant", "modified"),
    [
        ("with the telescope she saw the man", "_see_v_1"),
        ("she saw the man that is with the telescope", "_man_n_1"),
    ],
)
def test_a_variant_has_just_one_meaning_of_an_ambiguous_sentence(english, variant, modified):
    (meant,) = meanings(english, variant)
    rivals = meanings(english, "she saw the man with the telescope")
    assert sorted(is_isomorphic(meant, rival) for rival in rivals) == [False, True]
    assert ("_with_p", "ARG1", modified) in [link[:3] for link in links(meant)]


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("an old dog barks", "a old dog barks"),
        ("a big arrow flies", "an big arrow flies"),
        ("dogs that are in the park bark", "dogs that is in the park bark"),
        ("the dog of the man barks", "the dog that is of the man barks"),
        ("in the park dogs bark", "of the park dogs bark"),
    ],
)
def test_what_a_generator_must_not_say_has_no_reading(english, good, bad):
    assert (english.parse(good).count, english.parse(bad).count) == (1, 0)
