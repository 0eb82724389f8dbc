"""Holds what cdlogic's public classes say against what the oracle lists."""

from collections import Counter, defaultdict

from oracle.graphs import canonical
from oracle.models import DELETED, MOTHER
from oracle.parser import Reading
from oracle.reader import read


def _bare(label):
    """Without the number that tells equal labels apart, since their order is cdlogic's own."""
    return label.partition("~")[0]


def _open(tallies):
    """The choices with several alternatives left, each as its key and their counts by rank."""
    return [
        (key, tuple(tally[rank] for rank in sorted(tally)))
        for key, tally in tallies.items()
        if len(tally) > 1
    ]


def _counts(choice):
    return tuple(alternative.readings for alternative in choice.alternatives)


def assert_same_models(sorts, structure, expected, context):
    assert structure.count == len(expected), context
    assert bool(structure) == bool(expected), context
    listed = Counter(canonical(sorts, read(sorts, str(each))) for each in structure)
    assert listed == Counter(canonical(sorts, m.graph.get(MOTHER)) for m in expected), context

    tallies = defaultdict(Counter)
    for model in expected:
        for key, rank in model.ranks.items():
            tallies[model.labels[key], key][rank] += 1
    residue = Counter((_bare(choice.label), _counts(choice)) for choice in structure.residue())
    assert residue == Counter((label, counts) for (label, _), counts in _open(tallies)), context
    forced = [label for (label, _), tally in tallies.items() if len(expected) in tally.values()]
    assert sorted(map(_bare, structure.forced())) == sorted(forced), context
    live = Counter(tuple(sorted(map(_bare, model))) for model in structure.models())
    assert live == Counter(tuple(sorted(model.labels.values())) for model in expected), context


def assert_solvers_agree(structure, context):
    def answers(solver):
        models = Counter(frozenset(model.items()) for model in structure.models(solver))
        return structure.satisfiable(solver), structure.forced(solver), models

    satisfiable, forced, models = expected = answers("counter")
    assert satisfiable == bool(structure.count), context
    assert all(model >= set(forced.items()) for model in models), context
    for solver in ("cp-sat", "python-constraint"):
        assert answers(solver) == expected, f"{solver}: {context}"


def _reading(sorts, tree):
    if isinstance(tree, str):
        return tree
    selection = tuple(sorted((_bare(label), rank) for label, rank in tree.model.items()))
    structure = canonical(sorts, read(sorts, str(tree.structure)), DELETED)
    children = tuple(_reading(sorts, child) for child in tree.children)
    return Reading(tree.name, tree.span, selection, structure, children)


def _identity(tree):
    if isinstance(tree, str):
        return tree
    return tree.name, tree.span, tuple(tree.model.items()), tuple(map(_identity, tree.children))


def assert_same_readings(sorts, forest, expected, context):
    assert forest.count == len(expected), context
    trees = [forest[index] for index in range(forest.count)]
    assert len(set(map(_identity, trees))) == len(trees), context
    assert Counter(_reading(sorts, tree) for tree in trees) == Counter(expected), context


def assert_residue_is_a_tally(forest, is_entry, context):
    values, entries, repeated = defaultdict(Counter), defaultdict(Counter), set()
    for tree in forest:
        uses = Counter((node.span, node.name) for node in tree.subtrees() if node.model)
        repeated.update(span for (span, _), count in uses.items() if count > 1)
        # A reading that selects an alternative twice in one place is still one reading.
        selected = {(n.span, n.name, *each) for n in tree.subtrees() for each in n.model.items()}
        for span, name, label, rank in selected:
            values[span, name, label][rank] += 1
        for node in filter(is_entry, tree.subtrees()):
            entries[node.span[0]][node.name, node.span[1]] += 1
    residue = list(forest.residue())

    found = {
        choice.start: sorted((each.label, each.readings) for each in choice.alternatives)
        for choice in residue
        if choice.kind == "entry"
    }
    tallied = {
        start: sorted((name, count) for (name, _), count in tally.items())
        for start, tally in entries.items()
        if len(tally) > 1
    }
    assert found == tallied, context

    found = Counter(
        ((choice.start, choice.end), _bare(choice.label.rpartition(": ")[2]), _counts(choice))
        for choice in residue
        if choice.kind == "value"
    )
    tallied = Counter((span, _bare(label), counts) for (span, _, label), counts in _open(values))
    assert found == tallied, context
    for choice in residue:
        may_overlap = choice.kind == "value" and (choice.start, choice.end) in repeated
        assert may_overlap or sum(_counts(choice)) <= forest.count, f"{choice}\n{context}"
