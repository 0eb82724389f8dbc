"""Propagation removes nothing that a reading uses, and a forest reports exactly what they use."""

from functools import partial

import pytest
from oracle.seeds import outcomes
from test_random_parsing import MOST_LISTED, as_lattice, typed, untyped

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def entries_used(forest, is_typed):
    return {
        (node.span, node.name)
        for tree in forest
        for node in tree.subtrees()
        if node.children
        and all(isinstance(child, str) for child in node.children)
        and (is_typed or len(node.children) == 1)
    }


def living(trees):
    """By entry: chains of lexical rules that give one structure go by the name of one of them."""
    return {((w.start, w.end), each.name.split(" + l")[0]) for w in trees.words for each in w.alive}


def branches(trees):
    return {
        (word.start, word.end, word.form, each.name, each.lexical, level, node)
        for word in trees.words
        for each in word.alive
        for level in ("phrasal", "propositional")
        for node in getattr(each, level)
    }


def check(grammar, oracle, inputs, text):
    for tokens in inputs:
        context, lattice = f"{tokens}\n{text}", as_lattice(tokens)
        forest = grammar.parse(lattice, propagate=False)
        sieved = grammar.parse(lattice)
        assert sieved.count == forest.count, context
        before, after = grammar.quasi_trees(lattice), forest.quasi_trees()
        assert branches(after) <= branches(before), context
        assert sieved.quasi_trees().words == after.words, context
        if forest.count > MOST_LISTED:
            yield "too big"
            continue
        used = entries_used(forest, oracle.sorts.typed)
        assert used <= living(before), context
        # A terminal that stands inside a longer production has no node of its own in a tree.
        assert {use for use in living(after) if use[1][0] not in "'\""} == used, context
        if not forest.count:
            yield "none" if living(before) else "refuted"
        else:
            removed = any(len(word.alive) < len(word.alternatives) for word in before.words)
            yield "narrowed" if removed else "whole"


@pytest.mark.slow
@pytest.mark.parametrize(("grammars", "seeds", "narrowed"), [(untyped, 40, 0.1), (typed, 20, 0.01)])
def test_propagation_is_sound_and_removes_something(grammars, seeds, narrowed):
    shares = outcomes(partial(grammars, check), seeds)
    assert shares["narrowed"] > narrowed, shares
    assert shares["narrowed"] + shares["refuted"] > 0.15, shares
    assert shares["too big"] + shares["refused"] < 0.25, shares
