"""What the restricted pass leaves out, so that more phrases pack and each is smaller.

Besides the packing restrictor, that is the workings of append lists, the features of tokens,
cycles, the strings that no phrase rule names, and what lies deep in a large phrase.

A mother has the type of its rule, so two rules never make equal phrases. But a daughter slot sees
only whether that type meets its own. The restricted pass therefore gives a mother the most general
type that the slots cannot tell from its real one.
"""

from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.structures.loosening import Loosening, literals_in, without_strings
from cdlogic.structures.signature import RESTRICTED, SCAFFOLD, TOKEN_PART, TOP
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import MISSING, Workspace

# Verbs that inherit each other's complements grow without packing. The depth is that of an
# argument's own features, as SYNSEM.LOCAL.CAT.VAL.SUBJ.FIRST.LOCAL.CONT.HOOK.INDEX.PNG.PER:
# much less, and the restricted chart fills with phrases that the full pass throws away.
_MOST_NODES, _MOST_UNFILLED_NODES, _LEAST_DEPTH = 100, 60, 12


def loosening(grammar: CompiledGrammar, unfills: bool = True) -> Loosening:
    """That of a restricted pass: looser types, pruning, and unfilling if that is asked for."""
    if not unfills:
        return Loosening(_looser_types(grammar), _MOST_NODES, _LEAST_DEPTH)
    _flag_token_parts(grammar)
    declared = grammar.hierarchy.declared_values()
    return Loosening(_looser_types(grammar), _MOST_UNFILLED_NODES, _LEAST_DEPTH, declared)


def _flag_token_parts(grammar: CompiledGrammar) -> None:
    """A word carries its tokens up into phrases, whose rules seldom ask about them."""
    hierarchy, settings = grammar.hierarchy, grammar.settings
    if settings.token_mapping:
        space, checked = Workspace(hierarchy), set().union(*grammar.quick_paths)
        for feature, _ in space.arcs(space.instance(hierarchy.types[settings.token_type])):
            if feature not in checked:
                hierarchy.flag_feature(feature, TOKEN_PART)


def can_fold(grammar: CompiledGrammar) -> bool:
    """Whether the full pass may hide the lengths of lists; see `patches.fold_runs`.

    An append list walks its items. Patches, roots and labels have nodes with features and no type,
    which would pass over a fold unnoticed.
    """
    hierarchy, space = grammar.hierarchy, Workspace(grammar.hierarchy)
    flags, introducers = hierarchy.flags_of_feature, hierarchy.introducers.items()
    hidden = [
        space.type_at(space.instance(t), (f,)) for f, t in introducers if flags(f) & RESTRICTED
    ]
    appending = [type_ for feature, type_ in introducers if flags(feature) & SCAFFOLD]
    if any(hierarchy.meet(one, other) >= 0 for one in hidden for other in appending):
        return False
    if any(root.groups for root in grammar.roots.values()):
        return False
    graphs = [root.graph for root in grammar.roots.values()] + [
        each.graph for each in grammar.labels
    ]
    graphs += [grammar.lexicon.idioms.root] if grammar.lexicon and grammar.lexicon.idioms else []
    roots, rest = [*map(space.load, graphs)], hierarchy.feature("REST")
    arcs = (arc for node in space.reachable(roots) for arc in space.arcs(node))
    lists = [value for f, value in arcs if f >= 0 and flags(f) & RESTRICTED]
    walks = any(space.arc(node, rest) != MISSING for node in space.reachable(lists))
    return not walks and all(rule.is_plain for rule in grammar.rules)


class PlainStrings:
    """Loads words without the strings that no phrase rule names: spellings, offsets, predicates.

    Words that differ only in those then have one state, and share all their unifications.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        hierarchy, space = grammar.hierarchy, Workspace(grammar.hierarchy)
        self._first = hierarchy.declared_count
        self._string = hierarchy.types.get("string", TOP)
        kept: set[int] = set()
        for template in (*(rule.template for rule in grammar.rules), *grammar.roots.values()):
            for graph in (
                template.graph,
                *(p for group in template.groups for p in group.patches()),
            ):
                space.clear()
                kept.update(literals_in(space, graph, self._first) if graph else ())
        self._kept = frozenset(kept)

    def load(self, space: Workspace, graph: bytes, spared: frozenset[int] = frozenset()) -> int:
        """The strings that are `spared` stay too."""
        kept = self._kept | spared if spared else self._kept
        return without_strings(space, graph, self._first, kept, self._string)


def _looser_types(grammar: CompiledGrammar) -> dict[int, int]:
    hierarchy = grammar.hierarchy
    space = Workspace(hierarchy)
    mothers: set[int] = set()
    slots: set[int] = set()
    for rule in grammar.rules:
        for feature, value in space.arcs(space.load(rule.template.graph)):
            if feature >= MOTHER:
                (mothers if feature == MOTHER else slots).add(space.type_of(value))
    for root in grammar.roots.values():
        slots.add(space.type_of(space.arc(space.load(root.graph), MOTHER)))
    fitting: dict[int, frozenset[int]] = {}

    def fits(type_: int) -> frozenset[int]:
        if type_ not in fitting:
            fitting[type_] = frozenset(s for s in slots if hierarchy.meet(type_, s) >= 0)
        return fitting[type_]

    # Parents have lower numbers than their children.
    return {
        mother: min(
            above
            for above in hierarchy.ancestors(mother)
            if fits(above) == fits(mother)
            and (above == mother or not hierarchy.choice_sources(mother))
        )
        for mother in mothers
    }
