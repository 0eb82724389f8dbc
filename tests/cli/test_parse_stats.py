from command_line import run, written

GRAMMAR = """
S -> D[NUM=?n] N[NUM=?n]
D[NUM=(sg | pl)] -> 'the'
N[NUM=pl] -> 'cats'
"""


def test_stats_for_programs_and_for_people(tmp_path):
    command = ["parse", written(tmp_path, "g.fcfg", GRAMMAR), "the cats", "--stats"]
    (stats,) = run(*command, "--json").column("stats")
    assert (stats["route"], stats["edges"]) == ("delayed", 4)
    assert [stats[f"{kind}_steps"] for kind in ("plain", "delayed", "formula")] == [0, 2, 0]
    assert [*stats["seconds"]] == ["words", "propagation", "chart", "count"]
    assert "  route: delayed; edges: 4;" in run(*command).out


def test_stats_are_shown_only_on_request():
    assert "stats" not in run("parse", "fr", "Marie dort", "--json").records[0]
