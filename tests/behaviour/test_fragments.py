"""The fewest phrases that cover an input with no reading."""

import json
import random
from itertools import pairwise

import pytest
from click.testing import CliRunner
from toy_grammars import leaves, write_grammar

import cdlogic
from cdlogic.cli.main import cdlogic as command

CLAUSES = """
S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> 'the' N[NUM=?n]
VP[NUM=?n] -> V[NUM=?n] NP | V[NUM=?n]
N[NUM=(sg | pl)] -> 'sheep'
N[NUM=sg] -> 'dog'
V[NUM=pl] -> 'see'
"""


def shown(grammar, sentence):
    return [str(each) for each in grammar.parse(sentence).fragments()]


def words(grammar, sentence):
    return [(each.words, each.tree is not None) for each in grammar.parse(sentence).fragments()]


def test_the_longest_first_phrase_is_not_the_fewest():
    grammar = cdlogic.loads("S -> 'z'\nX -> 'a' 'b' | 'b' 'c' 'd' | 'a' | 'c' | 'd'", "cfg")
    assert shown(grammar, "a b c d") == ["(X a)", "(X b c d)"]


def test_unknown_words_and_bare_terminals_are_gaps_of_their_own():
    assert words(cdlogic.loads(CLAUSES), "x y the the dog") == [
        ("x", False),
        ("y", False),
        ("the", False),
        ("the dog", True),
    ]


def test_a_gap_is_avoided_at_the_price_of_more_phrases():
    lattice = cdlogic.Lattice([(0, 1, "dog"), (1, 2, "dog"), (0, 2, "dogdog")])
    assert words(cdlogic.loads(CLAUSES), lattice) == [("dog", True), ("dog", True)]


def test_a_fragment_has_a_model_that_unifies():
    _, clause = cdlogic.loads(CLAUSES).parse("dog the sheep see").fragments()
    assert (clause.span, clause.tree.label) == ((1, 4), "S")
    assert clause.tree.children[0].structure["NUM"] == "pl"


def test_complete_phrases_are_preferred_and_slashed_ones_avoided():
    assert shown(cdlogic.loads(CLAUSES), "see dog")[0] == "(VP[NUM=pl] (V[NUM=pl] see))"
    slashed = cdlogic.loads("S -> 'z'\nX/Y -> 'a'\nX -> W\nW -> 'a'")
    assert "/" not in shown(slashed, "a")[0]


@pytest.mark.parametrize(("odds", "cut"), [(0.9, ["a b", "c"]), (0.1, ["a", "b c"])])
def test_the_model_chooses_among_the_shortest_covers(odds, cut):
    rules = f"""S -> 'z' [1.0]
        X -> 'a' 'b' [{odds}] | 'b' 'c' [{1 - odds:.1f}]
        Y -> 'a' [0.5] | 'c' [0.5]"""
    assert [each for each, _ in words(cdlogic.loads(rules, "pcfg"), "a b c")] == cut


def test_a_reading_is_its_own_fragment_and_no_input_has_none():
    grammar = cdlogic.loads(CLAUSES)
    forest = grammar.parse("the sheep see")
    assert [each.tree for each in forest.fragments()] == [forest[0]]
    assert shown(grammar, "") == []


def test_a_phrase_with_endless_trees_still_has_one():
    grammar = cdlogic.loads("S -> 'z'\nA -> B | 'a'\nB -> A", "cfg")
    assert words(grammar, "a a") == [("a", True), ("a", True)]


@pytest.mark.parametrize("restrictor", ["", "parsing-packing-restrictor := NUM."])
def test_a_restricted_feature_still_parts_fragments(tmp_path, restrictor):
    grammar = cdlogic.load(write_grammar(tmp_path, config=restrictor))
    assert words(grammar, "cat nap cats nap") == [("cat", True), ("nap", True), ("cats nap", True)]


def fewest(forest, last):
    """By the chart's own list of phrases: the gaps, and then the phrases, of the best cover."""
    spans = {each.span for each in forest.phrases()}
    best = [(0, 0)]
    for end in range(1, last + 1):
        ways = [(best[a][0], best[a][1] + 1) for a in range(end) if (a, end) in spans]
        best.append(min([(best[-1][0] + 1, best[-1][1]), *ways]))
    return best[-1]


@pytest.mark.parametrize("name", ["en", "de", "fr"])
def test_shuffled_sentences_get_the_fewest_whatever_came_before(name):
    grammar, rng = cdlogic.load(name), random.Random(1)
    items = [each.input.split() for each, _ in zip(grammar.test(), range(12), strict=False)]
    texts = [" ".join(rng.sample(a + b, len(a + b))[:7]) for a, b in pairwise(items)]
    found = []
    for text in texts:
        forest, tokens = grammar.parse(text), grammar.tokenize(text).tokens
        fragments = forest.fragments()
        trees = [each.tree for each in fragments if each.tree]
        assert (len(fragments) - len(trees), len(trees)) == fewest(forest, len(tokens))
        spelt = [
            w for each in fragments for w in (leaves(each.tree) if each.tree else [each.words])
        ]
        assert spelt == [token.form for token in tokens]
        found.append([tree.udf() for tree in trees])
    fresh = cdlogic.load(name)
    for text, before in reversed(list(zip(texts, found, strict=True))):
        assert [each.tree.udf() for each in fresh.parse(text).fragments() if each.tree] == before


def run(tmp_path, *arguments):
    (tmp_path / "g.fcfg").write_text(CLAUSES, encoding="utf-8")
    return CliRunner().invoke(
        command, ["parse", str(tmp_path / "g.fcfg"), "--fragments", *arguments]
    )


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_command_gives_fragments_only_where_there_is_no_reading(tmp_path, jobs):
    result = run(tmp_path, "--json", "--jobs", jobs, "the sheep see", "dog )")
    whole, broken = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, "fragments" in whole, broken["readings"]) == (0, False, 0)
    assert broken["fragments"] == [
        {"start": 0, "end": 1, "words": "dog", "tree": "(N[NUM=sg] dog)"},
        {"start": 1, "end": 2, "words": ")", "tree": None},
    ]


def test_past_a_limit_the_count_stands_and_the_next_line_is_parsed(tmp_path):
    result = run(tmp_path, "--json", "--max-edges", "20", "x " + "the sheep see " * 9, "dog")
    stopped, short = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, stopped["readings"], stopped["fragments"]) == (1, 0, None)
    assert "20 edges" in stopped["error"]
    assert len(short["fragments"]) == 1
