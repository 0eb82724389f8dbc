"""The members that the commands stand on, as a Python user meets them."""

from pathlib import Path

import pytest

import cdlogic
import cdlogic.corpus

SHEEP = """
S -> N[NUM=?n] V[NUM=?n]
N[NUM=$n(sg | pl)] -> 'sheep'
V[NUM=$n(sg | pl)] -> 'put'
"""


def test_a_shipped_grammar_has_its_files_its_suite_and_tags():
    french = cdlogic.load("fr")
    assert Path(french.files[0]).name == "config.tdl"
    assert len(french.files) > 1
    assert all(Path(name).is_file() for name in french.files)
    assert cdlogic.corpus.own_suite("fr") == Path(french.files[0]).with_name("suite.txt")
    assert french.takes_tags


def test_a_users_grammar_has_no_suite(tmp_path):
    (path := tmp_path / "a.cfg").write_text("S -> 'a'")
    grammar = cdlogic.load(path)
    assert (grammar.files, grammar.takes_tags) == ((str(path),), False)


def test_a_report_has_the_members_that_are_named():
    residue = cdlogic.loads(SHEEP).parse("sheep put").residue()
    residue.relate(seconds=300)
    assert residue.pretty() == "  sheep: $n  (value; 1 more follows from it)\n    1  sg\n    1  pl"
    assert residue.pretty(whole=True).count("(value)") == 2
    assert residue.pretty("conflicts") == ""
    assert "sheep: $n = sg excludes put: $n = pl" in residue.pretty("conflicts", whole=True)
    with pytest.raises(cdlogic.InputError, match="no part 'conflict'"):
        residue.pretty("conflict")


def test_a_survey_takes_the_forests_of_its_own_grammar():
    grammar = cdlogic.loads(SHEEP)
    survey = grammar.survey([])
    assert survey.add(grammar.parse("sheep put")).readings == 2
    assert survey.rows() == grammar.survey(["sheep put"]).rows()
    with pytest.raises(cdlogic.InputError, match="survey's grammar"):
        survey.add(cdlogic.loads(SHEEP).parse("sheep put"))


def test_a_node_is_at_the_lowest_level_at_which_its_word_has_it():
    trees = cdlogic.QuasiTrees()
    trees.hierarchy("N", "NP", "S")
    trees.hierarchy("Det", "DP", "NP")
    trees.add_word("the", "Det")
    trees.add_word("dog", "N")
    assert [trees.level_of(word, "NP") for word in ("the", "dog")] == ["propositional", "phrasal"]
    assert trees.level_of("the", "N") == "lexical"
    with pytest.raises(cdlogic.InputError, match="no hierarchy has S at its lexical level"):
        trees.level_of("dog", "S", "lexical")
    with pytest.raises(cdlogic.InputError, match="no quasi-tree has the node VP"):
        trees.level_of("dog", "VP")
