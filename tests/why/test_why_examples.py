"""Each source of a failure is named, with its file and line."""

import pytest

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

FCFG = """% start S[MOOD=ind]
S[MOOD=?m] -> N[NUM=?n, PER=?p] V[NUM=?n, PER=?p, MOOD=?m]
N[NUM=sg, PER=3] -> 'she'
N[NUM=pl, PER=1] -> 'we'
N[NUM=pl, PER=3] -> 'they'
V[NUM=sg, PER=3, MOOD=ind] -> 'sleeps'
V[MOOD=subj] -> 'be'
V[NUM=$n(sg | pl), PER=$p(1 | 3), MOOD=ind] -> 'was' :where $n=pl => $p=1
V[NUM=sg, PER=2, MOOD=ind] -> 'art'
V[NUM=pl, PER=2, MOOD=ind] -> 'art'
N[NUM=(du | tri), PER=3] -> 'both'
"""

TDL = """string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
case := *top*. nom := case. acc := case. dat := case.
head := *top*. noun := head. verb := head. clause := head. form := *top*. fin := form. inf := form.
sign := *top* & [ STEM list, ARGS list, HEAD head, CASE case, FORM form ].
oblique := sign & [ HEAD noun, CASE ( acc | dat ) ].
:begin :instance. root := sign & [ HEAD clause, FORM fin ]. :end :instance.
:begin :instance :status lex-entry.
him := oblique & [ STEM < "him" > ].
dog := sign & [ STEM < "dog" >, HEAD noun, FORM inf ].
runs := sign & [ STEM < "runs" >, HEAD verb, CASE nom, FORM fin ].
run := sign & [ STEM < "run" >, HEAD verb, FORM inf ].
:end :instance. :begin :instance :status lex-rule.
object := %suffix (* m) sign & [ HEAD noun, CASE acc, FORM fin, ARGS < [ HEAD noun, FORM inf ] > ].
:end :instance. :begin :instance :status rule.
join := sign & [ HEAD clause, FORM #f,
  ARGS < [ HEAD noun, CASE #c ], [ HEAD verb, CASE #c, FORM #f ] > ].
:end :instance.
"""


def named(cause):
    return cause.kind, cause.path, sorted((each.line, each.kind) for each in cause.origins)


@pytest.mark.parametrize(
    ("text", "sentence", "expected", "old", "new"),
    [
        (FCFG, "they sleeps", ("clash", "NUM", [(5, "word"), (6, "word")]), "V[NUM=sg, ", "V["),
        (FCFG, "she be", ("root", "MOOD", [(1, "root"), (7, "word")]), "MOOD=subj", ""),
        (FCFG, "both sleeps", ("clash", "NUM", [(6, "word"), (11, "word")]), "(du | tri)", "?n"),
        (FCFG, "she art", ("clash", "PER", [(3, "word"), (9, "word")]), "sg, PER=2", "sg"),
        (TDL, "him runs", ("clash", "CASE", [(8, "word"), (10, "word")]), "( acc | dat )", "case"),
        (TDL, "dogm runs", ("clash", "CASE", [(10, "word"), (13, "rule")]), "CASE acc,", ""),
        (TDL, "dog run", ("root", "FORM", [(6, "root"), (11, "word")]), "verb, FORM inf", "verb"),
    ],
    ids=["words", "start", "choice", "homograph", "inherited", "lexical rule", "root"],
)
def test_one_clash_is_named_and_dropping_it_gives_a_reading(text, sentence, expected, old, new):
    notation = "tdl" if text is TDL else "fcfg"
    assert list(map(named, cdlogic.loads(text, notation).parse(sentence).why())) == [expected]
    assert cdlogic.loads(text.replace(old, new), notation).parse(sentence)


def why(sentence):
    return cdlogic.loads(FCFG).parse(sentence).why()


def test_two_clashes_are_both_named():
    assert sorted(cause.path for cause in why("we sleeps")) == ["NUM", "PER"]


def test_a_control_shows_as_a_clash_with_the_alternative_that_it_forces():
    (cause,) = why("they was")
    selections = {origin.selection for origin in cause.origins}
    assert selections - {None} <= {"alternative 1 of 2 in $n", "alternative 1 of 2 in $p"}
    assert len(selections) == 2


def test_clashes_of_values_are_preferred_to_as_many_of_categories():
    causes = cdlogic.load("fr").parse("la pilote ferment la porte").why()
    assert sorted(cause.path.rpartition(".")[2] for cause in causes) == ["GEN", "NUM"]


def test_what_is_no_clash():
    assert why("she sleeps") == ()
    assert [(c.kind, "'sleeps'" in c.message) for c in why("she sleps")] == [("unknown word", True)]
    (cause,) = why("she sleeps we")
    assert (cause.kind, cause.message.partition(": ")[2]) == ("fragments", "[S she sleeps] [N we]")
    assert "[N she] spans the input" in why("she")[0].message
    assert "no words" in why("")[0].message


def test_a_fragment_with_choices_is_labelled_as_one_of_its_cases():
    (cause,) = cdlogic.load("fr").parse("avec avec le").why()
    assert cause.message.endswith(("[Det le]", "[Cl le]"))


def test_a_long_production_is_named_without_its_features():
    filler = ", ".join(f"F{index}=[G=x]" for index in range(12))
    (cause,) = cdlogic.loads(f"S -> A[N=a]\nA[N=b, {filler}] -> '[w]'").parse("[w]").why()
    assert "b from the word A[…] -> '[w]' (" in cause.message
    assert "F11" in cause.origins[1].name


def test_a_grammar_that_computes_a_value():
    text = "S[T=(?a + ?b)] -> A[T=?a, N=x] A[T=?b]\nA[T=(u), N=(y | z)] -> 'w'"
    grammar = cdlogic.loads(f"% start S[T=(u, u)]\n{text}")
    assert [cause.path for cause in grammar.parse("w w").why()] == ["N"]


def test_a_forest_narrowed_to_nothing_says_so():
    forest = cdlogic.loads(FCFG).parse("she sleeps").forbid(cdlogic.Phrase("she"))
    assert "required and forbidden" in forest.why()[0].message


def test_two_structures():
    def paths(first, second):
        return sorted(c.path for c in (cdlogic.structure(first) & cdlogic.structure(second)).why())

    assert paths("[A=[B=x], C=x, D=x]", "[A=[B=y], C=y, D=x]") == ["A.B", "C"]
    assert paths("[A=x]", "[A=x]") == []
    # The second rank clashes once, and the first twice.
    assert paths("[A=$r(x | y), B=$r(x | y), C=$r(y | x)]", "[A=y, B=y, C=y]") == ["C"]
    french = cdlogic.load("fr")
    causes = (french.entry("pilote-noun") & french.entry("pilotes-noun")).why()
    assert "AGR.NUM" in [cause.path for cause in causes]
