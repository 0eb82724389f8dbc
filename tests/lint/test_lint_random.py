"""Findings about random entries, against their models listed one by one."""

import random
from itertools import combinations, product

import pytest
from lint_cases import fcfg, findings

NAMES = "pqrs"
ATOMS = "abc"
SHAPES = {
    "{} => {}": lambda x, y: not x or y,
    "{} <=> {}": lambda x, y: x == y,
    "{} | {}": lambda x, y: x or y,
    "!({} & {})": lambda x, y: not (x and y),
}


class Entry:
    """$s is nested in the last alternative of $r. If `tied`, $p and $q are one value."""

    def __init__(self, rng, most_controls):
        self.atoms = {name: rng.sample(ATOMS, rng.randint(2, 3)) for name in NAMES}
        self.tied = rng.random() < 0.3
        self.text, self.columns = "N[", {}
        self._choice("P=", "p", "), ")
        self._choice("Q=", "q", "), ")
        self._choice("R=", "r", " | ")
        self.columns[len(self.text) + 1] = ("r", "nested")
        self._choice("[S=", "s", ")])")
        self.text += ", P=?x, Q=?x] -> 'ox'" if self.tied else "] -> 'ox'"
        self.controls = {}
        for _ in range(rng.randint(0, most_controls)):
            self.text += ", " if self.controls else " :where "
            shape = rng.choice(list(SHAPES))
            tests = [(name, rng.choice(self.atoms[name])) for name in rng.choices(NAMES, k=2)]
            written = shape.format(*(f"${name}={atom}" for name, atom in tests))
            self.controls[len(self.text) + 1] = (shape, tests, written)
            self.text += written

    def _choice(self, before, name, after):
        self.text += f"{before}${name}("
        for atom in self.atoms[name]:
            self.columns[len(self.text) + 1] = (name, atom)
            self.text += f"{atom} | "
        self.text = self.text.removesuffix(" | ") + after

    def models(self, columns=None):
        ends = [(r, None) for r in self.atoms["r"]] + [("nested", s) for s in self.atoms["s"]]
        controls = [self.controls[c] for c in (self.controls if columns is None else columns)]
        return {
            (p, q, r, s)
            for p, q, (r, s) in product(self.atoms["p"], self.atoms["q"], ends)
            if p == q or not self.tied
            if all(
                SHAPES[shape](*((p, q, r, s)[NAMES.index(name)] == atom for name, atom in tests))
                for shape, tests, _ in controls
            )
        }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_dead_alternatives_and_redundant_controls(tmp_path, seed):
    entry = Entry(random.Random(seed), 8)
    reported = findings(tmp_path, fcfg(entry.text))
    models = entry.models()

    def columns(kind):
        return {each.column for each in reported if each.kind == kind}

    assert bool(columns("no-model")) == (not models)
    if not models:
        [message] = [each.message for each in reported if each.kind == "no-model"]
        named = {text: c for c, (_, _, text) in entry.controls.items() if f"`{text}`" in message}
        assert not entry.models(named.values())
        assert all(map(entry.models, combinations(named.values(), len(named) - 1)))
        return
    alive = {pair for model in models for pair in zip(NAMES, model, strict=True)}
    assert columns("dead-alternative") == {
        column
        for column, pair in entry.columns.items()
        if pair not in alive and (pair[0] != "s" or ("r", "nested") in alive)
    }
    kept = entry.controls.keys() - columns("redundant-control")
    assert entry.models(kept) == models
    assert all(entry.models(kept - {control}) != models for control in kept)


@pytest.mark.parametrize("seed", range(15))
def test_duplicates_and_special_cases(tmp_path, seed):
    rng = random.Random(seed)
    first = Entry(rng, 2)
    while first.tied or not first.models():
        first = Entry(rng, 2)
    # Most random pairs are unrelated, so look for one that is not, for two seeds in three.
    for _ in range(300 if seed % 3 else 1):
        second = Entry(rng, 3)
        while second.tied or not second.models():
            second = Entry(rng, 3)
        if second.models() <= first.models():
            break
    one, other = first.models(), second.models()
    expected = [("duplicate", 6)] * (one == other)
    expected += [("subsumed", 5)] * (one < other) + [("subsumed", 6)] * (other < one)
    reported = findings(tmp_path, fcfg(first.text, second.text))
    assert [(f.kind, f.line) for f in reported if f.kind in ("duplicate", "subsumed")] == expected
