"""The ERG of 2025, whose counts need the tagger and the idiom check."""

import json

import pytest

import cdlogic
from cdlogic.formats import suite
from cdlogic.formats.tdl.tagger_model import read_tagger_model
from cdlogic.source import Source
from cdlogic.words.tagger import Tagger

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
]


def test_tags(unpacked):
    folder = unpacked("erg-2025")
    tagger = Tagger(read_tagger_model(Source.read(folder / "ace" / "english-postagger.hmm")))
    lines = (folder / "suites" / "tags.jsonl").read_text(encoding="utf-8").splitlines()
    items = [json.loads(line) for line in lines]
    assert len(items) == 300
    assert [tagger.tags(item["tokens"]) for item in items] == [item["tags"] for item in items]


@pytest.mark.parametrize(
    ("name", "size", "stride"), [("mrs", 107, 1), ("csli", 1330, 12), ("open", 300, 6)]
)
def test_a_sample_of_counts(unpacked, name, size, stride):
    items = list(suite.load(unpacked("erg-2025") / "suites" / f"{name}.txt"))
    assert len(items) == size
    grammar = cdlogic.load(unpacked("erg-2025"))
    expected = {item.input: item.expected for item in items[::stride]}
    assert {sentence: grammar.parse(sentence).count for sentence in expected} == expected


def test_what_is_remembered_does_not_change_the_order_of_readings(unpacked):
    grammar = cdlogic.load(unpacked("erg-2025"))

    def some_readings(sentence):
        forest = grammar.parse(sentence)
        return [forest[n].udf() for n in range(0, forest.count, forest.count // 6 + 1)]

    for item in suite.load(unpacked("erg-2025") / "suites" / "open.txt")[:40]:
        assert some_readings(item.input) == some_readings(item.input), item.input
