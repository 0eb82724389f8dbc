"""Ranking on the packed forest agrees with scoring listed readings, choices included."""

import math
import random
from collections import Counter

import pytest
from oracle.seeds import outcomes
from pytest import approx
from ranking_cases import features_of, share_of, with_random_model
from residue.listed_readings import alternatives, takes, typed, untyped

import cdlogic
from cdlogic.analysis.questions.picking import cases_of
from cdlogic.forest.ranking.contexts import in_context
from cdlogic.forest.ranking.labels import NodeLabels
from cdlogic.forest.ranking.likely import likely_features
from cdlogic.forest.ranking.local import LocalTreeMaker
from cdlogic.forest.ranking.merging import merged
from cdlogic.forest.ranking.ranking import uniform_goal
from cdlogic.forest.ranking.sums import zeros
from cdlogic.forest.ranking.table import FeatureTable, packed_table
from cdlogic.limits import NO_DEADLINE
from cdlogic.parsing.parser import Parser, Route

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
both = pytest.mark.parametrize(("grammars", "seeds"), [(untyped, 40), (typed, 20)])


def seen(check, grammars, seeds):
    def run(rng):
        for case in grammars(rng):
            if case.trees:
                forest = case.forest
                parser = Parser(forest._packed.grammar, rng.choice([None, *Route][:5]))
                packed = parser.parse(forest._packed.lattice, forest._limits)
                forest = cdlogic.Forest(parser, packed, forest._limits)
                yield from check(rng, case, *with_random_model(rng, forest, case.trees))

    return outcomes(run, seeds)


def assert_ranked(case, forest, trees, score):
    ranked = list(forest.ranked())
    assert Counter(ranked) == Counter(trees), case.context
    scores = sorted(map(score, trees), reverse=True)
    assert list(map(score, ranked)) == approx(scores), case.context
    assert [tree.score for tree in ranked] == approx(scores), case.context
    total = sum(map(math.exp, scores))
    assert [t.probability for t in ranked] == approx([math.exp(s) / total for s in scores])


def check_order(rng, case, forest, score):
    assert_ranked(case, forest, case.trees, score)
    scores = {round(score(tree), 9) for tree in case.trees}
    yield from ["apart"] * (len(scores) > 1) + ["ties"] * (len(scores) < len(case.trees))
    offered = alternatives(forest.residue())
    for wish in rng.sample(offered, min(3, len(offered))):
        having = [tree for tree in case.trees if takes(case, tree, wish)]
        assert_ranked(case, forest.require(wish), having, score)
        assert_ranked(case, forest.forbid(wish), [t for t in case.trees if t not in having], score)
        yield "narrowed"


@pytest.mark.slow
@both
def test_order_scores_and_probabilities_are_those_of_a_listing(grammars, seeds):
    assert set(seen(check_order, grammars, seeds)) == {"apart", "ties", "narrowed"}


def check_training(rng, case, forest, _score):
    found = [Counter(features_of(tree, 3)) for tree in case.trees]
    weights = {each: rng.gauss(0, 0.3) for each in sorted(set().union(*found))}
    table, labels = FeatureTable(packed_table(weights)), forest._packed.grammar.cached(NodeLabels)
    goal = uniform_goal(forest._packed.goal, labels, forest._limits, NO_DEADLINE)
    whole = LocalTreeMaker(labels, by_rule=False).of_forest(goal, NO_DEADLINE)
    trees = merged(whole)
    graph, counts = in_context(trees, table, forest._limits, NO_DEADLINE), zeros(len(weights))
    odds = [math.exp(sum(weights[f] * n for f, n in each.items())) for each in found]
    assert graph.expect(table.weights, 1.0, counts) == approx(math.log(sum(odds))), case.context
    for feature in weights:
        expected = sum(each[feature] * own for each, own in zip(found, odds, strict=True))
        assert counts[table.find(feature)] == approx(expected / sum(odds)), case.context
    likely = likely_features(trees, graph, table.weights, 3)
    assert likely <= set(weights), case.context
    for each, own in zip(found, odds, strict=True):
        if own / sum(odds) > 0.05:
            assert likely >= set(each), case.context
            yield "likely"
    yield from ["merged"] * (len(trees.arcs) < len(whole.arcs))


@pytest.mark.slow
@both
def test_what_training_keeps_of_a_forest_has_the_expectations_of_a_listing(grammars, seeds):
    assert set(seen(check_training, grammars, seeds)) == {"likely", "merged"}


def assert_chances(case, forest, trees, score):
    residue = forest.residue()
    for choice in (*residue, *residue.forced):
        for each in choice.alternatives:
            expected = share_of(trees, score, lambda tree, each=each: takes(case, tree, each))
            assert each.probability == approx(expected, abs=1e-12), f"{choice}\n{case.context}"
        yield choice.kind


def check_chances(rng, case, forest, score):
    yield from assert_chances(case, forest, case.trees, score)
    for wish in alternatives(forest.residue())[:: rng.randint(4, 9)][:2]:
        having = [tree for tree in case.trees if takes(case, tree, wish)]
        yield from assert_chances(case, forest.require(wish), having, score)


@pytest.mark.slow
@both
def test_every_alternative_has_the_probability_of_a_tally(grammars, seeds):
    assert set(seen(check_chances, grammars, seeds)) >= {"entry", "value", "attachment", "rule"}


def check_questions(rng, case, forest, score):
    dialogue = forest.ask()
    while question := dialogue.question:
        trees = list(dialogue.forest)
        for number, item in enumerate(question.items, 1):
            dialogue.answer(number)
            left = set(dialogue.forest)
            dialogue.undo()
            assert item.probability == approx(share_of(trees, score, left.__contains__))
        chances = [round(item.probability, 9) for item in question.items][: len(cases_of(question))]
        assert chances == sorted(chances, reverse=True), case.context
        dialogue.answer(rng.randint(1, len(question.items)))
        yield "asked"
    assert dialogue.forest.count == 1, case.context


@pytest.mark.slow
@both
def test_answers_come_likeliest_first_with_the_probability_of_a_tally(grammars, seeds):
    assert seen(check_questions, grammars, seeds // 2)["asked"]


def check_side_constraint(rng, case, forest, score):
    for wish in alternatives(forest.residue())[:: rng.randint(4, 9)][:2]:
        problem = forest.cp_model()
        problem.model.add(problem.literal(wish) == 1)
        problem.maximize_score()
        best = problem.solve()
        assert takes(case, best, wish), case.context
        assert best.score == approx(max(score(t) for t in case.trees if takes(case, t, wish)))
        total = sum(math.exp(score(tree)) for tree in case.trees)
        assert best.probability == approx(math.exp(best.score) / total)
        yield "solved"


@pytest.mark.slow
@both
def test_the_solver_finds_the_best_reading_under_a_side_constraint(grammars, seeds):
    assert seen(check_side_constraint, grammars, seeds // 2)["solved"]


@pytest.mark.parametrize("seed", range(25))
def test_a_pcfg_ranks_as_in_nltk(seed):
    nltk, rng = pytest.importorskip("nltk"), random.Random(seed)
    lines = []
    for number, mother in enumerate("SAB"):
        symbols = ["S", "A", "B", "'x'", "'y'"]
        sides = {" ".join(rng.choices(symbols, k=rng.choice([2, 2, 3, 4]))) for _ in range(4)}
        sides = sorted(sides | {"'x'", "'y'", *"SAB"[number + 1 :]})
        shares = [rng.random() + 0.01 for _ in sides]
        lines += [
            f"{mother} -> {s} [{p / sum(shares):.8f}]" for s, p in zip(sides, shares, strict=True)
        ]
    text, words = "\n".join(lines), rng.choices("xy", k=rng.randint(2, 7))
    grammar = nltk.PCFG.fromstring(text)
    (expected,) = nltk.ViterbiParser(grammar).parse(words)
    best = next(cdlogic.loads(text, "pcfg").parse(words).ranked())
    assert math.exp(best.score) == approx(expected.prob(), rel=1e-9)
    given = {(each.lhs(), each.rhs()): each.prob() for each in grammar.productions()}
    ours = math.prod(given[each.lhs(), each.rhs()] for each in best.to_nltk().productions())
    assert ours == approx(expected.prob(), rel=1e-9)
