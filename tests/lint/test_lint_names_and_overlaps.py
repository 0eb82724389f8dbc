"""Lone tags, captured choice names and overlapping alternatives, each beside its near misses."""

import pytest
from click.testing import CliRunner
from lint_cases import fcfg, findings, marks, noun, saved, tdl

import cdlogic
from cdlogic.cli.main import cdlogic as command

TAG, NAME, OVERLAP = "tag-used-once", "captured-name", "overlapping-alternatives"
CASED = "cased := word & [ CASE $r( nom | acc ) ]. "
NUMBERED = "numbered := word & [ NUM $r( sg | pl ) ]. "
WIDE = "non-dat := case. nom :+ non-dat. acc :+ non-dat. "
AGREEING = "r := phrase & [ CAT p, NUM {}, ARGS < [ CAT d, NUM {} ], [ CAT n, NUM {} ] > ]."


def cased(body, controls="", name="ox"):
    return noun(body, controls, name, parent="cased")


FOUND = {
    "two halves of a tag": (
        tdl(rules=AGREEING.format("#ind", "@#idn", "sg")),
        (TAG, "warning", "Did you mean '#ind'?"),
    ),
    "a third tag misspelt": (
        tdl(rules=AGREEING.format("@#idn", "#ind", "#ind")),
        (TAG, "warning", "Did you mean '#ind'?"),
    ),
    "a tag alone in a type": (tdl("t := word & [ NUM @#n ]."), (TAG, "advice", "#n is used only")),
    "two halves of a variable": (
        fcfg("S -> N[NUM=?num] V[NUM=@?nmu] V"),
        (TAG, "warning", "Did you mean '?num'?"),
    ),
    "a variable beside a shared one": (
        fcfg("S -> N[NUM=?num] V[NUM=?num] V[NUM=@?nmu]"),
        (TAG, "advice", "Did you mean '?num'?"),
    ),
    "a name used as its own": (
        tdl(CASED, cased("NUM @$r( sg | pl ), VAL $r( n | v )")),
        (NAME, "warning", "inherits from cased (at CASE, line"),
    ),
    "a name with a control, from far above": (
        tdl(f"{CASED} mid := cased. low := mid & [ NUM @$r( sg | pl ) ] :where $r=sg | $r=pl."),
        (NAME, "warning", "$r in low"),
    ),
    "a name written once": (tdl(CASED, cased("NUM @$r( sg | pl )")), (NAME, "advice", "$r in ox")),
    "two supertypes": (
        tdl(f"{CASED}{NUMBERED} both := cased & @numbered.", noun("VAL n", parent="both")),
        (NAME, "warning", "both inherits $r from cased (at CASE"),
    ),
    "a type and its supertype": (
        tdl(WIDE, noun("CASE ( nom | dat | @non-dat )")),
        (OVERLAP, "warning", "`non-dat` overlaps `nom` in CASE"),
    ),
    "at the type, not at its entries": (
        tdl(f"{WIDE} t := word & [ CASE ( nom | @non-dat ) ].", noun("NUM sg", parent="t")),
        (OVERLAP, "warning", "two readings"),
    ),
    "tied to values that overlap too": (
        tdl(WIDE, noun("CASE $r( nom | @non-dat ), NUM $r( sg | num )")),
        (OVERLAP, "warning", "in $r"),
    ),
    "nested": (
        tdl(WIDE, noun("CASE ( dat | ( nom | @non-dat ) )")),
        (OVERLAP, "warning", "`non-dat` overlaps `nom`"),
    ),
    "structures, once for a line": (
        fcfg("N[AGR=([NUM=sg] | @[CASE=nom])] -> 'ox' | 'elk'"),
        (OVERLAP, "advice", "in AGR"),
    ),
}
QUIET = {
    "a tag used twice": tdl(rules=AGREEING.format("#ind", "#ind", "sg")),
    "a difference list": tdl(entries=noun("VAL <! n !>")),
    "a variable for any value": fcfg("S -> N[NUM=?any] V[NUM=?n] V[NUM=?m]"),
    "numbered variables": fcfg("S -> N[NUM=?num1] V[NUM=?num2] V"),
    "a control on an inherited name": tdl(CASED, cased("NUM $n( sg | pl )", "$r=nom => $n=sg")),
    "a name restated": tdl(CASED, cased("CASE $r( nom | acc ), NUM $r( sg | pl )")),
    "a habit of tying": tdl(CASED, "".join(cased("NUM $r( sg | pl )", name=n) for n in "ab")),
    "a diamond": tdl(f"{CASED} a := cased. b := cased. c := a & b."),
    "supertypes in different alternatives": tdl(
        CASED + NUMBERED, noun("VAL n", parent="( cased & [ CAT n ] | numbered & [ CASE dat ] )")
    ),
    "a name in a value's type": tdl(CASED, noun("VAL cased, NUM $r( sg | pl ), CASE $r(nom|acc)")),
    "told apart by a name": tdl(WIDE, noun("CASE $r( nom | non-dat ), NUM $r( sg | pl )")),
    "told apart by a control": tdl(
        WIDE, noun("CASE $c( nom | non-dat ), NUM $n( sg | pl )", "$c=nom <=> $n=sg")
    ),
    "told apart by the rest": tdl(WIDE, noun("CASE acc & ( nom | non-dat )")),
    "two linkings": fcfg("S[NUM=(?a | ?b)] -> N[NUM=?a] N[NUM=?b] V"),
}


def new_findings(folder, grammar):
    return [each for each in findings(folder, grammar) if each.kind in (TAG, NAME, OVERLAP)]


@pytest.mark.parametrize("name", FOUND)
def test_it_is_found_at_its_place(tmp_path, name):
    grammar, (kind, severity, words) = FOUND[name]
    (finding,) = new_findings(tmp_path, grammar)
    assert (finding.kind, finding.severity) == (kind, severity)
    assert [(finding.line, finding.column)] == marks(grammar)
    assert words in str(finding)


@pytest.mark.parametrize("name", QUIET)
def test_a_near_miss_is_quiet(tmp_path, name):
    assert new_findings(tmp_path, QUIET[name]) == []


def test_what_is_reported_does_change_the_count(tmp_path):
    overlapping = cdlogic.load(saved(tmp_path, FOUND["a type and its supertype"][0]), cache=False)
    assert (overlapping.entry("ox")["CASE"] & overlapping.entry("ox")["CASE"]).count == 3 + 2
    captured = cdlogic.load(saved(tmp_path, FOUND["a name used as its own"][0]), cache=False)
    assert captured.entry("ox").count == 2


@pytest.mark.parametrize(("body", "status"), [("NUM #num", 0), ("NUM #num, VAL #nmu", 1)])
def test_advice_alone_does_not_fail_the_check(tmp_path, body, status):
    path = saved(tmp_path, tdl(f"t := word & [ {body} ]."))
    result = CliRunner().invoke(command, ["check", str(path)])
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (status, "1 finding")
