"""What `keep` returns comes back as it would with one job, or is refused in plain words."""

import copy
import gc
import pickle

import pytest
from cli.command_line import COMPOUNDS
from corpus.test_parallel_runs import forks
from delphin.codecs import simplemrs
from semantics.semantic_toy import write_toy

import cdlogic
from cdlogic import tei
from cdlogic.analysis.residue.findings import ForestFindings
from cdlogic.corpus import parse_all, processes

MEETS = """
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
a := *top*. b := *top*. c := *top*. ab1 := a & b. ab2 := a & b. bc1 := b & c. bc2 := b & c.
sign := *top* & [ STEM list, ARGS list, VALUE *top*, NAME string ].
phrase := sign. word := sign.
:end :type.
:begin :instance :status lex-entry.
one := word & [ STEM < "one" >, VALUE a, NAME "first" ].
two := word & [ STEM < "two" >, VALUE c, NAME "second" ].
:end :instance.
:begin :instance :status rule.
up := phrase & [ VALUE #v & b, NAME #n, ARGS < word & [ VALUE #v, NAME #n ] > ].
:end :instance.
:begin :instance. root := phrase. :end :instance.
"""


def again(thing):
    return pickle.loads(pickle.dumps(thing))


def readings(forest):
    return [(tree.mrs, tree.derivation, tree.structure) for tree in forest], forest.residue()


def shown(residue):
    parts = residue.choices, residue.forced, residue.groups, residue.conflicts, residue.identical
    return repr(residue), residue.rows(), residue.svg(), parts


def check_readings(grammar, **where):
    for sentence, (trees, residue) in parse_all(
        grammar, ["sheep slept", "Kim Lee ran"], readings, **where
    ):
        expected, own_residue = readings(grammar.parse(sentence))
        assert trees == expected
        assert shown(residue) == shown(own_residue)
        for (mrs, derivation, structure), own in zip(trees, expected, strict=True):
            assert simplemrs.encode(mrs) == simplemrs.encode(own[0])
            assert str(derivation) == str(own[1])
            assert structure & own[2] == own[2]


@pytest.mark.parametrize("start", sorted({processes.START_METHOD, "spawn"}))
def test_semantics_derivations_structures_and_residues(tmp_path, monkeypatch, start):
    monkeypatch.setattr(processes, "START_METHOD", start)
    settings = {"enable-icons": "yes", "mrs-icons-list": "ICONS LIST"}
    settings |= {"icons-left": "IARG1", "icons-right": "IARG2"}
    grammar = cdlogic.load(write_toy(tmp_path, settings))
    check_readings(grammar, jobs=2)
    assert grammar.parse("sheep ran")[0].mrs.icons


@forks
def test_types_that_a_worker_made_in_its_own_order():
    grammar = cdlogic.loads(MEETS, "tdl")
    results = parse_all(grammar, ["one", "two"] * 3, lambda f: f[0].structure, jobs=2)
    found = [structure for _, structure in results]
    assert [(each["VALUE"], each["NAME"]) for each in found] == [
        ("a & b", "first"),
        ("b & c", "second"),
    ] * 3
    assert found[0] & found[2] == grammar.parse("one")[0].structure
    assert not found[0] & found[1]


@forks
def test_a_residue_from_a_worker_narrows_the_forest_here():
    french, sentence = cdlogic.load("fr"), "le pilote ferme la porte"
    [(_, residue)] = parse_all(french, [sentence], cdlogic.Forest.residue, jobs=2)
    forest = french.parse(sentence)
    assert shown(residue) == shown(forest.residue())
    assert forest.require(residue.choices[0].alternatives[0]).count == 1


STRUCTURES = {
    "controls": lambda: cdlogic.structure(
        "[CAT=$c(n | a), GEN=$g(m | [X=(1 | 2)]), S={a, b}, P=(1)[], Q->(1)] :where $g[2] => $c=a"
    ),
    "dead alternatives": lambda: cdlogic.structure("[A=(a | b | c)]") & cdlogic.structure("[A=b]"),
    "no model": lambda: cdlogic.structure("[A=a]") & cdlogic.structure("[A=b]"),
    "negation": lambda: tei.loads('<fs><f name="a"><vNot><symbol value="b"/></vNot></f></fs>')[0],
    "of a production": lambda: cdlogic.loads("S[F=(x | y), G=?g] -> 'w'").parse("w")[1].structure,
    "an entry": lambda: cdlogic.load("fr").entry("mobile"),
}


@pytest.mark.parametrize("kind", STRUCTURES)
def test_every_kind_of_structure_is_pickled_whole(kind):
    structure = STRUCTURES[kind]()
    for each in again(structure), copy.copy(structure):
        assert (each, str(each), each.count) == (structure, str(structure), structure.count)
        assert (each.svg(), each.why()) == (structure.svg(), structure.why())
        assert (each & structure).count == (structure & structure).count
        assert repr(again(each.residue())) == repr(structure.residue())


@pytest.mark.slow
def test_a_typed_structure_needs_its_grammar():
    stored = pickle.dumps(cdlogic.loads(MEETS, "tdl").entry("one"))
    gc.collect()
    with pytest.raises(cdlogic.InputError, match="only while the Grammar"):
        pickle.loads(stored)


def test_a_derivation_deeper_than_python_recurses():
    node = again(cdlogic.loads("S -> 'a' S | 'b'").parse("a " * 900 + "b")[0].derivation)
    for start in range(1, 901):
        parent, node = node, node.daughters[1]
        assert node.parent is parent
        assert (node.start, node.end) == (start, 901)
    assert node.daughters[0].form == "b"


def test_what_took_too_long_to_copy_says_so(monkeypatch):
    def too_slow(*_):
        raise cdlogic.LimitError("stopped")

    forest = cdlogic.load("fr").parse("le pilote ferme la porte")
    read_before = forest.residue()
    conflicts = read_before.conflicts
    monkeypatch.setattr(ForestFindings, "relate", too_slow)
    assert again(read_before).conflicts == conflicts
    copied = again(forest.residue())
    assert repr(copied) == repr(read_before)
    with pytest.raises(cdlogic.LimitError, match="lacks `conflicts`"):
        _ = copied.conflicts


class OneWay:
    def __reduce__(self):
        return int, ("no number",)


@forks
@pytest.mark.parametrize(
    ("keep", "reason"),
    [
        (lambda forest: forest, "nor a Forest, Tree or Dialogue"),
        (list, "nor a Forest, Tree or Dialogue"),
        (cdlogic.Forest.ask, "nor a Forest, Tree or Dialogue"),
        (lambda _: OneWay(), "no number"),
    ],
)
def test_what_cannot_come_back_says_so_after_what_can(keep, reason):
    def second(forest):
        return keep(forest) if forest.count > 1 else forest.count

    results = parse_all(cdlogic.loads(COMPOUNDS), ["ox", "ox ox ox"], second, jobs=2)
    assert next(results) == ("ox", 1)
    with pytest.raises(TypeError, match=f"a worker cannot send its result back: .*{reason}"):
        next(results)
