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
        (word.start, word.end, each.name, each.lexical, phrasal)
        for word in trees.words
        for each in word.alive
        for phrasal in each.phrasal
    }


def check(grammar, items):
    assert items
    for item in items:
        before = grammar.quasi_trees(item.input)
        after = grammar.parse(item.input, propagate=False).quasi_trees()
        # XP is a phrase that the outline cannot name, and that the forest may.
        named_since = {(*word, "XP") for *word, _ in living(after) - living(before)}
        assert named_since <= living(before), item.input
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
    words = grammar.quasi_trees("Abrams barked.").words
    assert "CONJ" not in {node for word in words for each in word.alive for node in each.phrasal}
    # It is a clause, or a noun phrase with a passive participle.
    _, dog, chased, _ = grammar.parse("The dog chased Abrams.").quasi_trees().words
    assert {(each.lexical, each.phrasal) for each in dog.alive} == {("N", ("NP",))}
    assert {(each.phrasal, each.propositional) for each in chased.alive} == {
        (("VP",), ("S",)),
        (("VPP",), ("S",)),
    }


def test_a_matrix_grammar_gets_its_plain_labels(unpacked):
    words = cdlogic.load(unpacked("matrix") / "German").quasi_trees("die Frau sieht den Mann").words
    (noun,) = words[-1].alive
    assert (noun.lexical, noun.phrasal, noun.propositional) == ("N", ("NP",), ("VP",))
