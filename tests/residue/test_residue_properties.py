"""The residue, narrowing and the CP-SAT model agree with a tally over listed readings."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations, product

import pytest
from listed_readings import (
    alternatives,
    oracle_readings,
    same_trees,
    selections,
    takes,
    typed,
    untyped,
)
from oracle.seeds import outcomes
from ortools.sat.python import cp_model

from cdlogic import Phrase

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


@cache
def cases(grammars, seed):
    """The tests share them, since making a grammar takes longer than checking it."""
    return list(grammars(random.Random(seed)))


def seen(check, grammars, seeds):
    """The share of each thing that `check` met, to show that it was not idle."""

    def run(rng):
        return [each for case in cases(grammars, rng.random()) for each in check(rng, case)]

    return outcomes(run, seeds)


both = pytest.mark.parametrize(("grammars", "seeds"), [(untyped, 40), (typed, 15)])


def assert_tally(case, residue, trees):
    assert residue.readings == len(trees), case.context
    for choice in (*residue, *residue.forced):
        for each in choice.alternatives:
            tally = sum(takes(case, tree, each) for tree in trees)
            assert each.readings == tally > 0, f"{choice}\n{each}\n{case.context}"


def check_counts(_rng, case):
    residue = case.forest.residue()
    assert_tally(case, residue, case.trees)
    assert all(len(choice.alternatives) > 1 for choice in residue)
    assert all([a.readings for a in c.alternatives] == [len(case.trees)] for c in residue.forced)
    is_linear = len(case.tokens) == case.tokens[-1][1]
    assert len(residue) or len(case.trees) < 2 or not is_linear, case.context
    yield from (choice.kind for choice in residue)
    yield from ("forced" for _ in residue.forced)


@both
def test_every_alternative_has_the_count_of_a_tally(grammars, seeds):
    kinds = {"entry", "value", "attachment", "rule", "forced"}
    assert set(seen(check_counts, grammars, seeds)) >= kinds


def wishes(rng, case):
    """Alternatives, phrases and names, each with what it means for a tree."""
    found = [(a, lambda t, a=a: takes(case, t, a)) for a in alternatives(case.forest.residue())]
    found = rng.sample(found, min(len(found), 4))
    nodes = [node for tree in case.trees for node in tree.subtrees()]
    for node in rng.sample(nodes, min(len(nodes), 2)):

        def has(*keys, node=node):
            return lambda tree: any(
                all(getattr(each, key) == getattr(node, key) for key in keys)
                for each in tree.subtrees()
            )

        found += [(node.name, has("name")), (Phrase(node.span), has("span"))]
        if not case.oracle.sorts.typed:
            found.append((Phrase(node.span, node.label), has("span", "label")))
    return rng.sample(found, len(found))


def check_narrowing(rng, case):
    forest, trees = case.forest, case.trees
    for wish, holds in wishes(rng, case)[:5] if trees[1:] else ():
        sides = [
            (forest.require(wish), [tree for tree in trees if holds(tree)]),
            (forest.forbid(wish), [tree for tree in trees if not holds(tree)]),
        ]
        for part, expected in sides:
            assert same_trees(part, expected), f"{wish}\n{case.context}"
        if all(expected for _, expected in sides):
            yield type(wish).__name__ + (" chained" if forest is not case.forest else "")
            forest, trees = rng.choice(sides)
            assert_tally(case, forest.residue(), trees)
            alive = [len(word.alive) for word in forest.quasi_trees().words]
            before = [len(word.alive) for word in case.forest.quasi_trees().words]
            assert any(alive) or not any(before), case.context
            assert all(a <= b for a, b in zip(alive, before, strict=True)), case.context


@pytest.mark.slow
@both
def test_require_and_forbid_partition_the_readings(grammars, seeds):
    assert set(seen(check_narrowing, grammars, seeds)) >= {"Alternative", "Alternative chained"}


def check_values(rng, case):
    listed = oracle_readings(case) if case.trees[1:] else None
    if not listed:
        return
    sorts = case.oracle.sorts

    def value(phrase, path):
        node = phrase.value
        for feature in path:
            node = node and node.get(feature)
        return node and node.sort

    features = "ABCXF" if sorts.typed else "FGH"
    names = {sort: name for name, sort in sorts.sorts.items()} if sorts.typed else {}
    paths = [*product(features), *product(features, "FG")]
    met = {(p.span, path, value(p, path)) for each in listed for p in each for path in paths}
    met = sorted(
        (span, path, names.get(sort, sort))
        for span, path, sort in met
        if sort in (names or {*"abc"})
    )
    for span, path, name in rng.sample(met, min(len(met), 4)):

        def fits(sort, name=name):
            if sorts.typed and sort:
                return sorts.sorts[name] >= ({"string"} if isinstance(sort, str) else sort)
            return sort == name

        count = sum(any(p.span == span and fits(value(p, path)) for p in each) for each in listed)
        wish = Phrase(span, path=".".join(path), value=name)
        counts = case.forest.require(wish).count, case.forest.forbid(wish).count
        assert counts == (count, len(listed) - count), f"{wish}\n{case.context}"
        yield "some" if count < len(listed) else "all"


@both
def test_a_phrase_has_the_values_that_it_has_from_the_bottom_up(grammars, seeds):
    assert seen(check_values, grammars, seeds)["some"] > 0.1


def independent(case, parts):
    rows = [tuple(selections(case, tree, part) for part in parts) for tree in case.trees]
    margins = [Counter(column) for column in zip(*rows, strict=True)]
    return all(
        count * len(rows) ** (len(parts) - 1) == math.prod(map(Counter.get, margins, row))
        for row, count in Counter(rows).items()
    )


def check_dependence(_rng, case):
    residue = case.forest.residue()
    if not 1 < len(residue) < 12:
        return
    groups = residue.groups
    assert sorted(id(c) for group in groups for c in group) == sorted(map(id, residue))
    assert independent(case, groups), case.context
    # A rule that a reading uses twice in one place is weighed twice, which may join more.
    uses = (Counter((n.span, n.name) for n in tree.subtrees()) for tree in case.trees)
    for group in groups if all(max(each.values()) == 1 for each in uses) else ():
        for index, choice in enumerate(group if group[1:] else ()):
            assert not independent(case, [[choice], group[:index] + group[index + 1 :]]), (
                case.context
            )
    expected = set()
    for one, other in combinations([c for c in residue if c.kind in ("entry", "value")], 2):
        for given in one.alternatives:
            left = [tree for tree in case.trees if takes(case, tree, given)]
            lost = [a for a in other.alternatives if not any(takes(case, t, a) for t in left)]
            expected |= {(given, each) for each in lost if len(lost) < len(other.alternatives)}
    assert {conflict.alternatives for conflict in residue.conflicts} == expected, case.context
    yield "groups" if groups[1:] else "one group"
    yield "conflicts" if expected else "no conflict"


@both
def test_groups_are_independent_and_conflicts_have_no_reading(grammars, seeds):
    assert len(seen(check_dependence, grammars, seeds)) == 4


class Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model, literals):
        super().__init__()
        self.forest_model, self.literals, self.rows = model, literals, []

    def on_solution_callback(self):
        truths = [self.boolean_value(literal) for literal in self.literals]
        self.rows.append((self.forest_model.reading(self), truths))


def check_model(rng, case):
    if len(case.trees) > 16:
        return
    chosen = dict(wishes(rng, case)[:4])
    model = case.forest.cp_model()
    listener = Listener(model, [model.literal(wish) for wish in chosen])
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
    solver.solve(model.model, listener)
    assert Counter(tree for tree, _ in listener.rows) == Counter(case.trees), case.context
    for tree, truths in listener.rows:
        assert truths == [holds(tree) for holds in chosen.values()], case.context

    size = rng.choice([1, 1e-9, 1e30])
    weights = {wish: rng.uniform(-size, size) for wish in chosen}

    def score(tree):
        uses = Counter(node.name for node in tree.subtrees())
        times = {w: uses[w] if isinstance(w, str) else holds(tree) for w, holds in chosen.items()}
        return sum(weights[wish] * times[wish] for wish in weights)

    best = case.forest.best(weights)
    if case.trees:
        assert best in case.trees
        assert score(best) == max(map(score, case.trees)), case.context
    else:
        assert best is None
    yield "several" if case.trees[1:] else "few"


@both
def test_the_model_has_a_solution_for_each_reading_and_finds_the_best(grammars, seeds):
    assert seen(check_model, grammars, seeds)["several"] > 0.1
