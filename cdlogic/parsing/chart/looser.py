"""Types for mothers that let the phrases of different rules pack.

A mother has the type of its rule, so two rules never make equal phrases. But a daughter slot sees
only whether that type meets its own. The restricted pass therefore gives a mother the most general
type that the slots cannot tell from its real one.
"""

from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.structures.loosening import Loosening, literals_in, without_strings
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

# Verbs that inherit each other's complements grow without packing. The depth is that of an
# argument's own features, as SYNSEM.LOCAL.CAT.VAL.SUBJ.FIRST.LOCAL.CONT.HOOK.INDEX.PNG.PER:
# much less, and the restricted chart fills with phrases that the full pass throws away.
_MOST_NODES, _MOST_UNFILLED_NODES, _LEAST_DEPTH = 100, 60, 12


def loosening(grammar: CompiledGrammar, unfills: bool = True) -> Loosening:
    """That of a restricted pass: looser types, pruning, and unfilling if that is asked for."""
    if not unfills:
        return Loosening(_looser_types(grammar), _MOST_NODES, _LEAST_DEPTH)
    declared = grammar.hierarchy.declared_values()
    return Loosening(_looser_types(grammar), _MOST_UNFILLED_NODES, _LEAST_DEPTH, declared)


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
