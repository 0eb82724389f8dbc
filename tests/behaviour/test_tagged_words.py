"""The parser on lattices of dictionary analyses."""

import json
import random

import pytest
from click.testing import CliRunner
from toy_grammars import leaves, write_grammar

import cdlogic
from cdlogic.cli.main import cdlogic as command
from cdlogic.formats import dela, maf
from cdlogic.words.determinize import determinized

TABLE = """
tag-entries := "pos=N" noun-word  "pos=V codes!=rare" verb-word.
tag-values := "number=s" "NUM sg"  "number=p" "NUM pl".
tag-lemma-path := VAL.
preprocessor := "split.rpp".
"""
DICTIONARY = """\
owl,.N:s
owl,.N+Animal:ms:fs
sheep,.N:s:p
hoots,hoot.V:P3s
hoot,.V:P1p:P2p:P3p
hoot,.N:s
shone,shine.V:J3s:J3p
wots,wot.V+rare:P3s
cat,.N:p
cat,.V:P3s
naps,nap.V:P3s
barn,.N:s
barn owl,.N:s
sea lion,.N:s
sea,.N:s
lion,.N:s
the,.DET
"""
RULES = """
clause := phrase & [ CAT s, ARGS < [ CAT n, NUM #n ], [ CAT v, NUM #n ] > ].
compound := phrase & [ CAT n, NUM #n, ARGS < word & [ CAT n ], word & [ CAT n, NUM #n ] > ].
"""


def written(folder, config=TABLE):
    return write_grammar(
        folder,
        types="noun-word := word & [ CAT n ]. verb-word := word & [ CAT v ].",
        entries='sea_lion := word & [ STEM < "sea", "lion" >, CAT n, NUM sg ].',
        rules=RULES,
        config=config,
        files={"split.rpp": ":[ .]+\n", "words.dic": DICTIONARY},
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return written(tmp_path_factory.mktemp("tagged"))


@pytest.fixture(scope="module")
def parse(folder):
    grammar, words = cdlogic.load(folder), cdlogic.Dictionary(folder / "words.dic")
    return lambda text, **options: grammar.parse(words.lattice(text), **options)


@pytest.mark.parametrize("propagate", [True, False])
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("owl hoots", 1),  # two lines and three inflections that the grammar cannot tell apart
        ("owl hoot", 0),
        ("sheep hoot", 1),
        ("sheep shone", 2),
        ("Owl hoots.", 1),  # the tokenizer drops the full stop
        ("cat naps", 1),  # the lexicon has both, and their tags do not double them
        ("cat hoot", 0),
        ("owl wots", 0),
        ("barn owl hoots", 2),  # as one word and as two
        ("sea lion hoots", 2),  # the lexicon's own compound, and word by word
    ],
)
def test_counts(parse, text, count, propagate):
    assert parse(text, propagate=propagate).count == count


def test_an_entry_has_its_form_its_lemma_and_a_choice_of_inflections(parse):
    forest = parse("sheep shone")
    assert {tree.children[1].structure["NUM"] for tree in forest} == {"sg", "pl"}
    assert (leaves(forest[0]), forest[0].children[1].structure["VAL"]) == (
        ["sheep", "shone"],
        "shine",
    )


@pytest.mark.parametrize(
    "lines",
    [
        '"gender=m" "DONE +"  "number=s" "NUM sg"  "gender=f" "DONE +"',
        '"pos=N" "NUM sg"  "gender=m" "NUM sg"',
    ],
    ids=["in another order", "twice"],
)
def test_inflections_that_get_the_same_values_from_other_lines_are_one(tmp_path, lines):
    folder = written(tmp_path, f'tag-entries := "pos=N" noun-word. tag-values := {lines}.')
    (folder / "elk.dic").write_text("elk,.N:ms:fs\n", encoding="utf-8")
    lattice = cdlogic.Dictionary(folder / "elk.dic").lattice("elk naps")
    assert cdlogic.load(folder).parse(lattice).count == 1


def test_only_words_that_leave_a_gap_are_unknown(parse):
    assert [token.form for token in parse("barn owl wits").unknown_words] == ["wits"]


def test_a_word_of_the_dictionary_is_never_unknown(parse):
    forest = parse("barn owl wots")
    note = "'wots' at position 3 is in the dictionary as V, but no line of tag-entries maps that"
    assert (forest.unknown_words, forest.notes) == ((), (note,))
    assert [token.form for token in forest.unmapped_words] == ["wots"]
    assert [(cause.kind, cause.message) for cause in forest.why()] == [("unmapped word", note)]
    assert "unknown" not in str(forest.quasi_trees())


@pytest.mark.parametrize(
    ("lines", "settings", "added"),
    [
        ("saw,.N:p", "", []),  # a category and a lemma that the lexicon has
        ("saw,see.V:J3s", "", []),  # in another case of the entry
        ("saw,.V:P3s", "", ["saw_verb-word"]),
        ("saw,see.N:s", "", ["see_noun-word"]),
        ("saw,saying.N:s", "", ["saying_noun-word"]),
        ("saw,saying.N:s", 'tag-lemmas := "saw (tool)" "saying".', []),
        ("saw,.N:s:p", "tag-category-paths := CAT NUM.", ["saw_noun-word"]),
        ("saw,.N:s", "tag-category-paths := CAT NUM.", []),
        ("saw,see.A", 'tag-entries :+ "pos=A lemma!=see" noun-word.', []),
        ("saw,seen.A", 'tag-entries :+ "pos=A lemma!=see" noun-word.', ["seen_noun-word"]),
    ],
)
def test_the_dictionary_adds_only_what_the_lexicon_lacks(tmp_path, lines, settings, added):
    folder = write_grammar(
        tmp_path,
        types="noun-word := word & [ CAT n ]. verb-word := word & [ CAT v ].",
        entries="""saw := word & [ STEM < "saw" >, NUM sg,
                                   CAT $c( n | v ), VAL $c( "saw (tool)" | "see" ) ].""",
        rules=RULES,
        config=TABLE + settings,
        files={"split.rpp": ":[ .]+\n"},
    )
    trees = cdlogic.load(folder).quasi_trees(cdlogic.Dictionary(dela.loads(lines)).lattice("saw"))
    (word,) = trees.words
    assert sorted({each.name for each in word.alternatives}) == ["saw", *added]


def test_why_names_a_dictionary_word(parse):
    assert "sg from the word hoot_verb-word" in parse("cats hoots").why()[0].message


def test_paths_that_differ_only_in_unused_tags_are_one(folder):
    words = cdlogic.Dictionary(folder / "words.dic")
    noun, verb = words.lattice("cat").tokens
    (naps,) = words.lattice("naps").tokens
    split = [(noun, 0, 1), (verb, 0, 2), (naps, 1, 3), (naps, 2, 3)]
    lattice = cdlogic.Lattice(token._replace(start=a, end=b) for token, a, b in split)
    assert (lattice.paths, cdlogic.load(folder).parse(lattice).count) == (2, 1)
    plain = cdlogic.loads("S -> 'cat' 'naps'")
    assert plain.parse(lattice).count == 1


def test_the_command_takes_a_dictionary_or_maf(folder, tmp_path):
    def run(*arguments):
        result = CliRunner().invoke(command, [str(each) for each in arguments])
        assert result.exit_code == 0, result.output
        return result.stdout

    words = ("--dictionary", folder / "words.dic", "barn owl hoots.", "owl hoot")
    (tmp_path / "text.xml").write_text(run("lattice", "--maf", *words), encoding="utf-8")
    for given in (words, ("--from", tmp_path / "text.xml")):
        records = map(json.loads, run("parse", folder, "--json", *given).splitlines())
        assert [(r["input"], r["readings"]) for r in records] == [(words[2], 2), (words[3], 0)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('tag-entries := "pos=N" nown-word.', "undefined type 'nown-word'"),
        ('tag-entries := "pos=N".', "takes pairs"),
        ('tag-entries := "form~[a" noun-word.', "a regular expression"),
        ('tag-entries := "pos" noun-word.', 'which "pos" is not'),
        ('tag-entries := "pos=N" word. tag-values := "a=b" "NUMB sg".', "feature NUMB"),
        ('tag-entries := "pos=N" word. tag-values := "a=b" "sg".', "a path and a type"),
        ('tag-entries := "pos=N" word. tag-category-paths := KAT.', "feature KAT"),
        ('tag-entries := "pos=N" word. tag-lemmas := "a".', "pairs of lemmas"),
    ],
)
def test_a_fault_in_the_table_is_located(tmp_path, line, message):
    with pytest.raises(cdlogic.InputError, match=message) as caught:
        cdlogic.load(written(tmp_path, line))
    assert (caught.value.location.file, caught.value.location.line) == (
        str(tmp_path / "config.tdl"),
        6,
    )


def spelled(arcs, vertex, last):
    if vertex == last:
        return [()]
    return [
        (*filter(None, [label]), *rest)
        for start, end, label in arcs
        if start == vertex
        for rest in spelled(arcs, end, last)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_determinizing_spells_the_same_sequences_once_each(seed):
    rng = random.Random(seed)
    for _ in range(200):
        spans = [sorted(rng.sample(range(6), 2)) for _ in range(rng.randint(3, 14))]
        arcs = [(*span, rng.choice(["a", "a", "b", None])) for span in spans]
        result = list(determinized(arcs, 5, 100))
        found = spelled(result, 0, max(end for _, end, _ in result)) if result else []
        assert all(start < end for start, end, _ in result)
        assert sorted(found) == sorted(set(spelled(arcs, 0, 5)) - {()})


def test_french_takes_the_words_that_it_lacks_from_the_dela():
    try:
        words = cdlogic.Dictionary("fr")
    except cdlogic.InputError:
        pytest.skip("the French DELA is not installed")
    french = cdlogic.load("fr")
    sentences = {
        "Le boulanger épluche une pomme de terre.": 2,
        "le pilote ferme la porte": 2,
        "les juments galopaient rapidement": 1,
        "les juments galopait": 0,
        "Nous avions un chat": 1,
        "La petite brise la glace.": 2,
    }
    assert {text: french.parse(words.lattice(text)).count for text in sentences} == sentences


@pytest.mark.parametrize("line", ["homme,.N:ms", "zèbre,.N:ms"])
def test_the_lexicon_s_words_are_found_however_the_dictionary_cuts_them(line):
    words = cdlogic.Dictionary(dela.loads(line))
    assert cdlogic.load("fr").parse(words.lattice("Marie voit l’homme.")).count == 1


def test_two_forms_of_a_lemma_in_one_place_are_told_apart(folder):
    words = cdlogic.Dictionary(folder / "words.dic")
    forms = [words.lattice("sheep").tokens[0], *words.lattice("sheep hoots").tokens[1:]]
    forms += [token for token in words.lattice("sheep hoot").tokens[1:] if token.lemma == "hoot"]
    forest = cdlogic.load(folder).parse(cdlogic.Lattice(forms))
    counts = {each.label: each.readings for c in forest.residue() for each in c.alternatives}
    assert forest.count == 2
    assert counts["hoot_verb-word"] == counts["hoot_verb-word_2"] == 1
    assert forest.require("hoot_verb-word_2").count == 1


def test_an_entry_is_placed_at_its_line_of_the_table(tmp_path):
    config = """; The tag-entries give a noun-word or a verb-word.
tag-entries #| verb-word |# := "pos=N lemma!=verb-word" ; a verb-word comes later
  NOUN-WORD.
:include "more".
tag-values := "number=s" "NUM sg"  "number=p" "NUM pl"."""
    folder = written(tmp_path, config)
    (folder / "words.dic").write_text("sea,.N:p\nhoots,hoot.V:P3s\n", encoding="utf-8")
    (folder / "more.tdl").write_text('\ntag-entries :+ "pos=V" "verb-word".', encoding="utf-8")
    lattice = cdlogic.Dictionary(folder / "words.dic").lattice("sea hoots")
    for _ in ("compiled", "from the cache"):
        message = cdlogic.load(folder).parse(lattice).why()[0].message
        assert f"sea_noun-word on 'sea' ({folder / 'config.tdl'}:8)" in message
        assert f"hoot_verb-word on 'hoots' ({folder / 'more.tdl'}:2)" in message


def test_a_type_that_asks_for_a_lemma_takes_that_one_only(tmp_path):
    folder = write_grammar(
        tmp_path,
        types='owl-word := word & [ CAT n, VAL "owl" ].',
        rules=RULES,
        config='tag-entries := "pos=N" owl-word. tag-lemma-path := VAL.',
        files={"words.dic": DICTIONARY},
    )
    grammar, words = cdlogic.load(folder), cdlogic.Dictionary(folder / "words.dic")
    forests = [grammar.parse(words.lattice(f"{noun} naps")) for noun in ("barn", "owl", "lion")]
    assert [(each.count, len(each.unmapped_words)) for each in forests] == [(0, 1), (1, 0), (0, 1)]


def test_rules_take_nothing_from_the_lexicon_for_what_the_dictionary_lacks():
    """It lacks the noun `porte`, so the rules remove the article before it."""
    words = cdlogic.Dictionary(dela.loads("la,le.DET:fs\nla,le.PRO:3fs\nporte,porter.V:P3s"))
    result = cdlogic.LocalGrammar.loads("forbid a: <DET> <V>;").filter(words.lattice("la porte"))
    assert [each.word.tag.codes for each in result.removed] == [("DET",)]
    assert cdlogic.load("fr").parse(result.lattice).require("porte-noun").count == 1


@pytest.mark.parametrize("name", ["parse", "residue", "why", "uqt", "ask"])
def test_a_file_of_lattices_gives_what_its_text_does(folder, tmp_path, name):
    def run(*arguments, status=0):
        result = CliRunner().invoke(command, [str(each) for each in arguments])
        assert result.exit_code == status, result.output
        return result.output if status else result.stdout

    file, rules = tmp_path / "text.xml", tmp_path / "a.rules"
    words = ("--dictionary", folder / "words.dic", "barn owl hoots.", "owl hoot")
    file.write_text(run("lattice", "--maf", *words), encoding="utf-8")
    rules.write_text('forbid parts: "barn" "owl";', encoding="utf-8")
    printed = []
    for more in ((), ("--rules", rules), ("--json",)):
        printed.append(run(name, folder, "--from", file, *more))
        assert printed[-1] == run(name, folder, *words, *more)
    assert printed[0] != printed[1]
    assert "in place of text" in run(name, folder, "--from", file, "owl hoots", status=2)


@pytest.mark.parametrize("option", ["--from", "--dictionary"])
def test_a_report_overwrites_no_input(folder, tmp_path, option):
    file = tmp_path / "input"
    content = "<maf/>" if option == "--from" else DICTIONARY
    file.write_text(content, encoding="utf-8")
    arguments = ["residue", str(folder), option, str(file), "--csv", str(file)]
    result = CliRunner().invoke(command, arguments, input="owl hoots")
    assert (result.exit_code, file.read_text(encoding="utf-8")) == (2, content)
    assert "would overwrite" in result.output


@pytest.mark.parametrize(
    "du",
    [
        '<wordForm tokens="c" lemma="de" tag="PREP"/><wordForm tokens="c" lemma="le" tag="DET"/>',
        '<wordForm tokens="c" form="de" tag="PREP"/><wordForm tokens="c" form="le" tag="DET"/>',
        """<fsm><transition source="0" target="2"><wordForm tokens="c" tag="DET"/></transition>
        <transition source="0" target="1"><wordForm tokens="c" tag="PREP"/></transition>
        <transition source="1" target="2"><wordForm tokens="c" tag="DET"/></transition></fsm>""",
    ],
    ids=["lemmas", "forms", "whole and in parts"],
)
def test_a_contraction_that_a_file_takes_apart_is_the_lexicon_s_word(du):
    [lattice] = maf.loads(f"""<maf>
      <token id="a">il</token><token id="b">parle</token><token id="c">du</token>
      <token id="d">chat</token>
      <wordForm tokens="a"/><wordForm tokens="b"/>{du}<wordForm tokens="d"/></maf>""")
    french = cdlogic.load("fr")
    trees = sorted(map(str, french.parse(lattice)))
    assert trees == sorted(map(str, french.parse("il parle du chat"))) != []


SHAPES = """
tag-entries := "pos=N" noun-word  "pos=N lemma=lion,
    sea" verb-word  "pos=N lemma~s.a" noun-word
  "form~[0-9]+(-[0-9]+)?" noun-word  "form~[A-Z].* known=yes place=later" verb-word
  "form~[a-z]+s known=no" verb-word.
tag-values := "form~.*s" "NUM sg"  "form~[0-9]+-.*" "NUM pl".
preprocessor := "split.rpp".
"""


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("owl lion", 1),  # a line that names the lemma, and no other: it is no compound
        ("lion naps", 0),
        ("sea naps", 0),  # the first such line
        ("12 naps", 1),
        ("12-14 naps", 0),  # the tokenizer's word, which the dictionary has in pieces
        ("12-14 lion", 1),
        ("owl flies", 1),
        ("owl fly", 0),
        ("owl Sheep", 1),  # once, for all its analyses
        ("Owl owl", 0),
    ],
)
def test_lines_about_a_lemma_or_the_shape_of_a_word(tmp_path, text, count):
    folder = written(tmp_path, SHAPES)
    lattice = cdlogic.Dictionary(folder / "words.dic").lattice(text)
    forest = cdlogic.load(folder).parse(lattice).forbid("compound")
    assert forest.count == count
