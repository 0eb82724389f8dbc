"""People see each way to split the readings once. Programs see every choice."""

import pickle
from itertools import chain

import pytest
from listed_readings import takes, typed, untyped
from oracle.seeds import outcomes

import cdlogic
from cdlogic.analysis.residue.splits import alike
from cdlogic.display.digest import conflicts_of_leads, leads
from cdlogic.display.residue import residue_lines

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def check(cases):
    for case in cases:
        choices = case.forest.residue().choices

        def readings(each, case=case):
            return frozenset(n for n, tree in enumerate(case.trees) if takes(case, tree, each))

        expected = {}
        for choice in choices:
            expected.setdefault(frozenset(map(readings, choice.alternatives)), []).append(choice)
        assert alike(choices) == list(expected.values()), case.context
        for conflict in conflicts_of_leads(choices, case.forest.residue().conflicts):
            assert not frozenset.intersection(*map(readings, conflict.alternatives)), case.context
        yield "fewer" if len(expected) < len(choices) else "as many"


@pytest.mark.slow
@pytest.mark.parametrize("cases", [untyped, typed])
def test_choices_are_alike_exactly_if_their_listed_readings_are(cases):
    assert outcomes(lambda rng: check(cases(rng)), 40)["fewer"] > 0


def test_three_readings_of_her_duck_are_three_choices():
    residue = cdlogic.load("en").parse("I saw her duck").residue()
    assert list(residue_lines(residue.choices)) == [
        *("  duck  (category; 4 more follow from it)", "    2  N", "    1  V"),
        "  saw: type  (value; 1 more follows from it and those before)",
        *("    2  past-verb-lex", "    1  verb-lex"),
        "      so saw: COMPS (value): 1 object | 1 object-and-infinitive",
    ]
    assert len(residue) == str(residue).count("  (") == 7
    assert pickle.loads(pickle.dumps(residue.choices)) == residue.choices


def test_two_readings_are_one_card():
    page = cdlogic.load("fr").parse("le pilote ferme la porte").residue()._repr_html_()
    assert page.count('class="cd-card"') == 1
    assert "8 more follow from it" in page


def test_an_attachment_is_plainer_than_the_value_behind_it():
    residue = cdlogic.load("en").parse("she chased the man with the telescope").residue()
    assert [[c.kind for c in lead.members] for lead in leads(residue.choices)] == [
        ["attachment", "value"]
    ]


def test_equal_counts_are_not_enough():
    text = "[A=$a(x | y), B=$b(x | y), C=$c(x | y)] :where $a=x <=> $c=y"
    found = leads(cdlogic.structure(text).residue().choices)
    assert [[each.label for each in lead.members] for lead in found] == [["$a", "$c"], ["$b"]]


@pytest.mark.parametrize(
    ("grammar", "sentences"),
    [
        ("en", ["the captain sleeps", "I saw her duck", "the sheep saw the captain with the dog"]),
        ("fr", ["le pilote ferme la porte"]),
    ],
)
def test_no_two_readings_are_drawn_alike(grammar, sentences):
    for forest in map(cdlogic.load(grammar).parse, sentences):
        assert len({t.pretty() for t in forest}) == len({t.svg() for t in forest}) == forest.count


def test_a_tree_says_only_what_its_labels_do_not():
    trees = list(cdlogic.load("en").parse("the captain sleeps"))
    assert {str(tree) for tree in trees} == {"(S (NP (Det the) (N captain)) (V sleeps))"}
    assert 'N {$sense="captain (ship)"}' in "".join(tree.pretty() for tree in trees)
    plain = chain(
        cdlogic.load("fr").parse("le pilote ferme la porte"),
        cdlogic.loads("N[NUM=(sg | pl)] -> 'sheep'").parse("sheep"),
    )
    assert not any("{" in tree.pretty() for tree in plain)
