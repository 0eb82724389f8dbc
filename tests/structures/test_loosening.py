"""What the restricted chart leaves out of a structure, and the colours that settle most clashes."""

from itertools import product

import pytest

import cdlogic
from cdlogic.structures.loosening import Loosening, literals_in, without_strings
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

TYPES = """string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
num := *top*. sg := num. pl := num. agr := *top* & [ NUM num, OTHER num ].
sign := *top* & [ STEM list, ARGS list, AGR agr, TWIN agr, NAME string ].
plural := sign & [ AGR.NUM pl ].
"""


def compiled(body, types=TYPES):
    entry = f':begin :instance :status lex-entry. w := {body} & [ STEM < "w" > ]. :end :instance.'
    root = ":begin :instance. root := sign. :end :instance."
    return cdlogic.loads(types + entry + root, "tdl")._compiled


def entry_graph(grammar):
    space = Workspace(grammar.hierarchy)
    template = grammar.lexicon.builder.template(grammar.lexicon.entries["w"][0].pieces())
    return space.freeze(space.arc(space.load(template.graph), MOTHER))


def paths(hierarchy, space, node):
    for feature, value in space.arcs(node):
        name = hierarchy.feature_names[feature]
        yield from [f"{name}.{rest}" for rest in paths(hierarchy, space, value)] or [name]


@pytest.mark.parametrize(
    ("body", "kept"),
    [
        ("sign", set()),
        ("plural", {"AGR.NUM"}),
        ("sign & [ AGR #a, TWIN #a ]", {"AGR", "TWIN"}),
        ("sign & [ AGR.NUM #n, TWIN.OTHER #n ]", {"AGR.NUM", "TWIN.OTHER"}),
    ],
)
def test_unfilling_keeps_only_what_says_something(body, kept):
    grammar = compiled(body)
    hierarchy, space = grammar.hierarchy, Workspace(grammar.hierarchy)
    loosening = Loosening({}, declared=hierarchy.declared_values())
    graph = space.freeze(loosening.rule(space, space.load(entry_graph(grammar)), 0))
    assert set(paths(hierarchy, space, space.load(graph))) == kept | {"STEM.FIRST", "STEM.REST"}


def test_reached_tells_which_nodes_lie_below_a_value():
    grammar = compiled("sign & [ AGR.NUM #n, TWIN.OTHER #n ]")
    space = Workspace(grammar.hierarchy)
    root = space.load(entry_graph(grammar))
    paths = ["AGR", "AGR.NUM", "AGR.OTHER", "TWIN", "TWIN.NUM", "AGR.STEM"]
    agr, shared, other, twin, *_ = nodes = [
        space.follow(root, grammar.path(path.split("."))) for path in paths
    ]
    assert space.reached(nodes, [agr]) == {agr, shared, other}
    assert space.reached([agr, shared, other], [twin]) == {shared}


def test_only_the_strings_that_are_kept_stay():
    grammar = compiled('sign & [ NAME "kim" ]')
    hierarchy, space = grammar.hierarchy, Workspace(grammar.hierarchy)
    first, kim = hierarchy.declared_count, hierarchy.literal("kim")
    for inline in (False, True):
        graph = space.freeze(space.load(entry_graph(grammar)), 0, inline)
        assert literals_in(space, graph, first) == {kim, hierarchy.literal("w")}
        plain = without_strings(space, graph, first, frozenset([kim]), hierarchy.types["string"])
        assert literals_in(space, space.freeze(plain), first) == {kim}


def test_colours_never_deny_a_meet_though_there_are_more_leaves_than_colours():
    leaves = "".join(f"l{n} := a{n % 7} & b{n % 11}. " for n in range(70))
    tops = "".join(f"a{n} := *top*. b{n} := *top*. " for n in range(11))
    hierarchy = compiled("sign", TYPES + tops + leaves).hierarchy
    for first, second in product(range(2, hierarchy.declared_count), repeat=2):
        assert hierarchy.meet(first, second) == hierarchy.find_meet(first, second)
