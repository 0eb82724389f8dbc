"""Tables of rows, as choices and controls."""

import random
from itertools import product

import pytest

from cdlogic.structures.factoring import factor_table, independent_groups

FORMULA_3 = ["acf", "ade", "adf", "bce", "bcf", "bde"]


def rows_of(factoring, first_row):
    choices, controls = factoring
    for ranks in product(*(range(len(choice.alternatives)) for choice in choices)):
        if all(holds(control, ranks) for control in controls):
            row = list(first_row)
            for choice, rank in zip(choices, ranks, strict=True):
                for column, cell in zip(choice.columns, choice.alternatives[rank], strict=True):
                    row[column] = cell
            yield tuple(row)


def holds(control, ranks):
    before = all(ranks[choice] in among for choice, among in control.premises)
    after = ranks[control.conclusion.choice] in control.conclusion.ranks
    return before == after if control.mutual else after or not before


def test_formula_3_is_three_binary_choices_and_few_controls():
    factoring = factor_table(FORMULA_3)
    assert [len(choice.alternatives) for choice in factoring.choices] == [2, 2, 2]
    assert len(factoring.controls) == 2
    assert sorted(map("".join, rows_of(factoring, FORMULA_3[0]))) == FORMULA_3


def test_a_product_splits_and_what_is_constant_is_in_no_group():
    rows = [f"{a}k{b}{c}" for a, c in ("ax", "by") for b in "123"]
    assert independent_groups(rows) == [(0, 3), (2,)]
    assert factor_table(rows).controls == []


def test_columns_that_are_independent_in_pairs_only_stay_together():
    assert independent_groups(["000", "011", "101", "110"]) == [(0, 1, 2)]


def test_rows_that_share_little_are_one_choice():
    choices, controls = factor_table(["aaa", "abb", "bbc", "ccc"])
    assert ([choice.columns for choice in choices], controls) == ([(0, 1, 2)], [])


def test_a_control_and_its_converse_are_one():
    rows = [(p * 9, m * 9) for p, m in ["1i", "1s", "3i", "3s", "2m"]]
    [control] = factor_table(rows).controls
    assert control.mutual


@pytest.mark.parametrize("seed", range(4))
def test_models_are_the_rows_with_their_repeats(seed):
    chance = random.Random(seed)
    with_controls = 0
    for _ in range(150):
        columns = [[c * 6 for c in "abc"[: chance.randint(1, 3)]] for _ in range(4)]
        share = chance.choice([0.3, 0.9, 1])
        rows = [row for row in product(*columns) if chance.random() < share] or [("a",) * 4]
        rows = rows * chance.choice([1, 1, 2]) + rows[: chance.choice([0, 0, 0, 1])]
        factoring = factor_table(rows)
        assert sorted(rows_of(factoring, rows[0])) == sorted(rows)
        with_controls += bool(factoring.controls)
    assert with_controls > 10
