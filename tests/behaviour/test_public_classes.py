"""Structure, Forest and Tree, as a user of the library meets them."""

import doctest

import pytest
from toy_grammars import typed

import cdlogic
from cdlogic import structure

SOLVERS = ["counter", "cp-sat", "python-constraint"]
SHEEP = """
S -> N[NUM=?n] V[NUM=?n]
N[NUM=$n(sg | pl)] -> 'sheep'
V[NUM=(sg | pl), T=$t(past | perfect)] -> 'slept'
V[NUM=sg] -> 'sleeps'
"""


def test_the_packages_own_example():
    assert doctest.testmod(cdlogic) == (0, 3)


def test_unifying_changes_neither_side():
    left, right = structure("[A=(x | y | z)]"), structure("[A=(y | z), B=1]")
    assert sorted(map(str, left & right)) == ["[A=y, B=1]", "[A=z, B=1]"]
    assert (str(left), str(right)) == ("[A=(x | y | z)]", "[A=(y | z), B=1]")


def test_what_does_not_unify_is_false_and_says_why():
    failed = structure("[A=x]") & structure("[A=y]")
    assert (bool(failed), failed.count, list(failed)) == (False, 0, [])
    assert failed.clash == "x and y do not unify"
    assert not failed & structure("[B=1]")
    assert structure("[A=x]").clash is None


def test_names_and_variables_are_local_to_a_structure():
    assert (structure("[A=$r(x | y)]") & structure("[B=$r(x | y)]")).count == 4
    assert structure("[A=?v, C=1, C=?v]") & structure("[B=?v, B=2]")


def test_a_path_gives_a_python_value_or_a_structure():
    whole = structure("[A=[N=3, S='3', +B, C=(x | y)]]")
    assert [whole["A.N"], whole["A.S"], whole["A.B"]] == [3, "3", True]
    assert whole["A"]["S"] == "3"
    assert sorted(map(str, whole["A.C"])) == ["x", "y"]
    with pytest.raises(KeyError):
        whole["A.MISSING"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_gives_models_and_forced_values(solver):
    both = structure("[A=$a(x | y), B=$b(u | v | w)] :where $a=x => $b=u") & structure(
        "[B=?b, C=?b]"
    )
    assert sorted(tuple(model.values()) for model in both.models(solver)) == [
        ("x", "u"),
        ("y", "u"),
        ("y", "v"),
        ("y", "w"),
    ]
    assert (both & structure("[C=v]")).forced(solver) == {"$a": "y", "$b": "v"}
    assert both.satisfiable(solver)
    assert not (both & structure("[A=x, C=w]")).satisfiable(solver)


def test_the_residue_counts_each_alternative():
    residue = structure("[A=$a(x | y), B=$b(u | v)] :where $a=x => $b=u").residue()
    assert residue.readings == 3
    assert {c.label: {a.label: a.readings for a in c.alternatives} for c in residue} == {
        "$a": {"x": 1, "y": 2},
        "$b": {"u": 2, "v": 1},
    }


@pytest.mark.parametrize(
    "texts",
    [
        ["[A=$r(x | y), B=$r([C=(1 | 2)] | z)]"],
        ["[A=$a(x | y), B=$b(u | v)] :where $a=x <=> $b=v"],
        ["[A=$a(x | x | y), B=$b(u | v)] :where $a[2] => $b=v"],
        ["[A=$a([C=1] | [C=2]), B=$b(u | v)] :where $a[1] => $b=v"],
        ["[A=$a(x | y | z), B=$b(u | v)] :where $a[3] => $b=v", "[B=(u | w)]"],
        ["[A=$r(x | y)]", "[B=$r(x | y), C=$r(u | v)]"],
        ["[A=(x | y | z)]", "[A=(y | z | w)]"],
        ["[A=(x | (y | z))]", "[A=(x | y)]"],
        ["[A=$a(x | y | z), B=$b(u | v)] :where $a=z => $b=v", "[A=(y | z)]"],
        ["[A=$o([C=$i(1 | 2)] | z), B=$b(u | v)] :where $i=1 <=> $b=u"],
        ["[A=$o([C=$i(1 | 2)] | z), B=$b(u | v)] :where $i=1 | $b=u", "[A=([C=(1 | 2)] | z)]"],
        ["[A=$r(x | y), B=$r_2(x | y)]", "[C=$r(u | v)]"],
        ["[A=(1)[C=(x | y)], B->(1)]", "[B=[C=(x | y | z)]]"],
        ["[A=(1)[], B->(1)]", "[A=[C=$r(x | y)], D=$r(1 | 2)]"],
        ["[A=$r(x | y), B=$r(u | v)]", "[A=$s(x | y), C=$s(1 | 2)]"],
    ],
    ids=" & ".join,
)
def test_what_is_printed_reads_back_as_the_same_structures(texts):
    result = structure(texts[0])
    for text in texts[1:]:
        result &= structure(text)
    assert sorted(map(str, structure(str(result)))) == sorted(map(str, result))


def test_typed_structures():
    grammar = typed()
    cat = grammar.entry("CAT_N")
    assert (cat.type, cat["num"], cat["STEM.FIRST"]) == ("word", "sg", "cat")
    assert not cat & grammar.entry("cats_n")
    with pytest.raises(cdlogic.InputError, match="one grammar"):
        cat & structure("[NUM=sg]")
    with pytest.raises(cdlogic.InputError, match="Did you mean 'naps_v'"):
        grammar.entry("napsv")


def test_a_tree():
    tree = cdlogic.loads(SHEEP).parse("sheep sleeps")[0]
    noun, verb = tree.children
    assert [(node.label, node.span) for node in tree.subtrees()] == [
        ("S", (0, 2)),
        ("N", (0, 1)),
        ("V", (1, 2)),
    ]
    assert (noun.children, noun.model, noun.structure["NUM"]) == (("sheep",), {"$n": 1}, "sg")
    assert (verb.name, verb.model) == ("V[NUM=sg] -> 'sleeps'", {})
    assert repr(tree) == "<Tree (S (N[NUM=sg] sheep) (V[NUM=sg] sleeps))>"


def test_a_forest():
    forest = cdlogic.loads(SHEEP).parse("sheep slept")
    verbs = [tree.children[1].structure for tree in forest]
    assert len({(verb["NUM"], verb["T"]) for verb in verbs}) == forest.count == 4
    assert repr(forest) == "<Forest of 'sheep slept': 4 readings>"
    for index in (4, -5):
        with pytest.raises(IndexError, match="4 readings"):
            forest[index]


def test_an_empty_forest():
    forest = cdlogic.loads(SHEEP).parse("slept sheep")
    assert (bool(forest), list(forest), len(forest.residue())) == (False, [], 0)


def test_a_forest_outlives_later_parses():
    grammar = cdlogic.loads(SHEEP)
    forest = grammar.parse("sheep slept")
    before = [str(tree) for tree in forest]
    grammar.parse("sheep sleeps")
    assert [str(tree) for tree in forest] == before


def test_a_bracket_in_a_word_cannot_close_a_phrase():
    assert str(cdlogic.loads("S -> '(' ')'").parse("( )")[0]) == "(S -LRB- -RRB-)"
