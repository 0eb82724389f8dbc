"""Generic questions in the language of a file of patterns."""

from pathlib import Path

import pytest
from phrasing_cases import FERNROHR, GERMAN, asked, german, shipped

import cdlogic
from cdlogic.analysis.questions.messages import ENGLISH, slots_of
from cdlogic.formats import patterns

FRENCH = Path(__file__).parents[2] / "grammar/fr/wording.patterns"


def test_french_has_every_text_with_every_slot():
    own = patterns.load(FRENCH, cdlogic.loads(GERMAN)._compiled).wording
    assert {name: set(slots_of(text)) for name, text in own.items()} == {
        name: set(slots_of(text)) for name, text in ENGLISH.items()
    }


def test_a_french_author_is_asked_in_french_where_no_pattern_fits():
    dialogue = shipped("fr").parse("Marie voit l'homme dans le parc avec un télescope").ask()
    dialogue.skip()
    assert dialogue.question.prompt == "Avec quoi va « avec un télescope » ?"
    assert asked(dialogue)[1][0] == "« avec un télescope » va avec « voit l'homme dans le parc »"


def test_a_text_that_is_not_given_stays_in_english(tmp_path):
    dialogue = german(tmp_path, 'wording goes-with = "zu {others}", quoted = "„{words}“".')
    assert dialogue.question.prompt == "What does „mit dem Fernrohr“ go with?"
    assert asked(dialogue)[1] == ["zu „sieht den Mann“", "zu „den Mann“"]


def test_braces_in_the_sentence_stay_text():
    forest = cdlogic.loads("S -> N | V\nN -> '{words}'\nV -> '{words}'").parse("{words}")
    assert asked(forest.ask(patterns=FRENCH))[1] == [
        "« {words} » est un nom (N)",
        "« {words} » est un verbe (V)",
    ]


def test_a_decision_replays_in_any_wording(tmp_path):
    text = "S -> N\nN[SEM=([PRED=a] | [PRED=b])] -> 'x'"
    dialogue = cdlogic.loads(text).parse("x").ask(patterns=FRENCH)
    assert asked(dialogue)[1] == ["« x » avec le sens de « a »", "« x » avec le sens de « b »"]
    dialogue.answer(2)
    dialogue.save(tmp_path / "saved.json")
    english = cdlogic.loads(text).parse("x").ask()
    assert english.replay(tmp_path / "saved.json") == []
    assert list(map(str, english.forest)) == list(map(str, dialogue.forest))


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ('wording goes-wth = "x".', "generic questions have no text goes-wth"),
        ('wording goes-with = "{other}".', "goes-with has no slot {other}"),
        ('wording quoted = "{words.upper}".', "quoted has no slot {words.upper}"),
        ('prompt "a". wording prompt = "b".', "prompt is given twice"),
        ("wording noun = Nomen.", "expected text, found Nomen"),
    ],
)
def test_a_slip_is_a_located_error(tmp_path, statement, message):
    with pytest.raises(cdlogic.InputError) as raised:
        german(tmp_path, statement, FERNROHR)
    assert (raised.value.message, raised.value.location.line) == (message, 7)


def test_plain_stops_before_the_grammar_s_names(tmp_path):
    dialogue = german(tmp_path, "plain.", "er sieht den Bank mit dem Fernrohr")
    dialogue.answer(1)
    assert (dialogue.forest.count, dialogue.ending) == (2, "no plain question")
    assert dialogue.open_questions() == ()
    assert dialogue.forest.ask(patterns=tmp_path / "own.patterns", details=True).question


def test_a_fine_set_is_asked_only_for_details(tmp_path):
    statements = """plain. table senses: [SINN Sitz] = "Sitz", _ = "Geld".
        set sense: "word sense" fine when ?word & here & word say lookup(?word, senses)."""
    dialogue = german(tmp_path, statements, "er sieht den Bank")
    assert dialogue.ending == "no plain question"
    fully = dialogue.forest.ask(patterns=tmp_path / "own.patterns", details=True)
    assert asked(fully)[1] == ["Sitz", "Geld"]
