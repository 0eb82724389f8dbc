"""The residue, narrowing and the CP-SAT model on cases small enough to work out by hand."""

import csv
import math
from collections import Counter
from fractions import Fraction

import pytest

import cdlogic
from cdlogic import InputError, Phrase

BANKS = "Noun -> Noun Noun\nNoun[SENSE=(shore | lender)] -> 'bank'"
SHEEP = """
S -> N[NUM=?n] V[NUM=?n]
N[NUM=$n(sg | pl)] -> 'sheep'
V[NUM=$n(sg | pl), TENSE=$t(past | present)] -> 'put'
V[NUM=pl] -> 'sleep'
V[NUM=sg] -> 'sleeps'
"""


def parse(text, sentence):
    return cdlogic.loads(text).parse(sentence)


def table(residue):
    return {c.label: {a.label: a.readings for a in c.alternatives} for c in residue}


def group_labels(residue):
    return [[choice.label for choice in group] for group in residue.groups]


@pytest.fixture(scope="module")
def pilote():
    return cdlogic.load("fr").parse("le pilote ferme la porte")


def test_twenty_nouns_are_counted_and_grouped_without_listing():
    def catalan(n):
        return math.comb(2 * n, n) // (n + 1)

    residue = parse(BANKS, "bank " * 20).residue()
    expected = [catalan(k) * catalan(18 - k) * 2**20 for k in range(19)]
    assert [each.readings for each in residue.choices[-1].alternatives] == expected
    assert sorted(map(len, residue.groups)) == [1] * 20 + [171]
    assert not residue.conflicts


def test_agreement_makes_a_group_and_two_conflicts():
    residue = parse(SHEEP, "sheep put").residue()
    assert group_labels(residue) == [["sheep: $n", "put: $n"], ["put: $t"]]
    assert list(map(str, residue.conflicts)) == [
        "sheep: $n = sg excludes put: $n = pl",
        "sheep: $n = pl excludes put: $n = sg",
    ]


def test_a_parity_ties_three_choices_though_no_two_depend_on_each_other():
    body = "[A=$a(x | y), B=$b(x | y), C=$c(x | y), D=$d(x | y)]"
    control = ":where ($a=x <=> $b=x) <=> $c=x"
    forest = parse(f"S{body} -> 'w' {control}", "w")
    for residue in (forest.residue(), cdlogic.structure(f"{body} {control}").residue()):
        assert sorted(map(len, residue.groups)) == [1, 3]
        assert not residue.conflicts


def test_what_agreement_settles_is_forced():
    residue = parse(SHEEP, "sheep sleep").residue()
    assert not residue.choices
    assert table(residue.forced) == {"sheep: $n": {"pl": 1}}


def test_empty_rules_that_compete_are_open_choices():
    residue = parse("S -> D 'w'\nD[N=sg] ->\nD[N=pl] ->", "w").residue()
    assert [choice.kind for choice in residue] == ["rule", "rule"]
    assert list(table(residue).values()) == [{"applies": 1, "does not": 1}] * 2


def test_a_rule_used_twice_in_one_place_counts_each_reading_once():
    forest = parse("S -> E E 'w'\nE[F=(a | b)] ->", "w")
    (choice,) = forest.residue()
    assert [each.readings for each in choice.alternatives] == [3, 3]
    assert [forest.require(each).count for each in choice.alternatives] == [3, 3]


@pytest.mark.parametrize(
    ("twins", "causes"),
    [
        ("R[F=a] -> 'r'\nR -> 'r'", ("R -> 'r'", "R[F=a] -> 'r'")),
        ("R[F=(a | ?x)] -> 'r'", ("F[1]", "F[2]")),
    ],
)
def test_identical_readings_are_found_among_many_others(twins, causes):
    """The twins are in a few readings of many, which are neither the first nor the last."""
    rules = "Ns -> Ns Ns | 'n' | 'r' | 'n' 'n' 'n' R[F=a] 'n' 'n' 'n'\n"
    forest = parse(rules + twins, "n " * 5 + "r" + " n" * 5)
    assert forest.count == 16_796 + 2 * 14
    (pair,) = forest.residue().identical
    assert (pair.start, pair.end) == (5, 6)
    assert all(map(str.endswith, pair.causes, causes))


def test_identical_readings_name_their_causes():
    (pair,) = parse("S -> N[F=a]\nN[F=(a | ?x)] -> 'w'", "w").residue().identical
    assert [cause[-4:] for cause in pair.causes] == ["F[1]", "F[2]"]
    assert not parse(SHEEP, "sheep put").residue().identical


def test_phrases_by_words_category_and_value(pilote):
    for wish, name in [
        (Phrase("ferme la porte"), "porte-noun"),
        (Phrase("la porte", "VP"), "porte-verb"),
        (Phrase("ferme", path="head", value="adj"), "porte-verb"),
        (Phrase("ferme", path="PRED", value='"fermer"'), "porte-noun"),
    ]:
        (tree,) = pilote.require(wish)
        assert [tree] == list(pilote.require(name))
        assert list(pilote.forbid(wish)) == list(pilote.forbid(name)) != [tree]


def test_a_narrowed_forest_has_narrowed_quasi_trees(pilote):
    def categories(forest):
        return sorted({each.lexical for each in forest.quasi_trees().words[-1].alive})

    assert categories(pilote) == ["N", "V"]
    assert categories(pilote.forbid("porte-noun")) == ["V"]
    assert categories(pilote.forbid("porte-noun").forbid("porte-verb")) == []


def test_a_feature_that_no_rule_tests_can_be_asked_for():
    shore = Phrase((0, 1), path="SENSE", value="shore")
    forest = parse(BANKS, "bank bank bank").require(Phrase((0, 2)))
    assert (forest.count, forest.require(shore).count, forest.forbid(shore).count) == (8, 4, 4)
    first = [t for t in forest.best({shore: -1}).subtrees() if t.span == (0, 1)]
    assert first[0].structure["SENSE"] == "lender"
    with pytest.raises(InputError, match="packing leaves out"):
        forest.cp_model().literal(shore)


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        ("porte-nuon", "porte-noun"),
        (Phrase("la table"), "nowhere"),
        (Phrase((2, 9)), "not a span"),
        (Phrase("la porte", "Np"), "no category Np"),
        (Phrase("porte", path="AGR.GENE", value="fem"), "no feature GENE"),
        (Phrase("porte", path="AGR.GEN", value="feem"), "no type feem"),
        (Phrase("porte", path="ARGS", value="list"), "does not keep"),
        (Phrase("porte", path="AGR.GEN"), "a path and a value"),
        (3, "cannot be narrowed"),
    ],
)
def test_a_mistaken_wish_is_an_error_rather_than_no_reading(pilote, wish, message):
    with pytest.raises(InputError, match=message):
        pilote.forbid(wish)


def test_words_that_stand_twice_need_vertices():
    with pytest.raises(InputError, match="more than once"):
        parse(BANKS, "bank bank").require(Phrase("bank"))


def test_side_constraints_go_to_cp_sat():
    forest = parse(BANKS, "bank " * 6)
    model = forest.cp_model()
    shores = [model.literal(c.alternatives[0]) for c in forest.residue() if c.kind == "value"]
    model.model.add(sum(shores) == 4)
    model.model.add_bool_and(model.literal(Phrase((1, 4))))
    tree = model.solve()
    assert sum(node.model == {"SENSE": 1} for node in tree.subtrees()) == 4
    assert (1, 4) in [node.span for node in tree.subtrees()]
    model.model.add_bool_and(model.literal(Phrase((3, 5))))
    assert model.solve() is None


def test_best_with_no_weights_or_no_reading_or_a_bad_weight(pilote):
    assert pilote.best({}) in list(pilote)
    assert parse(SHEEP, "put sheep").best({Phrase("sheep"): 1}) is None
    for weight in (math.nan, math.inf, "1"):
        with pytest.raises(InputError, match="finite number"):
            pilote.best({"porte-noun": weight})


@pytest.mark.parametrize(
    "size", [10**400, Fraction(10**400, 3), Fraction(1, 10**400), 5e-324, True]
)
def test_weights_that_no_float_holds(pilote, size):
    for sign in 1, -1:
        best = pilote.best({"porte-noun": sign * size})
        assert ("porte-noun" in [tree.name for tree in best.subtrees()]) == (sign > 0)


def test_sampling_is_uniform_and_seeded():
    # The top edge has steps with unequal numbers of readings, so drawing a step would be biased.
    forest = parse("N -> N N | W N | W\nW -> 'w'", "w w w")
    drawn = Counter(forest.sample(100 * forest.count, seed=1))
    assert set(drawn) == set(forest)
    assert all(65 < times < 135 for times in drawn.values())
    assert forest.sample(9, seed=2) == forest.sample(9, seed=2) != forest.sample(9, seed=3)
    assert parse(SHEEP, "put").sample(3) == []
    assert len(set(parse(BANKS, "bank " * 20).sample(3, seed=1))) == 3


def test_rows_go_into_pandas():
    import pandas

    frame = pandas.DataFrame(parse(SHEEP, "sheep put").residue().rows())
    assert frame.groupby("choice").readings.sum().tolist() == [4, 4, 4]
    assert set(frame.total) == {4}


def test_csv_keeps_a_formula_as_text(tmp_path):
    parse("S[F=(a | b)] -> '=1+1'", "=1+1").residue().to_csv(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["input"], row["alternative"], row["readings"]) for row in csv.DictReader(file)]
    assert rows == [("'=1+1", "a", "1"), ("'=1+1", "b", "1")]


def test_a_failed_write_leaves_the_old_csv_and_nothing_else(tmp_path, monkeypatch):
    def fill_the_disk(path, mode):
        with open(path, mode) as file:  # noqa: PTH123
            file.write(b"half")
        raise OSError(28, "No space left on device")

    target, residue = tmp_path / "out.csv", parse(SHEEP, "sheep put").residue()
    target.write_text("old")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space left"):
        patch.setattr(type(target), "open", fill_the_disk)
        residue.to_csv(target)
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(target, "old")]


def test_a_survey_ranks_causes_and_lists_what_is_unused():
    grammar = cdlogic.loads(SHEEP + "S -> V V V", limits=cdlogic.Limits(words=3))
    survey = grammar.survey(["sheep put", "sheep sleep", "put", "put put put put"])
    assert [(c.name[:1], c.items, c.choices, c.bits) for c in survey.culprits] == [
        ("V", 1, 2, 2.0),
        ("N", 1, 1, 1.0),
    ]
    assert [each.name for each in survey.unused] == ["S -> V V V"]
    assert [sentence for sentence, _ in survey.failures] == ["put put put put"]
    assert len(survey.rows()) == 6
    idle = [each for each in grammar.survey(["sheep sleep"]).unused if each.choice]
    assert [(each.choice, each.alternative, each.line) for each in idle] == [("$n", "sg", 3)]
