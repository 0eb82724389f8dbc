"""The trees, the ranking and the residue of realizations, held against listing them."""

import math
import pickle
import random
from collections import Counter, defaultdict

import pytest
from generation.generation_toy import RULES, WORDS, mrs, write

import cdlogic
from cdlogic.formats.mrs import bags

MORE_WORDS = """
hound := noun & [ STEM < "hound" >, KEY [ PRED "_dog_n_rel", ARG0.GEN $g( fem | masc ) ] ].
hound-2 := noun & [ STEM < "hound" >, KEY.PRED "_dog_n_rel" ].
big := adjective & [ STEM < "very", "big" >, KEY.PRED "_big_a_rel" ].
old := adjective & [ STEM < "old" >, KEY.PRED "_old_a_rel" ].
um := empty & [ STEM < "um" >, CAT aux ].
"""
MORE_RULES = """
hesitant := head-last & [ CAT a, MARK +, ARGS < [ CAT aux ], [ CAT a, MARK - ] > ].
"""
TRIGGER = 'um_gr := mtr & [ CONTEXT.RELS <! [ PRED "_dog_n_rel" ] !>, FLAGS.TRIGGER "um" ].'
MEANING = mrs(
    "[ _the_q LBL: h5 ARG0: x3 RSTR: h6 ] [ _dog_n LBL: h4 ARG0: x3 ]"
    " [ _big_a LBL: h4 ARG0: e7 ARG1: x3 ] [ _old_a LBL: h4 ARG0: e8 ARG1: x3 ]"
    " [ _sleep_v LBL: h1 ARG0: e2 ARG1: x3 ]",
    "h6 qeq h4",
)
LOCAL_TREES = [
    *(f'noun "{form}"' for form in ("dog", "dogs", "hound")),
    *(f"modifier {a} {n}" for a in ("adjective", "hesitant") for n in ("noun", "modifier")),
]


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    parts = {"words": WORDS + MORE_WORDS, "rules": RULES + MORE_RULES, "triggers": TRIGGER}
    folder, weight = write(tmp_path_factory.mktemp("toy"), **parts), random.Random(0).random
    lines = [f"({n}) [1 (0) {tree}] {weight()}" for n, tree in enumerate(LOCAL_TREES)]
    text = "\n".join(
        [":begin :mem 1.", ":begin :features 7.", *lines, ":end :features.", ":end :mem."]
    )
    (folder / "toy.mem").write_text(text, encoding="utf-8")
    return cdlogic.load(folder, cache=False, model=folder / "toy.mem")


def words(tree):
    return [word for node in tree.subtrees() for word in node.children if isinstance(word, str)]


def test_a_realization_is_a_reading_of_its_words(grammar):
    trees = list(grammar.generate(MEANING).trees())
    assert len(trees) == 5 * 2 * 4
    for tree in trees:
        twins = [each for each in grammar.parse(words(tree)) if each == tree]
        assert [each.udf() for each in twins] == [tree.udf()]
        assert bags.unshared([tree.mrs], [twins[0].mrs]) == ([], [])


def test_sentences_come_by_the_scores_of_their_best_trees(grammar):
    found = grammar.generate(MEANING)
    trees, best = list(found.trees()), {}
    for tree in trees:
        best.setdefault(" ".join(words(tree)).capitalize(), (tree.score, tree.probability))
    ranked = list(found.ranked())
    assert sorted(text for text, _, _ in ranked) == sorted(found) == sorted(best)
    assert all(best[text] == pytest.approx(tuple(rest)) for text, *rest in ranked)
    scores = [round(score, 9) for _, score, _ in ranked]
    assert scores == sorted(scores, reverse=True)
    assert len(set(scores)) > 8
    assert math.fsum(tree.probability for tree in trees) == pytest.approx(1)


def test_the_residue_counts_as_listing_would(grammar):
    found, listed = grammar.generate(MEANING), defaultdict(Counter)
    for tree in found.trees():
        said, nodes = words(tree), {node.name: node for node in tree.subtrees()}
        listed["_dog_n", "word"][said[-2]] += 1
        listed["_dog_n", "entry"].update({"dog", "dogs", "hound", "hound-2"} & set(nodes))
        first = "_big_a" if said.index("big") < said.index("old") else "_old_a"
        listed["_big_a and _old_a", "order"][f"{first} first"] += 1
        listed["um", "empty word"]["is used" if "um" in said else "is not"] += 1
        listed["hesitant", "rule"]["applies" if "hesitant" in nodes else "does not"] += 1
        if "hound" in nodes:
            listed["_dog_n: hound: $g", "value"][
                ["fem", "masc"][nodes["hound"].model["$g"] - 1]
            ] += 1
    residue = pickle.loads(pickle.dumps(found.residue()))
    assert {
        (c.label, c.kind): {a.label: a.readings for a in c.alternatives} for c in residue
    } == listed
    assert repr(residue).startswith("40 realizations\n")
    assert "um  (empty word; 1 more follows from it)" in residue.pretty()


def test_a_notebook_shows_sentences_or_causes(grammar):
    page = grammar.generate(MEANING)._repr_html_()
    assert all(text in page for text in ("40 realizations", "slept", "_big_a first"))
    page = grammar.generate(MEANING.replace("_old_a", '"<b>"'))._repr_html_()
    assert "no entry or rule has the predicate &lt;b&gt;" in page
