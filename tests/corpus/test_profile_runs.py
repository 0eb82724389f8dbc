import subprocess
import sys

import pytest
from cli.command_line import COMPOUNDS, PATIENCE, run, written
from delphin import commands, derivation, itsdb
from semantics.semantic_toy import TOP, write_toy

SUITE = "2: sheep slept\nKim Lee ran\n*slept sheep\n*a@b\\c\n"


@pytest.fixture
def toy(tmp_path):
    return write_toy(tmp_path / "toy")


@pytest.fixture
def edited(tmp_path):
    """It has the same counts, and one other predicate."""
    return write_toy(tmp_path / "edited", top=TOP.replace("_run_verb", "_jog_v"))


@pytest.fixture
def gold(toy, tmp_path):
    suite = written(tmp_path, "suite.txt", SUITE)
    assert run("test", toy, suite, "--output", tmp_path / "gold").status == 0
    return tmp_path / "gold"


def column(profile, table, name):
    return [row[name] for row in itsdb.TestSuite(profile)[table]]


def test_pydelphin_reads_and_compares_a_profile(gold, edited, tmp_path):
    assert column(gold, "item", "i-input")[-1] == "a@b\\c"
    assert column(gold, "item", "i-wf") == [1, 1, 0, 0]
    assert column(gold, "parse", "readings") == [2, 1, 0, 0]
    assert column(gold, "run", "status") == ["complete"]
    trees = map(derivation.from_string, column(gold, "result", "derivation"))
    assert [tree.entity for tree in trees] == ["clause"] * 3
    run("test", edited, gold, "--output", tmp_path / "later", "--jobs", 2)
    rows = commands.compare(tmp_path / "later", gold)
    assert [(row["test"], row["shared"], row["gold"]) for row in rows] == [(0, 2, 0), (1, 0, 1)]


def test_mrs_is_compared_with_the_gold(toy, edited, gold):
    assert run("test", toy, gold).status == 0
    result = run("test", edited, gold)
    assert result.status == 1
    assert result.out.splitlines() == [
        "FAIL 2: MRS of 1 of 1 not in the gold: Kim Lee ran",
        "  _run_verb is now _jog_v",
        "coverage: 2 of 2 (100.0%)",
        "overgeneration: 0 of 2 (0.0%)",
        "MRS as in the gold: 1 of 2 (50.0%)",
        "3 passed, 1 failed",
    ]
    record = run("test", edited, gold, "--json").records[1]
    assert (record["ok"], record["mrs"]) == (False, {"test": 1, "shared": 0, "gold": 1})
    assert run("test", edited, gold, "--no-mrs").status == 0


def test_only_counts_are_compared_without_semantics(gold, tmp_path):
    result = run("test", write_toy(tmp_path / "mute", {"semantics-path": None}), gold)
    assert (result.status, "MRS" in result.out) == (0, False)


def test_bounded_results_keep_the_count_and_are_not_compared(toy, gold, tmp_path):
    run("test", toy, gold, "--output", tmp_path / "few", "--results", 1)
    assert column(tmp_path / "few", "parse", "readings") == [2, 1, 0, 0]
    assert column(tmp_path / "few", "result", "parse-id") == [1, 2]
    records = run("test", toy, tmp_path / "few", "--json").records
    assert [(r["ok"], "mrs" in r) for r in records[:2]] == [(True, False), (True, True)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_damaged_gold_mrs_fails_its_item(toy, gold, jobs):
    rows = (gold / "result").read_text()
    written(gold, "result", rows.replace('"_run_verb"', "]"))
    result = run("test", toy, gold, "--json", "--jobs", jobs)
    assert result.column("ok") == [True, False, True, True]
    [(line, row)] = [each for each in enumerate(rows.splitlines(), 1) if "_run_verb" in each[1]]
    place = f"{gold / 'result'}:{line}:{row.index('@[ TOP') + 2}"
    assert f"{place}: this is not SimpleMRS" in result.err


def test_overgeneration_follows_the_judgement_and_not_the_gold_count(toy, tmp_path):
    suite = written(tmp_path, "s.txt", "*sheep slept\n*slept\nsheep\n")
    run("test", toy, suite, "--output", tmp_path / "first")
    lines = run("test", toy, tmp_path / "first", "--no-mrs").out.splitlines()
    assert lines == ["coverage: 0 of 1 (0.0%)", "overgeneration: 1 of 2 (50.0%)", lines[-1]]
    assert lines[-1] == "3 passed, 0 failed"


def test_since_lists_what_changed_though_the_lines_moved(gold, tmp_path):
    top = TOP.replace("_run_verb", "_jog_v").replace("( sg | plural )", "sg")
    suite = written(tmp_path, "s.txt", "sheep ran\n*slept sheep\nsheep slept\nKim Lee ran\n")
    asked = ("test", write_toy(tmp_path / "later", top=top), suite, "--since", gold)
    result = run(*asked)
    assert result.status == 0
    assert result.out.splitlines()[:4] == [
        "CHANGED 1: new, got 1: sheep ran",
        "CHANGED 3: had 2, got 1: sheep slept",
        "CHANGED 4: MRS of 1 of 1 not in the earlier run: Kim Lee ran",
        "  _run_verb is now _jog_v",
    ]
    assert f"changed since {gold}: 3" in result.out.splitlines()
    changes = [record.get("change", {}).get("kind") for record in run(*asked, "--json").records]
    assert changes == ["new", None, "readings", "mrs"]


def test_limits_are_recorded(tmp_path):
    suite = written(tmp_path, "s.txt", f"{'ox ' * 31}\n{'ox ' * 30}\nox\n")
    grammar = written(tmp_path, "g.cfg", COMPOUNDS)
    result = run("test", grammar, suite, "--output", tmp_path / "out", "--max-words", 30, "--json")
    assert result.column("ok") == [False, False, True]
    assert column(tmp_path / "out", "parse", "readings") == [-1, 1002242216651368, 1]
    assert list(map(bool, column(tmp_path / "out", "parse", "error"))) == [True, True, False]


def test_nothing_is_overwritten_but_a_profile_by_force(toy, gold, tmp_path):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    suite = written(tmp_path, "s.txt", "sheep ran\n")
    before = files()
    for given, output, *force in [
        (suite, gold),
        (gold, gold, "--force"),
        (tmp_path, gold, "--force"),
        (suite, suite, "--force"),
        (suite, toy, "--force"),
        (gold, suite / "below", "--force"),
    ]:
        assert run("test", toy, given, "--output", output, *force).status == 2
    assert files() == before
    assert run("test", toy, suite, "--since", gold, "--output", gold, "--force").status == 0
    assert column(gold, "item", "i-input") == ["sheep ran"]
    assert files().keys() == before.keys()
    written(gold, "notes.txt", "mine")
    assert run("test", toy, suite, "--output", gold, "--force").status == 2


def test_a_suite_becomes_pytest_cases(edited, gold, tmp_path):
    text = f"""
from cdlogic.testing import suite_cases

@suite_cases({str(edited)!r}, {str(gold)!r})
def test_toy(case):
    case.check()
"""
    command = [sys.executable, "-m", "pytest", written(tmp_path, "test_toy.py", text)]
    out = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE
    ).stdout
    assert "1 failed, 3 passed" in out
    assert "test_toy[2: Kim Lee ran]" in out
    assert "not in the gold: Kim Lee ran" in out
