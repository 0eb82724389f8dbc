"""Bad input: where the mistake is, and what to do about it."""

import difflib
import random

import pytest
from toy_grammars import tdl, typed, write_grammar

import cdlogic
from cdlogic.nearest import KnownWords

MARK = "▶"  # stands before the character that the caret should be under


def assert_points_at_mark(path, marked, words):
    path.write_text(marked.replace(MARK, ""), encoding="utf-8")
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.load(path)
    before = marked.partition(MARK)[0].split("\n")
    line, column = len(before), len(before[-1]) + 1
    place, text, caret, hint = str(caught.value).split("\n", 3)
    assert place.startswith(f"{path}:{line}:{column}: ")
    assert text == "    " + marked.replace(MARK, "").split("\n")[line - 1]
    assert caret == " " * (column + 3) + "^"
    assert hint
    assert words in place + hint


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("N▶[NUM=sg", "never closed"),
        ("N -> ▶'ox", "never closed"),
        ("N ▶= 'ox'", "->"),
        ("N[A=$r(a | b), B=▶$r(a | b | c)] -> 'ox'", "$r"),
        ("N[A=$r(a | b)] -> 'ox' :where ▶$s=a", "$s"),
        ("N[A=$r(a | b)] -> 'ox' :where ▶$r=c", "they are: a, b"),
        ("N[A=$r(a | b)] -> 'ox' :where ▶$r[3]", "from 1 to 2"),
    ],
)
def test_a_mistake_in_an_fcfg(tmp_path, line, words):
    assert_points_at_mark(tmp_path / "bad.fcfg", f"# é\nS -> N\n{line}\n", words)


@pytest.mark.parametrize(
    ("part", "text", "words"),
    [
        ("types", "noun := ▶wrod.", "Did you mean 'word'?"),
        ("types", "noun := ▶quux.", "Define it"),
        ("types", 'probe := sign & [ VAL "x", VAL.▶FIRST sg ].', "a string has no features"),
        ("types", "probe := sign & [ VAL < sg ▶pl > ].", "comma"),
        ("types", "▶loop := *top* & [ NEXT loop ].", "contains itself"),
        ("entries", "ox := word & [ NUM ▶plu ].", "Did you mean 'pl'?"),
        ("entries", "ox := word & [ VAL.▶NUMM pl ].", "Did you mean 'NUM'?"),
        ("entries", "ox := word & [ NUM ▶n ].", "num"),
        ("entries", "ox := word & [ NUM ( sg | ▶plu ) ].", "Did you mean 'pl'?"),
        ("entries", "ox := word & [ NUM $r( sg | pl ), CAT ▶$r( n | v | d ) ].", "$r"),
    ],
)
def test_a_mistake_in_tdl(tmp_path, part, text, words):
    assert_points_at_mark(tmp_path / "bad.tdl", tdl(**{part: text}), words)


def test_a_mistake_in_an_included_file_names_that_file(tmp_path):
    write_grammar(tmp_path, entries=':include "more".', files={"more.tdl": "\n\nox := wrod."})
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.load(tmp_path)
    assert caught.value.location[:3] == (str(tmp_path / "more.tdl"), 3, 7)


def test_an_entry_with_no_model_is_pointed_out():
    with pytest.warns(cdlogic.CdlogicWarning, match="ox has no model"):
        typed(entries='ox := word & [ STEM < "ox" >, NUM $n( sg | pl ) ] :where $n=sg, $n=pl.')


@pytest.mark.parametrize(
    "load", [typed, lambda: cdlogic.loads("S -> 'cat' 'naps'")], ids=["tdl", "fcfg"]
)
def test_unknown_words_are_named_with_position_and_near_spellings(load):
    forest = load().parse("cat napps zzz")
    assert forest.count == 0
    assert [(token.form, token.start) for token in forest.unknown_words] == [
        ("napps", 1),
        ("zzz", 2),
    ]
    assert forest.notes[0].startswith("unknown word 'napps' at position 2; did you mean 'naps'")
    assert forest.notes[1] == "unknown word 'zzz' at position 3"


def test_a_word_and_its_suggestion_are_both_shown_as_written():
    forest = cdlogic.loads(r"S -> 'n\1'").parse(r"n\\1")
    assert forest.notes == (r"unknown word 'n\\1' at position 1; did you mean 'n\1'?",)


def test_a_word_in_other_case_is_suggested_first():
    forest = cdlogic.loads("S -> 'Rose' | 'rose' | 'roses'").parse("ROSE")
    assert forest.notes[0].endswith("did you mean 'Rose' or 'rose'?")


@pytest.mark.parametrize("letters", ["ab", "abcdefg", "aé中\n0"])
def test_the_nearest_words_are_those_that_difflib_finds(letters):
    chance = random.Random(letters)
    words = ["".join(chance.choices(letters, k=chance.randrange(12))) for _ in range(400)]
    known = KnownWords(filter(None, words[100:]))
    asked = [word for word in words[:100] if word]
    found = [known.nearest(word) for word in asked]
    assert found == [difflib.get_close_matches(word, words[100:], cutoff=0.7) for word in asked]
    assert any(found)
