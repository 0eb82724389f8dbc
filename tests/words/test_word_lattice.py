import pytest

from cdlogic.errors import InputError
from cdlogic.words.lattice import Lattice, Token

POMME_DE_TERRE = [
    Token(2, 3, "terre"),
    Token(0, 1, "pomme"),
    Token(0, 3, "pomme de terre"),
    Token(1, 2, "de"),
]


def test_a_linear_lattice_points_into_its_text():
    lattice = Lattice.linear(["un", "e\u0301te\u0301", "chaud"])
    assert lattice.last == 3
    assert [lattice.text[slice(*t.characters)] for t in lattice.tokens] == ["un", "été", "chaud"]


def test_an_empty_lattice_is_spanned_by_nothing():
    assert Lattice([]).last == 0
    assert Lattice([]).spans([])


def test_tokens_are_found_by_their_start():
    lattice = Lattice(POMME_DE_TERRE)
    assert [token.form for token in lattice.starting_at(0)] == ["pomme", "pomme de terre"]
    assert not lattice.starting_at(3)


def test_vertices_are_renumbered_and_forms_normalized():
    lattice = Lattice([Token(5, 10, "e\u0301", (0, 2)), Token(10, 70, "b")])
    assert lattice.tokens == (Token(0, 1, "é", (0, 2)), Token(1, 2, "b"))


def test_a_subset_spans_if_it_holds_a_whole_path():
    terre, pomme, whole, de = POMME_DE_TERRE
    lattice = Lattice(POMME_DE_TERRE)
    assert lattice.spans([whole])
    assert lattice.spans([terre, de, pomme])
    assert not lattice.spans([pomme, terre])
    assert not lattice.spans([])


@pytest.mark.parametrize("end", [0, 1])
def test_a_token_must_go_forward(end):
    with pytest.raises(InputError, match=f"'b' goes from vertex 1 to {end}"):
        Lattice([Token(0, 1, "a"), Token(1, end, "b")])


def test_a_break_is_reported_in_the_numbers_given():
    with pytest.raises(InputError, match=r"(?s)from vertex 0 to 30.*stops at vertex 10"):
        Lattice([Token(0, 10, "a"), Token(20, 30, "b")])
