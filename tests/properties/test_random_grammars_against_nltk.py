"""A grammar without choices has exactly the readings that NLTK gives it."""

from collections import Counter
from itertools import islice
from types import SimpleNamespace

import pytest
from nltk.featstruct import TYPE
from nltk.grammar import FeatureGrammar
from nltk.parse import featurechart
from oracle import random_plain
from oracle.seeds import assert_varied, outcome, outcomes

import cdlogic

_MOST_TREES = 200


def our_shape(tree):
    if isinstance(tree, str):
        return tree
    return tree.name[0], *map(our_shape, tree.children)


def nltk_shape(tree):
    if isinstance(tree, str):
        return tree
    return tree.label()[TYPE], *map(nltk_shape, tree)


class OneProductionAtATime(featurechart.FeatureBottomUpPredictCombineRule):
    """NLTK renames a phrase's unbound variables anew for each production that it tries.

    So it may tell apart two equal edges, even those of a production repeated to the letter.
    """

    def apply(self, chart, grammar, edge):
        for production in [] if edge.is_incomplete() else grammar.productions(rhs=edge.lhs()):
            alone = SimpleNamespace(productions=lambda rhs, only=production: [only])
            yield from super().apply(chart, alone, edge)


STEADY = [
    OneProductionAtATime() if isinstance(rule, OneProductionAtATime.__base__) else rule
    for rule in featurechart.BU_LC_FEATURE_STRATEGY
]


def nltk_shapes(grammar, words, strategy=featurechart.BU_LC_FEATURE_STRATEGY):
    trees = featurechart.FeatureChartParser(grammar, strategy).parse(words)
    return Counter(map(nltk_shape, islice(trees, _MOST_TREES + 1)))


def compare(rng, our_text, their_text):
    ours, theirs = cdlogic.loads(our_text), FeatureGrammar.fromstring(their_text)
    for length in (1, 2, 3):
        words = rng.choices(random_plain.WORDS, k=length)
        forest, expected = ours.parse(words), nltk_shapes(theirs, words)
        if min(forest.count, expected.total()) > _MOST_TREES:
            yield "too big"
            continue
        found = Counter(map(our_shape, forest))
        if found == expected:
            yield outcome(forest.count)
        else:
            assert found == nltk_shapes(theirs, words, STEADY), f"{words}\n{our_text}"
            yield "renamed apart"


def plain_grammars(rng):
    text = random_plain.grammar(rng)
    return compare(rng, text, text)


def twins_over_choices(rng):
    rules = [random_plain.phrase_rule(rng, *each) for each in random_plain.skeletons(rng)]
    rules = ["% start S", *random_plain.with_twins(rng, rules)]
    ours, theirs = ("\n".join(rules + each) for each in random_plain.entries_with_choices(rng))
    return compare(rng, ours, theirs)


@pytest.mark.slow
@pytest.mark.parametrize(("check", "seeds"), [(plain_grammars, 80), (twins_over_choices, 25)])
def test_the_trees_are_those_of_nltk(check, seeds):
    shares = outcomes(check, seeds)
    assert_varied(shares)
    assert shares["renamed apart"] < 0.05, shares
