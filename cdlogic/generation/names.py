"""Which predicates and values of an MRS are more general than which."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from cdlogic.formats.mrs.extraction import Extractor
from cdlogic.formats.tdl.semi import SemanticInterface
from cdlogic.grammar.meanings import plain_predicate
from cdlogic.grammar.transfer.compiler import closure
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import Workspace

_ANY_PREDICATE = "predsort"


def meet_parts(predicate: str) -> list[str]:
    """The predicates that meet in this one, if it is a type that nobody declared. Else itself."""
    parts = predicate.split("&")
    is_string = predicate.startswith("_") and not parts[0].endswith("_rel")
    return [predicate] if is_string else list(map(plain_predicate, parts))


class MrsNames:
    """The hierarchies in which two MRSs are compared: the SEM-I's, or else the grammar's types.

    Predicates are written as by `plain_predicate`.
    """

    def __init__(self, extractor: Extractor, semi: SemanticInterface | None) -> None:
        self._extractor = extractor
        self._hierarchy = extractor.hierarchy
        self._semi = semi
        space, feature = Workspace(self._hierarchy), self._hierarchy.feature("PRED")
        relation = space.instance(self._hierarchy.introducers.get(feature, TOP))
        self._any_predicate = space.type_at(relation, (feature,))
        self._children: dict[str, list[str]] = defaultdict(list)
        for name, parents in semi.predicates.items() if semi else ():
            for parent in parents:
                self._children[parent].append(name)
        self.above = cache(self._above)

    def declared_type(self, predicate: str) -> int | None:
        """The grammar's type for a predicate, unless that is a string."""
        hierarchy = self._hierarchy
        found = filter(None, [hierarchy.types.get(predicate + end) for end in ("_rel", "")])
        return next((each for each in found if hierarchy.is_below(each, self._any_predicate)), None)

    def _above(self, predicate: str) -> set[str]:
        """A predicate, and all that are more general."""
        if len(parts := meet_parts(predicate)) > 1:
            return {predicate}.union(*map(self.above, parts))
        if self._semi:
            return closure([predicate], self._semi.predicates) | {_ANY_PREDICATE}
        type_ = self.declared_type(predicate) or self._hierarchy.types.get("string", TOP)
        names = (self._hierarchy.names[each] for each in self._hierarchy.ancestors(type_))
        return {predicate, *map(plain_predicate, names)}

    def relatives(self, predicate: str, known: Collection[str]) -> list[str]:
        """Those of some predicates that are this one, or above it, or below it."""
        below: Collection[str] = ()
        if self._semi:
            below = closure([predicate], self._children)
        elif (type_ := self.declared_type(predicate)) and self._hierarchy.count_below(type_) > 1:
            below = [each for each in known if predicate in self.above(each)]
        return sorted([each for each in {*self.above(predicate), *below} if each in known])

    def are_related(self, one: str, other: str) -> bool:
        """Whether one of two predicates is the other, or above it."""
        return one == other or one in self.above(other) or other in self.above(one)

    def value_subsumes(self, general: str, specific: str) -> bool:
        """The same for the sorts of variables, and for the values of their properties."""
        if self._semi:
            return general in closure([specific], self._semi.values)
        return self._extractor.subsumes(general, specific)
