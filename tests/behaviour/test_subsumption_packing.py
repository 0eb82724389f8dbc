"""A phrase that packs into a more general one keeps its own readings, and gains none."""

import pytest

import cdlogic

GRAMMAR = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
cat := *top*. word := cat. noun := cat. verb := cat. clause := cat. v := *top*. a := v. b := v.
sign := *top* & [ STEM list, ARGS list, CAT cat, F v, G v ].
np := sign & [ CAT noun, ARGS < [ CAT word ] > ].
:begin :instance. root := sign & [ CAT clause ]. :end :instance.
:begin :instance :status lex-entry.
n := sign & [ STEM < "n" >, CAT word ].
aa := sign & [ STEM < "aa" >, CAT verb, F a, G a ].
ab := sign & [ STEM < "ab" >, CAT verb, F a, G b ].
bb := sign & [ STEM < "bb" >, CAT verb, F b, G b ].
:end :instance. :begin :instance :status rule.
join := sign & [ CAT clause, ARGS < [ CAT noun, F #f, G #g ], [ CAT verb, F #f, G #g ] > ].
"""
PHRASES = ["open := np.", "tied := np & [ F #x, G #x ].", "both := np & [ F a, G a ]."]


@pytest.mark.parametrize("order", [1, -1])
def test_each_phrase_is_counted_by_its_own_structure(tmp_path, order):
    (tmp_path / "grammar.tdl").write_text(GRAMMAR + " ".join(PHRASES[::order]) + " :end :instance.")
    (tmp_path / "config.tdl").write_text(
        'grammar-top := "grammar.tdl". parsing-roots := root. deleted-daughters := ARGS.\n'
        "parsing-packing-restrictor := STEM."
    )
    grammar = cdlogic.load(tmp_path)
    names = {
        verb: sorted(tree.children[0].name for tree in grammar.parse(f"n {verb}"))
        for verb in ("aa", "ab", "bb")
    }
    assert names == {"aa": ["both", "open", "tied"], "ab": ["open"], "bb": ["open", "tied"]}
