"""The treebanking loop: `ask` saves chosen trees, `train` fits them, and `test` ranks them."""

import errno
import os

import pytest
from cli.command_line import run, written
from delphin import derivation, itsdb, tsql
from delphin.codecs import simplemrs
from ranking.ranking_cases import ENTRIES, mem, write_grammar, write_treebank
from semantics.semantic_toy import write_toy

import cdlogic
from cdlogic import InputError, LimitError
from cdlogic.corpus import Treebanker, run_suite
from cdlogic.display.treebanking import SuiteExplorer

FISH = "S -> N | N V\nN -> N N | 'people' | 'fish' | 'nets'\nV -> 'fish'\n"
SUITE = ["people fish", "fish nets", "nets fish"]
NOUN, VERB = "(S (N (N people) (N fish)))", "(S (N people) (V fish))"


@pytest.fixture
def bank(tmp_path):
    return tmp_path / "bank"


@pytest.fixture
def fish(tmp_path):
    return written(tmp_path, "fish.cfg", FISH)


@pytest.fixture
def ask(tmp_path, fish, bank):
    def asked(*options, suite=SUITE, stdin=b""):
        file = written(tmp_path, "suite.txt", "\n".join(suite))
        return run("ask", fish, "--suite", file, "--treebank", bank, *options, stdin=stdin)

    return asked


def chosen(bank):
    """By sentence, the top's first rule in each preferred tree, as PyDelphin reads them."""
    profile = itsdb.TestSuite(bank)
    preferred = {(row["parse-id"], row["result-id"]) for row in profile["preference"]}
    assert preferred == {(row["parse-id"], row["result-id"]) for row in profile["result"]}
    rows = tsql.select("i-input derivation", profile)
    return {sentence: text.split('"')[1] for sentence, text in rows}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_whole_loop(tmp_path, fish, bank, ask):
    pytest.importorskip("scipy")
    first = ask("--answers", "2,a,a", "--json")
    assert first.column("verdict") == ["accepted", "accepted", None]
    assert first.records[2]["reading"] == "(S (N (N nets) (N fish)))"
    model = tmp_path / "fish.mem"
    assert run("train", fish, bank, "-o", model).status == 0
    (second,) = ask("--answers", "accept", "--json", "--model", model).records
    assert (second["readings"], second["reading"]) == (2, "(S (N nets) (V fish))")
    tested = run("test", fish, bank, "--model", model, "--json")
    assert tested.status == 0
    assert [(r["found"], r["top"], r["tied"]) for r in tested.records] == [(True, True, False)] * 3
    assert "top" not in run("test", fish, bank, "--json").records[0]


def test_pydelphin_reads_the_derivation_and_the_mrs(tmp_path, bank):
    toy = cdlogic.load(write_toy(tmp_path))
    banker = Treebanker(toy, ["sheep slept"], bank)
    tree = banker.best
    banker.accept()
    (response,) = itsdb.TestSuite(bank).processed_items()
    assert response.result(0).derivation() == derivation.from_string(tree.udf())
    assert response.result(0).mrs() == simplemrs.decode(tree.simplemrs())
    (outcome,) = toy.test(bank)
    assert (outcome.ok, outcome.found, outcome.mrs) == (True, True, (0, 1, 0))


def test_a_later_run_asks_only_what_has_no_verdict(fish, bank, ask):
    assert ask("--answers", "pass,reject", "--json").column("verdict") == [
        "passed", "rejected", None,
    ]  # fmt: skip
    later = run("ask", fish, "--treebank", bank, "--answers", "2,a,1,a,a", "--json")
    assert later.column("input") == ["people fish", "nets fish"]
    assert "not used: a" in later.err
    assert chosen(bank) == {"people fish": "S -> N V", "nets fish": "S -> N"}
    assert sorted(row["t-active"] for row in itsdb.TestSuite(bank)["tree"]) == [0, 1, 1]
    assert ask().out == "2 accepted, 1 rejected, 0 left\n"


def test_going_back_keeps_a_verdict_until_there_is_another(bank, ask):
    ask("--answers", "2,a,b,q")
    assert chosen(bank) == {"people fish": "S -> N V"}
    ask("--again", "--answers", "1,a,a,2,a,b,r")
    assert chosen(bank) == {"people fish": "S -> N", "fish nets": "S -> N"}
    assert len(itsdb.TestSuite(bank)["parse"]) == 3


def test_an_edited_suite_loses_nothing(bank, ask):
    ask("--answers", "2,a,a")
    written(bank, "notes.txt", "mine")
    edited = ask("--answers", "2,a,1,a", "--json", suite=["fish fish", "fish nets", "fish fish"])
    assert edited.column("input") == ["fish fish"] * 2
    assert chosen(bank).keys() == {"people fish", "fish nets", "fish fish"}
    assert sorted(row["i-id"] for row in itsdb.TestSuite(bank)["item"]) == [1, 2, 3, 4, 5]
    assert len(itsdb.TestSuite(bank)["preference"]) == 4
    assert (bank / "notes.txt").read_text() == "mine"


def test_typed_answers_survive_mistakes(bank, ask):
    ran = ask(stdin=b"b\n7\nwhat\nn\na\nu\n2\na\nq\n")
    assert (ran.status, ran.err.count("error:")) == (0, 4)
    assert f"2 readings; the first:\n  {NOUN}" in ran.out
    assert chosen(bank) == {"people fish": "S -> N V"}


def test_a_listed_answer_that_does_not_fit_stops_the_run(bank, ask):
    assert ask("--answers", "a,2,a").status == 2
    assert list(chosen(bank)) == ["people fish"]


def test_items_without_readings_are_passed_and_can_be_gone_back_over(bank, ask):
    suite = ["people fish", "ox", "fish " * 9, "nets"]
    ran = ask("--answers", "a,b,b,b,r", "--json", "--max-words", 8, suite=suite)
    assert ran.column("id") == list("1234321234")
    assert (ran.status, ran.column("readings")[:4]) == (1, [2, 0, None, 1])
    assert chosen(bank) == {}


def test_answers_to_an_unfinished_item_are_kept_in_a_decisions_file(tmp_path, ask):
    kept = "--decisions", tmp_path / "answers.json", "--json"
    ask(*kept, "--answers", "2")
    assert ask(*kept).column("reading") == [VERB]


@pytest.mark.parametrize("options", [["--tree"], ["a sentence"], ["--answers", "a,x"]])
def test_unusable_arguments_write_nothing(bank, ask, options):
    assert (ask(*options).status, bank.exists()) == (2, False)


def test_a_folder_that_is_not_our_treebank_is_left_alone(tmp_path, fish, bank, ask):
    write_treebank(bank, [("fish", "")])
    before = contents(bank)
    ran = ask("--answers", "a")
    assert (ran.status, contents(bank)) == (2, before)
    assert "not a treebank that cdlogic made" in ran.err
    assert run("ask", fish, "--treebank", tmp_path / "new").status == 2
    with pytest.raises(InputError, match="cannot write"):
        Treebanker(cdlogic.load(fish), SUITE, fish / "bank")


def test_a_save_that_fails_changes_nothing_and_can_be_tried_again(bank, monkeypatch):
    banker = Treebanker(cdlogic.loads(FISH, "cfg"), SUITE, bank)
    banker.accept()
    before = contents(bank)

    def full(_file):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(InputError, match="No space"):
            banker.accept()
    assert (contents(bank), list(bank.parent.iterdir())) == (before, [bank])
    banker.accept()
    assert banker.verdicts == ("accepted", "accepted", None)


def test_two_annotators_keep_each_others_verdicts(bank):
    grammar = cdlogic.loads(FISH, "cfg")
    one, other = (Treebanker(grammar, [sentence], bank) for sentence in SUITE[:2])
    one.accept()
    other.accept()
    assert list(chosen(bank)) == SUITE[:2]


def test_only_a_whole_reading_of_the_item_is_accepted(bank):
    grammar = cdlogic.loads(FISH, "cfg")
    banker = Treebanker(grammar, SUITE, bank)
    foreign = cdlogic.loads(FISH, "cfg").parse(SUITE[0])[0]
    for tree in (grammar.parse("nets")[0], banker.best.children[0], foreign):
        with pytest.raises(InputError, match="not a reading"):
            banker.accept(tree)


def test_the_widget_saves_the_tree_that_its_clicks_leave(bank):
    pytest.importorskip("anywidget")
    banker = Treebanker(cdlogic.loads(FISH, "cfg"), SUITE, bank)
    widget = banker.widget()
    clicks = ["answer 2", "accept", "pass", "back", "reject", "choose 0 0"]
    for turn, action in enumerate([*clicks, "accept"]):
        last = widget.forest
        widget._handle_custom_msg({"action": action, "excludes": False, "turn": turn}, [])
    assert (widget.forest, banker.verdicts) == (None, ("accepted", "rejected", "accepted"))
    assert last.count == 1
    assert chosen(bank) == {"people fish": "S -> N V", "nets fish": last[0].name}
    assert "The end of the suite" in widget.get_state()["_shown"]["html"]


def test_a_click_is_not_taken_for_another_item_and_text_stays_text(bank):
    grammar = cdlogic.loads(FISH, "cfg", limits=cdlogic.Limits(words=2))
    banker = Treebanker(grammar, ["nets", "fish", "<b> a b"], bank)
    explorer = SuiteExplorer(banker)
    banker.skip()
    explorer.act("reject")
    assert (banker.item.input, bank.exists()) == ("fish", False)
    explorer.act("pass")
    assert explorer.forest is None
    assert "&lt;b&gt; a b" in explorer.html()


@pytest.fixture(params=[ENTRIES, ENTRIES.replace('"kim" > ]', '"kim" >, NUM ( sg | pl ) ]')])
def ranked(request, tmp_path, bank):
    """A grammar, and its treebank: each reading of one sentence, a lost tree, and a long item."""
    config = write_grammar(tmp_path, 'maxent-model := "own.mem".', request.param)
    written(tmp_path, "own.mem", mem("(0) clause name verb] 1.5"))
    trees = {tree.name: tree.udf() for tree in cdlogic.load(config).parse("kim fish")}
    items = [("kim fish", trees["clause"]), ("kim fish", trees["compound"])]
    write_treebank(bank, [*items, ("kim", trees["clause"]), ("fish " * 9, trees["clause"])])
    return config, bank, "--max-words", 8


@pytest.mark.parametrize("jobs", [1, 2])
def test_lost_trees_and_items_past_a_limit_are_misses(tmp_path, ranked, jobs):
    ran = run("test", *ranked, "--json", "--jobs", jobs, "--html", tmp_path / "page.html")
    assert ran.column("top") == [True, False, False, False]
    assert ran.column("ok") == [True, True, False, False]
    assert not any(ran.column("tied"))
    assert "1 of 4 (25.0%)" in (tmp_path / "page.html").read_text()
    assert "exact match" not in run("test", *ranked, "--no-model").out


def test_a_tie_is_not_taken_for_a_win(tmp_path, ranked):
    model = written(tmp_path, "even.mem", mem("(0) clause verb verb] 1"))
    records = run("test", *ranked, "--json", "--model", model).records[:2]
    first = next(cdlogic.load(ranked[0], model=model).parse("kim fish").ranked()).name
    assert [each["top"] for each in records] == [first == "clause", first == "compound"]
    assert [each["tied"] for each in records] == [True, True]
    assert (
        "exact match: 1 of 4 (25.0%)\n"
        "exact match if ties lose: 0 of 4 (0.0%)\nexact match if ties win: 2 of 4 (50.0%)\n"
    ) in run("test", *ranked, "--model", model).out


def test_ranking_past_a_limit_fails_no_item(ranked, monkeypatch):
    def refuse(*_):
        raise LimitError("too large")

    monkeypatch.setattr("cdlogic.forest.ranking.ranking.Ranking.of", refuse)
    outcome = next(cdlogic.load(ranked[0]).test(ranked[1]))
    assert (outcome.ok, outcome.found, outcome.top) == (True, True, False)
    assert outcome.notes == ("item 1 is not ranked, and counts as a miss: too large",)


def test_a_profile_has_the_best_results_first_with_their_scores(tmp_path):
    config = write_grammar(tmp_path)
    for best, daughter in (("clause", "verb"), ("compound", "noun")):
        model = written(tmp_path, f"{best}.mem", mem(f"(0) {best} name {daughter}] 1.5"))
        list(run_suite(cdlogic.load(config, model=model), ["kim fish"], output=tmp_path / best))
        profile = itsdb.TestSuite(tmp_path / best)
        assert derivation.from_string(profile["result"][0]["derivation"]).entity == best
        scores = [(row["result-id"], row["rank"], row["score"]) for row in profile["score"]]
        assert scores == [(0, 1, "1.5"), (1, 2, "0")]
