"""Factoring, then expanding, changes no count of a grammar that was written elsewhere."""

import json

import pytest
from delphin import tdl
from nltk.grammar import FeatureGrammar
from rewriting_cases import counts, expanded, files_of, nltk_counts, written

from cdlogic.api.rewrite import expand, factor
from cdlogic.formats import suite
from cdlogic.source import Source

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
    pytest.mark.filterwarnings("ignore::delphin.tdl.TDLWarning"),
]
SHARDS = 16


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


@pytest.mark.parametrize("shard", range(SHARDS))
def test_matrix(unpacked, tmp_path, shard):
    folders = sorted(path for path in unpacked("matrix").iterdir() if path.is_dir())
    changed = 0
    for original in folders[shard::SHARDS]:
        compact = factor(original, tmp_path / original.name / "compact")
        files = files_of(compact.output)
        rewritten = [name for name in files if files[name] != (original / name).read_bytes()]
        if not rewritten:
            continue
        changed += 1
        plain = expand(compact.output, tmp_path / original.name / "plain")
        assert compact.definitions_after < plain.definitions_after == compact.definitions_before
        assert_counts(compact.output, original / "gold")
        assert_counts(plain.output, original / "gold")
        for name in rewritten:
            assert list(tdl.iterparse(plain.output / name))
    assert changed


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
