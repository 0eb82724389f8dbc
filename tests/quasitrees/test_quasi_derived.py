"""Quasi-trees that come from a grammar, and what the parser does with them."""

from pathlib import Path

import pytest
from quasi_cases import alive, levels, models, pairs_after, reasons

import cdlogic
from cdlogic import Lattice
from cdlogic.formats import grammars, suite
from cdlogic.grammar.outline import derive
from cdlogic.grammar.outline.skeleton import Closure
from cdlogic.parsing import tables

GRAMMAR = """
S -> NP VP
NP -> Det N | Pro
VP -> V | Vp NP Prt
Det -> 'the'
Pro -> 'they'
N -> 'ducks' | 'look'
V -> 'ducks' | 'look'
Vp -> 'look'
Prt -> 'up'
"""
PARTICLES = """
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
key := *top*. up := key. off := key.
val := *top*. needing := val & [ NEEDS key ]. offering := val & [ OFFERS key ].
sign := *top* & [ STEM list, VAL val, ARGS list ].
:end :type.
:begin :instance :status lex-entry.
look_up := sign & [ STEM < "look" >, VAL.NEEDS up ].
look_off := sign & [ STEM < "look" >, VAL.NEEDS off ].
up_p := sign & [ STEM < "up" >, VAL.OFFERS up ].
:end :instance.
:begin :instance :status rule.
pair := sign & [ ARGS < sign, sign > ].
:end :instance.
:begin :instance.
root := sign.
:end :instance.
"""


@pytest.fixture(scope="module")
def french():
    return cdlogic.load("fr")


@pytest.fixture
def charts(monkeypatch):
    """For each chart, the number of words that it was given at each vertex."""
    seen = []

    class Watched:
        def __init__(self, *given, chart=tables.Chart):
            self.chart = chart(*given)
            self.spanning = self.chart.spanning
            self.packed = self.chart.packed

        def fill(self, lookups, *options):
            self.chart.fill(lookups, *options)
            self.runaway = self.chart.runaway
            seen.append([len(lookup.words) for lookup in lookups])

    monkeypatch.setattr(tables, "Chart", Watched)
    return seen


def test_levels_are_named_by_the_grammar_s_symbols():
    the, ducks, look = cdlogic.loads(GRAMMAR).quasi_trees("the ducks look").words
    assert levels(the) == {"Det": ({"Det"}, {"NP"})}
    assert levels(ducks)["V"] == levels(look)["V"] == ({"VP"}, {"S"})
    assert [each.name for each in look.alive] == ["V -> 'look'"]


def test_selection_and_subcategorization_are_derived():
    grammar = cdlogic.loads(GRAMMAR)
    assert alive(grammar.quasi_trees("they look the ducks up")) == ["Pro", "Vp", "Det", "N", "Prt"]
    assert reasons(grammar.quasi_trees("ducks look").words[0])["V"] == "it cannot start a sentence"
    assert reasons(grammar.quasi_trees("they look").words[1])["Vp"] == "it cannot end a sentence"
    far = cdlogic.loads("S -> A W P | B W\nW -> W 'w' | 'w'\nA -> 'a'\nB -> 'a'\nP -> 'p'")
    assert alive(far.quasi_trees("a w w"))[0] == "B"
    assert reasons(far.quasi_trees("a w w").words[0]) == {"A": "it needs P after it"}


def test_a_word_that_no_rule_uses_says_so():
    trees = cdlogic.loads("S -> A\nA -> 'a'\nB -> 'a'").quasi_trees("a")
    assert reasons(trees.words[0]) == {"B": "no rule leads it to a root"}


def test_a_lattice_keeps_only_the_paths_that_can_be_used():
    heard = Lattice([(0, 1, "they"), (0, 1, "the"), (1, 2, "ducks"), (2, 3, "look")])
    assert alive(cdlogic.loads(GRAMMAR).quasi_trees(heard)) == ["", "Det", "N", "V"]


@pytest.mark.slow
def test_an_unknown_word_may_be_anything_until_the_parse(french):
    # With a verb for xyz, a pronoun may come first, as in "le voit-il".
    assert alive(french.quasi_trees("le xyz ferme")) == ["Cl|Det", "?", "A|N|V"]
    parsed = french.parse("le xyz ferme").quasi_trees()
    assert alive(parsed) == ["", "", ""]
    assert reasons(parsed.words[1]) == {"?": "the grammar does not know it"}


def test_the_empty_sentence_has_no_words(french):
    for trees in (french.quasi_trees(""), french.parse("").quasi_trees()):
        assert (trees.words, trees.links, trees.areas) == ((), (), ())


def test_a_chart_dependency_removes_an_entry(tmp_path):
    (tmp_path / "top.tdl").write_text(PARTICLES)
    (tmp_path / "config.tdl").write_text(
        'grammar-top := "top.tdl". parsing-roots := root. deleted-daughters := ARGS.\n'
        'chart-dependencies := "VAL NEEDS" "VAL OFFERS".'
    )
    look, _ = cdlogic.load(tmp_path).quasi_trees("look up").words
    assert {each.name: each.reason for each in look.alternatives} == {
        "look_up": None,
        "look_off": "a chart dependency needs a word with VAL.OFFERS off",
    }


def test_the_chart_removes_what_propagation_cannot():
    grammar = cdlogic.loads("S -> L S R | 'x'\nL -> 'a'\nR -> 'b'\nS -> M S\nM -> 'a'")
    assert alive(grammar.quasi_trees("a a x b b"))[:2] == ["L|M", "L|M"]
    parsed = grammar.parse("a a x b b").quasi_trees()
    assert [reasons(word) for word in parsed.words[:2]] == [{"M": "no reading has it"}] * 2


@pytest.mark.slow
@pytest.mark.parametrize("language", ["de", "en", "fr"])
def test_a_forest_has_exactly_the_labels_of_its_readings(language):
    grammar = cdlogic.load(language)
    for item in suite.load(Path(__file__).parents[2] / "grammar" / language / "suite.txt"):
        forest = grammar.parse(item.input)
        nodes = (node for tree in forest for node in tree.subtrees())
        used = {(n.span, n.name) for n in nodes if isinstance(n.children[0], str)}
        words = forest.quasi_trees().words
        found = {((w.start, w.end), e.name.split(" + ")[0]) for w in words for e in w.alive}
        assert found == used, item.input


def test_dead_alternatives_never_reach_the_chart(charts):
    grammar = cdlogic.loads(GRAMMAR)
    for propagate in (False, True):
        assert grammar.parse("the ducks look", propagate=propagate).count == 1
    assert charts == [[1, 2, 3], [1, 1, 1]]


def test_a_sentence_that_propagation_refutes_needs_no_chart(charts, french):
    assert french.parse("la la").count == 0
    assert charts == []


def test_dead_alternatives_within_one_entry_make_no_edges(french):
    def fewest_edges(propagate):
        for edges in range(1, 500):
            try:
                french.parse(
                    "la belle ferme", limits=cdlogic.Limits(edges=edges), propagate=propagate
                )
            except cdlogic.LimitError:
                continue
            return edges
        return None

    assert fewest_edges(True) < fewest_edges(False)


def test_parsed_trees_have_only_the_links_of_readings():
    grammar = cdlogic.loads("S -> A B | C D | A X D\nA -> 'a'\nC -> 'a'\nB -> 'b'\nD -> 'b'\nX ->")
    assert pairs_after(grammar.parse("a b").quasi_trees(), 0) == ["A+B", "A+D", "C+D"]
    tied = cdlogic.loads(
        "S -> L[N=?n] R[N=?n]\nL[N=?n] -> A[N=?n] | C[N=?n]\nR[N=?n] -> B[N=?n] | D[N=?n]\n"
        "A[N=(x | y)] -> 'a'\nC[N=(y | z)] -> 'a'\nB[N=(x | w)] -> 'b'\nD[N=(z | w)] -> 'b'"
    )
    assert pairs_after(tied.parse("a b").quasi_trees(), 0) == ["A+B", "C+D"]


@pytest.mark.parametrize(
    ("sentence", "words", "phrase"),
    [
        ("Marie possède une belle ferme", (3, 4), "NP"),
        ("la belle ferme dort", (1, 2), "NP"),
        ("le pilote ferme la porte", (2, 3, 4), "S"),
    ],
)
def test_an_area_is_settled_at_the_lowest_phrase_that_covers_it(french, sentence, words, phrase):
    for trees in (french.quasi_trees(sentence), french.parse(sentence).quasi_trees()):
        assert [(area.words, set(area.nodes)) for area in trees.areas] == [(words, {phrase})]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["cfg", "tdl"])
def test_a_cached_grammar_gives_the_same_quasi_trees(tmp_path, monkeypatch, kind):
    def everything(grammar):
        both = grammar.quasi_trees(sentence), grammar.parse(sentence).quasi_trees()
        return [(trees.words, trees.links, models(trees, "counter")) for trees in both]

    monkeypatch.setenv("CDLOGIC_CACHE", str(tmp_path / "cache"))
    (tmp_path / "g.cfg").write_text(GRAMMAR)
    path, sentence = {
        "cfg": (tmp_path / "g.cfg", "they look the ducks up"),
        "tdl": ("fr", "le pilote ferme la porte"),
    }[kind]
    fresh = everything(cdlogic.load(path))
    monkeypatch.setattr(grammars, "_compile", None)
    assert everything(cdlogic.load(path)) == fresh


@pytest.fixture
def coarse_french(monkeypatch):
    """As in a very large grammar, the outline keeps nothing of a phrase."""
    monkeypatch.setattr(derive, "Closure", lambda matcher, _, *most: Closure(matcher, 1, *most))
    return cdlogic.load("fr", cache=False)


def test_a_coarse_outline_allows_more_but_names_the_same(french, coarse_french):
    sentence = "le pilote ferme la porte"
    fine, coarse = (grammar.quasi_trees(sentence).words for grammar in (french, coarse_french))
    for one, other in zip(fine, coarse, strict=True):
        for each in one.alive:
            phrasal, takers = levels(other)[each.lexical]
            assert phrasal == set(each.phrasal) and takers >= set(each.propositional)
    assert [
        {(each.lexical, *each.phrasal, *each.propositional) for each in word.alive}
        for word in coarse_french.parse(sentence).quasi_trees().words
    ] == [
        {("Det", "Det", "NP")},
        {("N", "NP", "S")},
        {("A", "AP", "NP"), ("V", "VP", "S")},
        {("Det", "Det", "NP"), ("Cl", "Cl", "VP")},
        {("N", "NP", "VP"), ("V", "VP", "S")},
    ]


@pytest.mark.parametrize(
    "text", ["% start S\n[X=1] -> 'a'", "% start [X=1]\nS -> A\nA[X=2] -> 'a'"]
)
def test_a_root_or_a_phrase_without_a_category_is_not_held_back(text):
    grammar = cdlogic.loads(text)
    assert grammar.parse("a").count == grammar.parse("a", propagate=False).count == 1


def test_a_node_that_is_not_known_meets_any_constraint(french):
    trees = french.quasi_trees("le xyz dort")
    trees.require("xyz", "NP")
    trees.selection("Det", "N")
    trees.tie("dort", "S", "xyz", "S", ("propositional", "propositional"))
    assert alive(trees) == ["Cl|Det", "?", "V"]


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_an_entry_of_several_words_alone_shows_its_whole_quasi_tree():
    grammar = cdlogic.loads("S -> N V\nN -> 'ice cream' | 'ice'\nV -> 'cream'\nS -> V")
    trees = grammar.quasi_trees(Lattice([(0, 1, "ice"), (0, 2, "ice cream"), (1, 2, "cream")]))
    assert alive(trees) == ["N", "N", "V"]
    assert "\n  ice cream: " in repr(trees).partition("ambiguous areas")[2]
