import random

import pytest
from damage import mangled

from cdlogic.errors import InputError
from cdlogic.formats import fcfg
from cdlogic.limits import Limits


def error_of(read, text, **options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    return caught.value


def assert_error_at_caret(marked, advice, **options):
    """`marked` has a ‸ where the error belongs."""
    before, after = marked.split("‸")
    error = error_of(fcfg.loads, before + after, **options)
    lines = before.split("\n")
    assert error.location[1:3] == (len(lines), len(lines[-1]) + 1)
    assert advice in f"{error.message} {error.hint}"


@pytest.mark.parametrize(
    ("marked", "advice"),
    [
        ("‸# nothing\n", "no productions"),
        ("S ‸NP VP", "expected '->'"),
        ("S ‸→ NP", "expected '->'"),
        ("S‸->NP", "space before '->'"),
        ("S ‸[F=a] -> B", "Remove the space"),
        ("S -> A ‸-> B", "one rule a line"),
        ("S -> A\n  ‸| B", "end the line before"),
        ("S‸[F=a -> B", "never closed"),
        ("S -> A \\\n  B‸[F=[G=a]\nA -> 'a'", "never closed"),
        ("S[F=‸(a | b] -> B", "never closed"),
        ("S[F=‸{a, b] -> B", "never closed"),
        ("S -> ‸'a", "never closed"),
        ("S[F=‸'a] -> B", "never closed"),
        ("S[F=‸<a] -> B", "never closed"),
        ("S -> ‸‘a’", "straight quotes"),
        ("S[F ‸v] -> B", "with '='"),
        ("S[G=[F ‸v]] -> B", "with '='"),
        ("S[F=a ‸G=b] -> B", "commas"),
        ("S[HEAD‸-DTR=a] -> B", "has no '-'"),
        ("S[F=‸] -> B", "Write a value"),
        ("S[F=(a | ‸)] -> B", "Write a value"),
        ("S[F=‸3sg] -> B", "needs quotes"),
        ("S[F=‸fém-inin] -> B", "needs quotes"),
        ("S[F=a ‸| b] -> B", "parentheses"),
        ("S[F={a ‸| b}] -> B", "parentheses"),
        ("S[F=$r(a‸)] -> B", "two alternatives"),
        ("S[F=‸$r] -> B", "?name"),
        ("S -> ‸(A | B) C", "A -> B | C"),
        ("S -> ‸$r(A | B)", "A -> B | C"),
        ("S -> A B ‸[0.5]", ".pcfg"),
        ("S -> ‸[a, b]", "cannot be a category"),
        ("S[F=(1)[]] -> B[F->‸(1)]", "not defined"),
        ("S[F=(1)[], G=‸(1)[]] -> B", "defined twice"),
        ("S[‸*f*=a] -> B", "special feature"),
        ("S[F=<f(x‸>] -> B", "semantic term"),
        (r"S[F=<\‸dog.f(dog)>] -> B", "a variable"),
        (r"S[F=‸'\x'] -> B", "Python string"),
        ("‸%begin S", "% start S"),
        ("%start S ‸T", "one category"),
        ("S -> A ‸:when $r=a", ":where"),
        ("S -> A :where $r=a ‸$r=b", "commas"),
        ("S -> A :where \\\n ‸r=a", "$name"),
    ],
)
def test_fcfg_errors(marked, advice):
    assert_error_at_caret(marked, advice)


@pytest.mark.parametrize(
    ("marked", "advice"),
    [
        ("S‸[F=a] -> B", ".fcfg"),
        ("S -> B‸[F=a]", ".fcfg"),
        ("S -> B ‸:where $r=a", ".fcfg"),
        ("S -> B ‸[1.0]", ".pcfg"),
        ("S‸->B", "space before '->'"),
    ],
)
def test_cfg_errors(marked, advice):
    assert_error_at_caret(marked, advice, features=False)


@pytest.mark.parametrize(("text", "column"), [("", 1), ("[F=a] [G=b]", 7), ("[F=a", 1)])
def test_structure_errors(text, column):
    assert error_of(fcfg.loads_structure, text).location.column == column


NESTINGS = [("[F=", "]"), ("[", "]"), ("(", ")"), ("{", "}"), ("(a|", ")"), ("$r(a|", ")")]


@pytest.mark.parametrize(("opener", "closer"), [*NESTINGS, ("A[]/[F=", "]")])
def test_depth_is_bounded_by_the_limit_alone(opener, closer):
    text = f"[F={opener * 1200}a{closer * 1200}]"
    assert "--max-nesting" in error_of(fcfg.loads_structure, text).hint
    assert fcfg.loads_structure(text, limits=Limits(nesting=3000)).end == len(text)


def test_the_limit_counts_brackets():
    fcfg.loads_structure("[F=[G=(a | b)]]", limits=Limits(nesting=3))
    error = error_of(fcfg.loads_structure, "[F=[G=(a | b)]]", limits=Limits(nesting=2))
    assert error.location.column == 7


@pytest.mark.parametrize("term", ["(" * 300 + "a" + ")" * 300, "-" * 5000 + "a"], ids=["(", "-"])
def test_deep_semantic_terms(term):
    assert "--max-nesting" in error_of(fcfg.loads_structure, f"[F=<{term}>]").hint


def test_damaged_grammars_give_only_located_errors():
    sample = (
        "% start S\n# note\nS[F=$r(a | (1)[G=?x]), H->(1), +I]/?y -> A[J=<\\x.?f(x)>] \\\n"
        " 'b' | B[K={a + ?z}, L=(1, 'c'), M=[a, b], *slash*=C] :where $r=a => !$r[2]\nA -> B 'a'\n"
    )
    pieces = [*"[](){}<>|'\"\\/$?=,+-#%:*. \n\r1é", "->", ":where", "(1)"]
    generator = random.Random(1)
    refused = 0
    for _ in range(3000):
        text = mangled(sample, generator, pieces)
        try:
            fcfg.loads(text, features=generator.random() < 0.9)
        except InputError as error:
            assert error.location and error.hint, text
            refused += 1
    assert 0 < refused < 3000
