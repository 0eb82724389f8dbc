"""How an MRS differs from a stored one, in words; and how it is drawn."""

import copy
import pickle

import pytest
from delphin import dmrs, mrs
from delphin.codecs import simplemrs
from semantic_toy import TOP, write_toy

import cdlogic
from cdlogic.formats.mrs import simple
from cdlogic.formats.mrs.differences import differences, from_nearest

SEES = """[ TOP: h0 INDEX: e2 [ e TENSE: pres ]
RELS: < [ _der_q LBL: h4 ARG0: x3 [ x NUM: sg ] RSTR: h5 BODY: h6 ] [ _hund_n LBL: h7 ARG0: x3 ]
[ _sehen_v LBL: h1 ARG0: e2 ARG1: x3 ARG2: x8 ] [ _der_q LBL: h9 ARG0: x8 RSTR: h10 BODY: h11 ]
[ named LBL: h12 ARG0: x8 CARG: "Kim" ] >
HCONS: < h0 qeq h1 h5 qeq h7 h10 qeq h12 > ICONS: < e2 focus x3 > ]"""


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("ARG1: x3 ARG2: x8", "ARG1: x8 ARG2: x3", ["_sehen_v: ARG1 and ARG2 are swapped"]),
        (
            "ARG2: x8",
            "ARG2: x3",
            ['_sehen_v: ARG2 is the ARG0 of _hund_n, was the ARG0 of named("Kim")'],
        ),
        ("ARG1: x3", "ARG1: u20", ["_sehen_v: ARG1 is unbound, was the ARG0 of _hund_n"]),
        (" ARG2: x8", "", ["_sehen_v: ARG2 is missing"]),
        ("_hund_n", "_katze_n", ["_hund_n is now _katze_n"]),
        ("[ _sehen_v", "[ _alt_a LBL: h7 ARG0: e30 ARG1: x3 ] [ _sehen_v", ["_alt_a is added"]),
        ('"Kim"', '"Lee"', ['named("Lee"): CARG is Lee, was Kim']),
        ("NUM: sg", "NUM: pl", ["the ARG0 of _hund_n: NUM is pl, was sg"]),
        (" TENSE: pres", "", ["the ARG0 of _sehen_v: TENSE is unset, was pres"]),
        (" h5 qeq h7", "", ["'the RSTR of _der_q #1 qeq the label of _hund_n' is missing"]),
        ("e2 focus x3", "", ["ICONS 'the ARG0 of _sehen_v focus the ARG0 of _hund_n' is missing"]),
        ("x3", "x33", []),
    ],
)
def test_a_difference_is_said_in_words(old, new, said):
    assert differences(simple.loads(SEES.replace(old, new)), simple.loads(SEES)) == said


def test_a_quantifier_that_is_missing_takes_its_qeq_with_it():
    less = SEES.replace("[ _der_q LBL: h9 ARG0: x8 RSTR: h10 BODY: h11 ]", "")
    less = simple.loads(less.replace("h10 qeq h12", ""))
    assert differences(less, simple.loads(SEES)) == ["_der_q #2 is missing"]


def test_the_order_of_relations_is_no_difference():
    other = simple.loads(SEES)
    other.rels.reverse()
    assert differences(other, simple.loads(SEES)) == []


def test_the_nearest_stored_mrs_is_the_one_compared():
    far = SEES.replace("_hund_n", "_maus_n").replace("pres", "fut")
    ours = simple.loads(SEES.replace("pres", "past"))
    assert from_nearest([ours], [simple.loads(far), simple.loads(SEES)]) == (
        "the ARG0 of _sehen_v: TENSE is past, was pres",
    )


def test_an_mrs_draws_itself_and_is_still_pydelphins(tmp_path):
    grammar = cdlogic.load(write_toy(tmp_path, top=TOP.replace('\\"K\\"', "<b>")))
    ours = grammar.parse("Kim Lee slept")[0].mrs
    picture = ours._repr_html_()
    assert all(part in picture for part in ("_sleep_v_1", "{TENSE past}", " qeq ", "&lt;b&gt;"))
    assert "<b>" not in picture
    plain = simplemrs.decode(simplemrs.encode(ours))
    assert ours == plain == pickle.loads(pickle.dumps(ours)) == copy.deepcopy(ours)
    assert isinstance(ours, mrs.MRS)
    assert mrs.is_isomorphic(plain, ours)
    assert len(dmrs.from_mrs(ours).nodes) == 2


def test_a_folded_relation_shows_its_predicate(tmp_path):
    picture = cdlogic.load(write_toy(tmp_path)).entry("slept")._repr_html_()
    summaries = [each.partition("</summary>")[0] for each in picture.split("<summary>")[1:]]
    assert ["unary" in each for each in summaries if "_sleep_v_1_rel" in each] == [True]
