"""However a file was saved, it means the same, or the message names the cause."""

import re

import pytest
import robustness_cases as cases
from damage import SAVINGS
from robustness_cases import GRAMMAR, load, use_suite, use_typed, use_untyped, write

import cdlogic

FILES = GRAMMAR | cases.PROFILE | {"g.cfg": cases.CFG, "g.fcfg": cases.FCFG, "s.txt": cases.SUITE}
USES = {
    "grammar": use_typed,
    "g.cfg": lambda folder: use_untyped(folder / "g.cfg"),
    "g.fcfg": lambda folder: use_untyped(folder / "g.fcfg"),
    "s.txt": lambda folder: use_suite(load(folder / "g.cfg"), folder / "s.txt"),
    "profile": lambda folder: use_suite(load(folder), folder),
}
OF_EACH_KIND = ["common.tdl", "lexicon.tdl", "irregs.tab", "marks.rpp", "semi.vpm"]
OF_EACH_KIND += ["g.cfg", "g.fcfg", "s.txt", "relations", "item"]


def use_all(folder):
    return {name: use(folder) for name, use in USES.items()}


def error_with(folder, name, data):
    (write(folder, FILES) / name).write_bytes(data)
    with pytest.raises(cdlogic.InputError) as caught:
        USES.get(name, USES["profile" if name in cases.PROFILE else "grammar"])(folder)
    assert caught.value.location.file == str(folder / name)
    return caught.value


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return use_all(write(tmp_path_factory.mktemp("clean"), FILES))


def test_the_samples_use_each_of_their_files(clean):
    readings, meanings, warned = clean["grammar"]
    assert [count for count, *_ in readings] == [1, 4, 1, 1, 0]
    assert readings[0][2][0][0] == "(Énoncé (plural-rule (bête bêtes)) (past-rule (go allé)))"
    assert "[ e TENSE: past ]" in meanings[0]
    assert warned == []
    assert [ok for *_, ok in clean["s.txt"] + clean["profile"]] == [True] * 7


@pytest.mark.parametrize("way", SAVINGS)
def test_every_file_means_the_same(tmp_path, clean, way):
    assert use_all(write(tmp_path, FILES, SAVINGS[way])) == clean


def test_spaces_around_a_key_do_not_lose_an_items_count(tmp_path, clean):
    write(tmp_path, FILES | {"item": FILES["item"].replace("10@", " 10 @")})
    assert USES["profile"](tmp_path) == clean["profile"]


@pytest.mark.parametrize("name", OF_EACH_KIND)
@pytest.mark.parametrize(
    ("save", "cause"),
    [
        (lambda text: text.replace("\n", "\x1b[0m\n").encode(), "terminal colour code"),
        (lambda text: ("{\\rtf1\\ansi\n" + text + "}").encode(), "Rich Text"),
        (lambda text: text.encode("utf-8-sig").decode("latin-1").encode(), "Windows-1252"),
        (lambda text: text.encode() + "; more\r\n".encode("utf-16-le"), "PowerShell"),
    ],
)
def test_a_spoilt_file_is_refused_with_the_cause(tmp_path, name, save, cause):
    assert cause in error_with(tmp_path, name, save(FILES[name])).message


@pytest.mark.parametrize(
    ("name", "typed", "saved", "cause"),
    [
        ("lexicon.tdl", '"bête"', "“bête”", 'put “ for "'),
        ("common.tdl", '"main.rpp"', "“main.rpp”", 'put “ for "'),
        ("g.fcfg", "'bête'\n", "‘bête’\n", "put ‘ for '"),
        ("g.cfg", "S ->", "S →", "put → for ->"),
        ("mapping.tdl", "...", "…", "put … for ..."),
        ("lexicon.tdl", "noun &", "noun\u200b &", "invisible zero width space"),
        ("main.rpp", "\t", "    ", "Put a tab"),
        ("top.tdl", '"types"', '"Types"', "types.tdl: upper and lower case differ"),
        ("common.tdl", '"main.rpp"', r'".\main.rpp"', "in place of a backslash"),
    ],
)
def test_what_editors_and_habits_change_is_named(tmp_path, name, typed, saved, cause):
    assert cause in str(error_with(tmp_path, name, FILES[name].replace(typed, saved).encode()))


def test_an_irregular_form_with_capitals_is_named(tmp_path):
    grammar = load(write(tmp_path, GRAMMAR | {"irregs.tab": "Allé PAST go"}))
    assert grammar.parse("bête allé").count == 0
    assert ["has capitals" in warning.message for warning in grammar.warnings] == [True]


def test_the_extension_that_notepad_adds_is_named(tmp_path):
    (write(tmp_path, GRAMMAR) / "lexicon.tdl").rename(tmp_path / "lexicon.tdl.txt")
    with pytest.raises(cdlogic.InputError, match=re.escape("lexicon.tdl.txt: take .txt off")):
        cdlogic.load(tmp_path, strict=True)


@pytest.mark.parametrize(
    "sentence", ["上海 很 大", "ਪੰਜਾਬੀਆਂ ਦਾ", "Њујорк је велик", "これはにほんごです"]
)
@pytest.mark.parametrize("way", ["UTF-16 LE", "UTF-16 BE"])
def test_unmarked_utf_16_whose_letters_hold_the_byte_of_a_line_end(tmp_path, sentence, way):
    write(tmp_path, {"s.txt": f"{sentence}\n"}, SAVINGS[way])
    assert use_suite(cdlogic.loads(cases.CFG, "cfg"), tmp_path / "s.txt")[0][0] == sentence
