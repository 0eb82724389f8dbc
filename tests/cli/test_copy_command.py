"""`cdlogic copy` gives a grammar that stands alone and does all that the shipped one does."""

from pathlib import Path

import pytest
from command_line import run

import cdlogic
from cdlogic.formats.grammars import shipped_folder


@pytest.mark.parametrize("name", ["de", "en", pytest.param("fr", marks=pytest.mark.slow)])
def test_a_copy_passes_its_suite_with_no_file_from_elsewhere(name, tmp_path):
    folder = tmp_path / "mine"
    assert run("copy", name, "-o", str(folder)).status == 0
    grammar = cdlogic.load(folder, strict=True)
    assert all(folder in Path(file).resolve().parents for file in grammar.files)
    assert {outcome.ok for outcome in grammar.test(folder / "suite.txt")} == {True}


def test_a_copy_asks_by_the_same_patterns(tmp_path):
    def items(grammar):
        return [item.text for item in cdlogic.load(grammar).parse(sentence).ask().question.items]

    sentence = "Kim likes the bank"
    assert items(cdlogic.copy("en", tmp_path / "mine")) == items("en")


def test_edits_are_overwritten_only_by_force(tmp_path):
    (tmp_path / "main.tdl").write_text("; mine")
    refused = run("copy", "de", "-o", str(tmp_path))
    assert (refused.status, (tmp_path / "main.tdl").read_text()) == (2, "; mine")
    assert run("copy", "de", "-o", str(tmp_path), "--force").status == 0
    assert "shared/core" in (tmp_path / "main.tdl").read_text(encoding="utf-8")


def test_the_shipped_files_are_never_the_target():
    with pytest.raises(cdlogic.InputError, match="holds the grammar's own"):
        cdlogic.copy("de", shipped_folder("de"), force=True)


def test_an_unknown_name_is_refused(tmp_path):
    result = run("copy", "it", "-o", str(tmp_path / "mine"))
    assert result.status == 2
    assert "de, en, fr" in result.err
