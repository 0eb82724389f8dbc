"""Two types that clash are one cause, with all the values that they bring."""

import pytest

import cdlogic

TDL = """string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
value := *top*. a := value. b := value. head := *top*. noun := head. verb := head. clause := head.
deep := *top* & [ D value ].
agr := *top* & [ P value, Q value, R value, S value, T deep, FREE value ].
one := agr & [ P a, Q a, R a, S a, T.D a ]. two := agr & [ P b, Q b, R b, S b, T.D b ].
bare := agr.
sign := *top* & [ STEM list, ARGS list, HEAD head, AGR agr, F value, G value ].
:begin :instance. root := sign & [ HEAD clause ]. :end :instance.
:begin :instance :status rule.
join := sign & [ HEAD clause,
  ARGS < [ HEAD noun, AGR #a, F #f, G #g ], [ HEAD verb, AGR #a, F #f, G #g ] > ].
:end :instance. :begin :instance :status lex-entry.
v := sign & [ STEM < "v" >, HEAD verb, AGR one & [ FREE a ], F a, G a ].
"""


def paths(*nouns):
    entries = (
        f'n{rank} := sign & [ STEM < "n" >, HEAD noun, {noun} ].' for rank, noun in enumerate(nouns)
    )
    grammar = cdlogic.loads(f"{TDL}{' '.join(entries)} :end :instance.", "tdl")
    return sorted(cause.path for cause in grammar.parse("n v").why())


@pytest.mark.parametrize(
    ("nouns", "expected"),
    [
        (["AGR two"], ["AGR"]),
        (["AGR bare & [ P b ]"], ["AGR"]),
        (["AGR two & [ FREE b ]"], ["AGR", "AGR.FREE"]),
        (["AGR [ P b, Q b ]"], ["AGR.P", "AGR.Q"]),
        (["F b, G b", "AGR two"], ["AGR"]),
        (["F $r( b | a ), G $r( b | a ), AGR $r( agr | two )"], ["AGR"]),
    ],
    ids=["both types", "one type", "and another", "no type", "rival entry", "rival alternative"],
)
def test_what_a_type_brings_is_no_clash_of_its_own(nouns, expected):
    assert paths(*nouns) == expected


@pytest.mark.parametrize("sentence", ["the dogs barks", "I sleeps", "Kim and Sandy sleeps"])
def test_english_agreement_is_one_clash(sentence):
    assert [cause.path for cause in cdlogic.load("en").parse(sentence).why()] == ["AGR"]
