"""Reading and writing .mem files."""

import random

import pytest
from ranking_cases import mem

import cdlogic
from cdlogic.formats.mem import can_hold, dumps, read
from cdlogic.source import Source

WEIGHTS = {
    (("n_le",), '"café au lait"', ""): -0.25,
    (("^", "clause"), "np", "vp"): 1.5,
    (("clause", "np", "p_le"), '"]"', ""): 0.125,
}


def loads(content):
    return read(Source("m.mem", content))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", " \n\n"])
def test_what_is_written_is_read_however_it_was_saved(encoding, end):
    assert loads(dumps(WEIGHTS).replace("\n", end).encode(encoding)) == WEIGHTS


def test_what_ace_passes_over_is_passed_over():
    text = mem("(0) a b c d] 1", "(0) a b] 2", "(0) A B] 3.0d-1")
    text += "(3) [10 (2) a b] 4 {0 0 0 0} [0 0]\n(4) [2 (0) a c] 5\n;; a comment\n"
    assert loads(text) == {(("a",), "b", ""): 0.3, (("a",), "c", ""): 5}
    with pytest.warns(cdlogic.CdlogicWarning, match="over 3 ancestors"):
        assert loads(mem("(4) a b c d e f] 1")) == {}


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        (mem("(0) a b] 1", "(0) a b] 0,5"), "0,5 is not a weight", 2),
        (mem("(0) a b] nan"), "nan is not a weight", 1),
        (mem("(0) a b] 1", '(0) a "b] 1'), "never closed", 2),
        (mem("(2) a b] 1"), "lacks its mother", 1),
        ("(0) [1 (0) a b\n", "not a feature", 1),
        ("S -> NP VP\n", "not a .mem model", 1),
        (dumps(WEIGHTS).partition("(2) [")[0], "ends after 2 of its 3", 4),
    ],
)
def test_a_mistake_is_located(text, message, line):
    with pytest.raises(cdlogic.InputError, match=message) as caught:
        loads(text)
    assert caught.value.location.line == line


@pytest.mark.parametrize("word", ['"""', '"\\"', '"a\nb"', '"' + "x" * 600 + '"'])
def test_a_word_that_ace_could_not_read_is_not_written(word):
    assert not can_hold((("n_le",), word, ""))
    assert all(map(can_hold, WEIGHTS))


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_a_damaged_file_is_read_or_refused():
    rng, refused = random.Random(0), 0
    for _ in range(500):
        text = list(dumps(WEIGHTS))
        for _ in range(rng.randint(1, 4)):
            text[rng.randrange(len(text))] = rng.choice(["", *'()[]{}"\\ \n9e-.'])
        try:
            assert len(loads("".join(text))) <= len(WEIGHTS)
        except cdlogic.InputError as error:
            assert error.location
            refused += 1
    assert 50 < refused < 450
