"""Words are remembered without their offsets, which no count and no reading may show."""

import pickle

import pytest
from mapping_cases import Case

import cdlogic
from cdlogic.parsing.lexical.mapped import MappingParser
from cdlogic.structures.hierarchy import Hierarchy, StandInError

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

SENTENCES = ["p", "a p", "p a", "p p", "a p p", "p q", "q p", "a p q", "ps", "a ps", "p"]
P = 'p := word & [ STEM < "p" > ]. q := word & [ STEM < "q" > ].'


def rule(status, text):
    return (
        f":end :type.\n:begin :instance :status {status}.\n{text}\n:end :instance.\n:begin :type."
    )


# Each with the counts of "p", "a p" and "p p".
CASES = {
    "nothing asks": (Case(entries=P), [1, 2, 1]),
    "an entry names an offset": (
        Case(entries=P + ' first := word & [ STEM < "p" >, FROM "0" ].'),
        [2, 2, 2],
    ),
    "an entry compares an offset with an id": (
        Case(
            entries=P
            + ' first := word & [ STEM < "p" >, FROM #n, TOKENS.+LAST.+ID.LIST.FIRST #n ].'
        ),
        [2, 2, 2],
    ),
    "an entry of two words": (
        Case(entries=P + ' both := word & [ STEM < "p", "p" > ].'),
        [1, 2, 2],
    ),
    "an entry has choices": (
        Case(entries='p := word & [ STEM < "p" >, FROM ( "0" | "2" | "2" ) ].'),
        [1, 4, 2],
    ),
    "a lexical rule names an offset": (
        Case(entries=P, types=rule("lex-rule", 'late := inflected & [ ARGS < [ FROM "2" ] > ].')),
        [1, 4, 2],
    ),
    "a phrase rule compares offsets": (
        Case(
            entries=P,
            types=rule("rule", "same := phrase & [ ARGS < stem & [ FROM #n ], [ FROM #n ] > ]."),
        ),
        None,
    ),
    "a filter compares offsets": (
        Case(
            entries=P,
            filters="""f := drop & [ +INPUT < [ FROM #n ] >, +CONTEXT < [ FROM #n ] >,
                +POSITION "C1<I1" ].""",
        ),
        [1, 2, 1],
    ),
    "a filter has a regular expression for an offset": (
        Case(entries=P, filters="f := drop & [ +INPUT < [ FROM ^[1-9]$ ] >, +CONTEXT < > ]."),
        [1, 0, 0],
    ),
    "a chart dependency is on offsets": (
        Case(entries=P, config='chart-dependencies := "FROM" "TO".'),
        [0, 0, 0],
    ),
}


def readings(grammar, sentence):
    trees = list(grammar.parse(sentence))
    return [[(each.name, str(each.structure)) for each in tree.subtrees()] for tree in trees]


@pytest.mark.parametrize("restrictor", ["", "\nparsing-packing-restrictor := RELS."])
@pytest.mark.parametrize("name", CASES)
def test_readings_are_those_of_words_that_keep_their_offsets(
    tmp_path, monkeypatch, name, restrictor
):
    case, counts = CASES[name]
    config = case._replace(config=case.config + restrictor).write(tmp_path)
    grammar = cdlogic.load(config)
    found = [readings(grammar, sentence) for sentence in SENTENCES]
    assert counts in (None, [grammar.parse(each).count for each in ("p", "a p", "p p")])
    monkeypatch.setattr(MappingParser, "offsets", lambda _: None)
    grammar = cdlogic.load(config)
    assert found == [readings(grammar, sentence) for sentence in SENTENCES]


def test_a_word_is_analysed_once_for_all_its_places(tmp_path):
    grammar = cdlogic.load(Case(entries=P).write(tmp_path))
    grammar.parse("a p ps")
    words = grammar._parser._tables.full.states
    before = len(words.graphs)
    [tree] = grammar.parse("x   ps    p")
    assert len(words.graphs) == before + 1  # that of "x"
    assert (tree.children[1].structure["FROM"], tree.children[1].structure["TO"]) == ("10", "11")


def test_stand_ins_meet_what_strings_meet_and_survive_copying():
    hierarchy = Hierarchy("*top*", [("string", [0], 0), ("special", [2], 0), ("other", [0], 0)])
    first, second, text = hierarchy.stand_in(0), hierarchy.stand_in(1), hierarchy.literal("3")
    copy = Hierarchy.from_data(pickle.loads(pickle.dumps(hierarchy.to_data())))
    assert copy.stand_in(1) == second
    assert [copy.meet(first, type_) for type_ in (2, 3, 4, first)] == [first, -1, -1, first]
    for other in (second, text):
        with pytest.raises(StandInError):
            copy.meet(first, other)
