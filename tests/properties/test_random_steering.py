"""Constraints on quasi-trees give the same readings in the chart, on a forest and in CP-SAT."""

import random
from collections import Counter
from functools import partial
from itertools import pairwise

import pytest
from oracle.routes import on_each_route
from oracle.seeds import outcomes
from ortools.sat.python import cp_model
from test_random_parsing import MOST_LISTED, as_lattice, typed, untyped

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

LEVELS = ("lexical", "phrasal", "propositional")


def shown(tree):
    return tuple(
        (node.span, node.name, tuple(sorted(node.model.items()))) for node in tree.subtrees()
    )


def solutions(forest):
    """Each solution of the CP-SAT model: its reading, and each word's index and three nodes."""
    model, found = forest.cp_model(), []
    words = {f"{w.form}@{w.start + 1}": n for n, w in enumerate(forest.quasi_trees().words)}

    class Listing(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            path = {}
            for label, nodes in model.levels.items():
                taken = [node for node, literal in nodes.items() if self.boolean_value(literal)]
                path.setdefault(words[label.rpartition(" ")[0]], []).extend(taken)
            found.append((shown(model.reading(self)), sorted(w for w in path.items() if w[1])))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.solve(model.model, Listing())
    return found


def some_constraint(rng, paths):
    """Its method and arguments, and its test on a path of (word, nodes)."""
    (word, one), (other, two) = (rng.choice(rng.choice(paths)) for _ in range(2))
    level, second = rng.choice([0, 1, 2, 2]), rng.randrange(3)
    node = one[level]
    kind = rng.choice(["require", "require", "forbid", "forbid", "tie", "selection", "needs"])
    if kind == "tie" and word != other:
        arguments = word, node, other, two[second], (LEVELS[level], LEVELS[second])
        return (
            kind,
            arguments,
            lambda path: (
                all(w != word or nodes[level] != node for w, nodes in path)
                or any(w == other and nodes[second] == two[second] for w, nodes in path)
            ),
        )
    if kind == "selection":
        return (
            kind,
            (node, two[level], LEVELS[level]),
            lambda path: all(
                a[level] != node or b[level] == two[level] for (_, a), (_, b) in pairwise(path)
            ),
        )
    if kind == "needs":
        return (
            "subcategorization",
            (two[0], node, LEVELS[level], "after"),
            lambda path: all(
                nodes[0] != two[0] or any(later[level] == node for _, later in path[rank + 1 :])
                for rank, (_, nodes) in enumerate(path)
            ),
        )
    wanted = kind == "require"
    return (
        "require" if wanted else "forbid",
        (word, node, LEVELS[level]),
        lambda path: all(w != word or (nodes[level] == node) == wanted for w, nodes in path),
    )


def check_report(forest, paths, context):
    """`--parsed` has the branches and the links of the readings, and no others."""
    trees = forest.quasi_trees()
    branches = {
        (index, each.lexical, *each.phrasal, taker)
        for index, word in enumerate(trees.words)
        for each in word.alive
        for taker in each.propositional
    }
    assert branches == {(word, *nodes) for path in paths for word, nodes in path}, context
    links = {
        tuple((w, trees.words[w].alternatives[rank].lexical) for w, rank in (link.left, link.right))
        for link in trees.links
    }
    pairs = (pair for path in paths for pair in pairwise(path))
    assert links == {((a, one[0]), (b, two[0])) for (a, one), (b, two) in pairs}, context


def check(grammar, _, inputs, text):
    rng = random.Random(text)
    for tokens in inputs:
        context, lattice = f"{tokens}\n{text}", as_lattice(tokens)
        forest = grammar.parse(lattice)
        # Words are known to the model by their form and start.
        if not 0 < forest.count <= MOST_LISTED or len({t[::2] for t in tokens}) < len(tokens):
            continue
        listed = solutions(forest)
        assert Counter(reading for reading, _ in listed) == Counter(map(shown, forest)), context
        paths = [path for _, path in listed]
        check_report(forest, paths, context)
        for each in on_each_route(grammar) * 2:
            trees = each.quasi_trees(lattice)
            constraints = [some_constraint(rng, paths) for _ in range(rng.randint(1, 2))]
            for method, arguments, _ in constraints:
                getattr(trees, method)(*arguments)
            kept = Counter(r for r, path in listed if all(holds(path) for *_, holds in constraints))
            context = f"{[each[:2] for each in constraints]}\n{tokens}\n{text}"
            for found in (
                each.parse(trees),
                each.parse(trees, propagate=False),
                each.parse(lattice).require(trees),
            ):
                assert Counter(map(shown, found)) == kept, context
            yield "none" if not kept else "all" if kept.total() == forest.count else "some"


@pytest.mark.slow
@pytest.mark.parametrize(("grammars", "seeds"), [(untyped, 30), (typed, 20)])
def test_parsing_constrained_trees_is_narrowing(grammars, seeds):
    shares = outcomes(partial(grammars, check), seeds)
    assert shares["some"] > 0.05 and shares["none"] > 0.05 and shares["all"] > 0.05, shares


PHRASES = {"N": "NP", "V": "VP", "P": "PP"}
RULES = [
    "S -> NP VP", "S -> VP", "NP -> N", "NP -> D N", "NP -> NP PP", "NP -> N PP", "VP -> V",
    "VP -> V NP", "VP -> VP PP", "VP -> V S", "VP -> V NP NP", "PP -> P NP", "PP -> P S",
]  # fmt: skip


def by_the_book(tree, taker=None):
    """Each word's nodes. In this grammar X and XP are the head of XP, and S has no other head."""
    phrase = PHRASES.get(tree.label, tree.label)
    if isinstance(tree.children[0], str):
        return [(tree.label, phrase, taker or phrase)]
    heads = [child for child in tree.children if PHRASES.get(child.label, child.label) == phrase]
    return [
        nodes
        for child in tree.children
        for nodes in by_the_book(child, (taker or phrase) if child in heads else phrase)
    ]


def check_x_bar(rng):
    rules = [RULES[0], *rng.sample(RULES[1:], 10)]
    words = [f"{category} -> '{form}'" for form in "ab" for category in rng.sample("DNVP", 3)]
    grammar = cdlogic.loads("\n".join(rules + words), "cfg")
    forest = grammar.parse(rng.choices("ab", k=rng.randint(2, 5)))
    tally = Counter(pair for tree in forest for pair in enumerate(by_the_book(tree)))
    for index, nodes in tally:
        narrowed = forest
        for level, node in zip(LEVELS, nodes, strict=True):
            narrowed = narrowed.require(cdlogic.Level((index, index + 1), node, level))
        assert narrowed.count == tally[index, nodes], (rules, words, forest.input)
    yield "several" if forest.count > 1 else "fewer"


def test_the_levels_of_a_reading_are_those_of_its_tree():
    assert outcomes(check_x_bar, 60)["several"] > 0.3
