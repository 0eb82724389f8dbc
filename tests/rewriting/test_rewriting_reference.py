"""Factoring, then expanding, changes no count of a grammar that was written elsewhere."""

import json
import re

import pytest
from delphin import tdl
from nltk.grammar import FeatureGrammar
from rewriting_cases import counts, expanded, files_of, nltk_counts, read, written

from cdlogic import expand, factor
from cdlogic.formats import suite
from cdlogic.source import Source

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
    pytest.mark.filterwarnings("ignore::delphin.tdl.TDLWarning"),
]
SHARDS = 6


def assert_counts(grammar, suite_path):
    items = suite.load(suite_path)
    found = counts(grammar, [item.input for item in items])
    assert found == [item.expected for item in items], suite_path


@pytest.mark.parametrize(
    ("name", "sentences"),
    [("small/german.fcfg", "german.fcfg.txt"), ("large/alvey.fcfg", "alvey_sentences.txt")],
)
def test_nltk_grammar(reference, tmp_path, name, sentences):
    original = reference / "nltk" / name
    compact = factor(original, tmp_path / "compact.fcfg")
    plain = expand(compact.output, tmp_path / "plain.fcfg")
    assert compact.definitions_after < plain.definitions_after <= compact.definitions_before
    assert_counts(compact.output, original.with_name(sentences))
    assert_counts(plain.output, original.with_name(sentences))
    by_nltk = FeatureGrammar.fromstring(Source.read(plain.output).text)
    assert len(by_nltk.productions()) == plain.definitions_after


def matrix_grammars(unpacked, with_homographs):
    """Told apart by their text, since compiling all of them would take minutes."""

    def has_homographs(folder):
        stems = re.findall(r"STEM\s*<(.*?)>", read(folder / "lexicon.tdl"), re.DOTALL)
        return len(set(stems)) < len(stems)

    folders = sorted(path for path in unpacked("matrix").iterdir() if path.is_dir())
    return [folder for folder in folders if has_homographs(folder) == with_homographs]


def rewritten(copy, original):
    return [name for name, data in files_of(copy).items() if data != (original / name).read_bytes()]


@pytest.mark.parametrize("shard", range(SHARDS))
def test_matrix(unpacked, tmp_path, shard):
    changed = 0
    for original in matrix_grammars(unpacked, with_homographs=True)[shard::SHARDS]:
        compact = factor(original, tmp_path / original.name / "compact")
        if not rewritten(compact.output, original):
            continue
        changed += 1
        plain = expand(compact.output, tmp_path / original.name / "plain")
        assert compact.definitions_after < plain.definitions_after == compact.definitions_before
        assert_counts(compact.output, original / "gold")
        assert_counts(plain.output, original / "gold")
        for name in rewritten(plain.output, original):
            assert list(tdl.iterparse(plain.output / name))
    assert changed


def test_matrix_grammars_without_homographs_come_out_as_they_were(unpacked, tmp_path):
    for original in matrix_grammars(unpacked, with_homographs=False)[::60]:
        for rewrite in (factor, expand):
            copy = rewrite(original, tmp_path / original.name / rewrite.__name__).output
            assert rewritten(copy, original) == []


@pytest.mark.parametrize("number", range(80))
def test_disjunctive(reference, tmp_path, number):
    lines = (reference / "disjunctive.jsonl").read_text(encoding="utf-8").splitlines()
    case = json.loads(lines[number])
    plain = expanded(written(tmp_path / "grammar.fcfg", case["grammar"]))
    readings = case["readings"]
    assert counts(plain, readings) == list(readings.values())
    # NLTK lists its trees, so it gets the shortest sentence only.
    shortest = min(readings, key=lambda sentence: (len(sentence), readings[sentence]))
    assert nltk_counts(plain, [shortest]) == [readings[shortest]]
