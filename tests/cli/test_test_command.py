import pytest
from command_line import COMPOUNDS, run, written

RELATIONS = """item:
  i-id :integer :key
  i-input :string
  i-wf :integer

parse:
  parse-id :integer :key
  i-id :integer :key
  readings :integer
"""


@pytest.fixture
def grammar(tmp_path):
    return written(tmp_path, "g.cfg", COMPOUNDS)


def rows(result):
    return [(r["input"], r["readings"], r["expected"], r["ok"]) for r in result.records]


def test_a_suite_that_passes(grammar, tmp_path):
    suite = written(tmp_path, "s.txt", "# oxen\n2: ox ox ox\n\n*cow\nox ox\n")
    result = run("test", grammar, suite, "--json")
    assert (result.status, result.err) == (0, "")
    assert rows(result) == [("ox ox ox", 2, 2, True), ("cow", 0, 0, True), ("ox ox", 1, None, True)]
    shares = "coverage: 2 of 2 (100.0%)\novergeneration: 0 of 1 (0.0%)\n"
    assert run("test", grammar, suite) == (0, shares + "3 passed, 0 failed\n", "")


def test_each_kind_of_line_can_fail(grammar, tmp_path):
    suite = written(tmp_path, "s.txt", "1: ox ox ox\n*ox\ncow\nox\n")
    result = run("test", grammar, suite, "--json")
    assert (result.status, result.column("ok")) == (1, [False, False, False, True])
    text = run("test", grammar, suite)
    assert text.status == 1
    assert text.out.splitlines() == [
        "FAIL 1: expected 1, got 2: ox ox ox",
        "FAIL 2: expected 0, got 1: ox",
        "FAIL 3: expected a reading, got 0: cow",
        "coverage: 2 of 3 (66.7%)",
        "overgeneration: 1 of 1 (100.0%)",
        "1 passed, 3 failed",
    ]
    assert "unknown word 'cow'" in text.err


def test_a_limit_does_not_pass_for_no_reading(grammar, tmp_path):
    suite = written(tmp_path, "s.txt", "*ox ox ox\n1: ox\n")
    result = run("test", grammar, suite, "--json", "--max-words", 2)
    assert result.status == 1
    assert rows(result) == [("ox ox ox", None, 0, False), ("ox", 1, 1, True)]
    assert "3 words" in result.records[0]["error"]


def test_a_profile(grammar, tmp_path):
    written(tmp_path, "relations", RELATIONS)
    written(tmp_path, "item", "10@ox ox ox@1\n20@ox@1\n")
    written(tmp_path, "parse", "1@10@2\n2@20@3\n")
    result = run("test", grammar, tmp_path, "--json")
    assert result.status == 1
    assert rows(result) == [("ox ox ox", 2, 2, True), ("ox", 1, 3, False)]


@pytest.mark.parametrize(
    ("suite", "words"), [("missing", "cannot read"), ("empty", "no sentences"), ("", "relations")]
)
def test_an_unusable_suite(grammar, tmp_path, suite, words):
    written(tmp_path, "empty", "# nothing yet\n")
    result = run("test", grammar, tmp_path / suite)
    assert (result.status, result.out) == (2, "")
    assert words in result.err
