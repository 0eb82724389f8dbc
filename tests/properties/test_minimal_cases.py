"""Disagreements that the random tests found, each shrunk to its cause."""

import pytest

import cdlogic

TYPES = """
string := *top*. list := *top*. null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
a := *top*. b := *top*.
sign := *top* & [ STEM list, ARGS list, RELS diff-list, A *top*, B *top* ].
"""


def tdl(entries, rules, root="root := sign."):
    return cdlogic.loads(
        f"""{TYPES}
        :begin :instance :status lex-entry. {entries} :end :instance.
        :begin :instance :status rule. {rules} :end :instance.
        :begin :instance. {root} :end :instance.""",
        "tdl",
    )


def choices(forest, kind):
    return [
        ((choice.start, choice.end), [each.readings for each in choice.alternatives])
        for choice in forest.residue()
        if choice.kind == kind
    ]


@pytest.mark.parametrize(
    ("relations", "models"), [("<! a !>", 1), ("<! (a | b) !>", 2), ("(<! a !> | <! b !>)", 2)]
)
@pytest.mark.parametrize("empty", ["<! !>", "(<! !> | <! b, b !>)"])
def test_as_in_ace_a_root_accepts_even_what_would_make_a_cycle(relations, models, empty):
    grammar = tdl(
        f'w := sign & [ STEM < "w" >, RELS {relations} ].',
        "r := sign & [ RELS #r, A a, ARGS < [ RELS #r, A b ] > ].",
        f"root := sign & [ RELS {empty} ].",
    )
    assert grammar.parse("w").count == models


def test_a_choice_of_a_rule_has_the_span_of_its_phrase():
    grammar = cdlogic.loads("S[F=(a | b)] -> A A\nA -> 'w'")
    assert choices(grammar.parse("w w"), "value") == [((0, 2), [1, 1])]


def test_readings_without_a_unary_rule_are_counted_once_each():
    grammar = cdlogic.loads("S -> A | A E\nA -> 'w'\nE ->")
    forest = grammar.parse("w")
    assert forest.count == 2
    assert all(sum(counts) <= 2 for _, counts in choices(forest, "rule"))


def test_a_repeated_production_counts_once_over_an_unbound_variable():
    grammar = cdlogic.loads("S -> A[G=?x]\nS -> A[G=?x]\nA[G=[F=?z]] -> 'u'")
    assert grammar.parse("u").count == 1


@pytest.mark.xfail(strict=True, reason="NLTK renames ?z by the position of each production")
def test_twins_over_an_unbound_variable_count_as_in_nltk():
    grammar = cdlogic.loads("S[F=?x] -> A[G=?x]\nS[F=?y] -> A[G=?y]\nA[G=[F=?z]] -> 'u'")
    assert grammar.parse("u").count == 2


def test_twins_coincide_when_a_variable_is_filled_with_a_structure():
    grammar = cdlogic.loads(
        "S[G=?x] -> A[G=?x]\nS[G=[F=a]] -> A[G=[F=a]]\nA[G=[F=a]] -> 'w'",
    )
    assert grammar.parse("w").count == 1


def test_an_attachment_beside_an_empty_phrase_excludes_its_alternatives():
    forest = cdlogic.loads("S -> E P\nP -> A A\nA -> 'w'\nA[F=a] -> 'w'\nE ->").parse("w w")
    assert forest.count == 4
    assert all(sum(counts) <= 4 for _, counts in choices(forest, "attachment"))


def test_a_choice_of_spelling_is_open_where_a_lattice_has_both():
    grammar = tdl(
        'w := sign & [ STEM < $r("u" | "v") >, A $r(a | b) ].',
        "r := sign & [ B a, ARGS < [ B b ] > ].",
    )
    forest = grammar.parse(cdlogic.Lattice([cdlogic.Token(0, 1, "u"), cdlogic.Token(0, 1, "v")]))
    assert choices(forest, "value") == [((0, 1), [1, 1])]


def test_a_choice_in_a_rule_of_two_arities_is_open_once():
    grammar = tdl(
        'w := sign & [ STEM (< "w" > | < "w", "w" >), B b ].',
        "r := sign & [ B a, A $r(a | b), ARGS (< [ B b ] > | < [ B b ], [ B b ] >) ].",
    )
    forest = grammar.parse("w w")
    assert forest.count == 4
    counts = [counts for span, counts in choices(forest, "value") if span == (0, 2)]
    assert counts == [[2, 2], [2, 2]]
