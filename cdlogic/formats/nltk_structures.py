"""Plain structures to and from NLTK's objects."""

from collections.abc import Callable, Sequence
from itertools import count
from types import ModuleType
from typing import Any

from cdlogic.errors import InputError
from cdlogic.source import Source, normalize
from cdlogic.structures import lambda_terms, reduction, terms, values
from cdlogic.structures.computed import parts_of
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace

_COLLECTIONS = {
    "FeatureValueConcat": values.CONCATENATION,
    "FeatureValueUnion": values.UNION,
    "FeatureValueTuple": values.TUPLE,
    "FeatureValueSet": values.SET,
}


def imported_nltk() -> ModuleType:
    """The `nltk` module, or an `InputError` that says how to install it."""
    try:
        import nltk
    except ImportError:
        hint = "Install the extra `nltk`: pip install '.[nltk]' in cdlogic's folder."
        raise InputError("NLTK is not installed", hint=hint) from None
    module: ModuleType = nltk
    return module


def to_nltk(hierarchy: Hierarchy, graph: bytes) -> Any:
    """A frozen graph as NLTK's `FeatStruct`, with its sharing.

    A TDL type becomes the feature `*type*`, or a string if it has no features.
    """
    nltk, space = imported_nltk(), Workspace(hierarchy)
    special = {terms.CATEGORY: nltk.featstruct.TYPE, terms.SLASH: nltk.featstruct.SLASH}
    root = space.load(graph)
    has_category = any(hierarchy.feature_names[f] == terms.CATEGORY for f, _ in space.arcs(root))
    dictionary = nltk.grammar.FeatStructNonterminal if has_category else nltk.FeatDict
    made: dict[int, Any] = {}
    unfilled: list[int] = []
    written = _written_variables(space, hierarchy, root)
    unused = (name for name in map("?x{}".format, count(1)) if name not in written.values())

    def value(node: int) -> Any:
        if node not in made:
            made[node] = new(node, space.type_of(node), hierarchy.names[space.type_of(node)])
        return made[node]

    def new(node: int, type_: int, name: str) -> Any:
        if type_ == TOP and not space.arcs(node):
            return nltk.Variable(written.get(node) or next(unused))
        if hierarchy.typed and not space.arcs(node):
            return name
        if hierarchy.is_literal(type_):
            return _atom(nltk, values.python_value(name))
        if hierarchy.is_compound(type_) and values.is_computed(name):
            return _computed(
                nltk, name, [value(child) for child in parts_of(space, hierarchy, node)]
            )
        unfilled.append(node)
        if hierarchy.is_compound(type_):
            return nltk.FeatList()
        return dictionary({special[terms.CATEGORY]: name} if hierarchy.typed else {})

    whole = value(root)
    for node in unfilled:
        if isinstance(made[node], list):
            made[node].extend(list(map(value, parts_of(space, hierarchy, node))))
            continue
        for feature, child in space.arcs(node):
            name = hierarchy.feature_names[feature]
            made[node][special.get(name, name)] = value(child)
    return whole


def _written_variables(space: Workspace, hierarchy: Hierarchy, root: int) -> dict[int, str]:
    """The names that semantic terms have for their parts, each given to one node at most."""
    names: dict[int, str] = {}
    for node in space.reachable([root]):
        if hierarchy.is_compound(type_ := space.type_of(node)):
            own = values.variables_of(hierarchy.names[type_])
            for name, part in zip(own, parts_of(space, hierarchy, node), strict=False):
                if name[0] == "?" and name not in names.values():
                    names.setdefault(part, name)
    return names


def _atom(nltk: ModuleType, value: values.Value) -> Any:
    if isinstance(value, values.LogicTerm):
        return _expression(value.text)
    if isinstance(value, tuple):
        return nltk.featstruct.FeatureValueTuple(_atom(nltk, item) for item in value)
    if isinstance(value, frozenset):
        return nltk.featstruct.FeatureValueSet(_atom(nltk, item) for item in value)
    return value


def _expression(text: str) -> Any:
    """Not by NLTK's reader, which refuses some terms that its reduction makes, such as `x(a)`."""
    return reduction.to_nltk(lambda_terms.parse(text))


def _written(nltk: ModuleType, expression: Any) -> str:
    """NLTK prints `a & (b & c)` without the brackets that make it differ from `a & b & c`."""
    if type(expression).__module__ not in (nltk.sem.logic.__name__, nltk.sem.drt.__name__):
        return str(expression)
    return lambda_terms.spell(reduction.from_nltk(expression))


def _computed(nltk: ModuleType, operator: str, parts: Sequence[Any]) -> Any:
    if operator[0] != "<":
        name = next(n for n, kind in _COLLECTIONS.items() if operator.startswith(kind))
        return getattr(nltk.featstruct, name)(parts)
    known = {
        name: lambda_terms.Expression(part.name)
        if isinstance(part, nltk.Variable)
        else reduction.from_nltk(part)
        for name, part in zip(values.variables_of(operator), parts, strict=True)
        if isinstance(part, nltk.Variable | nltk.Expression)
    }
    filled = lambda_terms.substitute(lambda_terms.parse(operator[1:-1]), known)
    return reduction.to_nltk(reduction.reduce(filled))


def from_nltk(structure: object) -> Definition:
    """The definition of a `FeatStruct`, or of plain dictionaries and lists, as NLTK takes them."""
    nltk = imported_nltk()
    if not isinstance(structure, dict | list):
        raise InputError(f"{structure!r} is not a feature structure", hint="Give a FeatStruct.")
    seen: set[int] = set()

    # It recurses, as all that NLTK does with such a structure does.
    def term(value: Any) -> Term:
        if not isinstance(value, dict | list):
            return _value_term(nltk, value, term)
        tag = Term(terms.TAG, str(id(value)), (), 0)
        if id(value) in seen:
            return tag
        seen.add(id(value))
        if isinstance(value, list):
            operator = values.operator_of(values.FEATURE_LIST, len(value))
            parts = [Term(terms.COMPOUND, operator, tuple(map(term, value)), 0)]
        else:
            named = {normalize(str(name)): each for name, each in value.items()}
            if named.get(terms.SLASH) is False:
                del named[terms.SLASH]
            type_ = terms.SLASHED if terms.SLASH in named else terms.UNSLASHED
            parts = [Term(terms.FEATURE, name, (term(each),), 0) for name, each in named.items()]
            parts.insert(0, Term(terms.TYPE, type_, (), 0))
        return Term(terms.AND, "", (*parts, tag), 0)

    return Definition("<NLTK>", term(structure), (), Source("<NLTK>", ""), 0, 0)


def _value_term(nltk: ModuleType, value: Any, term: Callable[[Any], Term]) -> Term:
    if isinstance(value, nltk.Variable):
        return Term(terms.TAG, f"?{value.name.removeprefix('?')}", (), 0)
    if value is None or isinstance(value, str | int):
        text = values.atom(normalize(value) if isinstance(value, str) else value)
        return Term(terms.LITERAL, text, (), 0)
    if isinstance(value, nltk.Expression):
        operator, names = values.logic_operator(_written(nltk, value))
        # A binding variable is only a name, once its phrase has been made.
        parts = tuple(
            Term(terms.LITERAL, f"<{name}>", (), 0)
            if name[0] == "@"
            else Term(terms.TAG, name, (), 0)
            for name in names
        )
    elif isinstance(value, tuple | frozenset | set):
        plain = values.TUPLE if isinstance(value, tuple) else values.SET
        parts = tuple(map(term, value if isinstance(value, tuple) else sorted(value, key=str)))
        operator = values.operator_of(_COLLECTIONS.get(type(value).__name__, plain), len(parts))
    else:
        hint = "A value is a structure, a string, an integer, a tuple, a set or a semantic term."
        raise InputError(f"a structure cannot hold {value!r}", hint=hint)
    atom = values.evaluate(operator, [p.text if p.kind == terms.LITERAL else None for p in parts])
    return Term(terms.LITERAL, atom, (), 0) if atom else Term(terms.COMPOUND, operator, parts, 0)
