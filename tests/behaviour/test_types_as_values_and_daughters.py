"""Types with choices as a feature's value, which gets a copy, and as a daughter, which tests."""

import pytest
from toy_grammars import CLAUSE, counts, typed, write_grammar

import cdlogic

BOX = "box := *top* & [ IN ( sg | pl ) ].\n"
NAMED = "box := *top* & [ IN $n( sg | pl ), OUT $m( + | - ) ] :where $n=sg => $m[1].\n"
MEETING = "l := *top*. r := *top*. box := l & r & [ IN ( sg | pl ) ].\n"
PAIR = "pair := *top* & [ A *top*, B *top* ].\n"
# Both alternatives always fit, so each copy doubles the count.
TWICE = "box := *top* & [ IN ( num | num ) ].\n"
HUMS = 'hums := word & [ STEM < "hums" >, CAT v ].'
SHARING = "clause := phrase & [ CAT s, ARGS < [ CAT n, VAL #v ], [ CAT v, VAL #v ] > ]."


def ox(body):
    return f'ox := {body} & [ STEM < "ox" >, CAT n ].'


def count_with_expansion(folder, sentence, **parts):
    source = write_grammar(folder / "in", **parts)
    count = cdlogic.load(source, cache=False).parse(sentence).count
    plain = cdlogic.expand(source, folder / "out").output
    assert "|" not in (plain / "top.tdl").read_text(encoding="utf-8")
    assert cdlogic.load(plain, cache=False).parse(sentence).count == count
    return count


@pytest.mark.parametrize(
    ("types", "value", "models"),
    [
        pytest.param(BOX, "box", 2, id="value"),
        pytest.param(BOX, "box & [ IN sg ]", 1, id="narrowed"),
        pytest.param(BOX, "< box, box, box >", 8, id="items"),
        pytest.param(BOX, "<! box, box !>", 4, id="difference list"),
        pytest.param(BOX, "< #1 & box, #1 & box >", 2, id="shared"),
        pytest.param(BOX + "crate := box.", "crate", 2, id="subtype"),
        pytest.param(BOX, "[ IN num ]", 2, id="implied by a feature"),
        pytest.param(TWICE + "a := box. b := box. c := a & b.", "c & box", 2, id="diamond"),
        pytest.param(NAMED, "< box, box >", 9, id="names and controls are local"),
        pytest.param(
            NAMED + "crate := box :where $n=pl.", "< crate, box >", 6, id="inherited name"
        ),
        pytest.param(NAMED, "< box, $n( + | - | + ) >", 9, id="the entry's name is another"),
        pytest.param(
            "box := *top* & [ IN #1, OUT ( #1 | pl ) ].",
            "< [ IN sg, OUT sg ], [ IN pl ] >",
            2,
            id="tags are local",
        ),
        pytest.param(BOX, "( box | sg )", 3, id="in an alternative"),
        pytest.param(TWICE, "box & ( box | box )", 4, id="restated in alternatives"),
        pytest.param(TWICE, "( box | *top* ) & ( box | *top* )", 7, id="in two disjunctions"),
        pytest.param(TWICE, "< #1 & box, box & ( #1 | *top* ) >", 6, id="joined by an alternative"),
        pytest.param(MEETING, "l & r", 2, id="meet"),
        pytest.param(MEETING, "l & ( r | l )", 3, id="meet with an alternative"),
        pytest.param(
            BOX + "crate := *top* & [ LID ( box | sg ), BASE box ].", "crate", 6, id="nested"
        ),
        pytest.param(
            TWICE + "twins := *top* & [ A #1 & box, B box & ( #1 | *top* ) ].",
            "twins",
            6,
            id="joined by the holder's choice",
        ),
        pytest.param(
            "box := *top* & [ IN ( sg | box & [ IN sg ] ) ].", "box", 2, id="recursion that ends"
        ),
    ],
)
def test_each_place_gets_a_copy(tmp_path, types, value, models):
    parts = {"types": types, "entries": ox(f"word & [ VAL {value} ]") + HUMS}
    assert typed(**parts).entry("ox").count == models
    assert count_with_expansion(tmp_path, "ox hums", **parts) == models


@pytest.mark.parametrize(
    ("types", "body", "models"),
    [
        (TWICE + "boxed := word & [ VAL box ].", "boxed", 2),
        (TWICE + "a := word & [ VAL box ]. b := a & [ VAL box ].", "b & [ VAL box ]", 2),
        (TWICE + "boxed := word & [ VAL box ].", "( boxed | word )", 3),
        ("big := word & [ IN ( sg | pl ) ].", "word & [ IN num ]", 2),
    ],
)
def test_an_entry_inherits_the_values_of_its_types(tmp_path, types, body, models):
    assert count_with_expansion(tmp_path, "ox hums", types=types, entries=ox(body) + HUMS) == models


def test_independent_places_are_not_multiplied_out():
    items = ", ".join(["box", "( box | sg )"] * 30)
    assert typed(types=BOX, entries=ox(f"word & [ VAL < {items} > ]")).entry("ox").count == 6**30


def test_labels_say_where_a_choice_is():
    grammar = typed(
        types=BOX + PAIR + "lid := *top* & [ ON $o( + | - ) ].",
        entries=ox("word & [ VAL [ A box, B < lid > ] ]") + HUMS,
    )
    labels = {choice.label.rpartition(": ")[2] for choice in grammar.parse("ox hums").residue()}
    assert labels == {"VAL.A.IN", "VAL.B.FIRST.$o"}


def rule(mother="", first="", second="", parent="phrase"):
    return f"clause := {parent} & [ CAT s{mother}, ARGS < [ CAT n{first} ], [ CAT v{second} ] > ]."


@pytest.mark.parametrize(
    ("clause", "copies"),
    [
        (rule(", VAL box"), 1),
        (rule("", ", VAL box"), 1),
        (rule("", ", VAL box", ", VAL box"), 2),
        (rule(", VAL #v", ", VAL #v & box", ", VAL #v & box"), 1),
    ],
)
def test_values_in_a_rule(tmp_path, clause, copies):
    assert count_with_expansion(tmp_path, "cat naps", types=TWICE, rules=clause) == 2**copies


EVERY_SIGN = """
agr := *top* & [ IN ( num | num ) ]. more := agr & [ OUT ( bool | bool ) ].
sign :+ [ AGR agr ].
headed := phrase & [ HEAD-DTR sign, VAL #a, HEAD-DTR.AGR #a ].
initial := headed & [ HEAD-DTR #h, ARGS < #h, sign > ].
"""


@pytest.mark.parametrize(
    ("clause", "more_copies"),
    [
        pytest.param(rule(), 0, id="by the daughter's type"),
        pytest.param(rule("", ", AGR agr", ", AGR.IN sg"), 0, id="restated"),
        pytest.param(rule(", AGR #a", ", AGR #a", ", AGR #a"), 0, id="shared with the mother's"),
        pytest.param(rule(", VAL #a", ", AGR #a"), 0, id="passed up"),
        pytest.param(rule(parent="initial"), 0, id="a supertype knows it only as HEAD-DTR"),
        pytest.param(rule("", ", AGR more"), 2, id="narrowed"),
    ],
)
def test_a_value_of_every_sign_counts_once_for_each_word_and_phrase(tmp_path, clause, more_copies):
    count = count_with_expansion(tmp_path, "cat naps", types=EVERY_SIGN, rules=clause)
    assert count == 2 ** (3 + more_copies)


MORPHOLOGY = """
lexeme := sign. stem := lexeme. other := lexeme.
noun-lex := stem & [ CAT n, DONE -, NUM $n( sg | pl ), VAL $v( + | - ) ] :where $n=pl => $v[1].
proper-lex := noun-lex.
lex-rule := sign & [ DTR #d, ARGS < #d >, CAT #c, NUM #n, DTR [ CAT #c, NUM #n ] ].
first-rule := lex-rule & [ DTR noun-lex, DONE -, VAL ( + | - ) ].
second-rule := lex-rule & [ DTR first-rule, DONE + ].
"""
INFLECTED = {
    "types": MORPHOLOGY,
    "entries": ox("proper-lex") + HUMS,
    "lexical": "a := %suffix (* a) first-rule.\nb := %suffix (* b) second-rule.",
}


@pytest.mark.parametrize(
    ("sentence", "count"),
    [("ox hums", 3), ("oxa hums", 6), ("oxab naps", 4), ("oxb hums", 0), ("cata hums", 0)],
)
def test_a_lexical_rules_daughter_only_tests(tmp_path, sentence, count):
    assert count_with_expansion(tmp_path, sentence, **INFLECTED) == count


@pytest.mark.parametrize(
    ("args", "count"),
    [
        ("< noun-lex, [ CAT v ] >", 3),
        ("< ( noun-lex | proper-lex | other ), [ CAT v ] >", 6),
        ("( < noun-lex, [ CAT v ] > | < [ CAT v ] > )", 3),
    ],
)
def test_a_phrases_daughter_only_tests(tmp_path, args, count):
    parts = INFLECTED | {"rules": f"clause := phrase & [ CAT s, ARGS {args} ]."}
    assert count_with_expansion(tmp_path, "ox hums", **parts) == count


EITHER = "either := word & [ CAT n, NUM ( sg | pl ) ].\n"
TESTING = CLAUSE.replace("< [", "< either & [")


def test_a_more_general_word_passes_if_it_is_one_model_or_does_not_fit():
    entries = HUMS + ox("word & [ NUM ( sg | pl ) ]")
    grammar = typed(types=EITHER, entries=entries, rules=TESTING)
    expected = {"cat hums": 1, "cats naps": 0, "ox hums": 2}
    assert counts(grammar, expected) == expected


def test_a_root_and_a_label_only_test(tmp_path):
    source = write_grammar(
        tmp_path / "in",
        types="top := phrase & [ VAL ( bool | bool ), LABEL-NAME string ].",
        rules=rule(parent="top"),
        config="label-path := LABEL-NAME.",
        roots='root := top. s-label := top & [ LABEL-NAME "S" ].',
    )
    plain = cdlogic.expand(source, tmp_path / "out").output
    assert 's-label := top & [ LABEL-NAME "S" ].' in (plain / "top.tdl").read_text(encoding="utf-8")
    for each in (source, plain):
        assert [tree.label for tree in cdlogic.load(each, cache=False).parse("cat naps")] == [
            "S"
        ] * 2


@pytest.mark.parametrize(
    ("parts", "culprit"),
    [
        pytest.param(
            {
                "types": MEETING,
                "entries": ox("word & [ VAL l ]") + HUMS.replace("CAT v", "CAT v, VAL r"),
                "rules": SHARING,
            },
            "box",
            id="meet in the chart",
        ),
        pytest.param(
            {
                "types": MEETING,
                "entries": ox("word & [ VAL l ]"),
                "roots": "root := sign & [ CAT s, VAL r ].",
            },
            "box",
            id="meet with a root",
        ),
        pytest.param(
            {
                "types": BOX + "l := *top*. r := *top*. crate := l & r & [ LID box ].",
                "entries": ox("word & [ VAL l ]"),
                "rules": rule("", ", VAL r"),
            },
            "crate",
            id="meet in a holder",
        ),
        pytest.param(
            {
                "types": MEETING + PAIR + "x := pair & [ A l ]. y := pair. z := pair & [ A r ]."
                "\none := x & y & z. two := x & y & z.",
                "entries": ox("word & [ VAL x ]"),
                "rules": rule("", ", VAL y"),
            },
            "one",
            id="meet that brings a third parent",
        ),
        pytest.param(
            {
                "types": "l := word. r := word. both := l & r & [ VAL ( sg | pl ) ].",
                "entries": ox("l"),
                "rules": CLAUSE.replace("< [", "< r & ["),
            },
            "both",
            id="meet at a daughter",
        ),
        pytest.param(
            {"types": EITHER, "entries": ox("word"), "rules": TESTING},
            "either",
            id="a daughter accepts a word that has not chosen",
        ),
        pytest.param(
            {"types": EITHER + "du := num.", "entries": ox("word & [ NUM du ]"), "rules": TESTING},
            "either",
            id="a daughter accepts a word that is no model",
        ),
        pytest.param(
            {
                "types": BOX + "boxed := word & [ VAL box ].",
                "rules": CLAUSE.replace("< [", "< boxed & ["),
            },
            "box",
            id="a daughter gives a word a value",
        ),
        pytest.param(
            {"types": "chain := *top* & [ NEXT ( null | chain ) ]."}, "chain", id="recursion"
        ),
        pytest.param(
            {"types": "tree := *top* & [ L ( null | fork ) ]. fork := *top* & [ A tree, B tree ]."},
            "tree",
            id="mutual recursion",
        ),
    ],
)
def test_choices_that_belong_to_no_definition_are_refused_at_load(parts, culprit):
    with pytest.raises(cdlogic.InputError, match=f"the type {culprit} has choices") as caught:
        typed(**parts)
    assert f"{culprit} :=" in caught.value.location.text
    assert caught.value.hint


def test_the_tools_take_such_a_grammar(tmp_path):
    plain = "".join(f'w_{n} := word & [ STEM < "w" >, CAT v, NUM {n} ].' for n in ("sg", "pl"))
    boxed = 'yak := boxed & [ STEM < "yak" >, CAT n, NUM sg ].'
    parts = INFLECTED | {
        "types": MORPHOLOGY + NAMED + "boxed := word & [ VAL box ].",
        "entries": INFLECTED["entries"] + plain + boxed,
    }
    source = write_grammar(tmp_path / "in", **parts)
    factored = cdlogic.factor(source, tmp_path / "out")
    assert factored.definitions_after == factored.definitions_before - 1
    expected = {"yak w": 3, "oxab w": 6, "yak nap": 0}
    for each in (source, source, factored.output):  # the second comes from the cache
        grammar = cdlogic.load(each)
        assert counts(grammar, expected) == expected
        assert grammar.entry("yak").count == 3
    assert "sg" in grammar.parse("yak nap").why()[0].message
    assert not cdlogic.check(source)
