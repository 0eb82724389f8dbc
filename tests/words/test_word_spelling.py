import json

import pytest

from cdlogic.words.spelling import Affix, IrregularForm, LetterSet, Speller

SETS = {
    "C": LetterSet("!c", frozenset("bdgpt"), True),
    "V": LetterSet("?v", frozenset("aeiou"), False),
}


def affix(*pairs, is_prefix=False):
    """Pairs such as "y>ies", in which a capital is one of SETS."""
    patterns = [[tuple(SETS.get(c, c) for c in side) for side in p.split(">")] for p in pairs]
    return Affix(is_prefix, tuple(map(tuple, patterns)))


@pytest.fixture(params=["built", "cached"])
def english(request):
    speller = Speller(
        {
            "plural": affix(">s", "y>ies"),
            "past": affix(">ed", "e>ed", "C>CCed"),
            "un": affix(">un", is_prefix=True),
        },
        [
            IrregularForm("dreamt", "past", "dream"),
            IrregularForm("dreamed", "past", "dream"),
            IrregularForm("went", "past", "go"),
            IrregularForm("better", "comparative", "good"),
            IrregularForm("better", "comparative", "well"),
        ],
        7,
    )
    if request.param == "cached":
        return Speller.from_data(json.loads(json.dumps(speller.to_data())))
    return speller


def test_every_pattern_is_undone_in_lower_case(english):
    graph = english.analyse("Flies")
    assert graph["fly"]["plural"] == graph["flie"]["plural"] == {"flies"}
    assert set(graph) == {"flies", "flie", "fly"}


def test_affixes_come_off_in_either_order(english):
    assert english.analyse("unties")["tie"]["un"] == {"untie"}
    assert english.analyse("unties")["tie"]["plural"] == {"ties"}


def test_a_bound_letter_set_repeats_its_letter(english):
    assert "stop" in english.analyse("stopped")
    assert not {"adop", "adot"} & set(english.analyse("adopted"))


def test_a_wild_card_does_not():
    speller = Speller({"r": affix("x>VV"), "s": affix("V>z")}, [], 2)
    assert "bx" in speller.analyse("bai")
    assert set(speller.analyse("z")) == set("zaeiou")


def test_an_irregular_stem_has_only_its_listed_forms(english):
    assert english.analyse("went")["go"]["past"] == {"went"}
    assert "go" not in english.analyse("goed")
    assert english.analyse("dreamed")["dream"]["past"] == {"dreamed"}
    assert english.analyse("gos")["go"]["plural"] == {"gos"}


def test_a_rule_with_only_irregular_forms_leaves_other_stems_alone(english):
    assert english.rules == {"plural", "past", "un", "comparative"}
    assert [rule for rule in english.rules if english.is_prefix(rule)] == ["un"]
    assert english.analyse("big") == {"big": {"comparative": {"big"}}}
    assert english.analyse("good") == {"good": {}}
    assert set(english.analyse("better")) == {"better", "good", "well"}


def test_the_way_to_a_stem_may_lead_through_the_empty_string():
    speller = Speller({"drop": affix("a>"), "add": affix(">b")}, [], 3)
    assert speller.analyse("b")["a"] == {"drop": {""}}


def test_a_chain_stays_below_the_limit():
    assert set(Speller({"r": affix(">a")}, [], 3).analyse("baaaa")) == {"baaaa", "baaa", "baa"}


def test_rules_that_share_a_spelling_share_their_strings():
    speller = Speller({f"r{i}": affix(">a") for i in range(50)}, [], 20)
    graph = speller.analyse("b" + "a" * 15)  # 50 ** 15 chains
    assert len(graph) == 16
    assert len(graph["b"]) == 50


@pytest.mark.parametrize(
    ("rule", "stem", "form"),
    [
        ("plural", "fly", "flies"),
        ("plural", "Cat", "Cats"),
        ("past", "stop", "stopped"),
        ("past", "STOP", "STOPPed"),
        ("past", "dream", "dreamt"),
        ("un", "tie", "untie"),
        ("comparative", "big", "big"),
    ],
)
def test_inflection_takes_the_first_irregular_form_or_the_last_pattern(english, rule, stem, form):
    assert english.inflect(rule, stem) == form


def test_inflection_fails_where_no_pattern_fits():
    assert Speller({"r": affix("y>ies")}, [], 7).inflect("r", "cat") is None
