"""On random grammars and lattices, the questions sort the listed readings down to single ones."""

import random
from collections import Counter
from functools import cache

import pytest
from oracle.seeds import outcomes
from residue.listed_readings import MOST_LISTED, Case, typed, untyped

import cdlogic
from cdlogic.analysis.questions.picking import cases_of
from cdlogic.forest.facts import PART, PHRASE, UNARY, Fact
from cdlogic.forest.narrowing import Claim

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
_STACKING = [
    "X[S=?r] -> X[S=[R=?r]]",
    "X[S=?r, M=m] -> X[S=[R=?r]]",
    "X[S=?r, C=(a | b)] -> X[S=[R=?r]]",
    "X[S=?r] -> E X[S=[R=?r]]",
    "X[S=?r] -> X[S=[R=?r]] E E",
    "X[S=?r] -> X[S=[R=?r]] F",
]
_EMPTY = ["E ->", "E[V=(a | b)] ->", "E -> F F", "E -> 'v'"]


def stacking(rng):
    """Rules that may repeat and change places over one word, with empty phrases beside it."""
    lines = ["S -> X[S=end]", "X[S=[R=[R=end]]] -> 'w'", "F ->"]
    text = "\n".join(lines + rng.sample(_STACKING, 2) + rng.sample(_EMPTY, 2))
    forest = cdlogic.loads(text).parse(rng.choice(["w", "w v"]) if "'v'" in text else "w")
    if forest.count <= MOST_LISTED:
        yield Case(forest, list(forest), None, [], text)


SEEDS = {untyped: 25, typed: 8, stacking: 8}


@cache
def ambiguous(grammars, seed):
    return [case for case in grammars(random.Random(seed)) if case.forest.count > 1]


def seen(check, *sources):
    found = Counter()
    for grammars in sources:

        def run(rng, grammars=grammars):
            return [each for case in ambiguous(grammars, rng.random()) for each in check(rng, case)]

        found += outcomes(run, SEEDS[grammars])
    return found


def check_every_path(_rng, case):
    dialogue = case.forest.ask()

    def walk(trees):
        question = dialogue.question
        assert (question is None) == (len(trees) == 1), case.context
        if question is None:
            return
        assert len({item.text for item in question.items}) == len(question.items) > 1, case.context
        yield from ("address" if f.address else f.kind for f in cases_of(question)[0][0].having)
        together = Counter()
        for number, item in enumerate(question.items, 1):
            dialogue.answer(number)
            part = list(dialogue.forest)
            assert 0 < len(part) == item.readings, case.context
            together.update(part)
            yield from walk(part)
            dialogue.undo()
        assert together == Counter(trees), case.context

    return walk(case.trees)


@pytest.mark.slow
def test_an_author_can_reach_every_reading_and_no_other():
    kinds = set(seen(check_every_path, *SEEDS))
    assert kinds >= {"word", "entry", "value", "unary", "part", "address"}


def test_saved_decisions_replay_to_the_same_readings(tmp_path):
    def check(rng, case):
        first, second = case.forest.ask(), case.forest.ask()
        while first.question:
            if rng.random() < 0.2:
                first.skip()
            else:
                first.answer(rng.randint(1, len(first.question.items)))
        first.save(tmp_path / "saved.json")
        assert second.replay(tmp_path / "saved.json") == [], case.context
        assert second.decisions == first.decisions
        assert Counter(second.forest) == Counter(first.forest), case.context
        assert second.question is None
        return [each.action for each in first.decisions]

    assert set(seen(check, *SEEDS)) >= {"choose", "skip"}


def facts_of(tree, labelled):
    for node in tree.subtrees():
        yield Fact(PHRASE, *node.span, "")
        yield Fact(UNARY, *node.span, node.name)
        below = [child.span for child in node.children if not isinstance(child, str)]
        if len(below) == len(node.children):
            parts = (span for span in below if span != node.span and span[0] < span[1])
            yield from (Fact(PART, *node.span, "", span) for span in parts)
        if labelled:
            yield Fact(PHRASE, *node.span, node.label)


def check_claims(rng, case):
    had = [set(facts_of(tree, not case.oracle.sorts.typed)) for tree in case.trees]
    mixed = [
        node.span
        for tree in case.trees
        for node in tree.subtrees()
        if len(node.children) > 1 and any(isinstance(child, str) for child in node.children)
    ]
    # A tree does not show the span of a bare word, which is a part all the same.
    facts = sorted(f for f in set().union(*had) if f.kind != PART or f[1:3] not in mixed)

    def some(most):
        return tuple(rng.choices(facts, k=rng.randint(0, most)))

    for _ in range(3):
        claims = [Claim(some(3), some(1)) for _ in range(rng.randint(1, 3))]
        meets = [any(own >= set(yes) and not own & set(no) for yes, no in claims) for own in had]
        for wanted in (True, False):
            expected = [tree for tree, met in zip(case.trees, meets, strict=True) if met == wanted]
            met = case.forest._of(case.forest._narrowing.meeting(claims, wanted))
            assert Counter(met) == Counter(expected), case.context
        yield "split" if len(set(meets)) > 1 else "whole"


def test_claims_of_several_facts_narrow_as_a_tally_does():
    assert seen(check_claims, untyped, typed)["split"] > 0.1
