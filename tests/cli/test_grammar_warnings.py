"""How much of a grammar's warnings a command shows."""

import pytest
from command_line import run, written

import cdlogic
from cdlogic.analysis.why import notes
from cdlogic.cli.main import cdlogic as commands

NOISY = "".join(f"S[F=é{number}] -> 'w{number}'\n" for number in range(60)) + "S -> ''\n%start S"
PARSERS = ["parse", "uqt", "residue", "why", "ask"]


@pytest.fixture
def noisy(tmp_path):
    return written(tmp_path, "noisy.fcfg", NOISY)


def test_they_are_grouped_by_kind_once_and_then_take_one_line(noisy):
    first, again = (run("parse", noisy, "w1").err.splitlines() for _ in range(2))
    headings = [line.split(": ")[1] for line in first if line.startswith("warning: ")]
    assert headings == [f"{noisy}:1:5", f"{noisy}:61:6"]
    assert "And 57 more of this kind: `cdlogic check` lists them all." in first
    assert again == [f"{first[0]} (the first of 61 warnings: `cdlogic check` lists them all)"]
    with pytest.warns(cdlogic.CdlogicWarning):
        assert len(cdlogic.load(noisy).warnings) == 61


@pytest.mark.parametrize("command", PARSERS)
def test_quiet_leaves_only_the_results(noisy, command):
    quiet, loud = run(command, noisy, "w1", "ww1", "--quiet"), run(command, noisy, "w1", "ww1")
    assert (quiet.status, quiet.out, quiet.err) == (0, loud.out, "")
    assert "warning" in loud.err


def test_quiet_may_come_first_and_hides_no_error(noisy):
    assert run("-q", "parse", noisy, "w1").err == ""
    assert run("-q", "parse", noisy.with_name("gone.cfg"), "w1").err.startswith("error: ")


@pytest.mark.parametrize("command", commands.list_commands(None))
def test_every_command_takes_quiet(command):
    assert run(command, "--help").out.count("--quiet") == 1


@pytest.mark.parametrize("command", ["parse", "residue", "ask"])
def test_no_suggestion_is_sought_that_would_not_be_shown(noisy, monkeypatch, command):
    monkeypatch.delattr(notes, "KnownWords")
    assert run(command, noisy, "ww1", "--quiet").status == 0


def test_nor_is_one_for_an_item_that_fails(noisy, monkeypatch, tmp_path):
    monkeypatch.delattr(notes, "KnownWords")
    result = run("test", noisy, written(tmp_path, "suite.txt", "ww1"), "--quiet")
    assert (result.status, result.err) == (1, "")


@pytest.mark.parametrize("command", [*PARSERS, "test", "factor", "expand"])
def test_strict_refuses_a_grammar_with_a_warning(noisy, tmp_path, command):
    suite, copy = written(tmp_path, "suite.txt", "w1"), ["-o", tmp_path / "copy.fcfg"]
    rest = {"test": [suite], "factor": copy, "expand": copy}.get(command, ["w1"])
    assert run(command, noisy, *rest).status == 0
    status, out, err = run(command, noisy, *rest, "--strict")
    assert (status, out) == (2, "")
    assert err.startswith(f"error: {noisy}:1:5: NLTK would refuse")


def test_strict_takes_a_clean_grammar():
    assert run("parse", "en", "the dog barks", "--strict", "--json").column("readings") == [1]


@pytest.mark.parametrize(("flags", "severity"), [([], "warning"), (["--strict"], "error")])
def test_check_lists_them_all(noisy, flags, severity):
    result = run("check", noisy, "--only", "load-warning", "--json", *flags)
    assert (result.status, result.column("severity")) == (1, [severity] * 61)
