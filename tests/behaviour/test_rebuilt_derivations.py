"""A stored derivation is rebuilt with an edited grammar."""

import pytest
from toy_grammars import CLAUSE, tdl, write_grammar

import cdlogic
from cdlogic.analysis.why.rebuilt import rebuilt
from cdlogic.formats import udf

INFLECTING = {
    "types": "inflecting := sign & [ CAT #c, DONE +, ARGS < word & [ CAT #c, DONE - ] > ].",
    "entries": 'dog_n := word & [ STEM < "dog" >, CAT n, DONE - ].\n'
    'hot_dog := word & [ STEM < "hot", "dog" >, CAT n, DONE - ].',
    "lexical": "plural := %suffix (* s) inflecting & [ NUM pl ].",
}


def causes(grammar, sentence, derivation):
    forest = grammar.parse(sentence)
    return rebuilt(grammar._parser, forest._packed, udf.read(derivation), grammar.limits)


def after(text, old, new, sentence, format="tdl"):
    grammar = cdlogic.loads(text, format)
    derivation = grammar.parse(sentence)[0].udf()
    assert causes(grammar, sentence, derivation) == []
    assert text.count(old) == 1
    return causes(cdlogic.loads(text.replace(old, new), format), sentence, derivation)


def test_a_clash_is_named_with_both_its_words():
    (cause,) = after(tdl(**INFLECTING), "[ NUM pl ].", "[ NUM sg ].", "dogs nap")
    assert (cause.kind, cause.path) == ("clash", "NUM")
    assert {(o.name, o.value) for o in cause.origins} == {("plural", "sg"), ("nap_v", "pl")}


@pytest.mark.parametrize(
    ("old", "new", "kind", "message"),
    [
        ("dog_n :=", "dog_n1 :=", "gone", "the grammar has no entry dog_n; the nearest is dog_n1"),
        ("clause :=", "claus :=", "gone", "the grammar has no rule clause; the nearest is claus"),
        ("plural :=", "pl :=", "gone", "the grammar has no rule plural"),
        (
            "NUM #n ] >",
            "NUM #n ], sign >",
            "arity",
            "the rule clause has 2 daughters here, but takes 3",
        ),
        ("(* s)", "(* z)", "spelling", "the entry dog_n with plural is spelled 'dogz', not 'dogs'"),
        ("(* s)", "(y ies)", "spelling", "the entry dog_n with plural is not a spelling of 'dogs'"),
        (
            '< "dog" >',
            '< "dig" >',
            "spelling",
            "the entry dog_n with plural is spelled 'digs', not 'dogs'",
        ),
    ],
)
def test_what_is_no_clash(old, new, kind, message):
    (cause,) = after(tdl(**INFLECTING), old, new, "dogs nap")
    assert (cause.kind, cause.message) == (kind, message)


def test_an_entry_of_several_words():
    (cause,) = after(
        tdl(**INFLECTING), '"dog" >, CAT n, DONE - ].\n:', '"dog" >, CAT v ].\n:', "hot dogs nap"
    )
    assert [(o.name, o.words) for o in cause.origins if o.kind == "word"] == [
        ("hot_dog", "hot dogs")
    ]


def test_the_rest_of_a_tree_is_tried_around_a_name_that_is_gone():
    text = '(1 top 0 0 2 (2 clause 0 0 2 (3 cat_n 0 0 1 ("cat")) (4 nap_v 0 1 2 ("nap"))))'
    found = causes(cdlogic.loads(tdl(), "tdl"), "cat nap", text)
    assert [cause.kind for cause in found] == ["gone", "clash"]


def test_a_root_that_no_longer_accepts():
    (cause,) = after(tdl(), "sign & [ CAT s ]", "sign & [ CAT v ]", "cat naps")
    assert (cause.kind, cause.path, cause.origins[0].name) == ("root", "CAT", "root")


def test_the_stored_root_is_the_one_that_is_tried_and_the_lkb_writes_capitals(tmp_path):
    roots = "near := sign & [ CAT v ]. far := word & [ CAT n ]."
    grammar = cdlogic.load(write_grammar(tmp_path, roots=roots, root_names="near far"))
    tree = '(1 CLAUSE 0.5 3 9 (2 CAT_N 0 3 4 ("cat" 3 4)) (3 NAPS_V 0 4 9 ("naps" 4 9)))'
    assert {c.origins[0].name for c in causes(grammar, "cat naps", tree)} == {"near"}
    assert {c.origins[0].name for c in causes(grammar, "cat naps", f"(FAR {tree})")} == {"far"}
    assert causes(grammar, "cat naps", f"(old {tree})")[0].message == "old is not among the roots"


def test_a_derivation_of_other_words():
    grammar = cdlogic.loads(tdl(), "tdl")
    (cause,) = causes(grammar, "cats nap", grammar.parse("cat naps")[0].udf())
    assert cause.message == "the derivation has the words 'cat naps', but the tokens are 'cats nap'"


def test_a_cycle():
    entries = 'it := word & [ STEM < "it" >, CAT n, VAL < #x, < #x > > ].'
    rules = CLAUSE.replace("VAL #v ], [", "VAL #v & < #a, #b > ], [")
    (cause,) = after(tdl(entries=entries, rules=rules), "#a, #b", "#a, #a", "it naps")
    assert cause.message == "the rule clause makes a cyclic structure over 'it naps'"


def test_a_chart_dependency(tmp_path):
    parts = {
        "types": "needs := *top* & [ NEEDS *top* ]. offers := *top* & [ OFFERS *top* ].",
        "entries": 'gives := word & [ STEM < "gives" >, CAT v, VAL.NEEDS "up" ].',
    }
    before = cdlogic.load(write_grammar(tmp_path / "a", **parts)).parse("cat gives")[0].udf()
    config = 'chart-dependencies := "VAL NEEDS" "VAL OFFERS".'
    grammar = cdlogic.load(write_grammar(tmp_path / "b", config=config, **parts))
    assert [cause.message for cause in causes(grammar, "cat gives", before)] == [
        'a chart dependency needs a word with VAL.OFFERS "up", '
        "which removes the entry gives from 'gives'"
    ]


def test_an_edited_production_is_tried_in_its_new_form():
    text = """
    S -> NP[NUM=?n] 'do' V[NUM=?n] End
    NP[NUM=(sg | pl)] -> 'black' 'sheep'
    V[NUM=pl, X=[Y=1]] -> 'sleep'
    End ->
    """
    gone, clash = after(text, "(sg | pl)", "sg", "black sheep do sleep", "fcfg")
    assert gone.message.endswith("the nearest is NP[NUM=sg] -> 'black' 'sheep'")
    assert (clash.path, {o.value for o in clash.origins}) == ("NUM", {"sg", "pl"})
