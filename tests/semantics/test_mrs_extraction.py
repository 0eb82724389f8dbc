import pytest
from cli.command_line import COMPOUNDS, run, written
from delphin import derivation
from delphin.codecs import simplemrs
from semantics.semantic_toy import TOP, VPM, write_toy

import cdlogic
from cdlogic.formats import udf
from cdlogic.formats.mrs import bags, simple

ICONS = {"enable-icons": "yes", "icons-left": "IARG1", "icons-right": "IARG2"}
KIM_SLEPT = (
    "[ TOP: h0 INDEX: e2 [ e TENSE: past ] RELS: <"
    r' [ name<0:7> LBL: h3 ARG0: x4 CARG: "Kim \"K\" Lee" ]'
    " [ _sleep_v_1 LBL: h1 ARG0: e2 ARG1: x4 ] > HCONS: < h0 qeq h1 h5 qeq h3 > ]"
)


def mrs_of(folder, sentence="Kim Lee slept", **changes):
    return cdlogic.load(write_toy(folder, **changes)).parse(sentence)[0].mrs


def test_the_defaults_are_those_of_ace_also_from_the_cache(tmp_path):
    assert simplemrs.encode(mrs_of(tmp_path)) == KIM_SLEPT
    assert simplemrs.encode(mrs_of(tmp_path)) == KIM_SLEPT


@pytest.mark.parametrize(
    ("settings", "part"),
    [
        (ICONS, "ICONS: < e2 focus x4 >"),
        ({"invent-ltop": "no"}, "HCONS: < h4 qeq h2 >"),
        ({"top-hcons-type": "leq"}, "HCONS: < h0 leq h1 "),
        ({"top-hcons-type": "none"}, "HCONS: < h5 qeq h2 >"),
        ({"handle-type": "handle"}, "TOP: handle0"),
        ({"mrs-deleted-roles": "CFROM CTO ARG1"}, "LBL: h1 ARG0: e2 ]"),
        ({"variable-property-mapping": None}, "ARG0: animate4 [ animate PNG.NUM: number ]"),
        ({"mrs-hcons-list": "HCONS LAST"}, "HCONS: < h0 qeq h1 >"),
    ],
)
def test_each_setting_has_its_effect(tmp_path, settings, part):
    assert part not in KIM_SLEPT
    assert part in simplemrs.encode(mrs_of(tmp_path, settings=settings))


@pytest.mark.parametrize("name", ["config.tdl", "top.tdl"])
def test_the_vpm_is_the_one_that_was_loaded(tmp_path, monkeypatch, name):
    monkeypatch.chdir(write_toy(tmp_path / "toy"))
    compiled, cached = cdlogic.load(name), cdlogic.load(name)
    monkeypatch.chdir(tmp_path)
    for grammar in (compiled, cached):
        assert grammar.parse("Kim Lee slept")[0].mrs.index == "e2"


def test_a_top_level_file_has_the_matrix_settings(tmp_path):
    mrs = cdlogic.load(write_toy(tmp_path) / "top.tdl").parse("Kim Lee slept")[0].mrs
    assert simplemrs.encode(mrs) == KIM_SLEPT[:-1] + "ICONS: < e2 focus x4 > ]"
    assert cdlogic.loads(TOP, "tdl").parse("Kim Lee slept")[0].mrs.index == "event2"


@pytest.mark.parametrize(
    ("rules", "numbers"),
    [
        ("pl <> many", [{}, {"NUM": "many"}]),
        ("pl == many", [{}, {}]),
        ("plural => many", [{}, {"NUM": "many"}]),
        ("pl << many", [{}, {}]),
        ("sg >> !\n* <> *", [{}, {"NUM": "plural"}]),
        ("! >> none\nSG <> One", [{}, {"NUM": "one"}]),
    ],
)
def test_the_vpm_maps_each_model_of_a_choice(tmp_path, rules, numbers):
    grammar = cdlogic.load(write_toy(tmp_path, vpm=f"ref-ind <> x\nPNG.NUM : NUM\n{rules}"))
    readings = [tree.mrs for tree in grammar.parse("sheep slept")]
    assert sorted((mrs.variables["x4"] for mrs in readings), key=len) == numbers


def test_a_vpm_rule_may_test_the_type_of_the_variable(tmp_path):
    mrs = mrs_of(tmp_path, "Kim Lee ran")
    assert (mrs.variables["e2"], mrs.variables["x4"]) == ({"TENSE": "untensed"}, {})


def test_a_meet_that_nobody_declared_has_a_readable_name(tmp_path):
    types = "a := number. b := number. c := a & b. d := a & b. past :="
    top = TOP.replace("past :=", types).replace("( sg | plural )", "a & b")
    mrs = mrs_of(tmp_path, "sheep slept", top=top, vpm="ref-ind <> x\nPNG.NUM : NUM\na <> *")
    assert simple.loads(simple.dumps(mrs)).variables["x4"] == {"NUM": "a&b"}


def test_a_predicate_that_pydelphin_would_misread_is_quoted(tmp_path):
    mrs = mrs_of(tmp_path, "Kim Lee ran")
    assert simplemrs.decode(simple.dumps(mrs)) == mrs


def test_bags_count_repeats_and_ignore_order():
    one = simple.loads(KIM_SLEPT)
    reordered, other = simple.loads(KIM_SLEPT), simple.loads(KIM_SLEPT.replace("past", "fut"))
    reordered.rels.reverse()
    assert bags.unshared([one, one, one], [reordered, one, other, other]) == ([one], [other, other])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"settings": {"semantics-path": None}}, "no MRS semantics: its config sets no"),
        ({"settings": {"semantics-path": "SEM"}}, "no MRS semantics: it has no feature SEM"),
        ({"settings": {"variable-property-mapping": "gone.vpm"}}, "cannot read"),
        ({"vpm": VPM.replace("sg <> singular", "sg singular")}, "semi.vpm:8:3"),
    ],
)
def test_unusable_semantics_matter_only_when_asked_for(tmp_path, changes, words):
    write_toy(tmp_path, **changes)
    assert run("parse", tmp_path, "sheep slept").status == 0
    result = run("parse", tmp_path, "sheep slept", "--mrs")
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_grammars_without_semantics_say_so():
    for forest in cdlogic.load("fr").parse("le pilote dort"), cdlogic.loads(COMPOUNDS).parse("ox"):
        with pytest.raises(cdlogic.InputError, match="no MRS semantics"):
            _ = forest[0].mrs


def test_parse_prints_all_readings_unless_trees_bounds_them(tmp_path):
    asked = ("parse", write_toy(tmp_path), "sheep slept", "Kim Lee slept", "slept", "--mrs")
    every = run(*asked, "--json").column("mrs")
    assert [len(set(each)) for each in every] == [2, 1, 0]
    assert every[1] == [KIM_SLEPT]
    assert run(*asked, "--json", "--trees", 1).column("mrs") == [each[:1] for each in every]
    assert run(*asked).out.count("TOP: h0") == 3


def test_a_listing_that_would_never_end_is_refused(tmp_path):
    asked = ("parse", written(tmp_path, "g.cfg", COMPOUNDS), "ox " * 30, "ox", "--udf")
    result = run(*asked, "--json")
    assert (result.status, result.column("readings")) == (1, [None, 1])
    assert "--trees N" in result.err
    assert len(run(*asked, "--json", "--trees", 20).records[0]["udf"]) == 20


def test_a_derivation_names_rules_and_entries(tmp_path):
    found = cdlogic.load(write_toy(tmp_path)).parse("Kim Lee slept")[0].derivation
    expected = '(1 clause 0 0 3 (2 kim 0 0 2 ("Kim Lee")) (3 slept 0 2 3 ("slept")))'
    assert str(found) == udf.dumps(found) == expected
    assert found == derivation.from_string(expected)


def test_the_derivation_of_productions_can_be_read_back():
    found = cdlogic.loads("""S -> '"' N\nN -> '('""", "cfg").parse('" (')[0].derivation
    assert [word.form for word in found.terminals()] == [r"\"", "("]
    assert derivation.from_string(udf.dumps(found)) == found


def test_a_string_in_any_role_stays_as_written(tmp_path):
    top = TOP.replace("[ CARG string ]", "[ CARG string, NICK string ]")
    ours = mrs_of(tmp_path, top=top.replace("PRED name_rel,", r'PRED name_rel, NICK "K: \"L\"",'))
    text = simple.dumps(ours)
    assert r'NICK: "K: \"L\"" CARG: "Kim \"K\" Lee"' in text
    assert simple.dumps(simple.loads(text)) == text
    assert bags.unshared([ours], [simple.loads(text)]) == ([], [])
    other = simple.loads(text.replace("K: ", "k: "))
    assert bags.unshared([ours], [other]) == ([ours], [other])


def test_a_reading_gives_its_mrs_and_its_derivation_as_text(tmp_path):
    grammar = cdlogic.load(write_toy(tmp_path))
    grammar.check_semantics()
    tree = grammar.parse("Kim Lee slept")[0]
    assert tree.simplemrs() == KIM_SLEPT
    assert tree.simplemrs(indent=True) == simplemrs.encode(tree.mrs, indent=True)
    assert tree.udf() == tree.derivation.to_udf(indent=None)
    with pytest.raises(cdlogic.InputError, match="not in TDL"):
        cdlogic.loads("S -> 'a'").check_semantics()
