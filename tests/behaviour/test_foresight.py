"""A rule is held back until a sister meets the demand of its first daughter."""

import pytest

import cdlogic

GRAMMAR = """
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
bool := *top*. + := bool. - := bool.
cat := *top*. v := cat. a := cat. b := cat. c := cat. none := cat.
sign := *top* & [ STEM list, CAT cat, WANTS cat, KEY-ARG bool, ARGS list ].
:end :type.
:begin :instance :status lex-entry.
wants-a := sign & [ STEM < "v" >, CAT v, WANTS a ].
wants-b := sign & [ STEM < "v" >, CAT v, WANTS b ].
wants-either := sign & [ STEM < "w" >, CAT v, WANTS ( a | b ) ].
an-a := sign & [ STEM < "a" >, CAT a, WANTS none ].
a-b := sign & [ STEM < "b" >, CAT b, WANTS none ].
a-c := sign & [ STEM < "c" >, CAT c, WANTS none ].
:end :instance.
:begin :instance :status rule.
takes := sign & [ CAT #wanted, WANTS none, ARGS < {} > ].
:end :instance.
:begin :instance.
root := sign & [ WANTS none ].
:end :instance.
"""
HEAD, SISTER = "[ KEY-ARG +, CAT v, WANTS #wanted ]", "[ CAT #wanted ]"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("sentence", "count"), [("v a", 1), ("v v b", 1), ("w b", 1), ("w w a", 1), ("w c", 0)]
)
def test_the_readings_are_the_same_with_fewer_unifications(order, sentence, count):
    text, words = GRAMMAR.format(", ".join((HEAD, SISTER)[::order])), sentence.split()[::order]
    forests = [cdlogic.loads(text, "tdl").parse(words, propagate=on) for on in (True, False)]
    assert [forest.count for forest in forests] == [count, count]
    assert forests[0].stats.unifications <= forests[1].stats.unifications


def test_it_saves_edges_and_keeps_the_order_of_readings_from_one_parse_to_the_next():
    french = cdlogic.load("fr")
    sentence = "le pilote ferme la porte de la belle ferme"
    first, off, again = (french.parse(sentence, propagate=on) for on in (True, False, True))
    assert first.stats.edges < off.stats.edges
    assert list(first) == list(again) and set(first) == set(off)
