import random
from pathlib import Path

import pytest
from damage import SAVINGS, mangled

from cdlogic import InputError, Lattice, LocalGrammar

SAMPLE = """# Règles
version 1;
let même = <gender=?g number=?n>;
let début = ^ "«"?;
forbid été: début "Été" ("l’" | /[0-9]+/){1,2};   # a comment
forbid accord: <DET+z1 !lemma=le|"l'">&même !<V tense=*>* <N gender!=?g> $;
"""
LATTICE = Lattice([(0, 1, "été"), (0, 1, "hiver"), (1, 2, "l'")])


def forms(grammar):
    return [token.form for token in grammar.filter(LATTICE).lattice.tokens]


@pytest.mark.parametrize("way", SAVINGS)
def test_a_file_saved_on_windows_means_the_same(tmp_path, way):
    path = tmp_path / "a.rules"
    path.write_bytes(SAVINGS[way](SAMPLE))
    grammar = LocalGrammar(path)
    assert grammar.rules == ("été", "accord")
    assert forms(grammar) == ["hiver", "l'"]


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("§<N> <A>;", "expected 'forbid'"),
        ("version §2;", "only version 1"),
        ("forbid §: <N>;", "a name for the rule"),
        ("forbid a §<N>;", "expected ':'"),
        ("forbid a: <N> §forbid b: <A>;", "expected ';'"),
        ("forbid a: <N>§", "the text ends"),
        ("forbid a: <N>; forbid §a: <A>;", "already a rule 'a'"),
        ("let §let = <N>;", "keyword"),
        ("let noun = <N>; forbid a: §nuon;", "Did you mean 'noun'"),
        ("let a = §a;", "not defined"),
        ("forbid a: <N§:fs>;", "gender=f number=s"),
        ("forbid a: <§le.DET>;", "lemma=le"),
        ("forbid a: <N §fs>;", "second part of speech"),
        ("forbid a: <N gender=§>;", "a value"),
        ("forbid a: <N §<A>;", "a test or '>'"),
        ("forbid a: <gender=?§>;", "name of a variable"),
        ("forbid a: §<gender=?g> <gender!=?h>;", r"\?h has no value"),
        ("forbid a: §!<gender=?g>;", "cannot be negated"),
        ("forbid a: <§!gender=?g>;", "cannot be negated"),
        ("forbid a: §!(<N> <A>);", "single words"),
        ("forbid a: <N> §& ^;", "single words"),
        ("forbid a: §<N>* $;", "without any word"),
        ("forbid a: (<N>§;", r"expected '\)'"),
        ("forbid a: <N> |§;", "expected a word"),
        ('forbid a: §"de;', "never closed"),
        ("forbid a: §“de”;", "straight double quotes"),
        ("forbid a: §/de;", "never closed"),
        ("forbid a: /d(e§/;", "not a regular expression"),
        ("forbid a: §/(a{9999}){9999}/;", "too large"),
        ("forbid a: <N>§{3,2};", "allows no word"),
        ("forbid a: <N>{999999999}§;", "over 1,000 words"),
        ("forbid a: " + "(" * 50 + "§" + "(" * 5000, "nested"),
        ("include §german;", "a file in quotes"),
        ('include §"absent.rules";', "cannot read"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_located(marked, message):
    with pytest.raises(InputError, match=message) as caught:
        LocalGrammar.loads("# first\n" + marked.replace("§", ""))
    assert caught.value.location[1:3] == (2, marked.index("§") + 1)
    assert caught.value.hint


def test_definitions_cannot_multiply_without_bound():
    lines = [f"let d{n + 1} = d{n} d{n};" for n in range(60)]
    with pytest.raises(InputError, match="over 1,000 words"):
        LocalGrammar.loads("\n".join(["let d0 = <N>;", *lines]))


def test_a_word_may_be_defined_to_any_depth_and_list_any_number_of_forms():
    lines = [f"let d{n + 1} = d{n} & d{n};" for n in range(2000)]
    listing = " | ".join(f'"w{n}"' for n in range(2000))
    text = "\n".join([f'let d0 = {listing} | "été";', *lines, "forbid r: d2000;"])
    assert forms(LocalGrammar.loads(text)) == ["hiver", "l'"]


def test_files_are_included_once_from_the_folder_of_the_file_that_names_them(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "a.rules").write_text('include "sub/b.rules"; forbid a: cold;')
    (tmp_path / "sub/b.rules").write_text('include "../a.rules"; let cold = "hiver";')
    assert forms(LocalGrammar(tmp_path / "a.rules")) == ["été", "l'"]


def test_the_shipped_rules_can_be_extended():
    mine = LocalGrammar.loads("include fr; forbid mine: article article;")
    assert mine.rules == (*LocalGrammar("fr").rules, "mine")


def test_a_path_is_never_a_shipped_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="cannot read fr"):
        LocalGrammar(Path("fr"))


def test_a_pattern_ends_where_its_text_does():
    with pytest.raises(InputError, match="end of the pattern") as caught:
        LocalGrammar().find("<N> )", LATTICE)
    assert caught.value.location[:3] == ("<pattern>", 1, 5)


def test_damaged_rules_load_or_give_a_located_error():
    rng = random.Random(0)
    pieces = [*'<>()!&|?*+{},;:="/\\^$#\n\0 9é', "forbid ", "let ", "include ", "!=", "(?"]
    loaded = 0
    for _ in range(1500):
        text = mangled(SAMPLE, rng, pieces)
        try:
            grammar = LocalGrammar.loads(text)
        except InputError as error:
            assert error.location and error.hint, text
        else:
            loaded += 1
            assert set(forms(grammar)) <= {"été", "hiver", "l'"}
    assert loaded > 100
