import pytest
from toy_grammars import leaves, typed

import cdlogic
from cdlogic import Lattice, Token

GRAMMAR = "S -> W | W S\nW -> 'ice' | 'cream' | 'I' | 'scream' | 'icecream'"


def test_the_readings_are_those_of_all_the_paths():
    tokens = [(0, 1, "I"), (1, 3, "scream"), (0, 2, "ice"), (2, 3, "cream"), (0, 3, "icecream")]
    forest = cdlogic.loads(GRAMMAR).parse(Lattice(tokens))
    assert sorted(map(leaves, forest)) == [["I", "scream"], ["ice", "cream"], ["icecream"]]


def test_paths_are_not_listed():
    lattice = Lattice(Token(n, n + 1, form) for n in range(80) for form in ("ice", "cream"))
    assert cdlogic.loads(GRAMMAR).parse(lattice).count == 2**80


def test_an_unknown_word_spoils_only_its_own_paths():
    forest = cdlogic.loads(GRAMMAR).parse(Lattice([Token(0, 1, "ice"), Token(0, 1, "eyes")]))
    assert forest.count == 1
    assert [token.form for token in forest.unknown_words] == ["eyes"]


def test_a_branch_that_leads_nowhere_adds_nothing():
    tokens = [Token(0, 1, "I"), Token(0, 2, "ice"), Token(2, 3, "cream")]
    assert cdlogic.loads(GRAMMAR).parse(Lattice(tokens)).count == 1


def test_a_text_a_list_and_a_linear_lattice_are_alike():
    grammar = cdlogic.loads(GRAMMAR)
    for given in (" I \t scream\n", ["I", "scream"], Lattice.linear(["I", "scream"])):
        assert [str(tree) for tree in grammar.parse(given)] == ["(S (W I) (S (W scream)))"]


def test_agreement_holds_along_each_path():
    forms = [(0, 1, "cat"), (0, 1, "cats"), (1, 2, "nap"), (1, 2, "naps")]
    forest = typed().parse(Lattice(forms))
    assert sorted(map(leaves, forest)) == [["cat", "naps"], ["cats", "nap"]]


@pytest.mark.parametrize(("lion_starts", "count"), [(1, 1), (2, 0)])
def test_a_multi_word_entry_follows_one_path(lion_starts, count):
    grammar = typed(entries='sea_lion := word & [ STEM < "sea", "lion" >, CAT n ].')
    tokens = [(0, 1, "sea"), (0, 2, "see"), (lion_starts, 3, "lion"), (3, 4, "naps")]
    assert grammar.parse(Lattice(tokens)).count == count
