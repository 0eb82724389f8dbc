"""Multi-word units: variables, inheritance, and DELAC lines."""

import itertools
import random

import pytest
from inflection_tools import folder, forms, inflected, parallel, series

import cdlogic
from cdlogic.words.inflection import agreement

WORDS = """
category Nb: s, p
category Gen: m, f
category Gr: <E>, D
word N1: <E> / ms | s / mp
word N2: <E> / fs | s / fp | tte / Dfs
word A1: ( <E> / m | e / f ) ( <E> / s | s / p )
word V1: <E> / s | nt / p
"""


def compound(paths):
    return cdlogic.Paradigms.loads(f"{WORDS}compound NC: {paths}")


def test_a_drawn_graph_with_features_on_several_boxes(tmp_path):
    graphs = folder(
        tmp_path,
        N1=parallel("<E>/:ms", "s/:mp"),
        NC_1=series("<$1: Gen == $g; Nb=$n>/<Nb=$n;Gen=f>", "<$2>+-", "<$3>/<Gen=$g>"),
        ADV_1=series("<$3>", "<$2>", "<$1>"),
    )
    assert inflected(graphs, "pot(pot.N1:ms) bleu,NC_1[:mp]+z1/a comment") == (
        ["pots bleu,pot bleu.N+z1:mp/a comment", "pots-bleu,pot bleu.N+z1:mp/a comment"],
        [],
    )
    assert inflected(graphs, "çà là,ADV_1") == (["là çà,çà là.ADV"], [])


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        ("<$1:Gr=$d> / <Gr=$d;Nb=s>", "rue:s ruette:Ds"),
        ("<$1:Gr==$d;Nb=p> / <Gr=$d;Nb=p>", "rues:p"),
        ("<$1:Gr=<E>> / <Nb=$n>", "rue:s rue:p"),
        ("<$3:Gen=$g> <$1:Gen==$g> / <Gen=$g>", "bleuerue:f"),
        ("<$1:Gen==$g> <$3:Gen==$g> | <$5>", "dure:"),
        ("<$5:Gen=$g;Nb=p> / <Gen=$g>", "durent:m durent:f"),
        ("<$1> / <Nb=s;Gen=f> | <$1> / <Gen=f;Nb=s>", "rue:sf"),
    ],
)
def test_equations(paths, expected):
    entry = "rue(rue.N2:fs) bleu(bleu.A1:ms) dure(dure.V1:s),NC"
    assert forms(compound(paths), entry) == expected.split()


def tried_in_turn(slots, output, units, values):
    """What a path gives if each variable is tried with each value, as the manual tells it."""
    for g, h, n, m in itertools.product("mf", "mf", "sp", "sp"):
        bound = {"$g": g, "$h": h, "$n": n, "$m": m}
        spelt = []
        for unit, equations in slots:
            cited, table = units[unit]
            wanted = dict(zip(values, cited, strict=True))
            if any(sign == "==" and bound[v] != wanted[c] for c, sign, v in equations):
                break
            wanted |= {category: bound.get(value, value) for category, _, value in equations}
            spelt.append(table.get("".join(wanted.values())))
        if len(spelt) == len(slots) and all(spelt):
            yield "".join(spelt) + ":" + "".join(bound.get(value, value) for value in output)


def test_the_network_has_the_models_that_trying_every_value_gives():
    chance = random.Random(3)
    values = {"Gen": ["m", "f", "$g", "$g", "$h"], "Nb": ["s", "p", "$n", "$n", "$m"]}
    units = {
        1: ("ms", {"ms": "an", "mp": "ans"}),
        3: ("fs", {"ms": "dur", "mp": "durs", "fs": "dure", "fp": "dures"}),
    }

    def equation(category):
        value = chance.choice(values[category])
        return category, "==" if "$" in value and chance.random() < 0.3 else "=", value

    yielding = 0
    for _ in range(150):
        slots = [
            (
                chance.choice([1, 3]),
                [*map(equation, chance.sample([*values], chance.randint(1, 2)))],
            )
            for _ in range(3)
        ]
        output = [chance.choice(each) for each in values.values()]
        path = " ".join(f"<${n}:{';'.join(map(''.join, each))}>" for n, each in slots)
        paradigms = compound(f"{path} / <Gen={output[0]};Nb={output[1]}>")
        lines, _ = inflected(paradigms, "an(an.N1:ms) dure(dur.A1:fs),NC")
        expected = set(tried_in_turn(slots, output, units, values))
        assert {line.replace(",an dure.N", "") for line in lines} == expected
        yielding += bool(expected)
    assert yielding > 75


def test_entries_with_like_units_share_one_solution(monkeypatch):
    built = []
    network = agreement.Agreement.network
    monkeypatch.setattr(agreement.Agreement, "network", lambda it: built.append(1) or network(it))
    entries = "an(an.N1:ms),NC\npot(pot.N1:ms),NC\nrue(rue.N2:fs),NC"
    found = forms(compound("<$1:Gen==$g;Nb=p> / <Gen=$g>"), entries)
    assert (found, len(built)) == (["ans:m", "pots:m", "rues:f"], 2)


def test_a_variable_of_two_categories_drops_only_its_path():
    with pytest.warns(cdlogic.CdlogicWarning, match=r"\$x stands for both Nb and Gen"):
        assert forms(compound("<$1:Nb=$x> / <Gen=$x> | <$1>"), "an(an.N1:ms),NC") == ["an:"]


def test_a_value_without_a_letter_is_left_out(tmp_path):
    folder(tmp_path, NC=series("<$1>/<Gen=$g>"))
    (tmp_path / "Equivalences.txt").write_text("French\nm: Gen=m\n")
    with pytest.warns(cdlogic.CdlogicWarning, match="Gen=f has no letter"):
        assert forms(tmp_path, "an,NC") == ["an:m"]


def test_an_equals_sign_is_a_space_and_a_hyphen_unless_it_is_escaped():
    paradigms = compound("<$1> = <$3> | <$1> <$2> <$3>")
    assert forms(paradigms, r"a\=b,NC") == ["a=b:", r"a\=b:"]
    assert [entry.form for entry in paradigms.entries(r"a\=b,NC")] == ["a b", "a-b", "a=b"]


def test_the_alphabet_says_what_a_unit_is(tmp_path):
    graphs = folder(
        tmp_path / "Inflection", N1=parallel("<E>/:s", "s/:p"), NC=series("<$1>/<Nb=s>")
    )
    assert forms(graphs, "cœur pur,NC") == ["cœur:s"]
    (tmp_path / "Alphabet.txt").write_text("#az\n")
    assert forms(graphs, "cœur pur,NC") == ["c:s"]
    (tmp_path / "other.txt").write_text("#az\nŒœ\n", encoding="utf-8")
    paradigms = cdlogic.Paradigms(graphs, alphabet=tmp_path / "other.txt")
    assert forms(paradigms, "cœur pur,NC") == ["cœur:s"]


def test_an_annotated_unit_is_as_wide_as_its_lemma():
    entry = "long-week-end(week-end.N1:ms),NC"
    assert forms(compound("<$1> <$2> <$3:Nb=p>"), entry) == ["long-week-ends:"]
