"""Text as a word processor saves it, and files that are given in the wrong place."""

import pytest
from command_line import run, written

import cdlogic

PROSE = "Il dort. Le pilote ferme\r\nla porte\xa0! Il dort…\r\n"
SENTENCES = ["Il dort.", "Le pilote ferme la porte\xa0!", "Il dort…"]


@pytest.mark.parametrize("space", "\xa0\u202f\u2007\u2009")
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("«_Où vas-tu_?_» demanda sa sœur.", "Où vas -tu , demanda sa sœur"),
        ("Il va chez M._Roy_; il paie 10_€.", "Il va chez M Roy ; il paie 10 €"),
        ("Le pi\xadlote dort\u2011il_?", "Le pilote dort -il"),
    ],
)
def test_french_typography_gives_the_plain_words(text, words, space):
    tokens = cdlogic.load("fr").tokenize(text.replace("_", space)).tokens
    assert [token.form for token in tokens] == words.split()


@pytest.mark.parametrize(
    ("grammar", "text", "count"),
    [
        ("fr", "le pi\xadlote ferme la\xa0porte\u202f!", 2),
        ("en", "the\xa0sheep sle\xadpt", 2),
        ("de", "sie\xa0sieht sie", 4),
    ],
)
def test_unseen_characters_change_no_count(grammar, text, count):
    assert cdlogic.load(grammar).parse(text).count == count


@pytest.mark.parametrize("command", ["parse", "ask", "residue", "why", "uqt", "chart"])
def test_split_gives_a_command_each_sentence(command, tmp_path):
    (tmp_path / "t.txt").write_bytes(PROSE.encode("utf-16"))
    done = run(command, "fr", "--split", "--json", "--input", tmp_path / "t.txt")
    assert done.column("input") == SENTENCES


def test_split_takes_arguments_and_standard_input():
    for done in (
        run("parse", "fr", "--split", "--json", PROSE),
        run("parse", "fr", "--split", "--json", stdin=PROSE.encode()),
    ):
        assert done.column("input") == SENTENCES
        assert done.column("readings") == [1, 2, 1]


@pytest.mark.parametrize("other", [["--yy"], ["--from", "x.xml"]])
def test_lattices_cannot_be_split(other):
    done = run("parse", "fr", "--split", *other)
    assert done.status == 2
    assert "--split" in done.err


def test_prose_that_is_not_split_gets_one_warning(tmp_path):
    parse = "parse", "fr", "--dictionary", written(tmp_path, "d.dic", "dort,dormir.V:P3s\n")
    several = "Il dort. Il dort."
    done = run(*parse, "--json", "Il dort.", several, several)
    assert done.column("input") == ["Il dort.", several, several]
    assert done.err.count("add --split") == 1
    assert run(*parse, "--split", several).err == run(*parse, "Il dort.").err == ""


@pytest.mark.parametrize("command", ["parse", "why", "generate", "lattice"])
def test_a_file_in_place_of_a_sentence_gets_a_warning(command, tmp_path):
    text = written(tmp_path, "t.txt", "the dog barks\n")
    first = (
        ["--dictionary", written(tmp_path, "d.dic", "a,.N\n")] if command == "lattice" else ["en"]
    )
    assert f"write --input {text}" in run(command, *first, text).err


def test_a_profile_in_place_of_text_is_refused(tmp_path):
    profile = tmp_path / "p"
    run("test", "en", written(tmp_path, "s.txt", "the dog barks\n"), "--output", profile)
    for given in (profile, profile / "item"):
        done = run("parse", "en", "--input", given)
        assert done.status == 2
        assert done.err.endswith(f"cdlogic test GRAMMAR {profile}\n")
    done = run("test", "en", profile / "item")
    assert done.status == 2
    assert done.err.endswith(f"Give the profile's folder: {profile}\n")
