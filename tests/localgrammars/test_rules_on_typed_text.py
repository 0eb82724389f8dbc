"""Patterns against a dictionary's lattices: however the text is typed, and when names are wrong."""

import copy
import pickle
import warnings

import pytest
from click.testing import CliRunner

from cdlogic import CdlogicWarning, Dictionary, InputError, LocalGrammar
from cdlogic.cli.main import cdlogic as command
from cdlogic.formats import dela, maf

ENTRIES = """\
la,le.DET:fs
que,.CONJS
oeuf,.N+Conc:ms
pomme de terre,.N+Conc:fs
aujourd'hui,.ADV
boulanger,.N+Hum:ms
mange,manger.V:P1s:P3s
"""
WORDS = Dictionary(dela.loads(ENTRIES))


def warned(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        action()
    return [each.message for each in caught]


@pytest.mark.parametrize(
    ("pattern", "typed"),
    [
        ('"oeuf"', "Œuf"),
        ('"œuf"', "oeuf"),
        ("<lemma=œuf>", "oeuf"),
        ("<lemma=/œ.*|oe.*/>", "œuf"),
        ("/œuf/", "œuf"),
        ('<lemma="aujourd’hui">', "aujourd'hui"),
        ('"pomme de terre"', "pomme  de\nterre"),
        ('"pomme de terre"', "pomme\xa0de\xa0terre"),
        (r"<N> & /\p{Ll}.*/", "pomme de\nterre"),
        ("/qu[e']/", "quʼ"),
        ("/que/", "qu\xade"),
        ('"mange"', "man\xadge"),
    ],
)
def test_a_pattern_matches_however_a_word_is_typed(pattern, typed):
    assert [match.text for match in LocalGrammar().find(pattern, WORDS.lattice(typed))] == [typed]


@pytest.mark.parametrize(
    ("pattern", "column", "message", "hint"),
    [
        ("<N gendre=f>", 4, "no feature 'gendre'", "'gender'?"),
        ("<N gender=?g> <N gendr!=?g>", 18, "no feature 'gendr'", "'gender'?"),
        ("<lemme=le>", 2, "no feature 'lemme'", "'lemma'?"),
        ("<N number=s|pl>", 13, "gives 'number' no value 'pl'", "among p, s"),
        ("<N gender!=F>", 12, "gives 'gender' no value 'F'", "'f'?"),
        ("<det>", 2, "part of speech 'det'", "'DET'?"),
        ("<manger>", 2, "part of speech 'manger'", "<lemma=manger>"),
        ("<MOT>", 2, "part of speech 'MOT'", r"/\p{L}+/"),
        ("<Hum>", 2, "part of speech 'Hum'", "<+Hum>"),
        ("<N-Hum>", 2, "part of speech 'N-Hum'", "<N !+Hum>"),
        ("<N+hum>", 4, "the code 'hum'", "'Hum'?"),
    ],
)
def test_a_name_that_no_tag_has_gets_one_located_warning(pattern, column, message, hint):
    rules = LocalGrammar()
    [warning] = warned(lambda: [rules.find(pattern, WORDS.lattice(each)) for each in ("la", "x")])
    assert isinstance(warning, CdlogicWarning)
    assert message in warning.message
    assert hint in warning.hint
    assert warning.location.column == column


def test_right_names_and_those_that_cannot_be_checked_get_none():
    pattern = "<N+Hum gender=f tense=/x/ other=z> <lemma=nope> <?> <V person=* codes=Conc>"
    assert not warned(lambda: LocalGrammar().find(pattern, WORDS.lattice("la")))
    [read] = maf.loads(maf.dumps(WORDS.lattice("la")))
    assert not warned(lambda: LocalGrammar().find("<case=nom>", read))


def test_rules_are_checked_where_they_stand_and_against_each_dictionary(tmp_path):
    (tmp_path / "cases.rules").write_text("\nforbid r: <N case=nom> <N>;")
    (tmp_path / "all.rules").write_text('include fr; include "cases.rules";')
    rules = LocalGrammar(tmp_path / "all.rules")
    [warning] = warned(lambda: rules.filter(rules.filter(WORDS.lattice("la")).lattice))
    assert warning.location[:3] == (str(tmp_path / "cases.rules"), 2, 14)
    other = Dictionary(dela.loads(ENTRIES), tags={"n": {"case": "nom"}})
    messages = [each.message for each in warned(lambda: rules.filter(other.lattice("la")))]
    assert [each.split("'")[-2] for each in messages] == ["tense", "gender", "number", "person"]


@pytest.mark.parametrize("options", [["parse"], ["parse", "--jobs", "2"], ["why"], ["residue"]])
def test_commands_that_parse_pass_the_warnings_on(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / f"{len(options)}{options[0]}.dic").write_text(ENTRIES)
    (tmp_path / "a.rules").write_text("forbid r: <DET> <N gender=m>; forbid s: <N genre=f>;")
    files = ["--dictionary", f"{len(options)}{options[0]}.dic", "--rules", "a.rules"]
    result = CliRunner().invoke(command, [*options, "fr", *files, "la boulanger", "la pomme"])
    assert result.exit_code == 0
    assert result.stderr.count("no feature 'genre'") == 1
    assert result.stderr.count("the last stops at 'la [boulanger]', by r") == 1


@pytest.mark.parametrize("again", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_result_can_be_copied(again):
    result = LocalGrammar.loads("forbid r: <person=1>;").filter(WORDS.lattice("mange"))
    assert [str(each.word.tag) for each in again(result).removed] == ["V:P1s"]


def test_lines_without_their_ends_do_not_run_together():
    text = "la pomme de\nterre.\nLa pomme"
    found = [
        [(each.offset, each.text) for each in WORDS.lattices(given)]
        for given in (text, text.splitlines(), text.splitlines(keepends=True))
    ]
    assert found == [[(0, "la pomme de\nterre."), (19, "La pomme")]] * 3


def test_what_is_not_text_is_refused(tmp_path):
    for given in (tmp_path, b"la", [b"la"]):
        with pytest.raises(InputError, match="made from text"):
            list(WORDS.lattices(given))


def test_a_file_that_is_no_dictionary_does_not_flood_the_terminal(tmp_path):
    path = tmp_path / "novel.txt"
    path.write_text("Oui, dit M. Roy\n" + "Il dort\n" * 500)
    *shown, last = warned(lambda: Dictionary(path))
    assert len(shown) == 20
    assert "480 more faults" in last.message
    assert "check that it is a DELAF" in last.hint


def test_a_result_outlives_what_its_grammar_remembers(monkeypatch):
    monkeypatch.setattr("cdlogic.words.local.filtering.MOST_REMEMBERED", 0)
    rules = LocalGrammar.loads("forbid r: <DET number=?n> <V number=?n person=1>;")
    results = [rules.filter(WORDS.lattice(text)) for text in ("la mange", "que la oeuf")]
    assert [(str(each.word.tag), each.rules) for each in results[0].removed] == [("V:P1s", ("r",))]
