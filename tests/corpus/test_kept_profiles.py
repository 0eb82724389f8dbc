"""A profile gives way only to a whole run, and one that is not whole says so."""

import errno
import signal
import stat
import subprocess
import sys
from itertools import islice

import pytest
from cli.command_line import COMPOUNDS, PATIENCE, run, written
from corpus.test_parallel_runs import STALLING, forks

import cdlogic
from cdlogic.corpus import run_suite
from cdlogic.formats import profile, saving


@pytest.fixture
def grammar(tmp_path):
    return written(tmp_path, "g.cfg", COMPOUNDS)


@pytest.fixture
def suite(tmp_path):
    return written(tmp_path, "s.txt", "ox\nox ox\nox ox ox\n")


@pytest.fixture
def gold(grammar, suite, tmp_path):
    assert run("test", grammar, suite, "--output", tmp_path / "gold").status == 0
    return tmp_path / "gold"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@forks
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_run_that_is_stopped_leaves_the_old_profile(grammar, gold, tmp_path, stop):
    before, suite = contents(gold), written(tmp_path, "long.txt", "ox\nstall\n")
    arguments = map(str, ["test", grammar, suite, "--output", gold, "--force"])
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", STALLING, *arguments], **pipes) as child:
        assert b"stalled\n" in child.stderr
        child.send_signal(signal.Signals[stop])
        _, err = child.communicate(timeout=PATIENCE)
    assert contents(gold) == before
    assert stop == "SIGKILL" or b"stopped after 1 of 2 items" in err
    [draft] = tmp_path.glob("gold.*.draft")
    err = run("test", grammar, suite, "--since", draft).err
    assert "was interrupted, and has no result for 1 of its 2 items" in err


def test_a_full_disk_leaves_the_old_profile(grammar, suite, gold, monkeypatch):
    def append(writer, table, rows, original=profile.ProfileWriter._append):
        if table == "parse" and rows[0]["parse-id"] == 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        original(writer, table, rows)

    before = contents(gold)
    monkeypatch.setattr(profile.ProfileWriter, "_append", append)
    result = run("test", grammar, suite, "--output", gold, "--force")
    assert (result.status, contents(gold)) == (2, before)
    assert f"cannot write {gold}: No space left on device" in result.err


def test_a_generator_that_is_closed_early_leaves_the_old_profile(grammar, suite, gold):
    before = contents(gold)
    outcomes = run_suite(cdlogic.load(grammar), suite, output=gold, force=True)
    next(outcomes)
    with pytest.warns(cdlogic.CdlogicWarning, match="after 1 of 3 items"):
        outcomes.close()
    assert contents(gold) == before


def test_files_that_come_during_a_run_are_not_deleted(grammar, suite, gold):
    outcomes = run_suite(cdlogic.load(grammar), suite, output=gold, force=True)
    assert len(list(islice(outcomes, 3))) == 3
    written(gold, "notes.txt", "mine")
    with pytest.raises(cdlogic.InputError, match="more than a profile"):
        outcomes.close()
    assert (gold / "notes.txt").read_text() == "mine"


def test_an_interrupted_gold_warns_once_and_a_whole_one_never(grammar, suite, gold, tmp_path):
    outcomes = run_suite(cdlogic.load(grammar), suite, output=tmp_path / "part")
    next(outcomes)
    outcomes.close()
    err = run("test", grammar, tmp_path / "part").err
    assert err.count("was interrupted, and has no result for 2 of its 3 items") == 1
    assert f"{tmp_path / 'part' / 'run'}:1:1" in err
    assert run("test", grammar, gold).err == ""


@pytest.mark.parametrize("status", ["interrupt", "error", ""])
def test_other_marks_of_an_unfinished_run(grammar, gold, status):
    written(gold, "run", (gold / "run").read_text().replace("complete", status))
    assert "was interrupted" in run("test", grammar, gold).err


@pytest.mark.parametrize("at_once", [True, False])
def test_a_replaced_profile_keeps_its_modes(grammar, gold, tmp_path, monkeypatch, at_once):
    if not at_once:
        monkeypatch.setattr(saving, "_exchanged_at_once", lambda *_: False)
    gold.chmod(0o750)
    (gold / "item").chmod(0o600)
    suite = written(tmp_path, "other.txt", "bête\n")
    assert run("test", grammar, suite, "--output", gold, "--force").status == 0
    assert (mode(gold), mode(gold / "item")) == (0o750, 0o600)
    assert "bête" in (gold / "item").read_text(encoding="utf-8")
    assert list(tmp_path.glob("gold*")) == [gold]


def test_a_folder_comes_back_if_its_successor_cannot_move(gold, tmp_path):
    before = contents(gold)
    with pytest.raises(FileNotFoundError):
        saving.exchange(tmp_path / "absent", gold)
    assert contents(gold) == before


@pytest.mark.slow
@pytest.mark.parametrize("wanted", [0o600, 0o664, 0o755, 0o444])
def test_every_rewritten_file_keeps_its_mode(tmp_path, monkeypatch, wanted):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, "g.fcfg", "S[A=(a | b)] -> 'w'\n")
    written(tmp_path, "s.txt", "w\n")
    sentence = "le pilote ferme la porte"
    for name, *arguments in [
        ("page.html", "test", "g.fcfg", "s.txt", "--html", "page.html"),
        ("rows.csv", "residue", "g.fcfg", "w", "--csv", "rows.csv"),
        ("copy.fcfg", "expand", "g.fcfg", "-o", "copy.fcfg"),
        ("copy/config.tdl", "expand", "de", "-o", "copy", "--force"),
        ("choices", "ask", "fr", sentence, "--answers", "1", "--decisions", "choices"),
    ]:
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.touch()
        path.chmod(wanted)
        assert run(*arguments).status == 0
        assert (mode(path), path.stat().st_size > 0) == (wanted, True), name
