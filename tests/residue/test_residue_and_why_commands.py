"""What `cdlogic residue` and `cdlogic why` print, and how they exit."""

import json

import pytest
from click.testing import CliRunner

from cdlogic.cli.main import cdlogic

PILOTE = "le pilote ferme la porte"


def run(*arguments):
    return CliRunner().invoke(cdlogic, list(map(str, arguments)), catch_exceptions=False)


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_residue_as_json():
    result = run("residue", "fr", "--json", PILOTE, "le le")
    found, none = records(result)
    assert (result.exit_code, found["readings"], none["readings"], none["choices"]) == (0, 2, 0, [])
    entry = next(choice for choice in found["choices"] if choice["kind"] == "entry")
    assert entry["label"] == "porte"
    assert entry["alternatives"] == [
        {"label": "porte-noun", "readings": 1},
        {"label": "porte-verb", "readings": 1},
    ]
    assert found["groups"] == [list(range(len(found["choices"])))]
    assert "la: type = det-lex excludes porte = porte-verb" in found["conflicts"]


def test_a_long_alternative_is_short_for_people_and_whole_in_json():
    assert "FRAME transitive ]" in run("residue", "fr", "--json", PILOTE).stdout
    shown = run("residue", "fr", "--details", PILOTE).stdout
    assert 'verb-lex & [ PRED "fermer"' in shown
    assert "FRAME transitive ]" not in shown


def test_alternatives_that_differ_only_at_the_end_stay_whole(tmp_path):
    common = ", ".join(f"F{index}=x" for index in range(20))
    (tmp_path / "g.fcfg").write_text(f"S[A=([{common}, Z=one] | [{common}, Z=two])] -> 'w'")
    assert "Z=two" in run("residue", tmp_path / "g.fcfg", "w").stdout


def test_a_suite_is_summed_up_and_written_as_csv(tmp_path):
    suite, table = tmp_path / "suite.txt", tmp_path / "out.csv"
    suite.write_text(f"2: {PILOTE}\n*le le\n")
    (found,) = records(run("residue", "fr", "--suite", suite, "--csv", table, "--json"))
    assert "ferme" in [each["name"] for each in found["culprits"]]
    assert "pilote-verb" in [each["name"] for each in found["unused"]]
    assert f"{PILOTE},porte,entry,4,5,porte-noun,1,2" in table.read_text(encoding="utf-8")
    assert "never used" in run("residue", "fr", "--suite", suite).stdout
    assert run("residue", "fr", "--suite", suite, "--csv", suite).exit_code == 2
    assert suite.read_text().startswith("2: ")
    assert run("residue", "fr", "--suite", suite, PILOTE).exit_code == 2


def test_why_as_json():
    result = run("why", "fr", "--json", "le porte", PILOTE, "le prote")
    clash, none, unknown = (record["causes"] for record in records(result))
    assert (result.exit_code, none) == (0, [])
    assert clash[0]["message"].startswith("AGR.GEN: ")
    assert sorted(origin["value"] for origin in clash[0]["origins"]) == ["fem", "masc"]
    assert "'porte'" in unknown[0]["message"]


@pytest.mark.parametrize(("command", "key"), [("residue", "readings"), ("why", "causes")])
def test_exit_statuses(command, key, tmp_path):
    result = run(command, "fr", "--json", "--max-words", 3, PILOTE, "la porte")
    stopped, following = records(result)
    assert (result.exit_code, stopped[key], following["readings"]) == (1, None, 1)
    assert "words" in stopped["error"]
    assert run(command, tmp_path / "missing.fcfg", "w").exit_code == 2
