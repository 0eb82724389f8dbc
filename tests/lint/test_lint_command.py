"""`cdlogic check`, and what the lint makes of whole grammars."""

import json

import pytest
from click.testing import CliRunner
from lint_cases import fcfg, saved, tdl

import cdlogic
from cdlogic import check
from cdlogic.cli.main import cdlogic as command

TWO_KINDS = fcfg("V[NMU=pl] -> 'nap'", "V[NUM=sg] -> 'naps'")


def run(*arguments):
    return CliRunner().invoke(command, ["check", *map(str, arguments)], catch_exceptions=False)


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_clean_grammar(tmp_path):
    path = saved(tmp_path, tdl())
    assert (run(path).exit_code, run(path).stdout) == (0, "no findings\n")
    assert run(path, "--json").stdout == ""


def test_people_get_the_place_the_caret_and_the_hint(tmp_path):
    path = saved(tmp_path, TWO_KINDS)
    result = run(path)
    assert result.exit_code == 1
    assert result.stdout.splitlines()[:4] == [
        f"{path}:5:3: warning: the feature NMU is used only once [feature-used-once]",
        "    V[NMU=pl] -> 'nap'",
        "      ^",
        "Did you mean 'NUM'?",
    ]


def test_json(tmp_path):
    path = saved(tmp_path, fcfg("V -> V"))
    assert records(run(path, "--json")) == [
        {
            "kind": "loop",
            "severity": "error",
            "file": str(path),
            "line": 5,
            "column": 1,
            "message": "the rule `V -> V` feeds itself without end",
            "hint": "Give the mother a value that the daughter cannot have.",
        }
    ]


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ("--only duplicate", ["duplicate"]),
        ("--only duplicate --only feature-used-once", ["feature-used-once", "duplicate"]),
        ("--ignore duplicate", ["feature-used-once"]),
        ("--only loop", []),
    ],
)
def test_the_status_follows_what_is_selected(tmp_path, options, kinds):
    result = run(saved(tmp_path, TWO_KINDS), "--json", *options.split())
    assert [record["kind"] for record in records(result)] == kinds
    assert result.exit_code == bool(kinds)


def test_unusable_arguments_and_files(tmp_path):
    for result in (
        run(tmp_path / "absent.fcfg"),
        run(saved(tmp_path, fcfg("S -> N["))),
        run(saved(tmp_path, tdl("a := undefined."))),
        run("en", "--only", "typos"),
    ):
        assert (result.exit_code, result.stdout) == (2, "")
        assert result.stderr


def test_a_limit_is_a_finding_and_the_other_checks_go_on(tmp_path):
    path = saved(tmp_path, fcfg("V[NMU=(sg | pl)] -> 'nap'"))
    kinds = {each.kind for each in check(path, limits=cdlogic.Limits(seconds=1e-9))}
    assert kinds == {"unchecked", "feature-used-once"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["de", "en", "fr"])
def test_the_shipped_grammars_are_clean(name):
    # The entry for "mobile" states one control both ways round.
    assert not [each for each in check(name) if "`$gen=fem => $cat=adj`" not in each.message]


@pytest.mark.reference
def test_the_report_on_braces(reference):
    found = check(reference.parent / "reports" / "10_braces_are_sets.fcfg")
    assert [(each.kind, each.line) for each in found] == [
        ("never-applies", 2),
        ("set-for-choice", 3),
    ]
    assert "(nom | acc)" in found[1].message


@pytest.mark.reference
def test_the_report_on_a_repeated_rule(reference, tmp_path):
    text = (reference.parent / "reports" / "26_duplicate_rule.tdl").read_text(encoding="utf-8")
    parent, rules = text.split("\n", 1)
    [found] = (f for f in check(saved(tmp_path, tdl(parent, rules=rules))) if f.kind == "duplicate")
    assert "mod-b is the same as the rule mod-a" in found.message


@pytest.mark.reference
def test_a_sound_grammar_from_elsewhere_is_clean(reference):
    assert check(reference / "nltk" / "small" / "german.fcfg") == ()
