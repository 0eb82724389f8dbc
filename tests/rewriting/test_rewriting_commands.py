"""`cdlogic factor` and `cdlogic expand`, and where they refuse to write."""

import pytest
from click.testing import CliRunner
from rewriting_cases import counts, files_of, read, tdl_grammar, written

from cdlogic.cli.main import cdlogic

PLAIN = "% start X\nX[A=a] -> 'w'\nX[A=b] -> 'w'\n"
ENTRY = 'w := noun & [ STEM < "w" > ].\n'
both = pytest.mark.parametrize("command", ["factor", "expand"])


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(cdlogic, list(map(str, arguments)), catch_exceptions=False)


def refusal(folder, *arguments, status=2):
    before = files_of(folder), sorted(folder.rglob("*"))
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert (files_of(folder), sorted(folder.rglob("*"))) == before
    return result.stderr


def test_there_and_back(tmp_path):
    written(tmp_path / "a.fcfg", PLAIN)
    assert run("factor", "a.fcfg", "-o", "b.fcfg").stdout == "b.fcfg: 1 definition, from 2\n"
    result = run("expand", "b.fcfg", "-o", "c.txt")
    assert result.stdout == "c.txt: 2 definitions, from 1\n"
    assert "will not be read as a .fcfg" in run("expand", "b.fcfg", "-o", "c.cfg").stderr
    assert read(tmp_path / "c.txt") == PLAIN


@both
@pytest.mark.parametrize("output", ["a.fcfg", "soft.fcfg", "hard.fcfg", "new/../a.fcfg"])
def test_a_file_is_never_overwritten(tmp_path, command, output):
    original = written(tmp_path / "a.fcfg", PLAIN)
    (tmp_path / "soft.fcfg").symlink_to(original)
    (tmp_path / "hard.fcfg").hardlink_to(original)
    assert "would overwrite" in refusal(tmp_path, command, "a.fcfg", "-o", output, "--force")


@both
@pytest.mark.parametrize("output", ["in", ".", "link", "linked", "new/../in"])
def test_a_folder_is_never_overwritten(tmp_path, command, output):
    original = tdl_grammar(tmp_path, ENTRY)
    (tmp_path / "link").symlink_to(original)
    (tmp_path / "linked").mkdir()
    (tmp_path / "linked" / "lexicon.tdl").symlink_to(original / "lexicon.tdl")
    assert "the grammar's own" in refusal(tmp_path, command, "in", "-o", output, "--force")


@both
def test_a_folder_with_files_needs_force_and_keeps_the_others(tmp_path, command):
    tdl_grammar(tmp_path, ENTRY)
    notes = written(tmp_path / "out" / "notes.txt", "mine")
    written(tmp_path / "out" / "lexicon.tdl", "old")
    for output in ("out", "new/../out"):
        assert "--force" in refusal(tmp_path, command, "in", "-o", output)
    assert run(command, "in", "-o", "out", "--force").exit_code == 0
    assert (read(notes), counts(tmp_path / "out", ["w"])) == ("mine", [1])


@both
def test_the_wrong_kind_of_output(tmp_path, command):
    tdl_grammar(tmp_path, ENTRY)
    written(tmp_path / "a.fcfg", PLAIN)
    assert "is a file" in refusal(tmp_path, command, "in", "-o", "a.fcfg")
    assert "is a folder" in refusal(tmp_path, command, "a.fcfg", "-o", "in")
    assert "cannot write" in refusal(tmp_path, command, "a.fcfg", "-o", "a.fcfg/b.fcfg")


@both
def test_bad_input_is_located(tmp_path, command):
    tdl_grammar(tmp_path, ENTRY + "v := nuon.")
    written(tmp_path / "a.fcfg", PLAIN + "X[A=(a | b] -> 'w'")
    assert "lexicon.tdl:2:6: undefined type" in refusal(tmp_path, command, "in", "-o", "out")
    assert "a.fcfg:4:5:" in refusal(tmp_path, command, "a.fcfg", "-o", "out.fcfg")


def test_too_many_models_are_refused_without_listing_them(tmp_path):
    features = ", ".join(f"F{n}=(a | b)" for n in range(40))
    written(tmp_path / "a.fcfg", f"{PLAIN}X[{features}] -> 'w'")
    items = ", ".join(["( sg | pl )"] * 40)
    tdl_grammar(tmp_path, f'{ENTRY}v := noun & [ STEM < "v" >, A < {items} > ].')
    for grammar, place in (("a.fcfg", "a.fcfg:4:1"), ("in", "lexicon.tdl:2:1")):
        error = refusal(tmp_path, "expand", grammar, "-o", "out", status=1)
        assert f"{place}: this has 1,099,511,627,776 models" in error
