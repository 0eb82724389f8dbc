"""Scores against those that ACE gave."""

import json

import pytest

import cdlogic

pytestmark = [pytest.mark.reference, pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")]


def test_the_three_best_scores_of_the_mandarin_grammar(unpacked):
    folder = unpacked("mrg")
    grammar = cdlogic.load(folder, model=folder / "mrg.mem")
    lines = (folder / "ranking.jsonl").read_text(encoding="utf-8").splitlines()
    assert len(lines) == 300
    for item in map(json.loads, lines):
        scores = [tree.score for tree in grammar.parse(item["input"]).trees(3)]
        assert scores == pytest.approx([each["score"] for each in item["best"]], abs=1e-4)
