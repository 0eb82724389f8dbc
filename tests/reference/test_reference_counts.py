"""The counts that NLTK and ACE give on grammars that were written elsewhere."""

import json

import pytest

import cdlogic
from cdlogic.formats import suite

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
]


def shards(total):
    """The data may be absent when tests are collected, so the work is dealt out by number."""
    return pytest.mark.parametrize(
        "shard", [slice(first, None, total) for first in range(total)], ids=lambda s: s.start
    )


def faults(grammar, expected):
    """The sentences that are miscounted, or whose first, middle or last reading is amiss.

    Each is counted again without propagation, which is cheap: the grammar remembers its work.
    """
    found = []
    for sentence, count in expected:
        forest = grammar.parse(sentence)
        unsieved = grammar.parse(sentence, propagate=False).count
        if forest.count != count:
            found.append(f"{sentence}: expected {count}, got {forest.count}")
        elif unsieved != count:
            found.append(f"{sentence}: expected {count}, got {unsieved} without propagation")
        elif count:
            whole = (0, grammar.tokenize(sentence).last)
            for index in {0, count // 2, count - 1}:
                tree = forest[index]
                if tree.span != whole or tree.structure.count != 1 or not str(tree):
                    found.append(f"{sentence}: reading {index} is {tree}")
    return found


def counts(path):
    return [(item.input, item.expected) for item in suite.load(path)]


def disjunctive_cases(reference):
    lines = (reference / "disjunctive.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def small_grammars(reference):
    return sorted((reference / "nltk" / "small").glob("*cfg"))


def matrix_grammars(unpacked):
    return sorted(path for path in unpacked("matrix").iterdir() if path.is_dir())


def test_the_shards_leave_nothing_out(reference, unpacked):
    cases = disjunctive_cases(reference)
    assert (len(cases), sum(len(case["readings"]) for case in cases)) == (80, 477)
    assert len(small_grammars(reference)) == 29
    folders = matrix_grammars(unpacked)
    assert len(folders) == 409
    assert sum(len(counts(folder / "gold")) for folder in folders) == 9294


@pytest.mark.parametrize("number", range(80))
def test_disjunctive(reference, number):
    case = disjunctive_cases(reference)[number]
    assert faults(cdlogic.loads(case["grammar"]), case["readings"].items()) == []


@pytest.mark.parametrize("number", range(29))
def test_nltk_small(reference, number):
    path = small_grammars(reference)[number]
    assert faults(cdlogic.load(path, cache=False), counts(f"{path}.txt")) == [], path.name


@pytest.mark.parametrize(
    ("name", "size"), [("alvey.fcfg", 229), ("atis.cfg", 98), ("commandtalk.cfg", 162)]
)
def test_nltk_large(reference, name, size):
    path = reference / "nltk" / "large" / name
    expected = counts(path.with_name(f"{path.stem}_sentences.txt"))
    assert len(expected) == size
    assert faults(cdlogic.load(path, cache=False), expected) == []


@shards(41)
def test_matrix(unpacked, shard):
    found = {
        folder.name: faults(cdlogic.load(folder, cache=False), counts(folder / "gold"))
        for folder in matrix_grammars(unpacked)[shard]
    }
    assert found == {name: [] for name in found}


@pytest.mark.parametrize(
    ("archive", "name", "size"),
    [
        ("porgram", "matrix", 299),
        ("erg-2007", "mrs", 107),
        ("mrg", "mrs", 105),
        ("mrg", "cmnedu", 765),
    ],
)
def test_hand_written_grammar(unpacked, archive, name, size):
    expected = counts(unpacked(archive) / "suites" / f"{name}.txt")
    assert len(expected) == size
    assert faults(cdlogic.load(unpacked(archive)), expected) == []


@shards(8)
def test_erg_csli(unpacked, shard):
    expected = counts(unpacked("erg-2007") / "suites" / "csli.txt")
    assert len(expected) == 1348
    assert faults(cdlogic.load(unpacked("erg-2007")), expected[shard]) == []


@shards(6)
def test_erg_hike(unpacked, shard):
    expected = counts(unpacked("erg-2007") / "suites" / "hike.txt")
    assert len(expected) == 324
    assert faults(cdlogic.load(unpacked("erg-2007")), expected[shard]) == []
