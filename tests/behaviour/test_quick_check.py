"""The quick check foresees what a type's constraint would bring, and loses no reading by it."""

import pytest

import cdlogic
from cdlogic.limits import Limits
from cdlogic.parsing.parser import Parser

GRAMMAR = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
bool := *top*. yes := bool. no := bool. item := *top* & [ OPT bool ].
olist := list. onull := olist & null. ocons := olist & cons & [ FIRST [ OPT yes ], REST olist ].
needy := list. nnull := needy & onull. ncons := needy & cons & [ FIRST [ OPT no ] ].
sign := *top* & [ STEM list, ARGS list, SPR list, DONE bool ].
word := sign & [ DONE no ].
:begin :instance. root := sign & [ DONE yes ]. :end :instance.
:begin :instance :status lex-entry.
optional := word & [ STEM < "optional" >, SPR < [ OPT yes ] > ].
needed := word & [ STEM < "needed" >, SPR < [ OPT no ] > ].
second := word & [ STEM < "second" >, SPR < [ OPT yes ], [ OPT no ] > ].
empty := word & [ STEM < "empty" >, SPR < > ].
open := word & [ STEM < "open" >, SPR needy ].
:end :instance. :begin :instance :status rule.
finish := sign & [ DONE yes, ARGS < word & [ SPR olist ] > ].
:end :instance.
"""


@pytest.mark.parametrize(
    ("word", "count", "is_unified"),
    [("optional", 1, 1), ("empty", 1, 1), ("open", 1, 1), ("needed", 0, 0), ("second", 0, 1)],
)
def test_a_list_of_optional_items_refuses_a_needed_one_at_once(tmp_path, word, count, is_unified):
    (tmp_path / "grammar.tdl").write_text(GRAMMAR)
    (tmp_path / "config.tdl").write_text(
        'grammar-top := "grammar.tdl". parsing-roots := root. deleted-daughters := ARGS.\n'
        "parsing-packing-restrictor := STEM."
    )
    grammar = cdlogic.load(tmp_path, cache=False)
    compiled = grammar._compiled
    paths = ["DONE", "SPR.FIRST.OPT", "SPR.REST.FIRST.OPT"]
    compiled.quick_paths[:] = [compiled.path(path.split(".")) for path in paths]
    parser = Parser(compiled)
    assert parser.parse(grammar.tokenize(word), Limits(), propagate=False).count == count
    assert parser._tables.restricted.states.unifications == is_unified
