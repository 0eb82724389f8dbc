"""How choices go through the chart, and what `Forest.stats` says of it."""

import pytest
from oracle.routes import on_each_route
from toy_grammars import catalan, counts, typed, write_grammar

import cdlogic
from cdlogic.parsing import parser

AGREEMENT = """
S -> NP[CASE=nom, NUM=?n] V[NUM=?n]
NP[CASE=?c, NUM=?n] -> D[CASE=?c, NUM=?n] N[CASE=?c, NUM=?n]
D[CASE=(nom | acc), NUM=(sg | pl)] -> 'die'
D[CASE=$r(acc | dat), NUM=$r(sg | pl)] -> 'den'
N[CASE=(nom | acc | dat), NUM=(sg | pl)] -> 'Lehrer'
V[NUM=pl] -> 'lachen'
S -> 'ja' 'ja'
"""


def tied(count):
    return ", ".join(f"A{n}=$r{n}(a | b), B{n}=$r{n}(c | d)" for n in range(count))


@pytest.mark.parametrize("name", ["de", "en", "fr"])
def test_the_shipped_grammars_stay_in_the_kernel(name):
    grammar = cdlogic.load(name)
    stats = [grammar.parse(outcome.input).stats for outcome in grammar.test()]
    assert sum(each.formula_steps for each in stats) == 0
    assert sum(each.delayed_steps for each in stats) > 0


@pytest.mark.parametrize(
    ("sentence", "count", "route"), [("die Lehrer lachen", 1, "delayed"), ("ja ja", 1, "plain")]
)
def test_a_choice_costs_only_where_it_is_used(sentence, count, route):
    unused = f"Unused[{tied(12)}] -> Never Never"
    forests = [cdlogic.loads(AGREEMENT + rule).parse(sentence) for rule in ("", unused)]
    assert [(each.count, each.stats.route) for each in forests] == [(count, route)] * 2
    assert forests[0].stats.edges == forests[1].stats.edges
    assert bool(forests[0].stats.delayed_steps) == (route == "delayed")


def test_cases_of_a_word_share_their_edges():
    one, many = (
        cdlogic.loads(f"S -> N N\nN[{features}] -> 'x'").parse("x x") for features in ("", tied(6))
    )
    assert (one.count, many.count) == (1, 64**2)
    assert (many.stats.edges, many.stats.formula_steps) == (one.stats.edges, 0)


def test_choices_too_many_to_list_are_formulas_for_their_sentences_alone():
    grammar = cdlogic.loads(f"{AGREEMENT}S -> Big[X=?x] Big[X=?x]\nBig[X=[{tied(12)}]] -> 'big'")
    forests = [grammar.parse(text) for text in ("big big", "die Lehrer lachen")]
    assert [(f.count, f.stats.route) for f in forests] == [(2**12, "formulas"), (1, "delayed")]


def test_cases_that_multiply_up_the_tree_end_as_formulas():
    grammar = cdlogic.loads(f"""
        S -> L[ALL=?all] ',' L[ALL=?all]
        L[ALL=[W=?w, R=?r]] -> M[X=?w] L[ALL=?r] | M[X=?w]
        M[X=[{tied(2)}]] -> 'x'
    """)
    short, long = (grammar.parse(" , ".join(["x " * size] * 2)) for size in (2, 12))
    assert (short.count, short.stats.route) == (4**2, "delayed")
    assert (long.count, long.stats.route) == (4**12, "formulas")


def test_stats_time_each_pass_and_count_new_unifications():
    grammar = cdlogic.load("fr")
    first, again = (grammar.parse("le pilote ferme la porte").stats for _ in range(2))
    assert isinstance(first, cdlogic.Stats)
    assert [*first.seconds] == ["words", "propagation", "restricted chart", "full pass", "count"]
    assert first.unifications > again.unifications == 0
    assert first.edges == again.edges > 0


def test_a_forest_outlives_the_tables_that_made_it(monkeypatch):
    grammar = cdlogic.loads(AGREEMENT + "S -> NP")
    forest = grammar.parse("den Lehrer")
    monkeypatch.setattr(parser, "_MOST_REMEMBERED_BYTES", 0)
    assert counts(grammar, ["die Lehrer", "ja ja"]) == {"die Lehrer": 4, "ja ja": 1}
    assert [tree.children[0].structure["CASE"] for tree in forest] == ["acc", "dat"]


def test_the_order_of_readings_does_not_depend_on_earlier_sentences():
    def readings(grammar):
        forest = grammar.parse("die Lehrer")
        return [[str(node.structure) for node in tree.subtrees()] for tree in forest]

    text = AGREEMENT + "S -> NP\nD[CASE=$r(dat | acc | nom), NUM=$r(pl | pl | sg)] -> 'die'"
    used = cdlogic.loads(text)
    counts(used, ["den Lehrer", "Lehrer die", "die Lehrer lachen"])
    assert readings(used) == readings(cdlogic.loads(text))


def test_a_cached_grammar_has_its_tables(tmp_path):
    (tmp_path / "g.fcfg").write_text(AGREEMENT + "S -> NP")
    fresh, cached = (cdlogic.load(tmp_path / "g.fcfg") for _ in range(2))
    for text, count in [("die Lehrer", 4), ("den Lehrer", 2), ("den Lehrer lachen", 0)]:
        one, other = fresh.parse(text), cached.parse(text)
        assert one.count == other.count == count
        assert one.stats.delayed_steps == other.stats.delayed_steps
        assert [tree.model for tree in one] == [tree.model for tree in other]


def test_a_variable_category_with_choices_is_its_expansion():
    rest = "\nN[CAT=A] -> 'x'\nS -> A[B=<a>] | A"
    with_choice = cdlogic.loads("% start S\n?c[B=(<a> | <b>)] -> N[CAT=?c]" + rest)
    expanded = cdlogic.loads("% start S\n?c[B=<a>] -> N[CAT=?c]\n?c[B=<b>] -> N[CAT=?c]" + rest)
    assert with_choice.parse("x").count == expanded.parse("x").count == 3


@pytest.mark.parametrize("value", ["(a | b)", "$r(a | b), G=$r(c | d)"])
def test_a_loop_in_one_case_is_an_error_only_if_a_reading_has_that_case(value):
    text = f"S -> N[F=?f] V[F=?f]\nN[F=a] -> N[F=a]\nN[F={value}] -> 'n'\n"
    for grammar in on_each_route(cdlogic.loads(text + "V[F=a] -> 'a'\nV[F=b] -> 'b'")):
        assert grammar.parse("n b").count == 1
        with pytest.raises(cdlogic.LoopError):
            grammar.parse("n a")


def test_compounds_with_choices_under_a_packing_restrictor(tmp_path):
    rules = (
        "nn := phrase & [ CAT s, NUM #n, ARGS < [ CAT s, VAL #v ], [ CAT s, NUM #n, VAL #v ] > ]."
    )
    entries = 'x := word & [ STEM < "x" >, CAT s, NUM $r( sg | pl ), VAL $r( + | - ) ].'
    write_grammar(
        tmp_path, config="parsing-packing-restrictor := VAL.", rules=rules, entries=entries
    )
    # Two words agree in VAL, and a phrase leaves it open.
    for grammar in [*on_each_route(cdlogic.load(tmp_path)), typed(rules=rules, entries=entries)]:
        assert counts(grammar, ["x x", "x x x"]) == {"x x": 2, "x x x": catalan(2) * 4}


def test_a_chart_dependency_removes_some_atoms_of_a_set(tmp_path):
    write_grammar(
        tmp_path,
        config='chart-dependencies := "VAL" "NUM".',
        entries="""
        x := word & [ STEM < "x" >, CAT d, NUM sg, VAL ( sg | pl ) ].
        y := word & [ STEM < "y" >, CAT p, NUM sg, VAL sg ].
        z := word & [ STEM < "z" >, CAT p, NUM pl, VAL sg ].""",
        rules="r := phrase & [ CAT s, ARGS < [ CAT d ], [ CAT p ] > ].",
    )
    for grammar in on_each_route(cdlogic.load(tmp_path)):
        assert counts(grammar, ["x y", "x z"]) == {"x y": 1, "x z": 2}
