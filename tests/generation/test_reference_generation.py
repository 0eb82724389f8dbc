"""The sentences and counts of `ace -e`, for the Matrix grammars and a sample of the ERG's."""

import json
import re
import unicodedata
from collections import defaultdict

import pytest

import cdlogic

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
]
SHARDS = 20


def items_of(unpacked, name):
    lines = (unpacked("generation") / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return list(map(json.loads, lines))


def letters(sentences):
    return {re.sub(r"[\s_]", "", unicodedata.normalize("NFC", each.lower())) for each in sentences}


def check(grammar, items):
    assert items
    for item in items:
        found, case = grammar.generate(item["mrs"]), f"{item['grammar']}: {item['input']}"
        assert letters(found) == letters(item["sentences"]), case
        assert found.count == item["realizations"], case


@pytest.mark.parametrize("shard", range(SHARDS))
def test_matrix_grammars_generate_as_in_ace(unpacked, shard):
    by_grammar = defaultdict(list)
    for item in items_of(unpacked, "matrix"):
        by_grammar[item["grammar"]].append(item)
    for name in sorted(by_grammar)[shard::SHARDS]:
        check(cdlogic.load(unpacked("matrix") / name, cache=False), by_grammar[name])


def test_the_erg_generates_as_in_ace(unpacked):
    check(cdlogic.load(unpacked("erg-2025")), items_of(unpacked, "erg-2025")[::12])
