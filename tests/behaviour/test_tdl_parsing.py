import pytest
from tdl_cases import CASES
from toy_grammars import counts, tdl, write_grammar

import cdlogic


@pytest.mark.parametrize("name", CASES)
def test_counts_are_aces(tmp_path, name):
    parts, expected = CASES[name]
    folder = write_grammar(tmp_path, **parts)
    for grammar in (cdlogic.load(folder), cdlogic.load(folder)):  # compiled, then cached
        assert counts(grammar, expected) == expected
        for sentence, count in expected.items():
            assert len([str(tree) for tree in grammar.parse(sentence)]) == count


def test_a_node_takes_the_first_label_that_fits_or_else_its_name(tmp_path):
    labels = """
    one := label & [ CAT n, NUM sg, LNAME "N1" ].
    any := label & [ CAT n, LNAME "N" ].
    top := label & [ CAT s, LNAME "S" ].
    """
    write_grammar(
        tmp_path,
        types="label := sign & [ LNAME string ].",
        config='parse-node-labels := "labels.tdl".',
        files={"labels.tdl": labels},
    )
    grammar = cdlogic.load(tmp_path)
    assert str(grammar.parse("cat naps")[0]) == "(S (N1 cat) (naps_v naps))"
    assert str(grammar.parse("cats nap")[0]) == "(S (N cats) (nap_v nap))"


def test_an_inflected_multi_word_entry_is_one_node_over_its_words(tmp_path):
    parts, _ = CASES["multi-word entries inflect at their end"]
    tree = cdlogic.load(write_grammar(tmp_path, **parts)).parse("sea lions nap")[0]
    assert str(tree) == "(clause (plural (sea_lion sea lions)) (nap_v nap))"
    assert [node.span for node in tree.subtrees()] == [(0, 3), (0, 2), (0, 2), (2, 3)]


def test_a_reading_has_its_restricted_features(tmp_path):
    parts, _ = CASES["a restricted feature can still fail"]
    forest = cdlogic.load(write_grammar(tmp_path, **parts)).parse("any sings")
    assert sorted(tree.children[1].structure["VAL"] for tree in forest) == ["pl", "sg"]


@pytest.mark.parametrize("start", ["", "ace", "ace/config.tdl", "ace/top.tdl"])
def test_every_way_to_name_a_grammar(tmp_path, start):
    write_grammar(tmp_path / "ace")
    assert cdlogic.load(tmp_path / start).parse("cat naps").count == 1


def test_a_sentence_that_no_root_accepts_says_so():
    grammar = cdlogic.loads(tdl(roots="root := sign & [ CAT p ]."), "tdl")
    forest = grammar.parse("cat naps")
    assert forest.count == 0
    assert "no root accepts it" in forest.notes[0]


def test_a_clash_far_down_in_a_large_phrase_counts(tmp_path):
    # Deeper and larger than the first pass keeps of a phrase.
    path = ".".join(["VAL", *["REST"] * 150, "FIRST"])
    grammar = write_grammar(
        tmp_path,
        entries=f"""
        one_d := word & [ STEM < "one" >, CAT d, {path} sg ].
        any_d := word & [ STEM < "any" >, CAT d, {path} num ].
        hum_v := word & [ STEM < "hum" >, CAT v, {path} pl ].
        """,
        rules="""
        bare := phrase & [ CAT n, VAL #v, ARGS < [ CAT d, VAL #v ] > ].
        clause := phrase & [ CAT s, ARGS < [ CAT n, VAL #v ], [ CAT v, VAL #v ] > ].
        """,
        config="parsing-packing-restrictor := STEM.",
    )
    parse = cdlogic.load(grammar).parse
    assert (parse("one hum").count, parse("any hum").count) == (0, 1)
