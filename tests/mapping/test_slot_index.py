"""What the engine remembers of strings and types changes no result."""

import pytest
from mapping_cases import Case, replacing

import cdlogic
from cdlogic.grammar.mapping import slots

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

RULES = """
classify := replace & [ +INPUT < [ +FORM ^([0-9]+)$, +CARG "none" ] >,
  +OUTPUT < [ +FORM "n${I1:+FORM:1}", +CLASS number, +CARG "${I1:+FORM:1}" ] > ].
named := replace & [ +INPUT < [ +FORM ^N.*$ ] >, +OUTPUT < [ +FORM "n1", +CLASS name ] > ].
one := replace & [ +INPUT < [ +FORM ^n.*$, +CLASS number, +CARG ^1$ ] >,
  +OUTPUT < [ +FORM "a" ] > ].
counted := replace & [ +INPUT < [ +FORM ^n.*$, +CLASS number ] >, +OUTPUT < [ +FORM "b" ] > ].
other := replace & [ +INPUT < [ +FORM ^n.*$ ] >, +OUTPUT < [ +FORM "c" ] > ].
"""


def forms(grammar, text):
    lattice = grammar._parser.parse(grammar.tokenize(text), grammar.limits).lattice
    return "".join(token.form for token in sorted(lattice.tokens))


@pytest.mark.parametrize("limit", [None, "_MOST_VALUES", "_MOST_TYPED_PATHS"])
def test_one_string_fares_by_the_rest_of_its_token(tmp_path, monkeypatch, limit):
    if limit:
        monkeypatch.setattr(slots, limit, 0)
    grammar = cdlogic.load(Case(tokens=RULES).write(tmp_path))
    for _ in range(2):
        texts = ["1 2 N", "N 1", "n1 x", "2 x 1"]
        assert [forms(grammar, text) for text in texts] == ["abc", "ca", "bx", "bxa"]


def test_a_slow_pattern_is_not_tried_on_a_token_that_is_gone_by_then(tmp_path):
    rules = replacing("first", "^a+b$", "x") + replacing("slow", "^(a|aa)+$", "c")
    grammar = cdlogic.load(Case(tokens=rules).write(tmp_path))
    assert forms(grammar, "a" * 80 + "b aa") == "xc"
