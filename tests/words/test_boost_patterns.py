"""Boost's dialect. The expected matches are those of Boost.Regex 1.74 in a UTF-8 locale."""

import pytest

from cdlogic.words.boost import RegexError, compile_regex


@pytest.mark.parametrize(
    ("pattern", "matched", "unmatched"),
    [
        (r"\u\l+", ["Éa", "Ab"], ["ab", "AB"]),
        (r"\U\L", ["aB", "11"], ["Ab"]),
        (r"[\u\d]+", ["A1"], ["a", "u"]),
        (r"[^\L]", ["é"], ["É"]),
        (r"\pu\P{lower}", ["AB"], ["Ab"]),
        (r"[[:u:]][[:^alpha:]]", ["A1"], ["Aa"]),
        ("[[:punct:]]", ["$", "€", "½"], ["a", " "]),
        ("[[:unicode:]]", ["中"], ["é"]),
        (r"\d", ["7"], ["٣"]),
        (r"\s\h\v", [" \t\f"], ["\xa0\t\f", " \f\f"]),
        (r"\Qa.[\E+", ["a.[["], ["ax["]),
        (r"x\Q(+", ["x(+"], ["x(("]),
        (r"\e\cA\x41\x{e9}\0102", ["\x1b\x01AéB"], []),
        (r"\m\y[\z]", ["myz"], ["yz"]),
        (r"(a)(b)\g1\g{-1}\2", ["ababb"], ["abbab"]),
        (r"(?'x'a)(?<y>b)\k<x>\k{y}\g-2", ["ababa"], ["ababb"]),
        (r"(a)\10", ["aa0"], []),
        ("a{e}b{,2}c{ 1, 2 }", ["a{e}b{,2}cc"], ["abc"]),
        ("[[:<:]]a[[:>:]] \\bb\\Bc\\>", ["a bc"], []),
        ("[[.a.][.space.]-]+", ["a -"], ["."]),
        ("[]a-c[]+", ["]b["], ["-"]),
        ("(?i)ß(?#so[)", ["ß"], ["ss"]),
    ],
)
def test_what_a_pattern_matches(pattern, matched, unmatched):
    compiled = compile_regex(pattern)
    assert [text for text in matched + unmatched if compiled.fullmatch(text)] == matched


@pytest.mark.parametrize(("pattern", "at"), [(r"\u\l[a", 4), (r"\w\x", 2), (r"\w+)", 3)])
def test_a_fault_is_placed_in_the_pattern_as_written(pattern, at):
    with pytest.raises(RegexError) as caught:
        compile_regex(pattern)
    assert caught.value.position == at
