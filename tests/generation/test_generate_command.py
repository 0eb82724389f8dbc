"""`cdlogic generate`: what it reads, what it prints, and how it fails."""

import json

import pytest
from cli.command_line import run, written
from generation.generation_toy import RULES, WORDS, mrs, sleeps, the_sleeps, write

SENTENCES = [
    "# dog",
    "[the] dog",
    "the dog sleeps in the garden",
    "I saw the dog with the telescope",
]
BIG = "\n".join(
    f'big{n} := adjective & [ STEM < "big{n}" >, KEY.PRED "_big_a_rel" ].' for n in range(30)
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("toy"), words=WORDS + BIG)


def test_it_reads_what_parse_prints():
    outputs = [
        run("parse", "en", "--mrs", *options, *SENTENCES).out
        for options in ([], ["--json"], ["--trees", "9", "--udf", "--stats"])
    ]
    results = [run("generate", "en", "--json", stdin=each.encode()) for each in outputs]
    for result in results:
        assert result.status == 0
        assert result.column("sentences") == results[0].column("sentences")
        assert "'[the] dog' comes with no MRS" in result.err
    assert results[0].column("realizations") == [2] * 5
    assert "In the garden the dog sleeps" in results[0].records[0]["sentences"]


def test_it_reads_what_ace_prints(folder):
    lines = ["SENT: kim slept", f'{sleeps()} ;  (1 kim 0 0 1 ("[kim"))', "", "SKIP: a", "NOTE: b"]
    result = run("generate", folder, stdin="\n".join(lines).encode())
    assert (result.status, result.out) == (0, "kim slept\n  1 realization\n  Kim slept\n")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_mrs_is_located_and_does_not_stop_the_next(folder, tmp_path, jobs):
    wrong_role = sleeps().replace(" RELS", "\n  RELS").replace("ARG1", "ARG9")
    lines = [sleeps()[:-1], wrong_role, "kim slept", json.dumps({"mrs": ["[ TOP: ]"]}), sleeps()]
    path = written(tmp_path, "input.mrs", "\n".join(lines))
    result = run("generate", folder, "--input", path, "--json", "--jobs", jobs)
    assert (result.status, result.column("realizations")) == (1, [None] * 4 + [1])
    column = wrong_role.split("\n")[1].index("ARG9") + 1
    places = [f"1:{len(sleeps()) - 1}", f"3:{column}", "4:1", "5:18"]
    errors = [line for line in result.err.splitlines() if line.startswith("error:")]
    assert [each.split(": ")[1] for each in errors] == [f"{path}:{place}" for place in places]


def test_sentences_are_bounded_and_the_count_is_not(folder):
    adjectives = " ".join(f"[ _big_a LBL: h4 ARG0: e{10 + n} ARG1: x3 ]" for n in range(5))
    meaning = the_sleeps(x="NUM: sg").replace("[ _sleep_v", f"{adjectives} [ _sleep_v")
    (record,) = run("generate", folder, meaning, "--sentences", 3, "--trees", 1, "--json").records
    assert record["realizations"] == 30**5 * 120
    assert (len(record["sentences"]), record["more"], len(record["trees"])) == (3, True, 1)
    (record,) = run("generate", folder, the_sleeps(), "--sentences", 2, "--json").records
    assert (len(record["sentences"]), record["more"]) == (2, False)


def test_no_sentence_is_a_result_with_its_cause(folder):
    result = run("generate", folder, sleeps("_kin_n"))
    assert result.status == 0
    assert result.out.splitlines()[:2] == ["_kin_n _sleep_v", "  0 realizations"]
    assert "the nearest is _kim_n" in result.out


def test_a_loop_names_its_rule(tmp_path):
    again = "again := plain & [ CAT vp, ARGS < [ CAT vp ] > ]."
    result = run("generate", write(tmp_path, rules=RULES + again), sleeps(), mrs(""), "--json")
    assert (result.status, result.column("realizations")) == (1, [None, 0])
    assert result.records[0]["error"].endswith(": again")


def test_a_grammar_that_cannot_generate_is_refused_once(tmp_path):
    result = run("generate", written(tmp_path, "a.cfg", "S -> 'a'"), sleeps(), sleeps())
    assert (result.status, result.out, result.err.count("error:")) == (2, "", 1)


def test_a_loop_on_an_empty_word_names_its_rule(tmp_path):
    folder = write(
        tmp_path,
        words=WORDS.replace('"slept" >,', '"slept" >, MARK -,')
        + 'um := empty & [ STEM < "um" >, CAT aux ].',
        rules=f"""{RULES} hesitant := head-last & [ CAT vp, MARK < #m >,
            ARGS < [ CAT aux ], [ CAT vp, MARK #m ] > ].""",
        triggers='um_gr := mtr & [ CONTEXT.RELS <! [ PRED "_kim_n_rel" ] !>, FLAGS.TRIGGER "um" ].',
    )
    result = run("generate", folder, sleeps(), "--json")
    assert result.status == 1
    assert result.records[0]["error"].endswith("deep on one meaning: hesitant")
