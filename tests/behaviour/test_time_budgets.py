"""What nobody asked for gets a few seconds. Without them it is left out, and the rest is right."""

import itertools
import json
import pickle
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

import cdlogic
from cdlogic.cli.main import cdlogic as command

SHEEP = """
S -> N[NUM=?n] V[NUM=?n]
N[NUM=$n(sg | pl)] -> 'sheep'
V[NUM=$n(sg | pl)] -> 'put'
"""


@pytest.fixture
def without_time(monkeypatch):
    """Empties a budget. The clock ticks at each look, so the machine's speed plays no part."""
    ticks = itertools.count(step=1e-6)
    monkeypatch.setattr("cdlogic.limits.time", SimpleNamespace(monotonic=lambda: next(ticks)))
    # Less than one tick, since `Limits` refuses 0.
    return lambda budget: monkeypatch.setattr(f"cdlogic.{budget}", 1e-9)


@pytest.fixture
def residue_command(tmp_path):
    path = tmp_path / "sheep.fcfg"
    path.write_text(SHEEP, encoding="utf-8")

    def run(*options):
        result = CliRunner().invoke(command, ["residue", str(path), "sheep put", *options])
        assert result.exit_code == 0
        return result

    return run


def sheep_put():
    return cdlogic.loads(SHEEP).parse("sheep put")


def test_without_marks_choices_that_are_alike_are_all_shown(without_time, residue_command):
    assert "sheep: $n  (value; 1 more follows from it)" in residue_command().stdout
    without_time("analysis.residue.findings._MOST_SECONDS_FOR_MARKS")
    shown = residue_command().stdout
    assert "sheep: $n  (value)" in shown
    assert "put: $n  (value)" in shown


def test_a_copy_of_a_residue_lacks_the_conflicts_that_were_not_found(without_time):
    assert len(pickle.loads(pickle.dumps(sheep_put().residue())).conflicts) == 2
    without_time("analysis.residue.findings._MOST_SECONDS_FOR_A_COPY")
    residue = sheep_put().residue()
    copy = pickle.loads(pickle.dumps(residue))
    assert copy.choices == residue.choices
    with pytest.raises(cdlogic.LimitError, match="lacks `conflicts`"):
        list(copy.conflicts)
    # As the error's hint says, what has been read does go with a copy.
    assert len(residue.conflicts) == 2
    assert pickle.loads(pickle.dumps(residue)).conflicts == residue.conflicts


def test_notes_keep_to_what_the_first_parse_saw(without_time):
    grammar = cdlogic.loads("Digit -> '1'\nSum -> Digit | Sum '+' Sum", "cfg")
    text = " + ".join("1" * 40)  # long enough for the chart to look at the clock
    assert grammar.parse(text).notes == ("the start symbol is Digit, while Sum spans the input",)
    without_time("analysis.why.notes._MOST_SECONDS")
    forest = grammar.parse(text)
    assert (forest.count, forest.notes) == (0, ())
    assert grammar.parse("1 + x").notes[0].startswith("unknown word 'x' at position 3")


def test_a_picture_has_its_trees_but_not_the_open_choices(without_time):
    assert 'class="cd-card"' in sheep_put()._repr_html_()
    without_time("api.guard._MOST_SECONDS_TO_SHOW")
    forest = sheep_put()
    picture = forest._repr_html_()
    assert "The open choices would take long to count" in picture
    assert 'class="cd-card"' not in picture
    assert picture.count("<svg") == 2
    assert len(forest.residue().choices) == 2


def test_the_command_leaves_out_groups_and_conflicts_unless_asked(without_time, residue_command):
    without_time("cli.residue._MOST_SECONDS_FOR_DETAILS")
    hurried = residue_command("--json")
    record = json.loads(hurried.stdout)
    assert (record["readings"], len(record["choices"])) == (2, 2)
    assert (record["groups"], record["conflicts"]) == (None, None)
    assert "--details waits for them" in hurried.stderr
    record = json.loads(residue_command("--json", "--details").stdout)
    assert (record["groups"], len(record["conflicts"])) == ([[0, 1]], 2)
