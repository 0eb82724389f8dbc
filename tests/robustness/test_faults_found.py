"""The smallest input for each fault that damaged files have shown."""

import pytest
from robustness_cases import GRAMMAR, PROFILE, use_typed, write

import cdlogic
from cdlogic.formats import suite


def with_line(folder, name, line, before):
    """The line's number, once it is put in that file of the sample grammar."""
    head, _, tail = GRAMMAR[name].partition(before)
    write(folder, GRAMMAR | {name: f"{head}{line}\n{before}{tail}"})
    return head.count("\n") + 1


def place_of(use, *arguments):
    with pytest.raises(cdlogic.InputError) as caught:
        use(*arguments)
    return caught.value.location


@pytest.mark.parametrize("before", ["event <>", "  passé <>"])
@pytest.mark.parametrize(
    "junk",
    [
        *["<<<<<<< HEAD", "=======", ">>>>>>> main", "a <> b <> c", "a -> b", "a <>", "a b <> c"],
        *["12:30:05 saved", ": TENSE", "Notes:", "[event >> x", 'a <> "b"', "Page 1"],
    ],
)
def test_a_junk_line_in_a_vpm_is_an_error(tmp_path, junk, before):
    line = with_line(tmp_path, "semi.vpm", junk, before)
    assert place_of(use_typed, tmp_path)[:2] == (str(tmp_path / "semi.vpm"), line)


@pytest.mark.parametrize("before", ["event <>", "* >> u", "  passé <>", "  [event]"])
@pytest.mark.parametrize("junk", ["TODO: check", "http://example.org"])
def test_a_junk_line_that_heads_rules_is_a_warning(tmp_path, junk, before):
    line = with_line(tmp_path, "semi.vpm", junk, before)
    with pytest.warns(cdlogic.CdlogicWarning, match=f"semi.vpm:{line}:1: this heads the rules"):
        use_typed(tmp_path)


@pytest.mark.filterwarnings("error::cdlogic.CdlogicWarning")
def test_a_section_for_a_missing_feature_matters_only_if_it_names_types(tmp_path):
    with_line(tmp_path, "semi.vpm", "PNG.GEND : GEND\n * <> *\n masc <> m", "TENSE :")
    assert "TENSE: past" in use_typed(tmp_path)[1][0]
    with_line(tmp_path, "semi.vpm", "TENS : TENSE\n passé <> past", "TENSE :")
    with pytest.raises(cdlogic.CdlogicWarning, match="no feature TENS"):
        use_typed(tmp_path)


@pytest.mark.parametrize(
    "setting",
    [
        "semantics-path := SEM.",
        "semantics-path := RELS.",
        "semarg-type := variable.",
        "mrs-rels-list := LISZT.",
        "top-hcons-type := cons.",
    ],
)
def test_a_wrong_setting_for_semantics_is_located(tmp_path, setting):
    with_line(tmp_path, "config.tdl", setting, "token-type")
    assert place_of(use_typed, tmp_path).text == setting


@pytest.mark.parametrize("line", ["  i-wf", "item:", "<<<<<<< HEAD"])
def test_a_fault_in_a_profiles_relations_is_located(tmp_path, line):
    write(tmp_path, PROFILE | {"relations": f"{PROFILE['relations']}{line}\n"})
    assert place_of(suite.load, tmp_path).text == line


@pytest.mark.parametrize(
    "rule",
    [
        "X[B=<?x(a)>] -> N[A=?x]",
        "X[C=<?x(a)>] -> N[A=?x]",
        "X[B=<?x(?x)>] -> N[F=?x]",
    ],
)
def test_a_fault_that_only_parsing_shows_is_located_at_its_rule(rule):
    if "?x(?x)" in rule:
        pytest.importorskip("nltk")
    grammar = cdlogic.loads(f"S -> X[B=<b>]\n{rule}\nN[A=bare, F=<\\x.x(x)>] -> 'a'")
    assert place_of(lambda: grammar.parse("a")[0].structure).text == rule


@pytest.mark.parametrize(("name", "start"), [("lexicon.tdl", "a"), ("main.rpp", "<a")])
def test_a_long_run_of_spaces_is_read_in_linear_time(tmp_path, name, start):
    write(tmp_path, GRAMMAR | {name: f"{start}{' ' * 1_000_000}b"})
    assert place_of(lambda: cdlogic.load(tmp_path, strict=True)).file == str(tmp_path / name)
