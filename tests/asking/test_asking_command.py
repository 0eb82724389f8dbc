import pytest
from asking_cases import BANK, PARK, TELESCOPE
from cli.command_line import run, written


@pytest.fixture
def park(tmp_path):
    return written(tmp_path, "park.fcfg", PARK)


def test_json_gives_the_readings_left_and_the_next_question(park):
    (first,) = run("ask", park, BANK, "--json").records
    assert (first["readings"], first["question"]["kind"]) == (4, "argument structure")
    assert first["question"]["items"][1] == {
        "text": "“in the bank” goes with “the man”",
        "readings": 2,
    }
    (last,) = run("ask", park, BANK, "--json", "--answers", "2, 1,undo,2").records
    assert (last["readings"], last["question"], len(last["decisions"])) == (1, None, 2)
    assert "lender" in last["reading"]


@pytest.mark.parametrize(("answers", "left"), [("s,s", 4), ("skip,1", 2), ("none", 0)])
def test_skip_and_none_in_a_script(park, answers, left):
    (record,) = run("ask", park, BANK, "--json", "--answers", answers).records
    assert (record["readings"], record["question"]) == (left, None)


@pytest.mark.parametrize("answers", ["3", "0", "x", "1;2", "-1", "undo", "9" * 5000])
def test_an_unusable_answer_is_an_unusable_argument(park, answers):
    result = run("ask", park, BANK, "--answers", answers)
    assert (result.status, result.out) == (2, "")
    assert result.err.startswith("error:")


def test_spare_answers_are_named(park):
    result = run("ask", park, BANK, "--json", "--answers", "1,1,2")
    assert (result.status, result.column("readings")) == (0, [1])
    assert "no question was left for these answers: 2" in result.err


def test_typed_answers_survive_mistakes_and_go_on_to_the_next_sentence(park):
    result = run("ask", park, BANK, TELESCOPE, stdin=b"7\nwhat\n\nn\nu\n2\r\n2\n2\n")
    assert result.status == 0
    assert result.err.count("error:") == 3
    assert "does not have the reading" in result.out
    assert "lender] bank" in result.out
    assert result.out.count("  1 reading\n") == 2


def test_sentences_on_standard_input_are_not_taken_for_answers(park):
    result = run("ask", park, stdin=f"{BANK}\n{TELESCOPE}\n".encode())
    assert (result.out.count("go with?"), result.err) == (2, "")


def test_decisions_are_saved_as_they_are_made_and_replayed(park, tmp_path):
    file = ("--decisions", tmp_path / "saved.json")
    assert TELESCOPE not in run("ask", park, BANK, TELESCOPE, *file, stdin=b"2\nq\n").out
    assert run("ask", park, BANK, *file, "--json", "--answers", "2").column("readings") == [1]
    written(tmp_path, park.name, PARK.replace("lender", "row"))
    for extra, stale in (((), 1), (("--drop-stale",), 1), ((), 0)):
        result = run("ask", park, BANK, *file, "--json", *extra)
        assert (result.status, result.column("readings")) == (0, [2])
        assert len(result.records[0]["stale"]) == result.err.count("no longer applies") == stale


def test_the_grammar_is_not_overwritten_by_decisions(park):
    assert run("ask", park, BANK, "--answers", "1", "--decisions", park).status == 2
    assert park.read_text(encoding="utf-8") == PARK


def test_the_tree_has_a_leaf_for_each_reading(park):
    assert run("ask", park, TELESCOPE, "--tree").out.count("[1 reading]") == 5
    (record,) = run("ask", park, BANK, "--depth", "2", "--json").records
    assert record["question"]["items"][0]["question"]["kind"] == "word sense"


def test_a_sentence_past_a_limit_fails_alone(park):
    result = run("ask", park, TELESCOPE, BANK, "--json", "--max-words", "8")
    assert (result.status, result.column("readings")) == (1, [None, 4])
