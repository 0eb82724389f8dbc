import pytest
from mapping_cases import Case

import cdlogic
from cdlogic import Token
from cdlogic.errors import InputError
from cdlogic.formats import yy

FIRST = '(1, 0, 1, 1, "a", 0, "null") '


def test_every_field():
    lattice = yy.loads(
        '(42, 3, 5, <0:6>, 1 2, "costar" "cuesta", 0, "v" "$clitic", "V" "+P" 0.5 "N N" 1)\n'
        '( 43,5,6,< 8:11 >,1,"\\"(\\\\",0,"null" )'
    )
    tags = (("V", 0.5), ("+P", 0.5), ("N N", 1.0))
    assert lattice.tokens == (
        Token(0, 1, "costar", (0, 6), 42, tags, ("v", "clitic")),
        Token(1, 2, '"(\\', (8, 11), 43),
    )
    assert lattice.text == 'cuesta  "(\\'


def test_the_text_follows_one_path():
    lattice = yy.loads(
        FIRST + '(2, 0, 2, 1, "ab", 0, "null") (3, 1, 2, <-1:-1>, 1, "b", 0, "null")'
    )
    assert (lattice.text, lattice.tokens[2].characters) == ("a b", None)
    assert yy.loads(" ").tokens == ()


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("dogs bark", "expected '\\('", 1),
        (FIRST + '(2, 1, x, 1, "b", 0, "null")', "the end vertex", 37),
        (FIRST + '(2, 1, 2, <1-2>, 1, "b", 0, "null")', "offsets", 40),
        (FIRST + '(2, 1, 2, 1, "b, 0, null)', "the form", 43),
        ('(1, 0, 1, 1, "a", 0, "null", "NN")', "probability", 28),
        ('(1, 0, 1, 1, "a", 0, "null"', "expected '\\)'", 28),
        (FIRST + '(2, 1, 1, 1, "b", 0, "null")', "from vertex 1 to 1", 30),
        (FIRST + '(2, 2, 3, 1, "b", 0, "null")', "no path", 1),
    ],
)
def test_errors_are_located(text, message, column):
    with pytest.raises(InputError, match=message) as raised:
        yy.loads(text)
    assert raised.value.location.column == column


@pytest.mark.parametrize("config", ["", "token-mapping := no."])
def test_rules_with_and_without_token_mapping(tmp_path, config):
    case = Case(entries='two := word & [ STEM < "p", "q" > ].', config=config)
    grammar = cdlogic.load(case.write(tmp_path))
    [tree] = grammar.parse(yy.loads('(1, 0, 1, 1, "p", 0, "null") (2, 1, 2, 1, "q", 0, "PAST")'))
    assert [node.name for node in tree.subtrees()] == ["one", "past", "two"]
    with pytest.raises(InputError, match="not an affix rule") as raised:
        grammar.parse(yy.loads('(1, 0, 1, 1, "a", 0, "plurl")'))
    assert raised.value.hint == "Did you mean 'plural'?"
