import math
import random
import subprocess
import sys

import pytest

from cdlogic.errors import InputError, LimitError, LoopError
from cdlogic.limits import Limits
from cdlogic.source import Source
from cdlogic.words import repp as repp_module
from cdlogic.words.timed_regex import longest_harmless
from cdlogic.words.tokenizer import ReppFiles, Tokenizer

pytestmark = pytest.mark.filterwarnings("error")


def repp(main, active=None, **modules):
    sources = tuple(Source(f"rpp/{name}.rpp", text) for name, text in modules.items())
    return Tokenizer(ReppFiles(Source("main.rpp", main), sources, active))


def forms(tokenizer, text):
    return [token.form for token in tokenizer.tokenize(text).tokens]


def test_without_files_it_splits_at_white_space():
    lattice = Tokenizer(None).tokenize(" e\u0301te\u0301,\tchaud\n")
    assert [(t.form, t.characters) for t in lattice.tokens] == [
        ("été,", (1, 5)),
        ("chaud", (6, 11)),
    ]


def test_pydelphin_is_imported_only_for_repp():
    script = (
        "import sys; from cdlogic.words.tokenizer import Tokenizer;"
        "Tokenizer(None).tokenize('a'); sys.exit('delphin' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_offsets_survive_rewriting():
    lattice = repp(":[ ]+\n!^(.+)$\t \\1 \n!(\\w)(,)\t\\1 \\2").tokenize("ab, cd")
    assert [lattice.text[slice(*t.characters)] for t in lattice.tokens] == ["ab", ",", "cd"]


@pytest.mark.parametrize(
    ("main", "text", "expected"),
    [
        ("", "", []),
        (": ", "a b", ["a", "b"]),
        (":[[ ]", "a[b c", ["a", "b", "c"]),
        (":[+--]", "a,b-c", ["a", "b", "c"]),
        (":[x||y]", "a|b", ["a", "b"]),
        (":[x&&y~~]", "a&b~c", ["a", "b", "c"]),
        (":[[:punct:][:space:]]", "a;b c", ["a", "b", "c"]),
        (":[\\x{2014}]", "a—b", ["a", "b"]),
        (":[\\<]", "a<m", ["a", "m"]),
        ("!\\<a\tA", "aa ba", ["Aa", "ba"]),
        ("!(a)\t\\10", "a", ["a0"]),
        ("!x\t", "axb", ["ab"]),
        ("!x\t\u0301", "ex", ["é"]),
        ("!é\tE", "e\u0301", ["E"]),
        ("!(a)?b\t\\1c", "b ab", ["c", "ac"]),
        ("!(a)(x)?(b)\t\\1 \\2 \\3", "ab axb", ["a", "b", "a", "x", "b"]),
        ("!(b)?\t \\1", "aaab", ["a", "a", "a", "b"]),
        ("!,\t\\.", "a,b", ["a.b"]),
        ("!\u2028\t ", "a\u2028b", ["a", "b"]),
        ("=a-b\n!-\t ", "a-b c-d", ["a-b", "c", "d"]),
        ("#1\n!(\\S)(!)\t\\1 \\2\n#\n>1", "a!!!", ["a", "!", "!", "!"]),
        (">1\n#1\n!aa\ta\n#", "aaaa", ["a"]),
    ],
)
def test_rules_mean_what_they_mean_to_ace(main, text, expected):
    assert forms(repp(main), text) == expected


def test_modules_and_includes_come_from_the_sources():
    tokenizer = repp(
        "#1\n!a\tb\n#\n>1\n>second\n>absent\n<rpp/third.rpp",
        second="#1\n!b\tc\n#\n>1",
        third="!c\td",
    )
    assert forms(tokenizer, "a") == ["d"]


def test_only_active_modules_run():
    tokenizer = repp(">on\n>off", frozenset({"on"}), on="!a\tA", off="!b\tB")
    assert forms(tokenizer, "a b") == ["A", "b"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("!(a\tb", "not a regular expression"),
        (":[a", "not a regular expression"),
        ("=*", "not a regular expression"),
        ("!a b", "no replacement"),
        ("!(a)\t\\2", "1 group"),
        ("#", "no group to close"),
        ("#1", "never closed"),
        ("#x", "needs a number"),
        (">3", "not defined"),
        (">module", "leads back to itself"),
    ],
)
def test_a_bad_line_is_located(line, message):
    with pytest.raises(InputError, match=message) as caught:
        repp(">module", module=f"; comment\n\n{line}\n")
    assert caught.value.location[:2] == ("rpp/module.rpp", 3)


def test_a_group_may_not_call_itself():
    with pytest.raises(InputError, match="leads back to itself"):
        repp("#1\n>2\n#\n#2\n>1\n#\n>1")


@pytest.mark.parametrize("rule", ["!a\taa", "!(.)(.)\t\\2\\1"])
def test_endless_rewriting_is_stopped(rule):
    with pytest.raises(LoopError, match=r"main\.rpp"):
        repp(f"#1\n{rule}\n#\n>1").tokenize("ab")


@pytest.mark.parametrize("line", ["!(a|aa)+$\tx", "=(a|aa)+$", ":(a|aa)+$"])
def test_a_pattern_that_backtracks_without_end_is_stopped_at_its_line(line):
    tokenizer = repp("!b\tc\n>slow", slow=f"; a comment\n{line}")
    with pytest.raises(LimitError, match=r"stopped after 0\.01 seconds") as caught:
        tokenizer.tokenize("a" * 80 + "b", Limits(seconds=0.01))
    assert str(caught.value.location) == "rpp/slow.rpp:2:2"
    assert [t.form for t in tokenizer.tokenize("ab", Limits(seconds=math.inf)).tokens] == ["ac"]


def test_a_slow_pattern_is_stopped_within_groups():
    tokenizer = repp("#1\n!(a|aa)+$\tx\n#\n#2\n>1\n#\n>2\n>1")
    with pytest.raises(LimitError) as caught:
        tokenizer.tokenize("a" * 80 + "b", Limits(seconds=0.01))
    assert str(caught.value.location) == "main.rpp:2:2"


def test_a_pattern_that_never_ends_is_refused_at_load(monkeypatch):
    monkeypatch.setattr(repp_module, "_MOST_SECONDS_FOR_NO_TEXT", 0.01)
    with pytest.raises(InputError, match=r"main\.rpp:1:2: .* empty text"):
        repp("!(?R)\tx")


@pytest.mark.parametrize(
    ("patterns", "length"),
    [
        (["^(.+)$", r"(?<= )\p{L}{2,}", r"[]*+?{|]\*+"], 9_999),
        (["a*a*a*b", r"\[a+b+c+\]"], 99),
        (["(?:a|b)?x{1,24}y*"], 999),
        (["(a|a)*", "(a+)+", "(a?){30}", "(?R)", "(?x)(a) +", "a{e<=9}", "a?" * 30], -1),
    ],
)
def test_how_long_a_text_a_pattern_may_run_on_untimed(patterns, length):
    assert {longest_harmless(pattern) for pattern in patterns} == {length}


def test_a_rule_sees_the_characters_that_an_earlier_one_brought():
    assert forms(repp("!%\tno\n!a\t%\n!%\tx y"), "a") == ["x", "y"]


def test_rules_that_cannot_match_are_not_compiled():
    tokenizer = repp("!&amp;|&#((?i)x26);\t&\n!b\tc")
    assert forms(tokenizer, "a b") == ["a", "c"]
    assert ["compiled" in vars(rule.pattern) for rule in tokenizer._repp._steps] == [False, True]
    assert forms(tokenizer, "&#X26;") == ["&"]


def test_tokens_and_offsets_are_those_of_pydelphin_alone():
    from cdlogic.words.delphin_repp import REPP

    rules = [
        r"!(a)(b)	\1 \2",
        r"!(c+)	 \1 ",
        "!(b)b\t",
        "!(%)\tab",
        "=a%",
        "=cb",
        r"!(.)(-)	\2\1",
    ]
    chance = random.Random(0)
    for _ in range(100):
        first, second, third = chance.choices(rules, k=3)
        main = f"{first}\n#1\n!(  )\t \n{chance.choice(rules[2:6])}\n#\n{second}\n>1\n{third}"
        ours, theirs = repp(main), REPP.from_string(main)
        text = "".join(chance.choices("abc%- ", k=12))
        assert [(token.form, token.characters) for token in ours.tokenize(text).tokens] == [
            (token.form, token.lnk.data) for token in theirs.tokenize(text).tokens
        ]


@pytest.mark.parametrize("mask", ["", "=zz\n"])
def test_offsets_hold_after_a_rule_that_matches_between_its_groups(mask):
    rules = f":[ ]+\n{mask}!([^ ])(,) ([^ ])\t\\1 \\2 \\3\n"
    rules += "!(a)--(b)?(c)\t\\1 \\2\\3\n!([^ ])n't\t\\1 not"
    lattice = repp(rules).tokenize("zz Kim, who a--c, isn't, left")
    assert [(t.form, lattice.text[slice(*t.characters)]) for t in lattice.tokens] == [
        *[(word, word) for word in ["zz", "Kim", ",", "who", "a", "c", ",", "is"]],
        ("not", "n't"),
        (",", ","),
        ("left", "left"),
    ]
