"""Tags and local grammars that narrow the lexicon's own words, on request."""

import json

import pytest
from click.testing import CliRunner
from toy_grammars import write_grammar

import cdlogic
from cdlogic.cli.main import cdlogic as command
from cdlogic.forest.stats import Route
from cdlogic.formats import dela, maf
from cdlogic.parsing.parser import Parser

TABLE = """
tag-entries := "pos=N number=s,p" noun-word  "pos=V" verb-word.
tag-values := "number=s" "NUM sg"  "number=p" "NUM pl".
tag-lemma-path := VAL.
"""
ENTRIES = """
fish := word & [ STEM < "fish" >, VAL "fish", CAT ( n | v | p ), NUM ( sg | pl ) ].
fish_fry := word & [ STEM < "fish", "fry" >, CAT s ].
"""
# Any two words are a sentence, so a count is the number of pairs of cases.
RULES = """
pair := phrase & [ CAT s, ARGS < word & [ CAT cat ], word > ].
whole := phrase & [ CAT s, ARGS < word & [ CAT s ] > ].
"""
BOTH = "fish,.N:s:p\nfish,.V:s:p\nfry,.V:s"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_grammar(
        tmp_path_factory.mktemp("held"),
        types="noun-word := word & [ CAT n ]. verb-word := word & [ CAT v ].",
        entries=ENTRIES,
        rules=RULES,
        config=TABLE,
        files={"words.dic": BOTH, "a.rules": "forbid a: <N> <N>;"},
    )


@pytest.fixture(scope="module", params=[None, Route.FORMULAS])
def grammar(request, folder):
    loaded = cdlogic.load(folder)
    loaded._parser = Parser(loaded._compiled, request.param)
    return loaded


def tagged(*tags):
    words = "".join(f'<wordForm tag="{tag}"><token>fish</token></wordForm>' for tag in tags)
    return maf.loads(f"<maf>{words}</maf>")[0]


@pytest.mark.parametrize(("tags", "count"), [(("N", "V"), 2 * 2), (("N", "X"), 2 * 6)])
def test_a_file_s_tags_narrow_only_on_request(grammar, tags, count):
    lattice = tagged(*tags)
    assert grammar.parse(lattice.held_to_tags()).count == count
    assert grammar.parse(lattice).count == 6 * 6


@pytest.mark.parametrize(
    ("lines", "rules", "text", "count"),
    [
        (BOTH, "forbid a: <X>;", "fish fish", 6 * 6),  # nothing is removed, and nothing doubled
        (BOTH, "forbid a: <V>;", "fish fish", 4 * 4),  # the dictionary never offered the p
        (BOTH, "forbid a: <N> <N>;", "fish fish", 6 * 6 - 2 * 2),  # each keeps its own neighbours
        (BOTH, "forbid a: <N number=p>;", "fish fish", 5 * 5),
        (BOTH + "\nfish,.PREP", "forbid a: <PREP>;", "fish fish", 4 * 4),  # an unmapped tag
        (BOTH, "forbid a: <N> <N>;", "fish fry", 6 + 1),  # the multi-word entry counts once
    ],
)
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_rules_take_from_the_lexicon_what_they_remove(grammar, lines, rules, text, count):
    lattice = cdlogic.Dictionary(dela.loads(lines)).lattice(text)
    held = cdlogic.LocalGrammar.loads(rules).filter(lattice).held_to_tags()
    assert grammar.parse(held).count == count
    assert grammar.parse(grammar.quasi_trees(held)).count == count


def test_why_blames_the_tags(tmp_path):
    folder = write_grammar(
        tmp_path,
        types="noun-word := word & [ CAT n ]. verb-word := word & [ CAT v ].",
        entries=ENTRIES,
        config=TABLE + "parsing-packing-restrictor := VAL.",
    )
    forest = cdlogic.load(folder).parse(tagged("N", "N").held_to_tags())
    assert [cause.message for cause in forest.why()] == [
        "a tree unifies, but the words are held to tags that rule it out"
    ]


def test_the_command_holds_on_request(folder):
    def run(*more):
        words = ["--dictionary", str(folder / "words.dic"), "--json", "fish fish"]
        return CliRunner().invoke(command, ["parse", str(folder), *words, *more])

    rules = "--rules", str(folder / "a.rules")
    results = run(*rules), run(*rules, "--hold-to-tags")
    assert [json.loads(each.stdout)["readings"] for each in results] == [36, 32]
    assert run("--hold-to-tags").exit_code == 2
