"""Work that cannot end, or goes too far, is an error and never a count."""

import pytest
from toy_grammars import CLAUSE, catalan, typed

import cdlogic
from cdlogic import Limits


def named_in_loop(grammar, sentence):
    with pytest.raises(cdlogic.LoopError) as caught:
        grammar.parse(sentence)
    assert caught.value.location
    assert caught.value.hint
    return set(caught.value.message.split(": ", 1)[1].split("; "))


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("S -> S | 'x'", {"S -> S"}),
        ("S -> A\nA -> B\nB -> C | 'x'\nC -> A", {"A -> B", "B -> C", "C -> A"}),
        ("S -> S E | 'x'\nE ->", {"S -> S E"}),
        ("S -> 'x' E\nE -> E E |", {"E -> E E"}),
        ("S -> A\nA[N=[UP=?n]] -> A[N=?n]\nA[N=0] -> 'x'", {"A[N=[UP=?n]] -> A[N=?n]"}),
        ("S -> A\nA[F=(a | b)] -> A[F=a]\nA[F=a] -> 'x'", {"A[F=(a | b)] -> A[F=a]"}),
    ],
)
def test_looping_productions_are_named(text, rules):
    assert named_in_loop(cdlogic.loads(text), "x") == rules


@pytest.mark.parametrize("part", ["rules", "lexical"])
@pytest.mark.parametrize("value", ["#v", "< #v >"], ids=["steady", "growing"])
def test_looping_tdl_rules_are_named(part, value):
    again = f"again := sign & [ CAT n, VAL {value}, ARGS < [ CAT n, VAL #v ] > ]."
    grammar = typed(**{part: again + (CLAUSE if part == "rules" else "")})
    assert named_in_loop(grammar, "cat naps") == {"again"}


@pytest.mark.parametrize(
    "text",
    [
        "S -> 'x'\nA -> B\nB -> A | 'x'",
        "S -> 'x' | A 'y'\nA -> A | 'x'",
        "S -> A[F=a]\nA[F=b] -> A[F=b]\nA[F=(a | b)] -> 'x'",
        "S -> A[F=b]\nA[F=(b | c)] -> A[F=a]\nA[F=a] -> 'x'",
        "S -> 'x'\nA[N=[UP=?n]] -> A[N=?n]\nA[N=0] -> 'x'",
    ],
)
def test_a_loop_that_no_reading_uses_is_no_error(text):
    assert cdlogic.loads(text).parse("x").count == 1


@pytest.mark.parametrize("part", ["rules", "lexical"])
def test_a_tdl_loop_that_no_reading_uses_is_no_error(part):
    idle = """
    leave := sign & [ CAT d, ARGS < [ CAT n ] > ].
    idle := sign & [ CAT d, ARGS < [ CAT d ] > ].
    """
    grammar = typed(**{part: idle + (CLAUSE if part == "rules" else "")})
    assert grammar.parse("cat naps").count == 1


def test_a_lexical_loop_over_choices_is_an_error_only_where_a_reading_uses_it():
    grammar = typed(
        entries='cat_p := word & [ STEM < "cat" >, CAT p, NUM ( sg | pl ) ].',
        lexical="again := word & [ CAT p, NUM #n, ARGS < [ CAT p, NUM #n ] > ].",
        rules=CLAUSE + "inverted := phrase & [ CAT s, ARGS < [ CAT v ], [ CAT p ] > ].",
    )
    assert grammar.parse("cat naps").count == 1
    assert named_in_loop(grammar, "naps cat") == {"again"}


def test_a_rule_may_feed_itself_while_a_value_shrinks():
    grammar = cdlogic.loads("S -> A[N=0]\nA[N=?n] -> A[N=[UP=?n]]\nA[N=[UP=[UP=0]]] -> 'x'")
    assert [str(tree).count("(A") for tree in grammar.parse("x")] == [3]


def compounds_in_tdl():
    return typed(
        entries='x := word & [ STEM < "x" >, CAT s ].',
        rules="join := phrase & [ CAT s, ARGS < [ CAT s ], [ CAT s ] > ].",
    )


@pytest.mark.parametrize(
    "load", [compounds_in_tdl, lambda: cdlogic.loads("S -> S S | 'x'")], ids=["tdl", "fcfg"]
)
@pytest.mark.parametrize(
    ("name", "value"), [("words", 79), ("edges", 50), ("megabytes", 1), ("seconds", 1e-9)]
)
def test_past_a_limit_there_is_no_count_and_the_grammar_still_works(load, name, value):
    grammar = load()
    with pytest.raises(cdlogic.LimitError) as caught:
        grammar.parse("x " * 80, limits=Limits(**{name: value}))
    assert f"--max-{name}" in caught.value.hint
    assert grammar.parse("x " * 12).count == catalan(11)


def test_a_sentence_may_be_as_long_as_the_limit():
    assert cdlogic.loads("S -> S S | 'x'", limits=Limits(words=4)).parse("x x x x").count == 5


def test_stacked_rules_are_limited_but_are_no_loop():
    grammar = cdlogic.loads("".join(f"A{n} -> A{n + 1}\n" for n in range(30)) + "A30 -> 'x'")
    with pytest.raises(cdlogic.LimitError, match="--max-nesting") as caught:
        grammar.parse("x", limits=Limits(nesting=10))
    assert not isinstance(caught.value, cdlogic.LoopError)
    assert grammar.parse("x").count == 1


def test_nesting_in_a_file_is_limited_and_the_limit_can_be_raised():
    text = "S" + "[A=" * 210 + "x" + "]" * 210 + " -> 'x'"
    with pytest.raises(cdlogic.InputError, match="--max-nesting"):
        cdlogic.loads(text)
    assert cdlogic.loads(text, limits=Limits(nesting=220)).parse("x").count == 1


@pytest.mark.parametrize("value", [0, -1, float("nan")])
def test_a_limit_is_above_zero(value):
    with pytest.raises(cdlogic.InputError, match="above 0"):
        Limits(seconds=value)
