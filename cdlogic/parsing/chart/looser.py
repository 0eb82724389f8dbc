"""Types for mothers that let the phrases of different rules pack.

A mother has the type of its rule, so two rules never make equal phrases. But a daughter slot sees
only whether that type meets its own. The restricted pass therefore gives a mother the most general
type that the slots cannot tell from its real one.
"""

from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.parsing.chart.states import Loosening
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

# Verbs that inherit each other's complements grow without packing. The depth is that of an
# argument's own features, as SYNSEM.LOCAL.CAT.VAL.SUBJ.FIRST.LOCAL.CONT.HOOK.INDEX.PNG.PER:
# much less, and the restricted chart fills with phrases that the full pass throws away.
_MOST_NODES, _LEAST_DEPTH = 100, 12


def loosening(grammar: CompiledGrammar, types: bool = True) -> Loosening:
    """How a restricted pass generalizes phrases: by pruning, and by looser `types` if asked."""
    return Loosening(_looser_types(grammar) if types else {}, _MOST_NODES, _LEAST_DEPTH)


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
