"""A run explains the readings that it has lost, and names the definition at fault."""

import os

import pytest
from behaviour.toy_grammars import write_grammar
from cli.command_line import run, written
from semantics.semantic_toy import TOP, write_toy

import cdlogic
from cdlogic.corpus import SuiteRun, run_suite
from cdlogic.formats import digests
from cdlogic.source import Source

TYPES = """
noun := word & [ CAT n ].
beast := noun.
verb := word & [ CAT v ].
plural-verb := verb & [ NUM pl ].
"""
ENTRIES = """
elk := beast & [ STEM < "elk" > ].
deer := beast & [ STEM < "deer" > ].
fish := noun & [ STEM < "fish" > ].
swim := plural-verb & [ STEM < "swim" > ].
run := plural-verb & [ STEM < "run" > ].
swam := verb & [ STEM < "swam" > ].
"""
SUITE = [
    "elk swim",
    "deer swim",
    "elk run",
    "fish swim",
    "fish run",
    "cats run",
    "cat swam",
    "fish swam",
]
SINGULAR = "beast := noun.", "beast := noun & [ NUM sg ]."
RETYPED = "swam := verb", "swam := noun"


def grammar_with(folder, *edits):
    parts = {"types": TYPES, "entries": ENTRIES}
    for old, new in edits:
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return write_grammar(folder / "grammar", **parts)


@pytest.fixture
def before(tmp_path):
    list(run_suite(cdlogic.load(grammar_with(tmp_path)), SUITE, output=tmp_path / "before"))
    return tmp_path / "before"


def verdicts(before, *edits, **options):
    suite_run = SuiteRun(SUITE, since=before, **options)
    list(suite_run.outcomes(cdlogic.load(grammar_with(before.parent, *edits))))
    return [
        (each.suspects[0].name, each.suspects[0].edited, [item.input for item, _ in each.losses])
        for each in suite_run.regressions()
    ]


@pytest.mark.parametrize("options", [{}, {"mrs": False}])
def test_the_edit_that_has_a_part_in_the_clashes_comes_before_other_edits(before, options):
    harmless = "noun := word & [ CAT n", "noun := word & [ DONE bool, CAT n"
    assert verdicts(before, SINGULAR, harmless, **options) == [("beast", True, SUITE[:3])]


def test_two_edits_are_two_findings(before):
    assert sorted(verdicts(before, SINGULAR, RETYPED)) == [
        ("beast", True, SUITE[:3]),
        ("swam", True, SUITE[-2:]),
    ]


def test_an_edit_does_not_answer_for_what_another_breaks_in_trees_that_use_both(before):
    retyped = "run := plural-verb", "run := noun"
    assert sorted(verdicts(before, ("swim := plural-verb", "swim := noun"), retyped)) == [
        ("run", True, ["elk run", "fish run", "cats run"]),
        ("swim", True, ["elk swim", "deer swim", "fish swim"]),
    ]
    singular = "noun := word & [ CAT n", "noun := word & [ NUM sg, CAT n"
    no_verb = "swam := verb", "swam := word & [ CAT p ]"
    found = {name: items for name, _, items in verdicts(before, singular, no_verb)}
    assert found == {"noun": SUITE[:5], "swam": SUITE[-2:]}


@pytest.mark.parametrize("left", [None, b"", b"cdlogic digests 1\n12", b"\xff\xfe"])
@pytest.mark.parametrize(("edit", "name"), [(SINGULAR, "beast"), (RETYPED, "swam")])
def test_without_digests_the_surviving_readings_clear_the_other_side(before, left, edit, name):
    (before / digests.FILE_NAME).unlink()
    if left is not None:
        (before / digests.FILE_NAME).write_bytes(left)
    assert [each[:2] for each in verdicts(before, edit)] == [(name, None)]


def test_a_file_that_is_older_than_the_profile_is_cleared(tmp_path):
    files = {"a.tdl": "a := word & [ CAT n, NUM sg ].", "b.tdl": "b := word & [ CAT v, NUM sg ]."}
    entries = 'x := a & [ STEM < "x" > ]. y := b & [ STEM < "y" > ].'
    parts = {"types": ':include "a". :include "b".', "entries": entries}
    folder = write_grammar(tmp_path / "grammar", files=files, **parts)
    list(run_suite(cdlogic.load(folder), ["x y"], output=tmp_path / "before"))
    (tmp_path / "before" / digests.FILE_NAME).unlink()
    for name, other in ("ab", "ba"):
        edited = files | {f"{name}.tdl": files[f"{name}.tdl"].replace("sg", "pl")}
        write_grammar(folder, files=edited, **parts)
        for older in (other, "top"):
            os.utime(folder / f"{older}.tdl", (0, 0))
        (record,) = run("test", folder, tmp_path / "before", "--json").records
        assert record["lost"][0]["suspects"][0]["name"] == name


def test_the_earlier_profile_may_be_the_one_that_is_replaced(before):
    assert verdicts(before, SINGULAR, output=before, force=True)[0][:2] == ("beast", True)
    assert verdicts(before, SINGULAR) == []


def test_an_entry_that_is_gone_is_at_fault_but_one_that_is_renamed_loses_nothing(before):
    assert verdicts(before, ("deer :=", "roe :=")) == []
    gone = 'deer := beast & [ STEM < "deer" > ].', ""
    assert verdicts(before, gone) == [("deer", True, ["deer swim"])]


def test_an_old_name_that_surviving_readings_have_too_is_not_at_fault(before):
    (before / digests.FILE_NAME).unlink()
    (before / "result").write_text((before / "result").read_text().replace("clause", "clause1"))
    assert verdicts(before, SINGULAR) == [("beast", None, SUITE[:3])]


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_text_json_and_the_page_name_it_once(before, tmp_path, jobs):
    folder, page = grammar_with(tmp_path, SINGULAR), tmp_path / "page.html"
    lines = run("test", folder, before, "--html", page, "--jobs", jobs).out.splitlines()
    (lost,) = [line for line in lines if line.startswith("LOST")]
    assert lost.startswith("LOST 3 readings of 3 items; most likely at fault: beast (")
    assert [line for line in lines if line.startswith("  item")] == ["  items 1, 2, 3: elk swim"]
    assert "beast (top.tdl:" in page.read_text()
    assert str(tmp_path) not in page.read_text()
    records = run("test", folder, before, "--json", "--jobs", jobs).records
    assert [each["input"] for each in records] == SUITE
    assert ["lost" in each for each in records] == [True] * 3 + [False] * 5
    (loss,) = records[1]["lost"]
    assert (loss["suspects"][0]["name"], loss["causes"][0]["path"]) == ("beast", "NUM")
    assert "deer" in loss["derivations"][0]


def test_only_the_readings_that_are_lost_are_explained(tmp_path):
    text = "N[+A] -> N N\nN[+A] -> 'ox'\nN[-A] -> 'cart'"
    sentence = "ox ox ox ox ox cart"
    list(run_suite(cdlogic.loads(text), [sentence], output=tmp_path / "p"))
    edited = cdlogic.loads(text.replace("N N", "N[+A] N"))
    assert [each.lost for each in edited.test(tmp_path / "p")] == [()]
    text = "S -> N V\nN -> 'a'\nV[+F] -> 'b'\nV[-F] -> 'b'"
    list(run_suite(cdlogic.loads(text), ["a b"], output=tmp_path / "q"))
    (outcome,) = cdlogic.loads(text.replace("N V", "N V[+F]")).test(tmp_path / "q")
    assert [(len(each.derivations), each.causes[-1].path) for each in outcome.lost] == [(1, "F")]


def test_a_tree_that_has_fewer_models(tmp_path):
    list(
        run_suite(cdlogic.load(write_toy(tmp_path / "toy")), ["sheep slept"], output=tmp_path / "p")
    )
    write_toy(
        tmp_path / "toy", top=TOP.replace("ARG0 ref-ind ]", "ARG0 ref-ind & [ PNG.NUM sg ] ]")
    )
    (record,) = run("test", tmp_path / "toy", tmp_path / "p", "--json").records
    (loss,) = record["lost"]
    assert (len(loss["derivations"]), loss["suspects"][0]["name"]) == (1, "noun")
    assert "fewer models" in loss["causes"][0]["message"]


def test_an_mrs_that_differs_is_said_in_text_json_and_the_page(tmp_path):
    toy, gold, page = write_toy(tmp_path / "toy"), tmp_path / "gold", tmp_path / "page.html"
    run("test", toy, written(tmp_path, "suite.txt", "Kim Lee ran"), "--output", gold)
    write_toy(toy, top=TOP.replace("_run_verb", "_jog_v"))
    said = "_run_verb is now _jog_v"
    assert run("test", toy, gold, "--html", page).out.splitlines()[1] == f"  {said}"
    assert said in page.read_text()
    since = run("test", toy, tmp_path / "suite.txt", "--since", gold, "--json")
    assert since.column("mrs_differences") == [[said]]


@pytest.mark.parametrize(
    ("text", "edited"),
    [
        ('b :+ [ G y ].\n; a := x.\na:=t&""" doc := s """[F "x y"]. #| c := d. |#\nb := t.', {}),
        ('a := t & [ F "xy" ]. b := t. b :+ [ G y ].', {"a": 1}),
        ('a := t & [ F "x y" ].\nb := t.\nb :+ [ G z ].\nC := t.', {"b": 3, "c": 4}),
        ('a := t & [ F "x y" ].\nb := t.', {"b": 2}),
        ('%(letter-set (!c b))\na := t & [ F "x y" ]. b := t. b :+ [ G y ].', {"g.tdl": 1}),
    ],
)
def test_digests_tell_an_edit_from_a_new_layout(text, edited):
    earlier = digests.dumps([Source("g.tdl", 'a := t & [ F "x y" ]. b := t. b :+ [ G y ].')])
    found = digests.edited([Source("g.tdl", text)], earlier)
    assert {name: place.line for name, place in found.items()} == edited
