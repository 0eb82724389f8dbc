"""Factoring and expanding .fcfg grammars."""

import codecs
import random
from itertools import product

import pytest
from rewriting_cases import counts, expanded, factored, nltk_counts, read, written

import cdlogic
from cdlogic import expand

START = "% start X\n"


@pytest.fixture
def grammar(tmp_path):
    return lambda text: written(tmp_path / "grammar.fcfg", text)


def test_formula_3(grammar):
    rows = ["acf", "ade", "adf", "bce", "bcf", "bde"]
    lines = ["X[U={}, V={}, W={}] -> 'w'".format(*row) for row in rows]
    copy = factored(grammar(START + "\n".join(lines)))
    assert read(copy) == START + (
        "X[U=$u(a | b), V=$v(c | d), W=$w(f | e)] -> 'w'"
        " :where $u=a & $v=c => $w=f, $u=b & $v=d => $w=e\n"
    )
    assert sorted(read(expanded(copy)).splitlines()[1:]) == lines


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        (["A=a, B=x", "A=a, B=y", "A=b, B=x", "A=b, B=y"], "A=(a | b), B=(x | y)"),
        (["A=a, +K, B=[C=x]", "A=b, +K, B=[C=y]"], "A=$r(a | b), +K, B=[C=$r(x | y)]"),
        (["K=k, A=a", "K=k"], "K=k, A=(a | ?any)"),
        (["K=?any, A=a", "K=?any"], "K=?any, A=(a | ?any_)"),
        (["A=?x, B=?x", "A=?x, B=?y"], "A=?x, B=(?x | ?y)"),
        (["A=(1)[], B->(1)", "A=(1)[], B=[]"], "A=(1)[], B=(->(1) | [])"),
        (["A=N[C=c], K=k", "A=V[C=c], K=k"], "A=(N[C=c] | V[C=c]), K=k"),
        (["A=a, K=k", "K=k, A=a", "A=b, K=k"], "A=(a | b), K=k"),
    ],
)
def test_how_rows_merge(grammar, rows, merged):
    original = grammar(START + "".join(f"X[{row}] -> 'word'\n" for row in rows))
    copy = factored(original)
    assert read(copy) == f"{START}X[{merged}] -> 'word'\n"
    assert counts(copy, ["word"]) == counts(original, ["word"])
    assert nltk_counts(expanded(copy), ["word"]) == counts(original, ["word"])


@pytest.mark.parametrize(
    "lines",
    [
        "X[A=a] -> 'w'\nY[A=b] -> 'w'\nX[A=b] -> 'v'\nX[A=c]/Y -> 'w'\n",
        "X[A=a, B=b, C=c] -> 'w'\nX[D=d] -> 'w'\n",
        "X[A=(1)[], B->(1)] -> 'word'\nX[B=(1)[], A->(1)] -> 'word'\n",
        "X[A=a] -> 'w'\nX[A=b] -> 'w'\nX[A=(a | b)] -> 'w'\n",
        "X[A=a] -> 'w'\nX[A=a] -> 'w'\n",
    ],
    ids=["no homographs", "larger", "marks cross", "already there", "repeated"],
)
def test_what_is_left_alone(grammar, lines):
    assert read(factored(grammar(START + lines))) == START + lines


def test_words_between_bars_and_comments(grammar):
    text = (
        "# Words\nX[A=a] -> 'v' | \"it's\" | 'u' | Y 'z' # one\n\n"
        "# two\nX[A=b] -> \"it's\" | 'v'  # three\n\nY  ->  'y'\n"
    )
    assert read(factored(grammar(START + text))) == START + (
        "# Words\n# one\n# two\n# three\nX[A=(a | b)] -> 'v' | \"it's\"\n"
        "X[A=a] -> 'u' | Y 'z'\n\nY  ->  'y'\n"
    )


def test_an_implied_start_symbol_does_not_change(grammar):
    copy = factored(grammar("X[A=a] -> 'w'\nX[A=b] -> 'w'\n"))
    assert counts(copy, ["w"]) == [1]
    assert nltk_counts(expanded(grammar("X[A=(a | a | b)] -> 'w'\n")), ["w"]) == [3]


def test_a_start_symbol_whose_choices_rule_something_out_is_refused(grammar):
    with pytest.raises(cdlogic.InputError, match=r":1:13: the start symbol has choices"):
        expanded(grammar("% start X[A=(a | b)]\nX[A=c] -> 'w'\n"))


def test_twins_still_see_a_missing_feature(grammar):
    original = grammar(
        START + "X[A=?a] -> N[A=?a]\nX[A=[P=3]] -> N[A=[P=3]]\n"
        "N[KIND=noun, A=[P=3]] -> 'word'\nN[KIND=noun, A=[P=3, G=m]] -> 'word'\n"
    )
    copy = factored(original)
    assert "|" in read(copy)
    assert counts(copy, ["word"]) == counts(original, ["word"]) == [3]


@pytest.mark.parametrize(
    ("lines", "markers", "readings"),
    [
        ("X[A=(a | b)] -> 'w'", 0, 2),
        ("X[A=(a | a | b)] -> 'w'", 1, 3),
        ("X[A=(True | 1)] -> 'w'", 1, 2),
        ("X[A=(a | b), MODEL=1] -> 'w'\nX[MODEL=1, A=a] -> 'w'", 1, 3),
        ("X[A=(a | b)] -> 'w'\nX[A=(a | b)] -> 'w'", 0, 2),
        ("X[A=?a] -> Y[A=?a, B=(b | ?b)]\nY[A=a, B=b] -> 'w'", 1, 2),
        ("X[A=$r(a | b)] -> Y[A=$r(a | b)]\nX[A=?a] -> Y[A=?a]\nY[A=a] -> 'w'", 2, 2),
        ("X[A=$r(a | [B=(c | d)])] -> 'w' | 'v' :where !$r=a", 0, 2),
        ("X[A=((1)[] | b), B->(1), C->(1)] -> 'w'", 0, 2),
        ("X[S=(<\\x.see(x)> | (a, (b | c))), L=[a, ?x]] -> 'w' # both", 0, 3),
        ("X -> Y/(A | B)\nY/?x -> 'w'", 0, 2),
    ],
)
def test_each_model_is_a_reading_in_nltk(grammar, lines, markers, readings):
    original = grammar(f"{START}{lines}\n")
    copy = expanded(original)
    marker = "MODEL_=" if "MODEL" in lines else "MODEL="
    assert read(copy).count(marker) == markers
    assert counts(original, ["w"]) == counts(copy, ["w"]) == nltk_counts(copy, ["w"]) == [readings]


def test_a_feature_written_twice_loses_its_clashes_and_is_reported(grammar, tmp_path):
    result = expand(grammar(START + "X[A=(a | b), A=a] -> 'w'\n"), tmp_path / "copy.fcfg")
    assert (result.definitions_before, result.definitions_after) == (1, 1)
    assert ["NLTK will not read" in warning.message for warning in result.warnings] == [True]


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        (b"", "latin-1", "\n"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\r"),
        (b"", "utf-16-le", "\r\n"),
    ],
)
def test_other_bytes_stay_as_they_were(grammar, mark, encoding, newline):
    def encoded(first):
        accent = "é" if encoding == "latin-1" else "e\u0301"
        text = f"{first}\n#  {accent}\t\nX  ->  '{accent}' \\\n  'x'\n% start X"
        return mark + text.replace("\n", newline).encode(encoding)

    plain = encoded("X[A=a] -> 'é'\nX[A=b] -> 'é'")
    copy = factored(grammar(plain))
    assert copy.read_bytes() == encoded("X[A=(a | b)] -> 'é'")
    assert expanded(copy).read_bytes() == plain
    assert expanded(grammar(plain)).read_bytes() == plain


@pytest.mark.parametrize("seed", range(12))
def test_a_round_trip_keeps_every_count(grammar, seed):
    chance = random.Random(seed)

    def features():
        c, n, g = (chance.choice(["one", "two", "one", "two", "?v", None]) for _ in range(3))
        inner = ", ".join(f"{name}={value}" for name, value in (("N", n), ("G", g)) if value)
        return f"KIND=word, AGR=[{inner}]" + (f", C={c}" if c else "")

    lines = ["% start S", "S -> X[C=?c, AGR=?a] X[C=?c, AGR=?a]", "S -> X[C=one, AGR=[N=two]]"]
    lines += [f"X[{features()}] -> '{chance.choice('abc')}'" for _ in range(chance.randint(8, 40))]
    original = grammar("\n".join([*lines, "X -> 'a' | 'b' | 'c'"]))
    sentences = [*"abc", *map(" ".join, product("abc", repeat=2))]
    copy = factored(original)
    assert len(read(copy)) < len(read(original))
    assert counts(original, sentences) == counts(copy, sentences)
    assert counts(original, sentences) == counts(expanded(copy), sentences)
