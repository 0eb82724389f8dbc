"""Choices in types, as entries and rules inherit them."""

import pytest
from toy_grammars import counts, typed

import cdlogic

EITHER = "either := word & [ CAT n, NUM $n( sg | pl ) ].\n"


def ox(parents, more=""):
    return f'ox := {parents} & [ STEM < "ox" > ]{more}.'


@pytest.mark.parametrize(
    ("types", "entry", "models"),
    [
        ("", ox("either"), 2),
        ("lower := either.", ox("lower"), 2),
        ("left := either.", ox("left & either"), 2),
        ("l := either. r := either. both := l & r.", ox("both"), 2),
        ("top := word & [ VAL ( sg | sg ) ]. l := top. r := top. b := l & r.", ox("b"), 2),
        ("", ox("either", " & [ DONE $n( + | - ) ]"), 2),
        ("", ox("either", " & [ DONE $m( + | - ) ]"), 4),
        ("", ox("either", " & [ DONE $m( + | - ) ] :where $n=sg => $m[1]"), 3),
        ("only := either :where $n=pl.", ox("only"), 1),
        ("either :+ [ DONE ( + | - ) ].", ox("either"), 4),
        ("other := word & [ CAT v ].", ox("word & ( either | other )"), 3),
    ],
)
def test_an_entry_inherits_each_choice_once(types, entry, models):
    assert typed(types=EITHER + types, entries=entry).entry("ox").count == models


def test_names_are_local_to_one_use():
    grammar = typed(
        types=EITHER,
        entries=ox("either"),
        rules="pair := phrase & [ CAT s, VAL $n( + | - ), ARGS < [ CAT n ], [ CAT n ] > ].",
    )
    assert grammar.parse("ox ox").count == 8


def test_a_rule_inherits_choices():
    grammar = typed(
        types="free := phrase & [ ARGS < [ CAT $o( n | v ) ], [ CAT $o( v | n ) ] > ].",
        rules="clause := free & [ CAT s ].",
    )
    expected = {"cat naps": 1, "naps cat": 1, "cat cat": 0}
    assert counts(grammar, expected) == expected


def test_alternatives_of_a_rule_may_differ_in_arity():
    grammar = typed(rules="r := phrase & [ CAT s, ARGS ( < [ CAT v ] > | < [ CAT n ], word > ) ].")
    expected = {"nap": 1, "cat nap": 1, "nap cat": 0}
    assert counts(grammar, expected) == expected


def test_a_choice_that_is_not_live_multiplies_nothing_and_fails_its_tests():
    body = "[A=$o([B=$i(x | y)] | z)]"
    assert cdlogic.structure(body).count == 3
    assert cdlogic.structure(body + " :where !$i=x").count == 2
    assert cdlogic.structure(body + " :where $i=x | $i=y").count == 2


def test_a_mother_that_has_chosen_is_not_taken_for_a_meet_of_its_parents():
    grammar = typed(
        types="l := phrase. r := phrase. other := phrase. both := l & r & [ VAL ( sg | pl ) ].",
        rules="""
        low := both & [ CAT p, VAL sg, ARGS < word & [ CAT n ] > ].
        clause := other & [ CAT s, ARGS < r & [ CAT p ], word & [ CAT v ] > ].
        high := other & [ CAT d, ARGS < other & [ CAT s ], word > ].
        """,
    )
    assert grammar.parse("cat naps").count == 1


def test_choices_in_a_root_accept_a_tree_once():
    grammar = typed(roots="root := sign & [ CAT ( s | s | n ) ].")
    assert grammar.parse("cat naps").count == 1
