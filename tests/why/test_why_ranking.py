"""Of the trees that nearly unify, the one that a linguist would assume comes first."""

import pytest

import cdlogic
from cdlogic.limits import Deadline

TYPES = """string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
bool := *top*. + := bool. - := bool. num := *top*. sg := num. pl := num.
form := *top*. fin := form. bse := form. tense := *top*. now := tense. never := tense.
head := *top*. noun := head. verb := head. clause := head.
sign := *top* & [ STEM list, ARGS list, HEAD head, NUM num, FORM form, TENSE tense, DONE bool ].
"""
JOIN = """join := sign & [ HEAD clause, ARGS < [ HEAD noun, NUM #n, FORM #f, TENSE #t, DONE + ],
                                    [ HEAD verb, NUM #n, FORM #f, TENSE #t, DONE + ] > ]."""
SHE = 'she := sign & [ STEM < "she" >, HEAD noun, NUM sg, DONE + ].'


def grammar(entries, rules=JOIN, lexical=""):
    parts = {"lex-entry": entries, "rule": rules, "lex-rule": lexical}
    text = "".join(f":begin :instance :status {k}. {v} :end :instance.\n" for k, v in parts.items())
    root = ":begin :instance. root := sign & [ HEAD clause ]. :end :instance."
    return cdlogic.loads(TYPES + text + root, "tdl")


def paths(causes):
    return [[cause.path for cause in each] for each in (causes, *causes.rivals)]


def test_an_inflected_word_comes_before_its_bare_stem():
    stem = 'sleep := sign & [ STEM < "sleep" >, HEAD verb, DONE - ].'
    plural = "plural := sign & [ HEAD verb, NUM pl, DONE +, ARGS < [ HEAD verb, DONE - ] > ]."
    causes = grammar(SHE + stem, lexical=plural).parse("she sleep").why()
    assert paths(causes) == [["NUM"], ["DONE"]]
    assert [origin.name for origin in causes[0].origins] == ["she", "plural"]
    assert causes.tree == "[she sleep]"


def test_two_words_that_disagree_come_before_a_rule_that_does_not_apply():
    sleep = 'sleep := sign & [ STEM < "sleep" >, HEAD verb, NUM pl, FORM fin, DONE + ].'
    other = "a := sign & [ HEAD clause, ARGS < [ HEAD noun ], [ HEAD verb, FORM bse ] > ]."
    for rules in (other + JOIN, JOIN + other):
        assert paths(grammar(SHE + sleep, rules).parse("she sleep").why()) == [["NUM"], ["FORM"]]


def test_the_features_of_one_wrong_form_weigh_less_than_a_wrong_category():
    entries = """must := sign & [ STEM < "must" >, HEAD noun, FORM bse, TENSE never, DONE + ].
    goes := sign & [ STEM < "goes" >, HEAD verb, FORM fin, TENSE now, DONE + ].
    goes-noun := sign & [ STEM < "goes" >, HEAD noun, DONE + ]."""
    assert sorted(paths(grammar(entries).parse("must goes").why())[0]) == ["FORM", "TENSE"]


def test_a_word_that_is_spelled_right_shows_the_clash_within_it():
    plural = "plural := %suffix (* s) sign & [ HEAD noun, NUM pl & #n, ARGS < [ NUM #n ] > ]."
    loaded = grammar(SHE, lexical=plural)
    for sentence in ("shes", "shes shes shes shes"):
        first = loaded.parse(sentence).why()[0]
        assert (first.path, first.within) == ("NUM", "plural over 'shes'")


def test_productions_with_no_daughter_and_with_many():
    loaded = cdlogic.loads("""
    S -> E D[N=?n] E 'of' N[N=?n] E
    E ->
    D[N=sg] -> 'one'
    N[N=pl] -> 'them'""")
    causes = loaded.parse("one of them").why()
    assert (paths(causes), causes.tree) == ([["N"]], "[S: one of them]")


@pytest.mark.slow
def test_the_search_stops_with_the_time_of_the_parse(monkeypatch):
    forest = cdlogic.load("fr").parse("le porte ferme", limits=cdlogic.Limits(seconds=7))

    def run_out(deadline):
        given.append(deadline._seconds)
        raise cdlogic.LimitError("out of time")

    given = []
    with monkeypatch.context() as patch:
        patch.setattr(Deadline, "check", run_out)
        (cause,) = forest.why()
    assert (given, "stopped at a limit" in cause.message) == ([7], True)
    assert [cause.path for cause in forest.why()] == ["AGR.GEN"]


@pytest.mark.parametrize("sentence", ["the dog sleep", "he sleep"])
def test_of_a_words_alternatives_the_one_that_disagrees_with_another_word_is_taken(sentence):
    assert [cause.path for cause in cdlogic.load("en").parse(sentence).why()] == ["AGR"]


def test_a_word_whose_controls_contradict_each_other():
    loaded = cdlogic.loads("S -> A\nA[F=$r(a | b)] -> 'x' :where $r=a, $r=b")
    assert "the choices of 'x' have no model" in loaded.parse("x").why()[0].message
