import gzip
import random

import pytest
from damage import SAVINGS, mangled

from cdlogic.analysis.items import SuiteItem
from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import suite

TABLES = {
    "relations": "item:\n  i-id :integer :key\n  i-input :string\n  i-wf :integer\n\n"
    "parse:\n  i-id :integer :key\n  readings :integer\n",
    "item": "10@é\\sb@1\n20@failed@1\n30@bad@0\n40@unknown@2\n50@overgenerated@0\n60@@1\n",
    "parse": "10@3\n20@-1\n50@1\n",
}
ITEMS = [
    SuiteItem("é@b", 3, True, "10"),
    SuiteItem("failed", None, True, "20"),
    SuiteItem("bad", 0, False, "30"),
    SuiteItem("unknown", None, None, "40"),
    SuiteItem("overgenerated", 1, True, "50"),
]


def write_profile(folder, save=str.encode):
    folder.mkdir(exist_ok=True)
    for name, text in TABLES.items():
        (folder / name).write_bytes(save(text))


def test_lines():
    text = "# note\n2: a b\n\n 17 : c: d \n0:e\n* f\n10:30 is late\n1: 10:30\n1:\n"
    assert suite.loads(text) == [
        SuiteItem("a b", 2, True, "2"),
        SuiteItem("c: d", 17, True, "4"),
        SuiteItem("e", 0, False, "5"),
        SuiteItem("f", 0, False, "6"),
        SuiteItem("10:30 is late", None, True, "7"),
        SuiteItem("10:30", 1, True, "8"),
        SuiteItem("", 1, True, "9"),
    ]


def test_counts_of_any_size():
    (item,) = suite.loads(f"1{'0' * 5000}: a")
    assert item.accepts(10**5000)
    assert not item.accepts(10**5000 + 1)


def test_what_an_item_accepts():
    accepted = [[n for n in (0, 1, 3) if item.accepts(n)] for item in ITEMS]
    assert accepted == [[3], [1, 3], [0], [0, 1, 3], [1]]


@pytest.mark.parametrize("way", SAVINGS)
def test_encodings(tmp_path, way):
    write_profile(tmp_path / "gold", SAVINGS[way])
    (tmp_path / "suite.txt").write_bytes(SAVINGS[way]("1: é\n"))
    assert suite.load(tmp_path) == suite.load(tmp_path / "gold") == ITEMS
    assert suite.load(tmp_path / "suite.txt") == [SuiteItem("é", 1, True, "1")]


def test_a_carriage_return_inside_a_row(tmp_path):
    write_profile(tmp_path)
    (tmp_path / "item").write_bytes(b"10@a b\r@1\n")
    assert suite.load(tmp_path) == [SuiteItem("a b", 3, True, "10")]


def test_an_empty_file_does_not_pass_for_a_suite(tmp_path):
    (tmp_path / "suite.txt").write_text("# note\n")
    with pytest.raises(InputError, match="no sentences"):
        suite.load(tmp_path / "suite.txt")


def test_a_packed_skeleton(tmp_path):
    (tmp_path / "relations").write_text(TABLES["relations"])
    (tmp_path / "item.gz").write_bytes(gzip.compress(TABLES["item"].encode()))
    assert [item.expected for item in suite.load(tmp_path)] == [None, None, 0, None, 0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("relations", None, "no file named relations"),
        ("relations", "nonsense", "not a list of tables"),
        ("relations", "item:\n  i-id\n", "not a list of tables"),
        ("relations", "run:\n  run-id :integer\n", "no table item"),
        ("item", None, "no file named item"),
        ("item", "1@a@1\n2@b\n", "item:2:1: this row has 2 fields"),
        ("item", "1@a\\b@1\n", "item:1:1: invalid escape"),
        ("item.gz", "not packed", "cannot unpack"),
        ("parse", "10@many\n", "parse:1:1: readings is 'many'"),
    ],
)
def test_damaged_profiles(tmp_path, name, content, message):
    write_profile(tmp_path)
    (tmp_path / name.removesuffix(".gz")).unlink()
    if content:
        (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        suite.load(tmp_path)


@pytest.mark.reference
def test_reference_suites(reference, unpacked):
    for name, size in {"alvey": 229, "atis": 98, "commandtalk": 162}.items():
        items = suite.load(reference / "nltk" / "large" / f"{name}_sentences.txt")
        assert sum(item.expected is not None for item in items) == len(items) == size
    items = [item for gold in unpacked("matrix").glob("*/gold") for item in suite.load(gold)]
    assert sum(item.expected is not None for item in items) == len(items) == 9294


def test_semicolons_start_comments():
    assert suite.loads("; one\na ; b\n ;; two") == [SuiteItem("a ; b", None, True, "2")]


def test_a_stray_backslash_outside_the_sentence_stands_for_itself(tmp_path):
    relations = "item:\n  i-id :integer\n  i-comment :string\n  i-input :string\n"
    (tmp_path / "relations").write_text(relations)
    (tmp_path / "item").write_text("1@p\\4 \\s\\@a\\\\b\n")
    [item] = suite.load(tmp_path)
    assert (item.input, item.columns["i-comment"]) == ("a\\b", "p\\4 @\\")


GLOSSED = """Language: Oxish
Lines: {lines}
Source: a notebook
Author: nobody

# 1
Source: a:12
Vetted: t
Judgment: g
Phenomena: {{case}}
bêtes: low
bête-s low
ox-PL low
Oxen low.
Source: author
judgement: U

* low bêtes
# the same, reversed
low bête-s
low ox-PL
Oxen low.
"""


@pytest.mark.parametrize("way", SAVINGS)
def test_glossed_examples(tmp_path, way, recwarn):
    (tmp_path / "s").write_bytes(SAVINGS[way](GLOSSED.format(lines="orth x gloss translat")))
    assert suite.load(tmp_path / "s") == [
        SuiteItem("bêtes: low", None, True, "11"),
        SuiteItem("low bêtes", 0, False, "18"),
    ]
    assert not recwarn


def test_of_several_spellings_the_segmented_one_is_parsed():
    with pytest.warns(CdlogicWarning, match="2:1: .* orth-seg is the one that is parsed"):
        items = suite.loads(GLOSSED.format(lines="orth, orth-seg, gloss, translat"))
    assert [item.input for item in items] == ["bête-s low", "low bête-s"]


def test_slips_in_glossed_examples_are_located():
    text = "Vetted: f\nJudgment: ?\na\n\nstray\nVetted: f\nJudgment: g\nb\nJudgment: g"
    with pytest.warns(CdlogicWarning) as caught:
        assert suite.loads(text) == [
            SuiteItem("a", None, None, "3"),
            SuiteItem("b", None, True, "8"),
        ]
    assert sorted(each.message.location.line for each in caught) == [2, 5, 9]


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_damaged_glossed_examples_give_only_their_own_lines():
    rng = random.Random(0)
    for _ in range(300):
        text = mangled(GLOSSED.format(lines="x orth"), rng, ["\n", ":", "Lines:", "\nSource:"])
        lines = text.split("\n")
        assert all(item.input in lines[int(item.identifier) - 1] for item in suite.loads(text))
