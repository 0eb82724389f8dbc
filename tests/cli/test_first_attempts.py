"""What a new user tries first works, or says what to do."""

import pytest
from command_line import run, written

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

TEXT = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'she'\nV[NUM=pl] -> 'sleep'\nV -> 'slept'\n"


@pytest.fixture
def grammar():
    return cdlogic.loads(TEXT)


def test_a_suite_may_be_its_lines(grammar):
    outcomes = grammar.test(["1: she slept\n", "# a comment", "she sleep"])
    assert [(each.identifier, each.ok) for each in outcomes] == [("1", True), ("3", False)]


def test_a_shipped_grammar_runs_its_own_suite(tmp_path):
    assert next(cdlogic.load("de").test()).ok
    assert run("test", "de").out.endswith(" passed, 0 failed\n")
    missing = run("test", written(tmp_path, "g.fcfg", TEXT))
    assert missing.status == 2
    assert "SUITE" in missing.err


def test_a_loaded_grammar_can_be_checked_and_rewritten(tmp_path):
    text = TEXT + "X -> Y\n"
    path = written(tmp_path, "g.fcfg", text)
    assert cdlogic.check(cdlogic.load(path)) == cdlogic.check(path) != ()
    assert [f.kind for f in cdlogic.check(cdlogic.loads(text))] == [
        f.kind for f in cdlogic.check(path)
    ]
    assert cdlogic.expand(cdlogic.load(path), tmp_path / "h.fcfg").definitions_after == 5


def test_a_filtered_lattice_can_be_parsed(grammar):
    assert grammar.parse(cdlogic.LocalGrammar().filter(grammar.tokenize("she slept"))).count == 1


def test_a_path_may_be_a_tuple():
    structure = cdlogic.structure("[A=[B=x]]")
    assert structure["A", "B"] == "x"
    assert ("A", "C") not in structure


def test_the_hint_for_an_nltk_grammar_works():
    nltk = pytest.importorskip("nltk")
    g = nltk.grammar.FeatureGrammar.fromstring(TEXT)
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.loads(g)
    text = eval(caught.value.hint.partition("text: ")[2].rstrip("."))
    assert [cdlogic.loads(text).parse(s).count for s in ("she slept", "she sleep")] == [1, 0]


@pytest.mark.parametrize(
    "attempt",
    [
        lambda g: g.parse(None),
        lambda g: g.parse(b"she slept"),
        lambda g: g.parse([("she", "N")]),
        lambda g: g.test([("she slept", 1)]),
        lambda g: g.test(),
        lambda g: cdlogic.factor(g, "out.fcfg"),
        lambda _: cdlogic.load(None),
        lambda _: cdlogic.loads(TEXT.encode()),
        lambda _: cdlogic.structure("[A=x]")[0],
    ],
)
def test_what_cannot_work_has_a_hint(grammar, attempt):
    with pytest.raises(cdlogic.InputError) as caught:
        attempt(grammar)
    assert caught.value.hint


def test_svg_is_not_written_under_the_name_of_another_format(grammar, tmp_path):
    with pytest.raises(cdlogic.InputError, match="only SVG"):
        grammar.parse("she slept").svg(tmp_path / "x.png")
    assert not list(tmp_path.iterdir())


def test_printing_is_for_people(grammar):
    causes, lattice = grammar.parse("she sleep").why(), grammar.tokenize("she slept")
    assert str(causes) == causes[0].message
    assert str(lattice).splitlines() == ["she slept", "  1 path", "  0-1  she", "  1-2  slept"]
    assert repr(lattice).startswith("Lattice([Token(")
    assert str(grammar.parse("she slept")) == "<Forest of 'she slept': 1 reading>"


def test_the_widget_is_named_by_its_forest(grammar):
    pytest.importorskip("anywidget")
    assert repr(grammar.parse("she slept").widget()) == "<Widget of 'she slept': 1 reading>"


@pytest.mark.parametrize(
    ("typed", "meant"), [("Bob.", "Bob"), ('"bob",', "Bob"), ("(ox)", "ox"), ("slep?!", "sleep")]
)
def test_a_word_is_suggested_without_its_punctuation(typed, meant):
    notes = cdlogic.loads("S -> 'Bob' | 'ox' | 'sleep'").parse(typed).notes
    assert list(notes) == [f"unknown word '{typed}' at position 1; did you mean '{meant}'?"]


@pytest.mark.parametrize("text", [TEXT, "a := *top*.", TEXT * 100])
def test_load_sends_a_text_to_loads(text):
    with pytest.raises(cdlogic.InputError, match=r"text of a grammar\n.*cdlogic\.loads\(\)"):
        cdlogic.load(text)


def test_the_hint_for_probabilities_works():
    text = "S -> 'a' [1.0]"
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.loads(text)
    assert 'loads(text, "pcfg")' in caught.value.hint
    assert cdlogic.loads(text, "pcfg").parse("a").count == 1


def test_a_part_of_a_grammar_points_to_its_config(tmp_path):
    part = written(tmp_path, "german.tdl", "sign :+ [ A *top* ].\n")
    assert "config.tdl" not in run("parse", part, "a").err
    (tmp_path / "ace").mkdir()
    config = written(tmp_path / "ace", "config.tdl", "")
    assert f"give {config} in its place" in run("parse", part, "a").err


def test_a_word_is_suggested_as_its_entry_spells_it():
    (note,) = cdlogic.load("de").parse("der Man schläft").notes
    assert note == "unknown word 'Man' at position 2; did you mean 'Mann'?"
