import random
from collections import Counter

import pytest
from logic_cases import (
    agreeing_pairs,
    assignments,
    at_least_one,
    chain,
    exactly_one,
    fibonacci,
    grid,
    random_clauses,
    random_sizes,
    random_weights,
)

from cdlogic.errors import LimitError
from cdlogic.limits import Deadline
from cdlogic.logic.elimination import live_values, marginals, project, total, unrank
from cdlogic.logic.formula import Is
from cdlogic.logic.weights import ONE, Weights, satisfying


def small_problems(seed):
    rng = random.Random(seed)
    for _ in range(150):
        sizes = random_sizes(rng)
        yield rng, sizes, *random_weights(rng, sizes)
    # Enough variables for a tree of buckets, and for a part too large to be remembered.
    sizes = [2] * 11
    for clauses in range(6, 36, 3):
        weights = satisfying(random_clauses(rng, 11, clauses), sizes)
        weights *= satisfying(random_clauses(rng, 11, 1), sizes).plus(ONE)
        if clauses % 2:
            weights *= satisfying([at_least_one(range(10))], sizes)
        yield rng, sizes, weights, {a: weights.at(a) for a in assignments(sizes)}


def test_totals_and_marginals_match_brute_force():
    for _, sizes, weights, table in small_problems(1):
        rows = [[0] * size for size in sizes]
        for assignment, weight in table.items():
            for variable, value in enumerate(assignment):
                rows[variable][value] += weight
        masks = [sum(1 << value for value, w in enumerate(row) if w) for row in rows]
        assert total(weights, sizes) == sum(table.values())
        assert marginals(weights, sizes) == rows
        assert live_values(weights, sizes) == (masks if any(table.values()) else None)


def test_projection_matches_brute_force():
    for rng, sizes, weights, table in small_problems(2):
        keep = rng.sample(range(len(sizes)), rng.randint(0, len(sizes)))
        sums = Counter()
        for assignment, weight in table.items():
            sums[tuple(assignment[v] for v in keep)] += weight
        projected = project(weights, sizes, keep)
        assert {key: projected.at(dict(zip(keep, key, strict=True))) for key in sums} == dict(sums)


def test_unrank_is_a_bijection():
    for rng, sizes, weights, table in small_problems(3):
        fixed = {}
        for variable in rng.sample(range(len(sizes)), len(sizes)):
            if sum(table.values()) > 25 or rng.random() < 0.1:
                fixed[variable] = rng.randrange(sizes[variable])
                table = {a: w for a, w in table.items() if a[variable] == fixed[variable]}
        expected = [(list(a), r) for a, weight in table.items() for r in range(weight)]
        assert sorted(unrank(weights, sizes, fixed, i) for i in range(len(expected))) == expected
        with pytest.raises(IndexError):
            unrank(weights, sizes, fixed, len(expected))


def scrambled(count):
    return random.Random(count).sample(range(count), count)


@pytest.mark.parametrize(
    ("count", "formulas", "expected"),
    [
        (80, agreeing_pairs(40), 2**40),
        (200, chain(range(200)), fibonacci(202)),
        (1200, chain(scrambled(1200)), fibonacci(1202)),
        (40, exactly_one(40), 40),
        (2000, [at_least_one(range(2000))], 2**2000 - 1),
        (80, [*chain(scrambled(80)), at_least_one(range(80))], fibonacci(82) - 1),
        (64, grid(8), 660_647_962_955),
    ],
    ids=["pairs", "chain", "scrambled", "exactly-one", "clause", "clause-and-chain", "grid"],
)
def test_large_problems_are_counted_without_listing(count, formulas, expected):
    sizes = [2] * count
    weights = satisfying(formulas, sizes)
    assert total(weights, sizes) == expected
    chosen = total(weights * satisfying([Is(7, 0b10)], sizes), sizes)
    assert marginals(weights, sizes)[7] == [expected - chosen, chosen]
    assert weights.at(unrank(weights, sizes, {}, expected - 1)[0]) == 1


def test_projection_leaves_kept_factors_alone():
    sizes = [2] * 50
    weights = satisfying(chain(range(40)), sizes)
    assert project(weights, sizes, range(40)) == Weights(2**10, weights.factors)


def test_counting_meets_the_deadline():
    sizes = [2] * 900
    with pytest.raises(LimitError, match="seconds"):
        total(satisfying(grid(30), sizes), sizes, Deadline(0.05))
