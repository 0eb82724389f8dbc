"""Simple words: operators, graphs and DELAS lines."""

import random

import pytest
from inflection_tools import drawn, folder, forms, inflected, parallel, series

import cdlogic
from cdlogic.words.inflection.operators import apply, steps_of_text


@pytest.mark.parametrize(
    ("lemma", "box", "form"),
    [
        ("cheval", "Lux", "chevaux"),
        ("an", "LLLLx", "x"),
        ("jeter", "LLDRR", "jeer"),
        ("jeter", "LLCRR", "jetter"),
        ("jeter", "RRs", "jeters"),
        ("an", "LLDCRR", "an"),
        ("céder", "LLLLURRR", "ceder"),
        ("stół", "LLUU", "stol"),
        ("été", "Ps", "Étés"),
        ("Été", "W", "été"),
        ("tana", "<R=n>", "nana"),
        ("tana", "<I=a><I=m>", "matana"),
        ("tana", "<X=2>o", "nao"),
        ("tana", "LLL<X=2>RR", "na"),
        ("anak", "-<LEMMA>", "anak-anak"),
        ("peser", "<e$er>è$e", "pèse"),
        ("jeter", "<$er>$$e", "jette"),
        ("jeter", "<e£r>£o", "jteo"),
        ("jeter", "<£er>ge£t", "gejett"),
        ("jeter", "<$1$2>$2$1", "jetre"),
        ("jeter", "<'er'>a", "jetera"),
        ("aller", "<^aller>va", "va"),
        ("jeter", r"\"LRD\"", "jeterLRD"),
        ("jeter", r"\L", "jete"),
        ("jeter", r"L L \  2.", "jet 2."),
        ("c", r"\+\+", "c++"),
    ],
)
def test_an_operator(tmp_path, lemma, box, form):
    assert forms(folder(tmp_path, N1=parallel(f"{box}/:s")), f"{lemma},N1") == [f"{form}:s"]


@pytest.mark.parametrize("pattern", ["<ir>", "<o$er>", "<'ir'>", "<^er>", "<rejeter>"])
def test_a_pattern_that_fails_drops_its_path(tmp_path, pattern):
    assert forms(folder(tmp_path, V=parallel(f"{pattern}/:P", "/:W")), "jeter,V") == ["jeter:W"]


def test_endings_worked_out_beforehand_are_what_the_steps_give():
    chance = random.Random(7)
    for _ in range(300):
        boxes = ["".join(chance.choices("LLxy", k=chance.randint(1, 4))) for _ in range(4)]
        lemma = "abcdef"[: chance.randint(1, 6)]
        paradigms = cdlogic.Paradigms.loads(f"word N: {' '.join(boxes)} z / s")
        assert forms(paradigms, f"{lemma},N") == [
            f"{apply(steps_of_text(''.join(boxes)), lemma)}z:s"
        ]


def test_outputs_join_along_a_path_and_through_subgraphs(tmp_path):
    graphs = {
        "V1": series("LLé/:K", ":Gender", "<E>+s/+Adj"),
        "Gender": parallel("<E>/m", "e/f:X"),
    }
    assert sorted(inflected(folder(tmp_path, **graphs), "aimer,V1+t")[0]) == [
        f"{form},aimer.V+t+Adj:{code}"
        for form, code in [
            *[("aimé", "Km"), ("aimée", "Kf"), ("aimée", "X")],
            *[("aimées", "Kf"), ("aimées", "X"), ("aimés", "Km")],
        ]
    ]


def test_a_subgraph_sees_variables_and_leaves_nothing_on_the_right(tmp_path):
    graphs = {"V1": series("<e$er>", ":sub:Stem", "Re/:P")}
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/Stem.grf").write_text(series(":..:Accent", "$"))
    assert forms(folder(tmp_path, **graphs, Accent=series("è")), "peser,V1") == ["pèse:P"]


def test_semitic_mode_fills_a_pattern_with_the_root(tmp_path):
    graphs = folder(tmp_path, V1=parallel("ya12u3u/:P", "<1>a<2.LEMMA>/:Q"), V2=series("4"))
    assert forms(graphs, "ktb,$V1") == ["yaktubu:P", "katb:Q"]
    assert "letter 4" in inflected(graphs, "ktb,$V2")[1][0].message


def test_boxes_off_the_paths_may_hold_anything(tmp_path):
    graph = drawn([2, 3], ("s/:p", 1), (":Missing <J", 4), ("dead end", 3), ("a\ncomment", 2))
    assert forms(folder(tmp_path, N1=graph), "an,N1") == ["ans:p"]


@pytest.fixture
def nouns(tmp_path):
    return folder(tmp_path, N1=parallel("<E>/:ms", "s/:mp"), ADV=series("<E>"))


@pytest.mark.parametrize(
    ("entry", "lines"),
    [
        ("week-end,N1", "week-end,week-end.N:ms week-ends,week-end.N:mp"),
        ("an,N1[:mp]+z1:ms/a comment", "ans,an.N+z1:mp"),
        ("an,N1![:mp]", "an,an.N:ms"),
        ("an,NOUN(N1)[:ms] ", "an,an.NOUN:ms"),
        ("vite,ADV![:ms]", "vite,vite.ADV"),
        (r"2\,5,ADV", r"2\,5,2\,5.ADV"),
        ("etc.,ADV", r"etc.,etc\..ADV"),
        (r"a\=b,ADV+x\:y", r"a\=b,a\=b.ADV+x\:y"),
        ("/ a comment\n\nvite,ADV", "vite,vite.ADV"),
    ],
)
def test_a_delas_line(nouns, entry, lines):
    assert inflected(nouns, entry) == (lines.split(), [])


def test_a_repeated_code_counts_once(nouns):
    with pytest.warns(cdlogic.CdlogicWarning, match="1:12: the code 'z' is repeated"):
        assert inflected(nouns, "vite,ADV+z+z") == (["vite,vite.ADV+z"], [])


def test_a_compact_line_never_has_one_code_within_another():
    paradigms = cdlogic.Paradigms.loads("word N: <E> / ms:Dms:sm | <E> / fs | <E> | <E> / +X:ms")
    lines = ["a,a.N:ms:fs", "a,a.N:Dms", "a,a.N", "a,a.N+X:ms"]
    assert inflected(paradigms, "a,N", compact=True) == (lines, [])


def test_a_colon_on_the_wrong_side_of_the_slash(tmp_path):
    graphs = folder(tmp_path, V=parallel("s:/A", "s:/:B", r"s\:/C"))
    with pytest.warns(cdlogic.CdlogicWarning, match=r"V.grf:7:1: the colon"):
        assert inflected(graphs, "a,V")[0] == ["as,a.V:A", "as:,a.V:B", "as:,a.V:C"]


def test_long_chains_of_boxes_and_of_calls_need_no_recursion():
    calls = "".join(f"word N{n}: :N{n + 1}\n" for n in range(1500))
    text = f"{calls}word N1500: {'( ' * 1200}s{' )' * 1200} / p"
    assert forms(cdlogic.Paradigms.loads(text), "an,N0") == ["ans:p"]
