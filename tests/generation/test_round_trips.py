"""`test --generate`."""

import pytest
from cli.command_line import run, written
from generation.generation_toy import RULES, WORDS, toy, write

import cdlogic
from cdlogic import RoundTrip, corpus

# No trigger brings `did`, and `sleeped` should not be there.
FAULTY = f"""{WORDS}
sleeped := intransitive & [ STEM < "sleeped" >, KEY [ PRED "_sleep_v_rel", ARG0.TENSE past ] ].
did := empty & [ STEM < "did" >, CAT aux ].
sit := intransitive & [ STEM < "sit" >, KEY.PRED "_sit_v_rel" ].
nap := predicate & [ STEM < "nap" >, CAT stem, KEY.PRED "_nap_v_rel" ].
"""
AUXILIARY = f"""{RULES}
support := head-last & [ CAT vp, MARK +, ARGS < [ CAT aux ], [ CAT ( vp | stem ), MARK - ] > ].
"""
SUITE = "KIM saw the dog.\nkim slept\n*Kim sleeped!\nkim did sit\nkim did nap\n*slept kim\n"
TOKENIZER = {"settings": {"preprocessor": '"split.rpp"'}, "files": {"split.rpp": ":[ .!]+\n"}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("toy"), words=FAULTY, rules=AUXILIARY, **TOKENIZER)


def test_the_command_names_each_fault(folder, tmp_path):
    page = tmp_path / "page.html"
    suite = written(tmp_path, "suite.txt", SUITE)
    result = run("test", folder, suite, "--generate", "--html", page)
    assert result.status == 1
    assert result.out.splitlines() == [
        "FAIL 2: generates what the suite stars: kim slept",
        "  starred: Kim sleeped!",
        "FAIL 3: expected 0, got 1: Kim sleeped!",
        "FAIL 4: does not come back: kim did sit",
        "  nearest: Kim sit",
        "FAIL 5: generates nothing: kim did nap",
        "coverage: 4 of 4 (100.0%)",
        "overgeneration: 1 of 2 (50.0%)",
        "come back: 2 of 4 (50.0%)",
        "generate a starred sentence: 1 of 4 (25.0%)",
        "2 passed, 4 failed",
    ]
    assert "did" in result.err
    assert "nearest: Kim sit" in page.read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_profile_in_two_jobs_gives_the_same_json(folder, tmp_path):
    suite = written(tmp_path, "suite.txt", SUITE)
    plain = run("test", folder, suite, "--generate", "--json", "--output", tmp_path / "gold")
    stored = run("test", folder, tmp_path / "gold", "--generate", "--json", "--jobs", "2")
    trips = [each.get("round_trip") for each in plain.records]
    assert trips == [each.get("round_trip") for each in stored.records]
    assert [each and each["returned"] for each in trips] == [True, True, None, False, False, None]
    assert trips[1]["starred"] == ["Kim sleeped!"]
    assert stored.column("ok") == [True, False, True, False, False, True]


def test_the_api_gives_each_item_its_round_trip(folder):
    grammar, suite = cdlogic.load(folder), ["kim did sit"]
    (outcome,) = grammar.test(suite, generate=True)
    assert outcome.round_trip == RoundTrip(False, (), ("Kim sit",), 1, 1, True)
    assert list(corpus.run_suite(grammar, suite, generate=True)) == [outcome]
    assert [(each.ok, each.round_trip) for each in grammar.test(suite)] == [(True, None)]


@pytest.mark.parametrize("others", [["*kim sleeped", "kim sleeped"], ["*kim sleep ed"]])
def test_a_sentence_that_is_also_good_or_has_other_words_is_not_starred(folder, others):
    first, *_ = cdlogic.load(folder).test(["kim slept", *others], generate=True)
    assert first.ok


def test_a_bound_is_told_and_fails_nothing(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("cdlogic.suites.round_trips._MOST_SENTENCES", 1)
    suite = written(tmp_path, "suite.txt", "kim slept\nkim sleeped\nkim sit\n")
    result = run("test", folder, suite, "--generate")
    assert result.status == 0
    assert result.out.count("PARTIAL") == 2
    assert result.out.count(": came back (sentences: 1, MRSs: 1)") == 2
    assert "generated only in part: 2 of 3" in result.out


def test_an_item_is_found_among_very_many_sentences(tmp_path, monkeypatch):
    monkeypatch.setattr("cdlogic.suites.round_trips._MOST_SENTENCES", 5)
    words = WORDS + "".join(
        f'big{n} := adjective & [ STEM < "big{n}" >, KEY.PRED "big" ].\n' for n in range(200)
    )
    (outcome,) = toy(tmp_path, words=words).test(["the big77 big3 big150 dog slept"], generate=True)
    assert outcome.round_trip == RoundTrip(True, (), (), 1, 5, False)


def test_an_item_that_is_not_generated_is_not_found_past_the_bound(folder, monkeypatch):
    monkeypatch.setattr("cdlogic.suites.round_trips._MOST_SENTENCES", 0)
    (outcome,) = cdlogic.load(folder).test(["kim did sit"], generate=True)
    assert (outcome.ok, outcome.round_trip.returned) == (True, None)


def test_very_many_readings_are_not_listed(tmp_path):
    marks = " | ".join(f'"{n}"' for n in range(100))
    words = f'{WORDS} big := adjective & [ STEM < "big" >, KEY.PRED "big", MARK ( {marks} ) ].'
    (outcome,) = toy(tmp_path, words=words).test(["the big big big dog slept"], generate=True)
    assert (outcome.readings, outcome.ok) == (10**6, True)
    assert outcome.round_trip == RoundTrip(True, (), (), 1, 1, False)


def test_a_limit_fails_its_item_alone(tmp_path):
    words = f'{WORDS} uh := empty & [ STEM < "uh" >, CAT aux ].'
    rules = f"{RULES} pause := head-last & [ CAT n, ARGS < [ CAT aux ], [ CAT n ] > ]."
    grammar = toy(
        tmp_path, words=words, rules=rules, triggers='any := mtr & [ FLAGS.TRIGGER "uh" ].'
    )
    endless, fine = grammar.test(["the dog slept", "kim slept"], generate=True)
    assert (endless.readings, endless.fault) == (1, "could not generate from its readings")
    assert "pause" in endless.error.message
    assert fine.ok


def test_a_grammar_that_cannot_generate_is_refused_once(tmp_path):
    grammar = written(tmp_path, "a.cfg", "S -> 'a'")
    result = run("test", grammar, written(tmp_path, "suite.txt", "a\na\n"), "--generate")
    assert (result.status, result.out, result.err.count("error:")) == (2, "", 1)
