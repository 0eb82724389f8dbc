"""Quasi-trees on grammars that were written elsewhere."""

import pytest

import cdlogic
from cdlogic.formats import suite

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
]


def living(trees):
    return {
        (word.start, word.end, each.name, each.lexical, *each.phrasal, taker)
        for word in trees.words
        for each in word.alive
        for taker in each.propositional
    }


def check(grammar, items):
    assert items
    for item in items:
        before = grammar.quasi_trees(item.input)
        forest = grammar.parse(item.input, propagate=False)
        after = forest.quasi_trees()
        assert living(after) <= living(before), item.input
        if forest.count > 1:
            index, word = max(enumerate(after.words), key=lambda each: len(each[1].alive))
            before.forbid(index, word.alive[0].propositional[0], "propositional")
            assert grammar.parse(before).count == forest.require(before).count < forest.count
        assert bool(living(after)) == bool(item.expected), item.input
        assert max(map(len, repr(before).splitlines())) < 250, item.input


@pytest.mark.parametrize("name", ["alvey.fcfg", "atis.cfg"])
def test_nltk_large(reference, name):
    path = reference / "nltk" / "large" / name
    check(cdlogic.load(path), suite.load(path.with_name(f"{path.stem}_sentences.txt"))[::10])


def test_matrix(unpacked):
    for folder in sorted(path for path in unpacked("matrix").iterdir() if path.is_dir())[::20]:
        check(cdlogic.load(folder, cache=False), suite.load(folder / "gold"))


def test_erg(unpacked):
    grammar = cdlogic.load(unpacked("erg-2007"))
    check(grammar, suite.load(unpacked("erg-2007") / "suites" / "mrs.txt")[::5])
    before = grammar.quasi_trees("I saw her duck.")
    assert len(repr(before).splitlines()) < 40
    assert "XP" not in repr(before)
    parsed = grammar.parse("I saw her duck.").quasi_trees()
    assert {" < ".join(each[3:]) for each in living(parsed)} == {
        "NP < NP < S", "V < VP < S", "NP < NP < VP", "DET < DET < NP", "N < NP < VP", "V < VP < VP",
    }  # fmt: skip
    assert "her duck.: NP+V, DET+N\n" in repr(parsed)
    assert [(area.words, area.nodes[0]) for area in parsed.areas] == [((1, 2, 3), "VP")]


def test_a_matrix_grammar_gets_its_plain_labels(unpacked):
    words = cdlogic.load(unpacked("matrix") / "German").quasi_trees("die Frau sieht den Mann").words
    (noun,) = words[-1].alive
    assert (noun.lexical, noun.phrasal, noun.propositional) == ("N", ("NP",), ("VP",))
