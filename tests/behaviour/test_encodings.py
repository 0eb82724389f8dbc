import pytest
from damage import SAVINGS
from toy_grammars import tdl

import cdlogic

TEXTS = {
    "g.cfg": "# forêt\nS -> N 'naps'\nN -> 'bête'\n",
    "g.fcfg": "S -> N[G='é'] 'naps'\nN[G=('é' | e)] -> 'bête'\n",
    "g.tdl": tdl(entries='bête := word & [ STEM < "bête" >, CAT n ].'),
}


@pytest.mark.parametrize("way", SAVINGS)
@pytest.mark.parametrize("name", TEXTS)
def test_a_grammar_and_a_suite_read_the_same_however_saved(tmp_path, name, way):
    (tmp_path / name).write_bytes(SAVINGS[way](TEXTS[name]))
    (tmp_path / "suite.txt").write_bytes(SAVINGS[way]("1: bête naps\n*bete naps\n"))
    grammar = cdlogic.load(tmp_path / name)
    assert grammar.parse("bête naps").count == 1
    outcomes = [(each.input, each.readings) for each in grammar.test(tmp_path / "suite.txt")]
    assert outcomes == [("bête naps", 1), ("bete naps", 0)]


@pytest.mark.parametrize("way", SAVINGS)
def test_an_error_is_in_the_same_place_however_saved(tmp_path, way):
    (tmp_path / "g.cfg").write_bytes(SAVINGS[way]("S -> N\nN -> 'été' 'x\n"))
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.load(tmp_path / "g.cfg")
    assert caught.value.location[1:] == (2, 12, "N -> 'été' 'x")


@pytest.mark.parametrize("name", TEXTS)
def test_a_decomposed_sentence_finds_a_composed_word(name):
    grammar = cdlogic.loads(TEXTS[name], name[2:])
    assert grammar.parse("be\u0302te naps").count == 1
    assert grammar.parse(["be\u0302te", "naps"]).count == 1


def test_structures_are_compared_in_one_normal_form():
    assert cdlogic.structure("[A='é']") & cdlogic.structure("[A='e\u0301']")
