"""Factoring and expanding TDL grammars."""

import random
from itertools import product

import pytest
from delphin import tdl
from rewriting_cases import UNARY, counts, expanded, factored, files_of, flat, read, tdl_grammar

import cdlogic
from cdlogic import expand, factor
from cdlogic.formats import suite
from cdlogic.formats.grammars import SHIPPED, shipped_folder


def entries(*bodies):
    return "".join(f'w_{n} := {body} & [ STEM < "w" > ].\n' for n, body in enumerate(bodies, 1))


@pytest.mark.parametrize(
    ("bodies", "merged"),
    [
        (["noun", "verb"], '( noun | verb ) & [ STEM < "w" > ]'),
        (["noun", "noun"], 'noun & ( *top* | *top* ) & [ STEM < "w" > ]'),
        (["noun & [ NUM sg ]", "noun"], 'noun & [ NUM ( sg | *top* ), STEM < "w" > ]'),
        (
            ["noun & [ HEAD.CASE acc ]", "noun"],
            'noun & [ HEAD ( [ CASE acc ] | *top* ), STEM < "w" > ]',
        ),
        (
            ["noun & [ A #x, B #x ]", "noun & [ A #x, NUM #x ]"],
            'noun & [ A #x, B $r( #x | *top* ), STEM < "w" >, NUM $r( *top* | #x ) ]',
        ),
        (
            ["noun & [ A < sg, ... >, B <! sg !> ]", "noun & [ A < pl, ... >, B <! sg !> ]"],
            'noun & [ A < ( sg | pl ), ... >, B <! sg !>, STEM < "w" > ]',
        ),
    ],
    ids=["types", "repeated", "missing", "a feature implies a type", "tags", "lists"],
)
def test_how_entries_merge(tmp_path, bodies, merged):
    copy = factored(tdl_grammar(tmp_path, entries(*bodies)))
    assert flat(copy / "lexicon.tdl") == f"w := {merged}."
    assert counts(copy, ["w"]) == counts(expanded(copy), ["w"]) == [2]


@pytest.mark.parametrize(
    ("lexicon", "more"),
    [
        (entries("noun", "verb & [ NUM ( sg | pl ) ]"), {}),
        (entries("noun", "either"), {"types": "either := word & [ NUM ( sg | pl ) ]."}),
        (entries("noun", "verb") + "w_2 :+ [ NUM sg ].", {}),
        ('w_2 := noun & [ STEM < "v" > ].\n' + entries("noun", "verb"), {}),
        (entries("noun", "a|b"), {"types": "a|b := word."}),
        (
            entries("noun", "verb"),
            {"config": "generation-ignore-lexemes := no.set.", "no_set": "w_2"},
        ),
    ],
    ids=["choices", "inherited choices", "addendum", "redefined", "bar in a name", "referred to"],
)
def test_what_is_left_alone(tmp_path, lexicon, more):
    original = tdl_grammar(tmp_path, lexicon, **more)
    assert files_of(factored(original)) == files_of(original)


def test_comments_and_docstrings_follow_their_entries(tmp_path):
    lexicon = (
        ';;; Nouns\n\n; money\nBank := noun & ; inside\n  [ STEM < "b;" > ] """First.""".\n\n'
        'other  :=  noun & [ STEM <"o"> ].\n\n'
        '; to tilt\ntilt := verb & #| a #| b |# |# [ STEM < "b;" > ] """Second.""". ; after\n'
    )
    copy = factored(tdl_grammar(tmp_path, lexicon))
    assert read(copy / "lexicon.tdl") == (
        ";;; Nouns\n\n; money\n; inside\n; to tilt\n#| a #| b |# |#\n; after\n"
        'Bank :=\n  ( noun | verb ) &\n  [ STEM < "b;" > ]\n  """First.\nSecond.""".\n\n'
        'other  :=  noun & [ STEM <"o"> ].\n\n'
    )


def test_the_choices_of_types_move_into_entries(tmp_path):
    types = (
        "either := word & [ NUM $n( sg | pl ), A #x, B $n( #x | nom ) ].\n"
        "left := either. right := either. both := left & right.\n"
        "singular := either. singular :+ :where $n=sg.\n"
    )
    lexicon = (
        'w := word & ( both | noun ) & [ STEM < "w" >, ARGS < #x, #x > ].\n'
        'w_1 := singular & [ STEM < "v" > ].\n'
        'none := singular & [ STEM < "v" >, NUM pl ].\n'
    )
    copy = expanded(tdl_grammar(tmp_path, lexicon, types))
    assert "either := word & [ NUM *top*, A *top*, B *top* ]." in flat(copy / "types.tdl")
    assert ":where" not in read(copy / "types.tdl")
    assert flat(copy / "lexicon.tdl") == (
        'w__1 := both & [ STEM < "w" >, ARGS < #x, #x >, NUM sg, A #x_, B #x_ ]. '
        'w__2 := both & [ STEM < "w" >, ARGS < #x, #x >, NUM pl, A *top*, B nom ]. '
        'w__3 := noun & [ STEM < "w" >, ARGS < #x, #x > ]. '
        'w_1 := singular & [ STEM < "v" >, NUM sg, A #x, B #x ].'
    )


def test_references_follow_a_renamed_instance(tmp_path):
    original = tdl_grammar(
        tmp_path,
        'ox := noun & [ STEM < "ox" >, A ( sg | pl ) ].\ncat := noun & [ STEM < "cat" > ].',
        rules=UNARY.replace("phrase &", "phrase & [ B ( sg | pl ) ] &"),
        lexical_rules="plural_rule := %suffix (* s) verb & [ B ( nom | acc ), ARGS < noun > ].",
        config=(
            "spanning-only-rules := UP. ; up\nirregular-form-rule-suffix := _rule.\n"
            'irregular-forms := forms.tab. generation-trigger-rules := "trigger.mtr".\n'
        ),
        forms_tab="oxen plural ox\n",
        trigger_mtr='add := rule & [ FLAGS.TRIGGER "ox" ].\n',
        roots_tdl="root := phrase & [ NUM ( sg | pl ) ].\n",
    )
    copy = expanded(original)
    sentences = ["ox", "oxen", "oxs", "cats"]
    assert counts(copy, sentences) == counts(original, sentences) == [4, 8, 0, 4]
    assert "parsing-roots := root_1 root_2." in read(copy / "config.tdl")
    assert "spanning-only-rules := up_1 up_2. ; up" in read(copy / "config.tdl")
    assert read(copy / "forms.tab") == "oxen plural_1 ox\noxen plural_2 ox\n"
    assert flat(copy / "trigger.mtr") == (
        'add_1 := rule & [ FLAGS.TRIGGER "ox_1" ]. add_2 := rule & [ FLAGS.TRIGGER "ox_2" ].'
    )


def test_a_replaced_definition_does_not_come_back(tmp_path):
    lexicon = entries("noun") + entries("( noun | verb )") + "w_1 :+ [ NUM ( sg | pl ) ].\n"
    assert counts(expanded(tdl_grammar(tmp_path, lexicon)), ["w"]) == [4]


def test_a_top_level_file_gets_a_config(tmp_path):
    roots = "root := phrase & [ NUM ( sg | pl ) ]."
    original = tdl_grammar(tmp_path, entries("noun & [ NUM ( sg | pl ) ]"), roots_tdl=roots)
    assert counts(expand(original / "top.tdl", tmp_path / "copy").output, ["w"]) == [2]


def test_the_copy_has_what_ace_reads_and_stands_alone(tmp_path):
    lexicon = tmp_path / "in" / "lexicon.tdl"
    original = tdl_grammar(
        tmp_path,
        entries("noun", "verb"),
        config='version := "../in/Version.lsp". generation-trigger-rules := trigger.mtr.',
        Version_lsp="1",
        trigger_mtr=':include "more.mtr".',
        more_mtr="",
        notes_txt="",
    )
    top = original / "top.tdl"
    top.write_text(read(top).replace('"lexicon"', f'"{lexicon.as_posix()}"'))
    copy = factored(original)
    original.rename(tmp_path / "gone")
    names = {path.name for path in files_of(copy)}
    assert {"Version.lsp", "trigger.mtr", "more.mtr"} <= names
    assert "notes.txt" not in names
    assert cdlogic.load(copy).entry("w").count == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_grammars(tmp_path, name):
    items = suite.load(shipped_folder(name) / "suite.txt")
    plain = expand(name, tmp_path / "plain")
    compact = factor(plain.output, tmp_path / "compact")
    assert max(plain.definitions_before, compact.definitions_after) < plain.definitions_after
    for copy in (plain.output, compact.output):
        assert counts(copy, [item.input for item in items]) == [item.expected for item in items]
    for path in (plain.output / "lexicon" / f"{name}.tdl", plain.output / "grammar" / "signs.tdl"):
        assert list(tdl.iterparse(path))


@pytest.mark.parametrize("seed", range(8))
def test_a_round_trip_keeps_every_count(tmp_path, seed):
    chance = random.Random(seed)
    options = [
        ["noun", "verb"],
        ["[ NUM sg ]", "[ NUM pl ]", "[ NUM #n, A #n ]", "word"],
        ["[ HEAD.CASE acc ]", "[ HEAD nominal & [ CASE nom ] ]", "[ HEAD verbal ]", "word"],
    ]
    lexicon = "".join(
        f"entry{n} := {' & '.join(map(chance.choice, options))}"
        f' & [ STEM < "{chance.choice("ab")}" > ].\n'
        for n in range(chance.randint(4, 24))
    )
    pair = "two := phrase & [ ARGS < noun & [ HEAD #h, NUM #n ], word & [ HEAD #h, A #n & sg ] > ]."
    original = tdl_grammar(tmp_path, lexicon, rules=UNARY + pair)
    sentences = [*"ab", *map(" ".join, product("ab", repeat=2))]
    copy = factored(original)
    assert read(copy / "lexicon.tdl").count(":=") <= 2
    assert counts(original, sentences) == counts(copy, sentences)
    assert counts(original, sentences) == counts(expanded(copy), sentences)
