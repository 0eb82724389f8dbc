import itertools
import random
import signal
import subprocess
import sys
import threading

import pytest
from logic_cases import (
    agreeing_pairs,
    assignments,
    binary_network,
    chain,
    random_formula,
    random_network,
)

from cdlogic.errors import InputError, LimitError
from cdlogic.limits import Deadline
from cdlogic.logic.formula import FALSE, Iff, Is, holds, implies
from cdlogic.logic.network import Choice, Network
from cdlogic.logic.solvers import SOLVER_NAMES, solver

every_solver = pytest.mark.parametrize("name", SOLVER_NAMES)


def brute_force(network):
    """The models by their definition, with no use of `Network.constraints`."""
    return [
        values
        for values in assignments(network.sizes)
        if all(holds(formula, values) for formula in network.controls + network.conflicts)
        and all(
            holds(choice.live, values) == (value < len(choice.alternatives))
            for choice, value in zip(network.choices, values, strict=True)
        )
    ]


@every_solver
def test_solvers_match_brute_force(name):
    rng = random.Random(1)
    for _ in range(70):
        network = random_network(rng)
        models = brute_force(network)
        columns = enumerate(zip(*models, strict=True))
        forced = {variable: column[0] for variable, column in columns if len(set(column)) == 1}
        answers = solver(name, network)
        assert answers.forced() == (forced if models else None)
        assert answers.satisfiable() == bool(models)
        assert sorted(answers.models()) == models


@every_solver
def test_a_choice_that_is_not_live_multiplies_nothing(name):
    outer = Choice("outer", ("a", "b"))
    middle = Choice("middle", ("c", "d"), Is(0, 0b10))
    inner = Choice("inner", ("e", "f"), Is(1, 0b10))
    network = Network((outer, middle, inner), ())
    assert sorted(solver(name, network).models()) == [(0, 2, 2), (1, 0, 2), (1, 1, 0), (1, 1, 1)]
    assert solver(name, network.learning([Is(2, 0b11)])).forced() == {0: 1, 1: 1}


@every_solver
def test_networks_without_choices(name):
    assert list(solver(name, Network((), ())).models()) == [()]
    assert solver(name, Network((), ())).forced() == {}
    assert list(solver(name, Network((), (FALSE,))).models()) == []


def test_joined_networks_are_independent():
    rng = random.Random(2)
    for _ in range(40):
        left, right = random_network(rng), random_network(rng)
        expected = [a + b for a in brute_force(left) for b in brute_force(right)]
        assert sorted(solver("counter", left.joined(right)).models()) == expected


SCRAMBLED = random.Random(3).sample(range(200), 200)


@every_solver
@pytest.mark.parametrize(
    ("count", "controls", "forced"),
    [
        (80, [*agreeing_pairs(40), Is(3, 0b10)], {3: 1, 43: 1}),
        (200, [*chain(SCRAMBLED), Is(SCRAMBLED[0], 0b10)], {SCRAMBLED[0]: 1, SCRAMBLED[1]: 0}),
    ],
    ids=["pairs", "chain"],
)
def test_large_networks_are_not_listed(name, count, controls, forced):
    answers = solver(name, binary_network(count, controls))
    first = set(itertools.islice(answers.models(), 20))
    assert len(first) == 20
    assert all(holds(control, model) for control in controls for model in first)
    assert answers.forced() == forced


@every_solver
def test_a_late_contradiction_is_found_once(name):
    a, b = Is(80, 1), Is(81, 1)
    controls = [*agreeing_pairs(40), Iff(a, b), Iff(a, Is(81, 2)), implies(a, b)]
    assert not solver(name, binary_network(82, controls)).satisfiable()


def hard_parities(count=150):
    """Random parity constraints, which defeat search and counting alike."""
    rng = random.Random(4)
    controls = []
    for _ in range(count):
        parity, *others = [Is(v, rng.choice([1, 2])) for v in rng.sample(range(count), 6)]
        for other in others:
            parity = Iff(other, parity)
        controls.append(parity)
    return binary_network(count, controls)


@every_solver
def test_the_deadline_stops_a_search(name):
    solver(name, Network((), ()))  # Importing the library must not use the time up.
    with pytest.raises(LimitError, match="seconds"):
        solver(name, hard_parities(), Deadline(0.15)).satisfiable()


@every_solver
def test_ctrl_c_stops_a_search(name):
    answers = solver(name, hard_parities(), Deadline(30))
    threads = threading.active_count()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            answers.satisfiable()
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert threading.active_count() == threads


def test_a_cp_sat_literal_follows_its_formula():
    rng = random.Random(5)
    for _ in range(30):
        network = random_network(rng)
        formula = random_formula(rng, network.sizes, 3)
        answers = solver("cp-sat", network)
        answers.compiled.model.add_bool_or([~answers.compiled.literal(formula)])
        assert sorted(answers.models()) == [
            m for m in brute_force(network) if not holds(formula, m)
        ]


def test_names():
    empty = Network((), ())
    for alias, name in [
        ("cpsat", "cp-sat"),
        ("ortools", "cp-sat"),
        ("constraint", SOLVER_NAMES[2]),
    ]:
        assert type(solver(alias, empty)) is type(solver(name, empty))
    with pytest.raises(InputError, match="Did you mean 'counter'"):
        solver("countr", empty)


def test_libraries_are_imported_only_on_use():
    code = "import sys, cdlogic.logic.solvers; print({'ortools', 'constraint'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
