"""What the commands do, done from Python."""

import io
import subprocess
import sys

import pytest

import cdlogic
from cdlogic import corpus
from cdlogic.formats import dela

NOUNS = "N -> N N | 'ox' | 'cart'"


def test_a_run_sums_itself_up_and_writes_its_page(tmp_path):
    grammar = cdlogic.loads(NOUNS)
    list(corpus.run_suite(grammar, ["ox", "ox wheel"], output=tmp_path / "monday"))
    run = corpus.SuiteRun(["ox", "ox wheel", "*cart ox"], since=tmp_path / "monday")
    outcomes = list(run.outcomes(cdlogic.loads(f"{NOUNS} | 'wheel'")))
    assert [each.fault for each in outcomes] == [None, None, "expected 0, got 1"]
    assert [each.change_text for each in outcomes] == [None, "had 0, got 1", "new, got 1"]
    assert run.finished == outcomes
    assert run.summary()[0] == f"changed since {tmp_path / 'monday'}: 2"
    assert run.summary()[-1] == "2 passed, 1 failed"
    run.save_page(tmp_path / "run.html", grammar, "nouns")
    assert "Test of nouns on &lt;text&gt;" in (tmp_path / "run.html").read_text()


def test_a_suite_is_read_without_a_grammar():
    items = corpus.read_suite(["2: ox ox ox", "# a comment", "*cart"])
    assert [(each.identifier, each.expected) for each in items] == [("1", 2), ("3", 0)]
    with pytest.raises(cdlogic.InputError, match="lines as strings, but got bytes"):
        corpus.read_suite(b"ox")


def test_only_a_shipped_grammar_has_its_own_suite():
    assert corpus.read_suite(corpus.own_suite("fr"))
    assert corpus.own_suite("missing.cfg") is None


def test_streamed_text_keeps_its_accents_and_whole_text_composes_them():
    data = "e\u0301te\u0301\r\n\r\nfin".encode("utf-16")
    assert list(corpus.stream_text(io.BytesIO(data))) == ["e\u0301te\u0301", "", "fin"]
    assert corpus.read_text(data) == "été\n\nfin"


def test_pieces_of_text_may_be_cut_inside_a_word():
    words = cdlogic.Dictionary(dela.loads("dort,dormir.V"))
    lattices = words.lattices(["Il do", "rt. Elle dort."], lines=False)
    assert [(each.offset, each.text) for each in lattices] == [(0, "Il dort."), (9, "Elle dort.")]


def test_paradigms_write_a_file_but_not_over_their_lemmas(tmp_path):
    (lemmas := tmp_path / "a.dic").write_text("date,N1\n")
    english = cdlogic.Paradigms.loads("category Nb: s, p\nword N1: <E> / s | s / p")
    english.write(lemmas, tmp_path / "forms.dic")
    assert (tmp_path / "forms.dic").read_text() == "date,date.N:s\ndates,date.N:p\n"
    with pytest.raises(cdlogic.InputError, match="is one of the inputs"):
        english.write(lemmas, lemmas)


def test_saved_decisions_are_read_without_a_grammar(tmp_path):
    dialogue = cdlogic.loads(NOUNS).parse("ox ox cart").ask()
    dialogue.answer(1)
    dialogue.save(tmp_path / "decisions.json")
    assert cdlogic.Dialogue.saved(tmp_path / "decisions.json") == {"ox ox cart": dialogue.decisions}


def test_reading_text_imports_no_parser():
    code = "import sys; from cdlogic.corpus import read_text; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "cdlogic.parsing" not in run.stdout.split()
