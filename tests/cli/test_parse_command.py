import pytest
from command_line import COMPOUNDS, run, written
from damage import SAVINGS


@pytest.fixture
def grammar(tmp_path):
    return written(tmp_path, "g.cfg", COMPOUNDS)


def test_json_is_one_object_a_line(grammar):
    result = run("parse", grammar, "ox", "ox ox ox", "--json")
    assert (result.status, result.err) == (0, "")
    assert result.column("input") == ["ox", "ox ox ox"]
    assert result.column("readings") == [1, 2]


@pytest.mark.parametrize(("asked", "given"), [(0, 0), (1, 1), (10**30, 2)])
def test_trees_are_bounded(grammar, asked, given):
    (trees,) = run("parse", grammar, "ox ox ox", "--json", "--trees", asked).column("trees")
    assert len(set(trees)) == len(trees) == given
    assert set(trees) <= {"(N (N ox) (N (N ox) (N ox)))", "(N (N (N ox) (N ox)) (N ox))"}


def test_people_get_the_count_the_open_choices_and_the_trees():
    result = run("parse", "fr", "le pilote ferme la porte", "--trees", 1)
    assert (result.status, result.err) == (0, "")
    assert result.out.splitlines()[:2] == ["le pilote ferme la porte", "  2 readings"]
    assert "ferme  (category; 8 more follow from it)" in result.out
    assert result.out.count("(S ") == 1


def test_no_reading_is_a_result_and_its_reason_is_a_warning(grammar):
    result = run("parse", grammar, "ox oxx", "--json")
    assert (result.status, result.column("readings")) == (0, [0])
    assert result.err == "warning: unknown word 'oxx' at position 2; did you mean 'ox'?\n"


def test_a_grammars_warnings_go_to_standard_error_cached_or_not(tmp_path):
    grammar = written(tmp_path, "g.cfg", "S -> 'a' | ''")
    for _ in range(2):
        result = run("parse", grammar, "a", "--json")
        assert result.column("readings") == [1]
        assert result.err.startswith(f"warning: {grammar}:1:12: ")


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("way", ["standard input", "dash", "file"])
def test_sentences_come_one_a_line(grammar, tmp_path, way, saving):
    data = SAVINGS[saving]("bête\n\n ox ox ox \nox bête")
    (tmp_path / "in.txt").write_bytes(data)
    options = {"dash": ["--input", "-"], "file": ["--input", tmp_path / "in.txt"]}.get(way, [])
    result = run("parse", grammar, "--json", *options, stdin=b"" if way == "file" else data)
    assert result.column("input") == ["bête", "ox ox ox", "ox bête"]
    assert result.column("readings") == [1, 2, 1]


def test_standard_input_is_left_alone_when_there_are_arguments(grammar):
    assert run("parse", grammar, "ox", "--json", stdin=b"ox ox\n").column("input") == ["ox"]


def test_a_cfg_splits_at_white_space_and_tdl_uses_its_tokenizer(grammar):
    assert run("parse", grammar, "ox\tox", "ox.", "--json").column("readings") == [1, 0]
    assert run("parse", "fr", "Le pilote ferme la porte.", "--json").column("readings") == [2]


@pytest.mark.parametrize(("limit", "value"), [("words", 9), ("edges", 50), ("megabytes", 1)])
def test_past_a_limit_the_next_line_is_still_parsed(grammar, limit, value):
    arguments = ["parse", grammar, "ox " * 90, "ox ox", f"--max-{limit}", value]
    result = run(*arguments, "--json")
    assert (result.status, result.column("readings")) == (1, [None, 1])
    assert result.records[0]["error"]
    assert f"--max-{limit}" in result.err
    text = run(*arguments)
    assert text.status == 1
    assert "0 readings" not in text.out
    assert text.out.endswith("ox ox\n  1 reading\n")


def test_past_the_time_limit_each_line_says_so(grammar):
    result = run("parse", grammar, "ox " * 60, "ox " * 61, "--json", "--max-seconds", "1e-9")
    assert (result.status, result.column("readings")) == (1, [None, None])


def test_a_loop_fails_only_its_own_line(tmp_path):
    grammar = written(tmp_path, "g.cfg", "S -> A | 'y'\nA -> A | 'x'")
    result = run("parse", grammar, "x", "y", "--json")
    assert (result.status, result.column("readings")) == (1, [None, 1])
    assert "A -> A" in result.records[0]["error"]


def test_control_characters_do_not_reach_the_terminal(grammar):
    result = run("parse", grammar, "ox\x1b[2J")
    assert "ox\\x1b[2J" in result.out
    assert "\x1b" not in result.out + result.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "GRAMMAR"),
        (["missing.cfg"], "missing.cfg"),
        (["es"], "de, en, fr"),
        (["."], "config.tdl"),
        (["notes.txt"], "not a grammar"),
        (["empty.cfg"], "empty.cfg"),
        (["picture.fcfg"], "not a text file"),
        (["bad.cfg"], "bad.cfg:1:6"),
        (["g.cfg", "--input", "missing.txt"], "missing.txt"),
        (["g.cfg", "--input", "."], "cannot read"),
        (["g.cfg", "--input", "picture.fcfg"], "not a text file"),
        (["g.cfg", "--trees", "-1"], "--trees"),
        (["g.cfg", "--max-words", "0"], "above 0"),
        (["g.cfg", "--max-seconds", "soon"], "--max-seconds"),
        (["g.cfg", "--jsno"], "--json"),
    ],
)
def test_unusable_arguments_and_files(grammar, monkeypatch, arguments, words):
    monkeypatch.chdir(grammar.parent)
    for name, text in {"notes.txt": "", "empty.cfg": "", "bad.cfg": "S -> 'a"}.items():
        written(grammar.parent, name, text)
    (grammar.parent / "picture.fcfg").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0")
    result = run("parse", *arguments)
    assert (result.status, result.out) == (2, "")
    assert words in result.err


@pytest.mark.parametrize("limit", ["words", "nesting", "edges", "megabytes", "seconds"])
def test_a_limit_may_be_very_high(grammar, limit):
    result = run("parse", grammar, "ox ox ox", "--json", f"--max-{limit}", 10**20)
    assert result.column("readings") == [2]


def test_yy_input_is_a_lattice_and_a_bad_line_stops_no_other(grammar):
    token = '({0}, {1}, {2}, 1, "ox", 0, "null")'.format
    # One path has three words, and the other one.
    lattice = " ".join([token(1, 0, 1), token(2, 1, 2), token(3, 2, 3), token(4, 0, 3)])
    result = run("parse", grammar, "--yy", "--json", "ox ox", lattice)
    assert result.column("readings") == [None, 3]
    assert result.status == 1
    assert "the input:1:1" in result.err
