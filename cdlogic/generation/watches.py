"""What an input asks of each of its values: that a sentence say as much, or more."""

from functools import partial

from cdlogic.generation.ledger import Watch
from cdlogic.generation.meaning import InputConstant, InputVariable
from cdlogic.generation.resources import Resources
from cdlogic.grammar.meanings import predicate_of
from cdlogic.structures.workspace import Workspace


class Watches:
    """The `Watch` of each value of an input. Equal values of two inputs have the same one."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._hierarchy = resources.grammar.hierarchy
        self._space = Workspace(self._hierarchy)
        self._known: dict[object, Watch] = {}

    def of_variable(self, variable: InputVariable) -> Watch:
        if variable not in self._known:
            test = partial(self._has_properties, variable)
            self._known[variable] = Watch(
                variable.number, variable.uses, variable.is_constrained, test, variable.skolem
            )
        return self._known[variable]

    def of_constant(self, place: tuple[int, int], value: InputConstant | str) -> Watch:
        """That of a constant or a predicate, at the rank of a relation and one of its roles."""
        if (place, value) not in self._known:
            self._known[place, value] = Watch(
                -1, 1, False, lambda graph: self.is_met(value, self._type_of(graph))
            )
        return self._known[place, value]

    def _type_of(self, graph: bytes) -> int:
        self._space.clear()
        return self._space.type_of(self._space.load(graph))

    def is_met(self, value: InputConstant | str, type_: int) -> bool:
        """Whether a type will do for a constant or a predicate."""
        name, names = self._hierarchy.names[type_], self._resources.names
        is_string = self._hierarchy.is_literal(type_)
        if isinstance(value, str):
            return value in names.above(predicate_of(self._hierarchy, type_))
        return (
            name == value.text
            if value.is_string or is_string
            else names.value_subsumes(value.text, name)
        )

    def _has_properties(self, variable: InputVariable, graph: bytes) -> bool:
        subsumes, space = self._resources.names.value_subsumes, self._space
        sort, shown = self._resources.extractor.variable(graph)
        if not subsumes(variable.sort, sort):
            return False
        if not all(
            name in shown and subsumes(value, shown[name]) for name, value in variable.properties
        ):
            return False
        # The VPM backwards may have narrowed what the input leaves open.
        space.clear()
        return space.unify(space.load(graph), space.load(variable.graph))
