"""What fails only once a sentence is parsed still points into the grammar."""

import pytest
from robustness_cases import GRAMMAR, write

import cdlogic


def test_a_semantic_term_whose_part_comes_from_above():
    grammar = cdlogic.loads("S -> A[X=kim]\nA[X=?x, SEM=<walk(?x)>] -> 'a'")
    with pytest.raises(cdlogic.InputError, match="cannot put kim") as raised:
        grammar.parse("a")[0].structure  # noqa: B018
    assert raised.value.location.line == 2


def test_the_limit_on_seconds_holds_for_the_tokenizer(tmp_path):
    write(tmp_path, GRAMMAR | {"main.rpp": ":[ ]\n!(a|aa)+$\tx\n"})
    with pytest.raises(cdlogic.LimitError, match=r"main\.rpp:2:2: .* after 0\.01 seconds"):
        cdlogic.load(tmp_path).parse("a" * 80 + "b", limits=cdlogic.Limits(seconds=0.01))
