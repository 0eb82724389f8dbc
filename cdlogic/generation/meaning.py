"""A generator's input: an MRS, put into the grammar's own types by its VPM backwards."""

import re
from functools import lru_cache
from typing import NamedTuple

from delphin.mrs import CONSTANT_ROLE, EP, MRS

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.mrs.extraction import Extractor
from cdlogic.formats.mrs.vpm import PropertyMapping
from cdlogic.grammar.meanings import plain_predicate
from cdlogic.source import normalize
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import MISSING, Workspace

LABEL_ROLE = "LBL"
_VARIABLE = re.compile(r"([-\w]*[^\s\d])\d+")
_ESCAPE = re.compile(r"\\(.)")
_VARIABLE_HINT = "Write a sort and a number: x3."
_MOST_REMEMBERED = 5000

Properties = tuple[tuple[str, str], ...]


class MisfitError(InputError):
    """An MRS has what the grammar cannot have.

    `owner` is a relation's rank or a variable's name, and `word` its role or property.
    """

    def __init__(self, message: str, hint: str, owner: int | str, word: str | None = None) -> None:
        super().__init__(message, None, hint)
        self.owner, self.word = owner, word


class InputVariable(NamedTuple):
    """A variable of the input. Equal ones of two inputs share all the work that is done on them."""

    number: int
    """Its rank by first mention."""
    sort: str
    properties: Properties
    """As the MRS has them."""
    graph: bytes
    """What those come to in the grammar."""
    uses: int
    """How many roles it fills."""
    is_constrained: bool
    """Whether a handle constraint mentions it."""
    skolem: int
    """The string that only it has, and the other end of its qeq."""


class InputConstant(NamedTuple):
    """A value that is no variable: a string, or else the name of a type."""

    text: str
    is_string: bool


class InputRelation(NamedTuple):
    """A relation of the input. `roles` has its label too, each under the number of its feature."""

    predicate: str
    roles: tuple[tuple[int, InputVariable | InputConstant], ...]
    constant: str | None


class Meaning(NamedTuple):
    """An input MRS. A constraint is its kind between two variables, and `names` has their names."""

    relations: list[InputRelation]
    top: InputVariable | None
    hook_index: InputVariable | None
    hcons: list[tuple[InputVariable, str, InputVariable]]
    icons: list[tuple[InputVariable, str, InputVariable]]
    names: dict[InputVariable, str]


class MeaningReader:
    """Turns MRSs into `Meaning`s for one grammar, and their parts into its feature structures."""

    def __init__(self, extractor: Extractor) -> None:
        self._hierarchy = hierarchy = extractor.hierarchy
        self._settings = settings = extractor.settings
        self._space = Workspace(hierarchy)
        self._vpm = settings.vpm and PropertyMapping(settings.vpm, extractor.subsumes, True)
        self._skolem_feature = hierarchy.feature(settings.skolem_feature)
        self._variable_graph = lru_cache(_MOST_REMEMBERED)(self._new_variable_graph)
        self.graph_of = lru_cache(_MOST_REMEMBERED)(self._relation_graph)

    def skolem(self, number: int) -> int:
        """The string that stands for a variable in the chart."""
        return self._hierarchy.literal(f"\0{number}")

    def read(self, mrs: MRS) -> Meaning:
        """Raises `MisfitError` if the MRS has a role, a property or a value that cannot be."""
        arguments = [
            {LABEL_ROLE: each.label, **{r: normalize(v) for r, v in each.args.items()}}
            for each in mrs.rels
        ]
        used = [
            value
            for each in arguments
            for role, value in each.items()
            if role != CONSTANT_ROLE and _VARIABLE.fullmatch(value)
        ]
        icons = mrs.icons if self._settings.icons is not None else []
        hcons = dict.fromkeys(map(tuple, mrs.hcons))
        constrained = [name for high, _, low in hcons for name in (high, low)]
        others = [mrs.top, mrs.index, *(name for left, _, right in icons for name in (left, right))]
        numbers = {
            n: rank for rank, n in enumerate(dict.fromkeys(used + constrained + others)) if n
        }
        skolems = dict(numbers)
        for high, _, low in hcons:
            skolems[high] = skolems[low]
        variables = {
            name: InputVariable(
                number,
                *self._described(name, mrs.variables.get(name, {})),
                used.count(name),
                name in constrained,
                self.skolem(skolems[name]),
            )
            for name, number in numbers.items()
        }
        return Meaning(
            [self._relation(n, each, arguments[n], variables) for n, each in enumerate(mrs.rels)],
            variables.get(mrs.top),
            variables.get(mrs.index),
            [(variables[high], kind.lower(), variables[low]) for high, kind, low in hcons],
            [(variables[left], kind.lower(), variables[right]) for left, kind, right in icons],
            {variable: name for name, variable in variables.items()},
        )

    def _described(self, name: str, given: dict[str, str]) -> tuple[str, Properties, bytes]:
        found = _VARIABLE.fullmatch(name)
        if not found:
            raise MisfitError(f"'{name}' is not a variable", _VARIABLE_HINT, name)
        sort = found[1].lower()
        properties = tuple([(key.upper(), value.lower()) for key, value in given.items()])
        try:
            return sort, properties, self._variable_graph(sort, properties)
        except InputError as error:
            fault, word = self._first_fault(sort, properties) or (error, None)
        raise MisfitError(f"the variable {name} {fault.message}", fault.hint, name, word)

    def _first_fault(
        self, sort: str, properties: Properties
    ) -> tuple[InputError, str | None] | None:
        """The first property with which a variable cannot be, or None for its sort."""
        for length in range(len(properties) + 1):
            try:
                self._variable_graph(sort, properties[:length])
            except InputError as error:
                return error, properties[length - 1][0] if length else None
        return None

    def _new_variable_graph(self, sort: str, properties: Properties) -> bytes:
        space, values = self._space, dict(properties)
        type_name, values = self._vpm.apply(sort, values) if self._vpm else (sort, values)
        space.clear()
        root = space.instance(self._type_named(type_name, "has the sort"))
        if self._reached(root, self._skolem_feature) == MISSING:
            message = f"has the type {type_name}, which cannot have {self._settings.skolem_feature}"
            raise InputError(message, hint="Check its sort, and the first rules of the VPM.")
        for path, value in values.items():
            node = root
            for name in path.split("."):
                feature = self._feature_named(
                    name, "has the property", self._settings.skolem_feature
                )
                node = node if node == MISSING else self._reached(node, feature)
            wanted = space.instance(self._type_named(value, f"has for {path} the value"))
            if node == MISSING or not space.unify(node, wanted):
                hint = "Check its sort and its properties."
                raise InputError(f"cannot have {path} {value} in this grammar", hint=hint)
        return space.freeze(root)

    def _type_named(self, name: str, subject: str) -> int:
        types = self._hierarchy.types
        if name not in types:
            hint = did_you_mean(name, types, "Check it against the grammar's VPM.")
            raise InputError(f"{subject} '{name}', which is not a type of the grammar", hint=hint)
        return types[name]

    def _feature_named(self, name: str, subject: str, sibling: str) -> int:
        features = self._hierarchy.features
        if features.get(name) not in self._hierarchy.introducers:
            hint = did_you_mean(
                name,
                self._features_beside(sibling),
                "Check it against an MRS that the grammar gives.",
            )
            raise InputError(f"{subject} {name}, which is not a feature of the grammar", hint=hint)
        return features[name]

    def _features_beside(self, sibling: str) -> list[str]:
        """The names of the features that a structure with this one can have."""
        hierarchy = self._hierarchy
        holder = hierarchy.introducers.get(hierarchy.feature(sibling), TOP)
        found = (
            f for f, type_ in hierarchy.introducers.items() if hierarchy.meet(holder, type_) >= 0
        )
        return [hierarchy.feature_names[feature] for feature in found]

    def _reached(self, node: int, feature: int) -> int:
        """The value of a feature, once the node has the type that the feature implies."""
        holder = self._space.instance(self._hierarchy.introducers.get(feature, TOP))
        return self._space.grow(node, feature) if self._space.unify(node, holder) else MISSING

    def _relation(
        self,
        rank: int,
        relation: EP,
        arguments: dict[str, str],
        variables: dict[str, InputVariable],
    ) -> InputRelation:
        predicate = plain_predicate(normalize(relation.predicate).strip('"'))
        roles: list[tuple[int, InputVariable | InputConstant]] = []
        for role, value in arguments.items():
            try:
                feature = self._feature_named(role.upper(), "has the role", LABEL_ROLE)
            except InputError as error:
                message = f"the relation {predicate} {error.message}"
                raise MisfitError(message, error.hint, rank, role) from None
            if role == LABEL_ROLE and value not in variables:
                raise MisfitError(f"the label '{value}' is not a variable", _VARIABLE_HINT, value)
            if role == CONSTANT_ROLE:
                roles.append((feature, InputConstant(value, True)))
            elif value.startswith('"'):
                roles.append((feature, InputConstant(_ESCAPE.sub(r"\1", value[1:-1]), True)))
            else:
                roles.append((feature, variables.get(value) or InputConstant(value.lower(), False)))
        return InputRelation(predicate, tuple(sorted(roles)), arguments.get(CONSTANT_ROLE))

    def loaded(self, space: Workspace, value: InputVariable | InputConstant) -> int:
        """A new node for a value. A variable's has its skolem constant."""
        if isinstance(value, InputVariable):
            node = space.load(value.graph)
            space.unify(space.arc(node, self._skolem_feature), space.new(value.skolem))
            return node
        if value.is_string:
            return space.new(self._hierarchy.literal(value.text))
        return space.instance(self._hierarchy.types.get(value.text, TOP))

    def _relation_graph(self, relation: InputRelation) -> bytes | None:
        """A relation's roles as the grammar would have them, or None if they do not go together."""
        space = self._space
        space.clear()
        root = space.new(TOP)
        nodes = {value: self.loaded(space, value) for _, value in relation.roles}
        for role, value in relation.roles:
            node = self._reached(root, role)
            if node == MISSING or not space.unify(node, nodes[value]):
                return None
        return space.freeze(root)


def ranks_in(covers: int) -> list[int]:
    """The ranks of the relations that a set of bits stands for."""
    return [rank for rank in range(covers.bit_length()) if covers >> rank & 1]


def titles_of(meaning: Meaning) -> list[str]:
    """How users are told of each relation: its predicate, with what tells it from its like."""
    names = [r.predicate + (f'("{r.constant}")' if r.constant else "") for r in meaning.relations]
    return [
        f"{name} #{names[:rank].count(name) + 1}" if names.count(name) > 1 else name
        for rank, name in enumerate(names)
    ]
