"""The network of hand-declared quasi-trees has the models that brute force lists."""

import copy
from collections import Counter
from functools import partial
from itertools import pairwise, product

import pytest
from oracle.seeds import assert_varied, outcome, outcomes
from test_random_parsing import lattice, paths, sentence

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

NODES = {"lexical": "abc", "phrasal": "PQ", "propositional": "XY"}
LEVELS = list(NODES)


def hierarchies(rng):
    above = list(product("PQ", "XY"))
    return [(low, *each) for low in "abc" for each in rng.sample(above, rng.randint(1, 2))]


def constrain(rng, trees, handles):
    """Adds a constraint, and gives its handle and its test on a path of (token, branch) pairs."""
    rank = rng.randrange(3)
    level, (one, other) = LEVELS[rank], rng.choices(NODES[LEVELS[rank]], k=2)
    kind = rng.choice(["selection", "selection", "subcategorization", "require", "forbid", "tie"])
    if kind == "selection":
        return trees.selection(one, other, level), lambda path: all(
            left[rank] != one or right[rank] == other for (_, left), (_, right) in pairwise(path)
        )
    if kind == "subcategorization":
        head, side = rng.choice("abc"), rng.choice(["before", "after", "anywhere"])

        def is_met(path, index):
            others = path[:index] * (side != "after") + path[index + 1 :] * (side != "before")
            return any(branch[rank] == one for _, branch in others)

        return trees.subcategorization(head, one, level, side), lambda path: all(
            branch[0] != head or is_met(path, index) for index, (_, branch) in enumerate(path)
        )
    word, second = rng.choices(list(handles), k=2)
    if kind == "tie" and word != second:
        return (
            trees.tie(handles[word], one, handles[second], other, (level, level)),
            lambda path: (
                all(token != word or branch[rank] != one for token, branch in path)
                or any(token == second and branch[rank] == other for token, branch in path)
            ),
        )
    kind = "require" if kind == "tie" else kind
    return getattr(trees, kind)(handles[word], one, level), lambda path: all(
        token != word or (branch[rank] == one) == (kind == "require") for token, branch in path
    )


def check(solver, rng):
    trees, declared = cdlogic.QuasiTrees(), hierarchies(rng)
    for hierarchy in declared:
        trees.hierarchy(*hierarchy)
    spans = rng.choice([sentence, lattice])(rng, "uv")[:5]
    tokens = [(start, end, f"w{number}") for number, (start, end, _) in enumerate(spans)]
    last = max(end for _, end, _ in tokens)
    categories = {token: rng.sample("abc", rng.randint(1, 2)) for token in tokens}
    handles = {token: trees.add_word(token[2], categories[token], token[:2]) for token in tokens}
    constraints = [constrain(rng, trees, handles) for _ in range(rng.randint(2, 5))]
    assert len(trees.words) == len(tokens)  # so that the retraction has a result to undo
    trees.retract(constraints.pop(rng.randrange(len(constraints)))[0])

    expected = []
    for path in (path for path in paths(tokens) if path[-1][1] == last):
        for taken in product(*([h for h in declared if h[0] in categories[t]] for t in path)):
            pairs = list(zip(path, taken, strict=True))
            if all(holds(pairs) for _, holds in constraints):
                expected.append(frozenset(pairs))

    def as_path(model):
        labels = {token: f"{token[2]}@{token[0] + 1}" for token in tokens}
        return frozenset(
            (token, tuple(model[f"{label} {level}"] for level in LEVELS))
            for token, label in labels.items()
            if f"{label} entry" in model
        )

    assert Counter(map(as_path, trees.models(solver))) == Counter(expected)
    assert trees.satisfiable(solver) == bool(expected)
    alive = {
        ((word.start, word.end, word.form), (each.lexical, *above))
        for word in trees.words
        for each in word.alive
        for above in product(each.phrasal, each.propositional)
    }
    assert set().union(*expected) <= alive
    yield outcome(len(expected))


@pytest.mark.parametrize(
    ("solver", "seeds"), [("counter", 200), ("cp-sat", 40), ("python-constraint", 40)]
)
def test_the_models_are_those_of_brute_force(solver, seeds):
    assert_varied(outcomes(partial(check, solver), seeds))


def check_increments(rng):
    trees, handles = cdlogic.QuasiTrees(), {}
    for hierarchy in hierarchies(rng):
        trees.hierarchy(*hierarchy)
    for number in range(14):
        if handles and rng.random() < 0.3:
            constrain(rng, trees, handles)
        else:
            last = max((end for _, end, _ in handles), default=0)
            start = max(0, last - rng.choice([0, 0, 0, 0, 1, 2]))
            token = start, start + rng.choice([1, 1, 1, 2]), f"w{number}"
            handles[token] = trees.add_word(token[2], rng.sample("abc", 2), token[:2])
        if rng.random() < 0.8:
            afresh = copy.copy(trees)  # a copy keeps nothing of what was worked out
            assert (trees.words, trees.links, trees.areas) == (
                afresh.words,
                afresh.links,
                afresh.areas,
            )
            yield "alive" if any(word.alive for word in trees.words) else "dead"


@pytest.mark.slow
def test_what_is_added_one_by_one_gives_what_it_gives_at_once():
    shares = outcomes(check_increments, 150)
    assert shares["alive"] > 0.3 and shares["dead"] > 0.05, shares
