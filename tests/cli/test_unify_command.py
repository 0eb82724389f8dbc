import pytest
from command_line import run

SOLVERS = ["counter", "cp-sat", "python-constraint"]
MOBILE = "[HEAD=$cat(noun | adj), GEN=$gen(masc | fem)] :where $cat=noun => $gen=masc"


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("structures", "readings"),
    [
        ([MOBILE], 3),
        ([MOBILE, "[GEN=masc]"], 2),
        ([MOBILE, "[N=$cat(a | b | c)] :where !$cat=c"], 6),
        ([MOBILE, "[GEN=fem]", "[HEAD=noun]"], 0),
        (["[A=x]", "[A=y]"], 0),
        (["[]"], 1),
        (["[" + ", ".join(f"F{n}=(a | b)" for n in range(70)) + "]"], 2**70),
    ],
)
def test_readings(solver, structures, readings):
    result = run("unify", *structures, "--solver", solver, "--json")
    assert (result.status, result.err, result.column("readings")) == (0, "", [readings])


@pytest.mark.parametrize("solver", SOLVERS)
def test_forced_values_and_models(solver):
    result = run("unify", MOBILE, "[GEN=fem]", "--solver", solver, "--models", 5, "--json")
    assert result.column("forced") == [{"$cat": "adj", "$gen": "fem"}]
    assert result.column("models") == [[{"$cat": "adj", "$gen": "fem"}]]


def test_people_get_the_structure_and_its_count():
    assert run("unify", MOBILE, "[GEN=fem]").out.startswith("[GEN=fem, HEAD=adj]\n  1 reading\n")
    assert run("unify", "[A=x]", "[A=y]").out.splitlines() == [
        "(no model: x and y do not unify)",
        "  0 readings",
        "  A: x from the structure [A=x] clashes with y from the structure [A=y]",
    ]


def test_past_a_limit():
    result = run("unify", MOBILE, MOBILE, "--json", "--max-seconds", "1e-9")
    assert (result.status, result.column("readings")) == (1, [None])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "STRUCTURE"),
        (["[A=x]", "[B=y"], "    [B=y\n    ^\n"),
        ([MOBILE, "[A=x] :where $cat=noun"], "$cat"),
        (["[A=x]", "--solver", "cp-stat"], "Did you mean 'cp-sat'?"),
    ],
)
def test_unusable_arguments(arguments, words):
    result = run("unify", *arguments)
    assert (result.status, result.out) == (2, "")
    assert words in result.err
