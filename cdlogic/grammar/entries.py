"""The spelling of lexical entries, which may itself be a choice."""

from collections.abc import Iterator, Sequence

from cdlogic.grammar.description import Settings
from cdlogic.grammar.grammar import CompiledGrammar, Entry
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.formula import Context
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View, outcomes
from cdlogic.structures.signature import TOP
from cdlogic.structures.tabulation import CaseTable
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import MISSING, Workspace


def stems(
    space: Workspace,
    hierarchy: Hierarchy,
    template: Template,
    orth_path: Sequence[str],
    table: CaseTable | None = None,
) -> list[tuple[str, ...]]:
    """The spellings that an entry can have; the empty one stands for any that is incomplete."""
    space.clear()
    if table:
        nodes = (_stem_node(space, hierarchy, space.load(r.graph), orth_path) for r in table.rows)
        spellings = dict.fromkeys(_words(space, hierarchy, node) for node in nodes)
        if () not in spellings:  # which it is too where a string is one of a set
            return list(spellings)
    root = space.load(template.graph)
    stem = _stem_node(space, hierarchy, root, orth_path)
    if not template.groups:
        return [_words(space, hierarchy, stem)]
    graphs = (graph for _, graph in part_outcomes(space, root, template, stem))
    return list(dict.fromkeys(_words(space, hierarchy, space.load(graph)) for graph in graphs))


def part_outcomes(
    space: Workspace, root: int, template: Template, part: int
) -> Iterator[tuple[Context, bytes]]:
    """What the choices of a template, which is loaded at `root`, can make of one part of it."""
    limits = Limits()
    deadline = Deadline(limits.seconds)
    resolver = Resolver(space, root, View(part), deadline, limits.edges)
    anchored = [AnchoredGroup(root, group) for group in template.groups]
    return outcomes(resolver, space, anchored, deadline)


def template_of(grammar: CompiledGrammar, space: Workspace, entry: Entry) -> Template:
    """The entry, expanded and held to its own spelling."""
    assert grammar.lexicon
    template = grammar.lexicon.builder.template(entry.pieces())
    if not template.groups:
        return template
    space.clear()
    root = space.load(template.graph)
    stem = _stem_node(space, grammar.hierarchy, root, grammar.settings.orth_path)
    space.unify(stem, string_list(grammar, space, entry.stem))
    return template._replace(graph=space.freeze(root))


def respelled(
    space: Workspace, hierarchy: Hierarchy, template: Template, orth_path: Sequence[str], word: int
) -> Template:
    """The entry with the type `word` in place of the first string of its spelling."""
    space.clear()
    root = space.load(template.graph)
    stem = _stem_node(space, hierarchy, root, orth_path)
    space.replace(space.grow(stem, hierarchy.feature("FIRST")), space.new(word))
    return template._replace(graph=space.freeze(root))


def takes_tokens(
    space: Workspace, hierarchy: Hierarchy, template: Template, settings: Settings
) -> bool:
    """Whether an entry has a place for its tokens. Without token mapping it needs none."""
    # With choices, the place may come with the type of an alternative.
    if not settings.token_mapping or template.groups:
        return True
    space.clear()
    path = (MOTHER, *map(hierarchy.feature, settings.tokens_path))
    return space.follow(space.load(template.graph), path) != MISSING


def string_list(grammar: CompiledGrammar, space: Workspace, words: Sequence[str]) -> int:
    """A new TDL list of these strings in the workspace."""
    hierarchy = grammar.hierarchy
    first, rest = grammar.path(["FIRST", "REST"])
    cell = space.instance(hierarchy.types.get(grammar.settings.null_type, TOP))
    for word in reversed(words):
        filled = space.build(TOP, [(first, space.new(hierarchy.literal(word))), (rest, cell)])
        cell = space.instance(hierarchy.types.get(grammar.settings.cons_type, TOP))
        space.unify(cell, filled)
    return cell


def _stem_node(space: Workspace, hierarchy: Hierarchy, root: int, orth_path: Sequence[str]) -> int:
    return space.grow_paths(root, [(MOTHER, *map(hierarchy.feature, orth_path))])[0]


def _words(space: Workspace, hierarchy: Hierarchy, cell: int) -> tuple[str, ...]:
    first, rest = hierarchy.feature("FIRST"), hierarchy.feature("REST")
    words = []
    while cell != MISSING and (item := space.arc(cell, first)) != MISSING:
        if not hierarchy.is_literal(space.type_of(item)):
            return ()
        words.append(hierarchy.names[space.type_of(item)])
        cell = space.arc(cell, rest)
    return tuple(words)
