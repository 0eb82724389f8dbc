import gc
import random
import weakref

import pytest
from logic_cases import (
    agreeing_pairs,
    assignments,
    at_least_one,
    random_formula,
    random_sizes,
    random_weights,
)

from cdlogic.errors import LimitError
from cdlogic.limits import Deadline
from cdlogic.logic import diagram
from cdlogic.logic.formula import And, Iff, Is, Not, Or, holds, shifted, variables
from cdlogic.logic.weights import ONE, ZERO, Weights, satisfying


def table_of(weights, sizes):
    return {assignment: weights.at(assignment) for assignment in assignments(sizes)}


def test_connectives_mean_what_they_say():
    a, b = Is(0, 0b10), Is(1, 0b10)
    expected = {And((a, b)): "0001", Or((a, b)): "0111", Iff(a, b): "1001", Not(a): "1100"}
    assert len(expected) == 4
    for formula, column in expected.items():
        assert "".join(str(int(holds(formula, row))) for row in assignments([2, 2])) == column


def test_satisfying_is_one_exactly_where_the_formulas_hold():
    rng = random.Random(1)
    for _ in range(300):
        sizes = random_sizes(rng, 5)
        formulas = [random_formula(rng, sizes, 3) for _ in range(rng.randint(1, 2))]
        expected = {a: int(all(holds(f, a) for f in formulas)) for a in assignments(sizes)}
        assert table_of(satisfying(formulas, sizes), sizes) == expected


def test_arithmetic_matches_tables():
    rng = random.Random(2)
    for _ in range(150):
        sizes = random_sizes(rng, 5)
        (a, left), (b, right) = random_weights(rng, sizes), random_weights(rng, sizes)
        assert table_of(a * b, sizes) == {k: w * right[k] for k, w in left.items()}
        assert table_of(a.plus(b), sizes) == {k: w + right[k] for k, w in left.items()}
        assert table_of((a * b).plus(a), sizes) == {k: w * right[k] + w for k, w in left.items()}
        assert table_of(a.support(), sizes) == {k: int(w > 0) for k, w in left.items()}
        assert table_of(a.complement(), sizes) == {k: int(w == 0) for k, w in left.items()}
        assert {k: a.shifted(2).at((9, 9, *k)) for k in left} == left
        assert a.plus(b) == b.plus(a)


def test_renaming_permutes_variables_and_drops_values():
    rng = random.Random(3)
    for _ in range(200):
        sizes = random_sizes(rng)
        weights, table = random_weights(rng, sizes)
        outputs = [
            (old, tuple(rng.sample(range(sizes[old]), max(1, sizes[old] - rng.randrange(2)))))
            for old in rng.sample(range(len(sizes)), len(sizes))
        ]
        renamed = weights.renamed(outputs)
        for new in assignments([len(values) for _, values in outputs]):
            old = sorted((v, values[j]) for (v, values), j in zip(outputs, new, strict=True))
            assert renamed.at(new) == table[tuple(value for _, value in old)]


def test_equal_products_compare_equal():
    sizes = [2] * 4
    agree = satisfying(agreeing_pairs(2), sizes)
    assert agree == satisfying([Iff(Is(3, 1), Is(1, 1)), Iff(Is(0, 2), Is(2, 2))], sizes)
    assert agree.plus(agree) == Weights(2, agree.factors)
    assert satisfying([Is(0, 1), Is(0, 2)], sizes) == ZERO
    first, second = satisfying([Is(0, 1)], sizes), satisfying([Is(0, 2)], sizes)
    assert first.plus(second) == ONE
    assert (agree * first).plus(agree * second) == agree


def test_conjunctions_and_negated_disjunctions_are_split():
    formula = And((Is(0, 1), Not(Or((Is(1, 1), Not(And((Is(2, 1), Is(3, 1)))))))))
    assert [f.scope for f in satisfying([formula], [2] * 4).factors] == [(0,), (1,), (2,), (3,)]


def test_a_wide_clause_is_linear_and_is_freed():
    count = 3000
    clause = satisfying([at_least_one(range(count))], [2] * count)
    assert len(diagram.nodes(clause.factors[0].diagram)) == count
    assert clause.renamed([(v, (0, 1)) for v in reversed(range(count))]) == clause
    assert clause.plus(clause.complement()) == ONE
    bottom = weakref.ref(diagram.nodes(clause.factors[0].diagram)[0])
    del clause
    gc.collect()
    assert bottom() is None


def test_a_deep_formula_needs_no_recursion():
    parity = Is(0, 1)
    for step in range(1, 3000):
        parity = Iff(Is(step % 3, 1), parity)
    assert variables(shifted(parity, 1)) == {1, 2, 3}
    assert satisfying([parity], [2] * 3) == ONE


ENTANGLED = Or(tuple(And((Is(k, 1), Is(40 + k, 1))) for k in range(40)))


def test_a_blow_up_meets_the_deadline():
    with pytest.raises(LimitError, match="seconds"):
        satisfying([ENTANGLED], [2] * 80, Deadline(0.02))


@pytest.mark.slow
def test_a_blow_up_stops_before_memory_runs_out(monkeypatch):
    monkeypatch.setattr(diagram, "MOST_NODES", 20_000)
    with pytest.raises(LimitError, match="too entangled"):
        satisfying([ENTANGLED], [2] * 80)
