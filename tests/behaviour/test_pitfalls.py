"""Kinds of input on which other parsers have gone wrong. The errors are in test_messages.py."""

import re
import subprocess
import sys

import pytest
from toy_grammars import catalan, counts, typed

import cdlogic


def test_a_feature_written_twice_unifies_its_values():
    grammar = cdlogic.loads("""
        S[AGR=?a, AGR=[PER=3]] -> N[AGR=?a] V[AGR=?a]
        N[AGR=[PER=3]] -> 'she'
        N[AGR=[PER=1]] -> 'I'
        V[AGR=[NUM=sg]] -> 'was'
        % start S
    """)
    assert counts(grammar, ["she was", "I was"]) == {"she was": 1, "I was": 0}
    assert str(grammar.parse("she was")[0].structure["AGR"]) == "[NUM=sg, PER=3]"


def test_every_node_shows_its_value_in_the_whole_reading():
    grammar = cdlogic.loads("""
        S -> NP[NUM=?n] V[NUM=?n]
        NP[NUM=?n] -> N[NUM=?n]
        N -> 'sheep'
        V[NUM=sg] -> 'bleats'
    """)
    assert str(grammar.parse("sheep bleats")[0]) == (
        "(S (NP[NUM=sg] (N[NUM=sg] sheep)) (V[NUM=sg] bleats))"
    )


def test_two_uses_of_a_rule_do_not_share_its_variables():
    grammar = cdlogic.loads("""
        S -> NP[CASE=nom] NP[CASE=acc] 'videt'
        NP[CASE=?c] -> N[CASE=?c]
        N[CASE=nom] -> 'puer'
        N[CASE=acc] -> 'canem'
    """)
    expected = {"puer canem videt": 1, "puer puer videt": 0}
    assert counts(grammar, expected) == expected


def test_binding_variables_of_two_uses_of_an_entry_differ():
    pytest.importorskip("nltk")
    grammar = cdlogic.loads("""
        % start S
        S[SEM=<see(?a,?b)>] -> N[SEM=?a] N[SEM=?b]
        N[SEM=<@x>] -> 'someone'
    """)
    first, second = re.findall(r"@\w+", str(grammar.parse("someone someone")[0].structure))
    assert first != second


def test_the_wrong_start_symbol_is_pointed_out():
    forest = cdlogic.loads("Digit -> '1'\nSum -> Digit '+' Digit", "cfg").parse("1 + 1")
    assert forest.count == 0
    assert forest.notes == ("the start symbol is Digit, while Sum spans the input",)


def test_empty_rules():
    grammar = cdlogic.loads("S -> Opt Opt\nOpt -> 'so' |", "cfg")
    expected = {"": 1, "so": 2, "so so": 1, "so so so": 0}
    assert counts(grammar, expected) == expected


def test_an_empty_terminal_is_not_an_empty_rule():
    with pytest.warns(cdlogic.CdlogicWarning, match="not an empty rule") as caught:
        grammar = cdlogic.loads("S -> 'go' Opt\nOpt -> ''", "cfg")
    assert caught[0].message.location[1:3] == (2, 8)
    assert grammar.parse("go").count == 0


@pytest.mark.parametrize("words", [1, 10, 20, 60])
def test_every_bracketing_is_counted(words):
    assert cdlogic.loads("X -> X X | 'x'", "cfg").parse("x " * words).count == catalan(words - 1)


@pytest.mark.parametrize(("value", "count"), [("{sg, pl}", 0), ("(sg | pl)", 1)])
def test_braces_are_a_set_and_no_choice(value, count):
    assert cdlogic.loads(f"S -> N[NUM=sg]\nN[NUM={value}] -> 'fish'").parse("fish").count == count


TWINS = "S -> V[T=past]\nV[T=past] -> 'put'\nV -> 'put'"


def test_readings_that_resolve_alike_are_still_two():
    first, second = cdlogic.loads(TWINS).parse("put")
    assert str(first) == str(second) == "(S (V[T=past] put))"


def test_the_residue_marks_readings_that_resolve_alike():
    assert "identical" in repr(cdlogic.loads(TWINS).parse("put").residue())
    different = TWINS.replace("V -> 'put'", "V[VOICE=passive] -> 'put'")
    assert "identical" not in repr(cdlogic.loads(different).parse("put").residue())


def test_a_production_repeated_to_the_letter_counts_once():
    assert cdlogic.loads("S -> 'a' | 'a'\nS -> 'a'").parse("a").count == 1


def test_equal_alternatives_count_twice():
    assert cdlogic.loads("S[F=(x | x)] -> 'a'").parse("a").count == 2


def test_a_bar_outside_parentheses_is_part_of_a_name():
    with pytest.warns(cdlogic.CdlogicWarning) as caught:
        grammar = typed(entries='ox|oxen := word & [ STEM < "ox" >, CAT n ].')
    assert caught[0].message.location.text.startswith("ox|oxen")
    assert grammar.parse("ox naps")[0].children[0].name == "ox|oxen"


def test_a_list_of_thousands_of_items():
    items = ", ".join(f'"i{number}"' for number in range(3000))
    grammar = typed(entries=f'ox := word & [ STEM < "ox" >, CAT n, VAL < {items} > ].')
    top = grammar.parse("ox naps")[0].structure
    assert top["VAL" + ".REST" * 2999 + ".FIRST"] == "i2999"
    assert str(top).count("FIRST") == 3000


def test_a_tree_deeper_than_pythons_stack():
    limits = cdlogic.Limits(words=1500)
    tree = cdlogic.loads("S -> 'a' S | 'z'", limits=limits).parse("a " * 1499 + "z")[0]
    assert str(tree) == "(S a " * 1499 + "(S z" + ")" * 1500


@pytest.mark.slow
def test_nltk_can_still_be_imported_after_a_tdl_grammar_was_loaded():
    pytest.importorskip("nltk")
    program = "import cdlogic; cdlogic.load('fr'); import nltk; print(nltk.Tree('S', ['x']))"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("(S x)\n", "")
