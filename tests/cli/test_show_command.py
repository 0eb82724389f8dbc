"""`cdlogic show`, and `Grammar.show` behind it."""

import os
import subprocess
from xml.etree import ElementTree

import pytest
from command_line import COMMAND, PATIENCE, run, written

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

TDL = '''\
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
case := *top*.
non-dat := case.
non-acc := case.
nom := non-dat & non-acc.
gen := non-dat & non-acc.
acc := non-dat.
dat := non-acc.
sign := *top* & [ STEM list, CASE case, ARGS list ].
noun := sign & """A <b>noun</b>.""" [ CASE non-dat ].
noun :+ [ CASE non-acc ].
plural := sign & [ ARGS < noun > ].
:begin :instance :status lex-entry.
dog := noun & [ STEM < "dog" > ].
hound := sign & [ STEM < "dog" >, CASE ( acc | dat ) ].
hot-dog := noun & [ STEM < "hot", "dog" > ].
:end :instance.
:begin :instance :status lex-rule.
plural := %suffix (* s) plural.
:end :instance.
:begin :instance.
root := sign.
broken := noun & [ CASE dat ].
:end :instance.
'''
FCFG = """\
S -> NP[NUM=?n] 'and' VP[NUM=?n]/NP
NP[NUM=(sg | pl)] -> 'sheep'
NP -> 'NP' | 'it'
VP[NUM=pl]/NP -> 'sheep'
"""


@pytest.fixture
def tdl(tmp_path):
    return written(tmp_path, "g.tdl", TDL)


@pytest.fixture
def fcfg(tmp_path):
    return written(tmp_path, "g.fcfg", FCFG)


def record(*arguments):
    (only,) = run("show", *arguments, "--json").records
    return only


def test_a_type_is_the_same_from_the_cache(tdl):
    assert (
        record(tdl, "NOUN")
        == record(tdl, "noun")
        == {
            "name": "noun",
            "kind": "type",
            "file": str(tdl),
            "line": 13,
            "supertypes": ["sign"],
            "subtypes": [],
            "written": TDL.splitlines()[12:14],
        }
    )


@pytest.mark.parametrize(
    ("name", "kind", "line"),
    [
        ("dog", "entry", 17),
        ("root", "root", 25),
        ("broken", "instance", 26),
        ("*top*", "type", None),
    ],
)
def test_each_kind_is_named(tdl, name, kind, line):
    assert (record(tdl, name)["kind"], record(tdl, name)["line"]) == (kind, line)
    assert run("show", tdl, name).out.startswith(f"{kind} {name}")


def test_an_unused_instance_that_does_not_unify_says_so(tdl):
    assert "It cannot be expanded: " in run("show", tdl, "broken").out


def test_a_meet_at_a_path_has_a_writer_for_each_type(tdl):
    found = record(tdl, "dog", "--path", "case")
    assert (found["path"], found["value"]) == ("CASE", "non-dat & non-acc")
    writers = [(each["name"], each["kind"], each["line"]) for each in found["from"]]
    assert writers == [("noun", "type", 13), ("noun", "addendum", 14)]


def test_a_choice_at_a_path_has_a_writer_for_each_alternative(tdl):
    found = record(tdl, "hound", "--path", "CASE")
    assert found["value"] == "(acc | dat)"
    assert [each["alternative"] for each in found["from"]] == ["acc", "dat"]


def test_every_live_alternative_of_many_choices_is_found():
    features = [f"F{number}" for number in range(8)]
    text = f"v := *top*. a := v. b := v. c := v. t := *top* & [ {' v, '.join(features)} v ]."
    text += f" u := t & [ {', '.join(f'{f} ${f}( a | b | c )' for f in features)} ] :where !$f0=b."
    grammar = cdlogic.loads(text, "tdl")
    values = [sorted(each.value for each in grammar.show("u", f).stated) for f in features]
    assert values == [["a", "c"], *[["a", "b", "c"]] * 7]


def test_a_type_and_a_rule_of_one_name_are_both_shown(tdl):
    found = record(tdl, "plural")
    assert [each["kind"] for each in (found, *found["namesakes"])] == ["type", "lexical rule"]
    assert "\nlexical rule plural (" in run("show", tdl, "plural").out


def test_meets(tdl):
    assert record(tdl, "non-dat", "--meet", "acc")["name"] == "acc"
    assert run("show", tdl, "acc", "--meet", "dat").out == "acc and dat have no common subtype.\n"
    found = record(tdl, "non-acc", "--meet", "non-dat")
    assert (found["kind"], found["subtypes"]) == ("meet", ["gen", "nom"])
    assert sorted(found["supertypes"]) == ["non-acc", "non-dat"]


def test_the_entries_of_a_word(tdl):
    def entries(*arguments):
        return {each["name"]: each["affixes"] for each in record(tdl, *arguments)["definitions"]}

    assert entries("dog", "--word") == {"dog": [[]], "hound": [[]]}
    assert entries("Dogs") == {"dog": [["plural"]]}
    assert entries("hot dog") == {"hot-dog": [[]]}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["nuon"], "Did you mean noun"),
        (["dgo", "--word"], "no entry is spelled 'dgo'"),
        (["dog", "--meet", "noun"], "It is an instance"),
        (["dog", "--path", "STEM.REST.FIRST"], "no FIRST at STEM.REST\nThere it has null, with no"),
        (["dog", "--path", "CASES"], "with ARGS, CASE, STEM. Did you mean CASE?"),
        (["dog", "--path", "FIRST"], "Did you mean STEM.FIRST?"),
        (["dog", "--path", "."], "the path is empty"),
        (["dog", "--word", "--meet", "noun"], "only types have a meet"),
    ],
)
def test_mistakes_are_explained(tdl, arguments, said):
    status, out, err = run("show", tdl, *arguments)
    assert (status, out) == (2, "")
    assert said in err


def test_long_answers_are_cut_unless_unfolded():
    text = "a0 := *top*. " + " ".join(f"t{n} := a0." for n in range(300))
    text += " ".join(f" a{n} := *top* & [ F{n} a{n - 1}, G{n} *top* ]." for n in range(1, 30))
    text += f" deep := a29 & [ {'.'.join(f'F{n}' for n in range(29, 0, -1))} t7 ]."
    grammar = cdlogic.loads(text, "tdl")
    assert "subtypes (the nearest 16 of 300)" in str(grammar.show("a0"))
    assert "└─ and 284 more" in str(grammar.show("a0"))
    assert str(grammar.show("a0", unfold=True)).count("─ t") == 300
    folded, whole = (str(grammar.show("deep", unfold=u)).split("expanded")[1] for u in (0, 1))
    assert ("[…]" in folded, "t7" in folded, "[…]" in whole, "t7" in whole) == (1, 0, 0, 1)


def test_productions_of_a_category_and_of_a_word(fcfg):
    def lines(found):
        return [each["line"] for each in found["definitions"]]

    found = record(fcfg, "NP")
    assert (found["kind"], lines(found), lines(found["namesakes"][0])) == (
        "category",
        [2, 3, 3],
        [3],
    )
    assert lines(record(fcfg, "VP")) == [4]
    assert lines(record(fcfg, "sheep")) == [2, 4]
    assert lines(record(fcfg, "and", "--word")) == [1]
    found = record(fcfg, "NP", "--path", "NUM")
    assert [(each["value"], each["line"]) for each in found["from"]] == [("(sg | pl)", 2)]
    assert "Did you mean sheep?" in run("show", fcfg, "shep").err


@pytest.mark.parametrize("arguments", [("noun",), ("plural",), ("dogs",), ("hound", "CASE")])
def test_it_draws_itself_and_text_stays_text(tdl, arguments):
    shown = cdlogic.load(tdl).show(*arguments)
    assert arguments[0] in "".join(ElementTree.fromstring(shown.svg()).itertext())
    assert arguments[0] in shown._repr_html_()
    assert "<b>" not in shown._repr_html_()


def test_the_structure_is_that_of_the_entry():
    french = cdlogic.load("fr")
    assert french.show("mobile").structure == french.entry("mobile")


def test_output_that_has_no_line_characters_gets_plain_ones(tdl):
    done = subprocess.run(
        [*COMMAND, "show", str(tdl), "hound"],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        timeout=PATIENCE,
        check=True,
    )
    assert b"{ acc | dat }" in done.stdout
    assert b"\\u" not in done.stdout
