"""Propagation removes nothing that a reading uses, and a forest reports exactly what they use."""

from functools import partial

import pytest
from oracle.seeds import outcomes
from test_random_parsing import MOST_LISTED, as_lattice, typed, untyped

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def lexical_uses(tree, is_typed, lexical_rules):
    """Each word of a reading, named as a quasi-tree names it."""
    node, rules = tree, []
    while node.name in lexical_rules:
        rules.insert(0, node.name)
        (node,) = node.children
    words = [child for child in node.children if isinstance(child, str)]
    if words and (is_typed or len(node.children) == 1):
        yield node.span, " + ".join([node.name, *rules])
        return
    for child in node.children:
        if not isinstance(child, str):
            yield from lexical_uses(child, is_typed, lexical_rules)


def living(trees):
    return {((w.start, w.end), each.name) for w in trees.words for each in w.alive}


def branches(trees):
    return {
        (word.start, word.end, word.form, each.name, each.lexical, level, node)
        for word in trees.words
        for each in word.alive
        for level in ("phrasal", "propositional")
        for node in getattr(each, level)
    }


def check(grammar, oracle, inputs, text):
    lexical_rules = {use.definition.name for use in oracle.lexical_rules}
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
        used = {use for t in forest for use in lexical_uses(t, oracle.sorts.typed, lexical_rules)}
        assert used <= living(before), context
        # A terminal that stands inside a longer production has no node of its own in a tree.
        assert {use for use in living(after) if use[1][0] not in "'\""} == used, context
        if not forest.count:
            yield "none" if living(before) else "refuted"
        else:
            removed = any(len(word.alive) < len(word.alternatives) for word in before.words)
            yield "narrowed" if removed else "whole"


@pytest.mark.parametrize(("grammars", "seeds", "narrowed"), [(untyped, 40, 0.1), (typed, 20, 0.01)])
def test_propagation_is_sound_and_removes_something(grammars, seeds, narrowed):
    shares = outcomes(partial(grammars, check), seeds)
    assert shares["narrowed"] > narrowed, shares
    assert shares["narrowed"] + shares["refuted"] > 0.15, shares
    assert shares["too big"] + shares["refused"] < 0.25, shares
