"""Other people's suites, dictionaries and TEI, from the reports."""

import pytest
from cli.command_line import run

import cdlogic
from cdlogic import tei

pytestmark = pytest.mark.reference


@pytest.fixture
def reports(reference):
    return reference.parent / "reports"


@pytest.mark.parametrize(
    ("grammar", "suite", "items"),
    [
        ("40_lkb_profile", "40_lkb_profile/gold", 1),
        ("40_lkb_profile", "44_ling567_suite.txt", 2),
        ("40_lkb_profile", "44_semicolon_comments.txt", 2),
        ("40_lkb_profile", "52_backslash_in_skeleton", 2),
        ("62_treebank", "62_treebank/gold", 1),
    ],
)
def test_suites_pass(reports, grammar, suite, items):
    assert run("test", reports / grammar, reports / suite, "--json").column("ok") == [True] * items


def test_dictionaries(reports):
    lattice = cdlogic.Dictionary(reports / "43_french_elision_italian.dic").lattice("l'isola")
    assert [str(token.tag) for token in lattice.tokens] == ["DET:ms:fs", "N:fs"]
    polish = reports / "69_polish_codes.dic"
    assert "0 matches" in run("lattice", "--dictionary", polish, "--find", "<tense=I>", "kotem").out
    with pytest.raises(cdlogic.InputError, match="damaged compiled dictionary"):
        cdlogic.Dictionary(reports / "50_compiled.bin")


def test_tei(reports):
    assert tei.load(reports / "46_tei_repeated_f.xml", repeated="choice")[0].count == 2
    with pytest.warns(cdlogic.CdlogicWarning, match="header.xml"):
        assert tei.load(reports / "47_tei_feats_in_header.xml")[0]["orth"] == "kot"
