"""`why` on other people's grammars."""

import json
import re
import shutil
from pathlib import Path

import pytest

import cdlogic
from cdlogic.formats import suite

pytestmark = [pytest.mark.reference, pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")]


def test_the_case_clash_is_named_and_dropping_it_gives_a_reading(unpacked, tmp_path):
    folder = shutil.copytree(unpacked("matrix") / "case-nom-acc", tmp_path / "grammar")
    (cause,) = cdlogic.load(folder).parse("n1-ACC iv").why()
    assert cause.path.endswith(".CASE")
    origins = {origin.value: origin for origin in cause.origins}
    assert (set(origins), origins["nom"].name) == ({"nom", "acc"}, "iv")
    for origin in cause.origins:
        lines = Path(origin.file).read_text(encoding="utf-8").splitlines()
        assert lines[origin.line - 1].startswith(f"{origin.name} :=")
        assert f"{origin.file}:{origin.line}" in cause.message
    for path in folder.glob("*.tdl"):
        text = path.read_text(encoding="utf-8")
        path.write_text(text.replace("CASE nom", "CASE case"), encoding="utf-8")
    assert cdlogic.load(folder).parse("n1-ACC iv")


@pytest.mark.parametrize("name", ["case-nom-acc", "German", "Finnish", "adj-adj-agr-n", "Hindi"])
def test_every_ungrammatical_matrix_item_gets_an_answer(unpacked, name):
    folder = unpacked("matrix") / name
    grammar = cdlogic.load(folder)
    items = [item for item in suite.load(folder) if item.expected == 0]
    answers = [grammar.parse(item.input).why() for item in items[:40]]
    assert all(causes and causes[0].kind != "other" for causes in answers)
    assert any(causes[0].origins for causes in answers)


def test_alvey_names_a_clash_in_few_words(reference):
    alvey = cdlogic.load(reference / "nltk" / "large" / "alvey.fcfg")
    (cause,) = alvey.parse("him helps the abbot in the abbey").why()
    assert sorted(origin.value for origin in cause.origins) == ["acc", "nom"]
    assert len(cause.message) < 600 < sum(len(origin.name) for origin in cause.origins)


@pytest.fixture(scope="module")
def erg(unpacked):
    return cdlogic.load(unpacked("erg-2007"))


def test_the_erg_names_the_case_of_a_subject(erg):
    (cause,) = erg.parse("Him sleeps.").why()
    assert cause.path.endswith(".CASE")
    assert {origin.value: origin.words for origin in cause.origins} == {
        "nom": "sleeps.",
        "acc": "Him",
    }


def test_the_first_cause_is_the_planted_one(erg, reference):
    items = list(map(json.loads, (reference / "why.jsonl").read_text().splitlines()))[::2]
    named = [re.search(item["path"], erg.parse(item["input"]).why()[0].path) for item in items]
    assert sum(map(bool, named)) >= 0.9 * len(items)


def test_the_wanted_reading_among_junk(erg):
    forest = erg.parse("The dogs in the garden chases the cat.")
    causes = forest.why("[[The dogs [in the garden]] [chases the cat]]")
    assert (forest.count, causes[0].path.rpartition(".")[2]) == (3, "PN")
    assert {origin.words for origin in causes[0].origins} == {"dogs", "chases"}


def test_a_clash_within_a_word(reference):
    first = cdlogic.load(reference.parent / "reports" / "41_why_affix").parse("bird-lu").why()[0]
    assert (first.path, first.within) == ("NUM", "flock-suffix over 'bird-lu'")
