"""Random and classic problems, and the brute force that the logic is checked against."""

import itertools

from cdlogic.logic.formula import TRUE, And, Iff, Is, Not, Or, conflict, holds, implies
from cdlogic.logic.network import Choice, Network
from cdlogic.logic.weights import ONE, Weights, satisfying


def assignments(sizes):
    return list(itertools.product(*map(range, sizes)))


def random_sizes(rng, most=6):
    return [rng.choice([1, 2, 2, 2, 3, 4]) for _ in range(rng.randint(1, most))]


def random_test(rng, sizes):
    variable = rng.randrange(len(sizes))
    return Is(variable, rng.randrange(1 << sizes[variable]))


def random_formula(rng, sizes, depth=2):
    kind = rng.randrange(7) if depth else 0
    if kind == 0:
        return random_test(rng, sizes)
    if kind == 1:
        return conflict(random_test(rng, sizes) for _ in range(rng.randint(1, 4)))
    parts = tuple(random_formula(rng, sizes, depth - 1) for _ in range(3))
    some = parts[: rng.choice([0, 1, 2, 2, 3, 3, 3])]
    return [Not(parts[0]), Iff(*parts[:2]), implies(*parts[:2]), And(some), Or(some)][kind - 2]


def random_weights(rng, sizes):
    """Weights, and their value at each assignment worked out with no diagram."""
    weights, table = ONE, dict.fromkeys(assignments(sizes), 1)
    for _ in range(rng.randint(0, 5)):
        formula = random_formula(rng, sizes)
        base, bonus = rng.choice([0, 1, 2, 6]), rng.choice([1, 2, 3])
        term = Weights(bonus, ()) * satisfying([formula], sizes)
        weights *= term.plus(Weights(base, ()))
        table = {a: w * (base + bonus * holds(formula, a)) for a, w in table.items()}
    return weights, table


def random_network(rng):
    choices, arities = [], []
    for number in range(rng.randint(1, 5)):
        live = TRUE
        if number and rng.random() < 0.4:
            parent = rng.randrange(number)
            live = Is(parent, 1 << rng.randrange(arities[parent]))
        arities.append(rng.choice([1, 2, 2, 3]))
        choices.append(Choice(f"c{number}", tuple("abc"[: arities[-1]]), live))
    controls = tuple(random_formula(rng, arities) for _ in range(rng.randint(0, 2)))
    conflicts = [conflict([random_test(rng, arities), random_test(rng, arities)]) for _ in "ab"]
    return Network(tuple(choices), controls, tuple(conflicts[: rng.randint(0, 2)]))


def binary_network(count, controls):
    return Network((Choice("c", ("a", "b")),) * count, tuple(controls))


def not_both(first, second):
    return conflict([Is(first, 0b10), Is(second, 0b10)])


def chain(order):
    return [not_both(a, b) for a, b in itertools.pairwise(order)]


def grid(side):
    rows = [range(row * side, (row + 1) * side) for row in range(side)]
    return [link for line in [*rows, *zip(*rows, strict=True)] for link in chain(line)]


def at_least_one(variables):
    return Or(tuple(Is(variable, 0b10) for variable in variables))


def exactly_one(count):
    pairs = itertools.combinations(range(count), 2)
    return [at_least_one(range(count)), *itertools.starmap(not_both, pairs)]


def agreeing_pairs(count):
    return [conflict([Is(k, a), Is(count + k, 3 - a)]) for k in range(count) for a in (1, 2)]


def random_clauses(rng, count, clauses):
    return [
        conflict(Is(variable, rng.choice([1, 2])) for variable in rng.sample(range(count), 3))
        for _ in range(clauses)
    ]


def fibonacci(n):
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a
