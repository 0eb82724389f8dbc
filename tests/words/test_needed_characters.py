import random

import pytest

from cdlogic.words.boost import RegexError, compile_regex
from cdlogic.words.needed import needed_characters


@pytest.mark.parametrize(
    ("pattern", "needs"),
    [
        ("ab?c*d+e{0,2}f{2}", {"a", "d", "f"}),
        (r"x%|y\$", {"$%"}),
        ("a|b*", set()),
        ("(a|b)?(?:c|[1-3])+", {"123c"}),
        ("(?<!a)(?=b)(?!c)", {"b"}),
        (r"[^a][[:alpha:]]\w[]\\-]", {"-\\]"}),
        ("&#((?i)xa0);", set("&#0;")),
        ("(?i)a", set()),
        ("(?x) a", set()),
        (r"\x41b", set()),
        ("a{ 0 }", set()),
    ],
)
def test_what_a_pattern_needs(pattern, needs):
    assert {"".join(sorted(each)) for each in needed_characters(pattern)} == needs


def test_a_text_that_matches_has_what_is_needed():
    pieces = [*"ab-]1A.^$|||(()))[[]]?*+", "(?:", "(?=", "(?!", "(?<!", "((?i)", "(?i)", "{0,1}"]
    pieces += ["{2}", "[^", r"\]", r"\-", r"\\", r"\d", r"\b", r"\1", r"\<", "[:digit:]", "0-2"]
    chance = random.Random(0)
    matched = 0
    for _ in range(12_000):
        pattern = "".join(chance.choices(pieces, k=chance.randint(1, 7)))
        if not (needs := needed_characters(pattern)):
            continue
        try:
            compiled = compile_regex(pattern)
        except RegexError:
            continue
        for _ in range(30):
            text = "".join(chance.choices("abAB-][\\017^.", k=chance.randint(0, 4)))
            if compiled.search(text):
                matched += 1
                assert all(each & set(text) for each in needs), (pattern, text)
    assert matched > 1000
