"""The SimpleMRS reader, with PyDelphin for its oracle, and the places of an MRS's faults."""

import random

import pytest
from delphin.codecs import simplemrs
from generation.generation_toy import sleeps, toy

from cdlogic import InputError
from cdlogic.formats.mrs import simple

RICH = r"""[ <0:9> "Kim \"ran\"" LTOP: h0 INDEX: e2 [ e SF: Prop E.TENSE: past PERF: - ]
  RELS: < [ named<0:3> "Kim" LBL: h4 CARG: "K \\ [im]" ARG0: x3 [ x PERS: 3 ] ]
          [ "_Run_v_1_rel"<-1:-1> LBL: h1 ARG0: e2 arg1: X3 ]
          [ _10:30/CD_u_unknown<@7> LBL: h1 ARG0: e5 [ e ] ] [ 'old_rel<1 2> LBL: h1 ]
          [ _a<b]_n_1<0#1> LBL: h6 ARG0: x3 ] >
  HCONS: < h0 qeq h1 h7 lheq h4 > ICONS: < e2 focus x3 [ x NUM: sg ] > ]"""


@pytest.mark.parametrize("text", [RICH, RICH.replace("\n", "\r\n"), sleeps(), "[ ]"])
def test_it_reads_what_pydelphin_reads(text):
    ours, theirs = simple.loads(text), simplemrs.decode(text.replace("\r", ""))
    assert ours == theirs
    assert simplemrs.encode(ours) == simplemrs.encode(theirs)


@pytest.mark.parametrize(
    ("old", "new", "line", "at", "said"),
    [
        ("RELS:", "REL:", 2, "REL:", "no part REL"),
        ("LBL: h4", "h4", 2, "h4", "expected LBL:"),
        ('"K \\\\ [im]"', "Kim", 2, "Kim ARG0", "a string in double quotes"),
        ("arg1: X3", "ARG0: x3", 3, "ARG0: x3", "ARG0 twice"),
        ("ARG0: e5", "ARG0: rain", 4, "rain", "a variable such as x3"),
        ("lheq", "eq", 6, "eq h4", "no kind of handle constraint"),
        ("NUM: sg", "PERS: 1", 6, "1 ] >", "both 3 and 1 for PERS"),
        ("PERF: - ]", "PERF: - ] ]", 2, "RELS", "has ended before this"),
    ],
)
def test_a_mistake_is_located(old, new, line, at, said):
    with pytest.raises(InputError, match=said) as caught:
        simple.loads(RICH.replace(old, new))
    place = caught.value.location
    assert place.line == line
    assert place.text[place.column - 1 :].startswith(at)


def test_damaged_text_is_read_or_refused_at_a_place():
    generator, refused = random.Random(0), []
    for _ in range(1500):
        start = generator.randrange(len(RICH))
        end = start + generator.choice([0, 1, 5, 1000])
        try:
            simple.loads(RICH[:start] + generator.choice(["", *'[]<>:" \\_9\n']) + RICH[end:])
        except InputError as error:
            refused.append(error.location)
    assert len(refused) > 500
    assert all(refused)


def test_what_the_grammar_cannot_have_is_located(tmp_path):
    grammar = toy(tmp_path)
    for text, at in [
        (sleeps(x="GEN: fem NUM: few"), "NUM: few"),
        (sleeps(e="TENSE: past NUM: sg"), "NUM: sg"),
        (sleeps().replace("ARG1", "ARG7"), "ARG7"),
        (sleeps().replace("LBL: h4", "LBL: top"), "top"),
    ]:
        with pytest.raises(InputError) as caught:
            grammar.generate(text)
        assert caught.value.location.column == text.index(at) + 1
