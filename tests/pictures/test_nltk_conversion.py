import sys

import pytest
from picture_cases import DEN, NOUNS, SHEEP

import cdlogic
from cdlogic import InputError, Structure, Tree

nltk = pytest.importorskip("nltk")


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        "[A=sg, B='two words', C=3, +D, -E, F=None]",
        "[A=(1)[N=sg], B->(1), C=?x1, D=?x1]",
        "(1)[SELF->(1)]",
        "[L=[a, (1)[B=c], ->(1)]]",
        "[T=(a, 1), S={a, b}, U=(a, ?x1), V=(?x1+b)]",
        r"[SEM=<\x.see(x,john)>]",
        "[SEM=<see(?x1,?x2)>, Y=?x2]",
        "[A=NP[N=sg]/PP]",
    ],
)
def test_a_structure_goes_both_ways_as_nltk_reads_it(text):
    theirs, ours = nltk.FeatStruct(text), cdlogic.structure(text)
    assert Structure.from_nltk(theirs) == ours
    assert ours.to_nltk().equal_values(theirs, check_reentrance=True)


def test_features_that_the_notation_cannot_write_survive():
    theirs = nltk.FeatStruct({"=1+1": "<script>", "a b": nltk.FeatStruct(c="it's")})
    ours = Structure.from_nltk(theirs)
    assert ours["=1+1"] == "<script>"
    assert ours.to_nltk() == theirs


def test_choices_and_foreign_values_are_refused():
    with pytest.raises(InputError, match="2 models"):
        cdlogic.structure(DEN).to_nltk()
    with pytest.raises(InputError, match=r"cannot hold 1\.5"):
        Structure.from_nltk({"A": 1.5})
    with pytest.raises(InputError, match="not a feature structure"):
        Structure.from_nltk("[A=b]")


def test_a_typed_structure_keeps_its_types():
    sign = cdlogic.load("fr").parse("le pilote dort")[0].structure
    assert sign.to_nltk()[nltk.featstruct.TYPE] == sign.type
    assert sign.to_nltk()["AGR", "NUM"] == "sg"


def test_trees_are_those_of_nltk():
    plain = "S -> S S | 'a' | 'b' E\nE ->"
    theirs = nltk.ChartParser(nltk.CFG.fromstring(plain)).parse(["a", "b", "a"])
    ours = [tree.to_nltk() for tree in cdlogic.loads(plain, "cfg").parse("a b a")]
    assert sorted(ours, key=str) == sorted(theirs, key=str)
    featured = SHEEP.replace("$n(sg | pl)", "pl")
    parser = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(featured))
    [theirs], grammar = parser.parse(["sheep", "sleep"]), cdlogic.loads(featured)
    assert grammar.parse("sheep sleep")[0].to_nltk() == theirs
    assert Tree.from_nltk(theirs, grammar) == grammar.parse("sheep sleep")[0]


def test_a_tree_leads_back_to_its_reading_among_billions():
    grammar = cdlogic.loads(NOUNS)
    reading = grammar.parse("bank " * 14)[10**10]
    assert Tree.from_nltk(reading.to_nltk(), grammar) == reading
    french = cdlogic.load("fr")
    for reading in french.parse("le pilote ferme la porte"):
        assert Tree.from_nltk(nltk.Tree.fromstring(str(reading)), french) == reading


@pytest.mark.parametrize("text", ["(S (V sheep) (N sleep))", "(S (X sheep) sleep)", "(S (N cat))"])
def test_a_tree_that_the_grammar_lacks_is_refused(text):
    with pytest.raises(InputError, match="no reading"):
        Tree.from_nltk(nltk.Tree.fromstring(text), cdlogic.loads(SHEEP))


def test_without_nltk_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "nltk", None)
    with pytest.raises(InputError, match=r"\[nltk\]"):
        cdlogic.structure("[A=b]").to_nltk()


SEMANTICS = {
    "a conjunction inside another": r"""
        S[SEM=<?a(?b)>] -> A[SEM=?a] B[SEM=?b]
        A[SEM=<\P.(tall(kim) & P(kim))>] -> 'a'
        B[SEM=<\x.(sing(x) & dance(x))>] -> 'b'
        B[SEM=<\x.(sing(x) & hum(x))>] -> 'b'""",
    "a term that NLTK makes but cannot read": r"""
        S[SEM=<exists e.?a(e)>] -> A[SEM=?a] 'b'
        A[SEM=<\P.P(kim)>] -> 'a'""",
    "binding variables": r"""
        S[CORE=<?b(?a)>, STORE=(?s+?t)] -> A[CORE=?a, STORE=?s] B[CORE=?b, STORE=?t]
        A[CORE=<@x>, STORE=(<bo(\P.P(kim),@x)>)] -> 'a'
        B[CORE=<\y.see(y,@x)>, STORE=(<bo(\P.P(sandy),@x)>)] -> 'b'
        B[CORE=<\y.saw(y,@x)>, STORE=(<bo(\P.P(sandy),@x)>)] -> 'b'""",
}


@pytest.mark.parametrize("text", SEMANTICS.values(), ids=SEMANTICS)
def test_trees_with_semantic_terms_go_both_ways(text):
    text = f"% start S{text}"
    grammar = cdlogic.loads(text)
    ours = list(grammar.parse("a b"))
    for tree in ours:
        assert Structure.from_nltk(tree.structure.to_nltk()) == tree.structure
        assert Tree.from_nltk(tree.to_nltk(), grammar) == tree
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text)).parse(["a", "b"])
    assert {Tree.from_nltk(tree, grammar) for tree in theirs} == set(ours) != set()
