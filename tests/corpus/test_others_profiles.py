"""Profiles that the LKB made, and treebanks."""

import pytest
from cli.command_line import COMPOUNDS, run, written
from semantics.semantic_toy import TOP, write_toy

import cdlogic
from cdlogic.forest.derivations import with_derivation
from cdlogic.formats import udf
from cdlogic.limits import Deadline

COLUMNS = {
    "item": "i-id i-input i-wf",
    "parse": "parse-id i-id readings",
    "result": "parse-id result-id derivation mrs",
    "tree": "parse-id t-version t-active",
    "preference": "parse-id t-version result-id",
}
RAN = """[ LTOP: {top} INDEX: e2 [ e TENSE: untensed ] RELS: <
    [ name_rel<0:7> LBL: h3 CARG: "Kim \\\\"K\\\\" Lee" ARG0: x4 ]
    [ "{verb}" LBL: h5 ARG0: e2 ARG1: x4 ] > HCONS: < h6 qeq h3 {more} > ]"""


def write_profile(folder, **tables):
    folder.mkdir()
    relations = [
        f"{t}:\n" + "".join(f"  {c} :string\n" for c in COLUMNS[t].split()) for t in tables
    ]
    written(folder, "relations", "\n".join(relations))
    for name, rows in tables.items():
        written(folder, name, "".join(f"{row}\n" for row in rows))
    return folder


def ran(top="h1", verb="_run_verb_rel", more=""):
    return " ".join(RAN.format(top=top, verb=verb, more=more).split())


@pytest.fixture
def toy(tmp_path):
    return write_toy(tmp_path / "toy", {"invent-ltop": "yes"})


def stored(tmp_path, *semantics):
    numbers = range(1, len(semantics) + 1)
    return write_profile(
        tmp_path / "gold",
        item=[f"{n}@Kim Lee ran@1" for n in numbers],
        parse=[f"{n}@{n}@1" for n in numbers],
        result=[f"{n}@0@@{mrs}" for n, mrs in zip(numbers, semantics, strict=True)],
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_gold_without_a_qeq_from_its_top_passes_with_one_note(toy, tmp_path, jobs):
    gold = stored(tmp_path, ran(), ran(top="h5"), ran(verb="_jog_v_rel"))
    result = run("test", toy, gold, "--json", "--jobs", jobs)
    assert result.column("ok") == [True, True, False]
    assert result.err.count("the gold has no qeq from TOP") == 1


def test_a_qeq_from_the_top_is_compared_if_the_gold_has_one(toy, tmp_path):
    gold = stored(tmp_path, ran(more="h1 qeq h5"), ran(more="h1 qeq h3"))
    result = run("test", toy, gold, "--json")
    assert (result.column("ok"), result.err) == ([True, False], "")


def treebank(tmp_path, sentence, *trees, mrs=""):
    numbers = range(1, len(trees) + 1)
    return write_profile(
        tmp_path / "bank",
        item=[f"{n}@{sentence}@1" for n in numbers],
        parse=[f"{n}@{n}@{int(bool(tree))}" for n, tree in zip(numbers, trees, strict=True)],
        result=[f"{n}@7@{tree}@{mrs}" for n, tree in zip(numbers, trees, strict=True) if tree],
        tree=[f"{n}@1@{int(bool(tree))}" for n, tree in zip(numbers, trees, strict=True)],
        preference=[f"{n}@1@7" for n, tree in zip(numbers, trees, strict=True) if tree],
    )


@pytest.mark.parametrize("options", [(), ("--no-mrs",), ("--jobs", 2)])
def test_a_treebank_asks_for_its_tree_and_not_for_a_count(toy, tmp_path, options):
    bank = treebank(
        tmp_path,
        "sheep slept",
        '(1 clause 0 0 2 (2 sheep 0 0 1 ("sheep")) (3 slept 0 1 2 ("slept")))',
        '(root (1 CLAUSE 0.5 0 2 (2 SHEEP\\snoun 0 0 1 ("sheep" 9 "t [ A \\\\")\\\\" ]"))'
        ' (3 ^SLEPT 0 1 2 ("slept" 1 2))))',
        '(1 clause 0 0 2 (2 sheep 0 0 1 ("sheep")) (3 ran 0 1 2 ("slept")))',
        '(1 clause 0 0 2 (3 slept 0 0 1 ("slept")) (2 sheep 0 1 2 ("sheep")))',
        "",
    )
    records = run("test", toy, bank, "--json", *options).records
    assert [each.get("found") for each in records] == [True, True, False, False, None]
    assert [each["ok"] for each in records] == [True, True, False, False, True]
    assert {(each["readings"], each["expected"]) for each in records} == {(2, None)}
    out = run("test", toy, bank).out
    assert "FAIL 3: got 2, but not the treebank's tree" in out
    assert "trees found: 2 of 4" in out


def test_another_mrs_of_one_reading_among_several_is_only_counted(toy, tmp_path):
    tree = '(1 clause 0 0 2 (2 sheep 0 0 1 ("sheep")) (3 slept 0 1 2 ("slept")))'
    result = run("test", toy, treebank(tmp_path, "sheep slept", tree, mrs=ran(more="h1 qeq h5")))
    assert result.status == 0
    assert "MRS as in the gold: 0 of 1" in result.out


def test_an_only_reading_must_have_its_mrs(toy, tmp_path):
    tree = '(1 clause 0 0 3 (2 kim 0 0 2 ("Kim Lee")) (3 ran 0 2 3 ("ran")))'
    bank = treebank(tmp_path, "Kim Lee ran", tree, mrs=ran(more="h1 qeq h5"))
    assert run("test", toy, bank).status == 0
    edited = write_toy(tmp_path / "edited", {"invent-ltop": "yes"}, TOP.replace("_run_", "_jog_"))
    [record] = run("test", edited, bank, "--json").records
    assert (record["found"], record["ok"]) == (True, False)
    assert run("test", edited, bank, "--no-mrs").status == 0


def test_only_the_latest_annotation_counts_and_a_full_run_keeps_its_count(toy, tmp_path):
    right = '(1 clause 0 0 2 (2 sheep 0 0 1 ("sheep")) (3 slept 0 1 2 ("slept")))'
    bank = write_profile(
        tmp_path / "bank",
        item=["1@sheep slept@1", "2@sheep slept@1", "3@sheep slept@1"],
        parse=["1@1@2", "2@2@2", "3@3@3"],
        result=[f"{n}@{r}@{t}@" for n in (1, 2, 3) for r, t in enumerate(['(1 no ("a"))', right])],
        tree=["1@1@1", "1@2@1", "2@1@1", "2@2@0", "3@1@1"],
        preference=["1@1@0", "1@2@1", "2@1@0", "3@1@1"],
    )
    records = run("test", toy, bank, "--json").records
    assert [(r.get("found"), r["ok"]) for r in records] == [
        (True, True),
        (None, True),
        (True, False),
    ]


@pytest.mark.parametrize("text", ["(1 clause", "clause", '(1 a ("b")))', '("a")', '(1 "a'])
def test_a_damaged_derivation_fails_its_item(toy, tmp_path, text):
    result = run("test", toy, treebank(tmp_path, "sheep slept", text))
    assert result.status == 1
    assert "result:1:5: this is not a derivation" in result.err


def test_a_treebank_that_has_lost_its_trees_says_so_and_keeps_its_counts(toy, tmp_path):
    bank = treebank(tmp_path, "sheep slept", '(1 a ("b"))')
    written(bank, "result", "")
    result = run("test", toy, bank, "--json")
    assert result.column("expected") == [1]
    assert "lacks the preferred tree of 1 of its items" in result.err


def having(forest, text):
    return with_derivation(forest._packed, udf.loads(text), Deadline()).count


@pytest.mark.parametrize(
    ("grammar", "sentence"),
    [
        ("fr", "le pilote ferme la porte"),
        ("en", "the dogs in the garden chase the cat in the garden"),
        ("S -> S 'and' S | A E\nE ->\nA[F=(a | b)] -> 'x' 'y'", "x y and x y and x y"),
    ],
)
def test_each_derivation_has_just_its_own_readings(grammar, sentence):
    forest = (cdlogic.loads if "->" in grammar else cdlogic.load)(grammar).parse(sentence)
    texts = [udf.dumps(tree.derivation) for tree in forest]
    assert len(set(texts)) > 1
    assert [having(forest, text) for text in texts] == list(map(texts.count, texts))


@pytest.mark.slow
def test_a_tree_is_found_among_more_readings_than_could_be_listed():
    forest = cdlogic.loads(COMPOUNDS).parse("ox " * 40)
    assert having(forest, udf.dumps(forest[forest.count // 3].derivation)) == 1
