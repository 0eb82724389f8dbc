"""The .fcfg values that are worked out from others: tuples, sets and `<...>` terms.

`S[SEM=(?np + ?vp)]` cannot be unified as it stands. So the expression is moved aside, a variable
takes its place, and the variable gets its value when the rule has all its daughters.
"""

from collections.abc import Iterator

from cdlogic.structures import terms, values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import Term
from cdlogic.structures.workspace import Workspace

_EXPRESSION, _RESULT = "*expression*", "*result*"


def is_expression(term: Term) -> bool:
    """Whether a term is a tuple, a set or a semantic term that has parts to fill in."""
    return term.kind == terms.COMPOUND and values.is_computed(term.text)


def with_choices_outside(term: Term) -> Term:
    """`(x, (a | b))` as `((x, a) | (x, b))`, so that each alternative has its own value."""
    if not term.parts:
        return term
    parts = tuple(map(with_choices_outside, term.parts))
    term = term._replace(parts=parts)
    return _distributed(term) if is_expression(term) else term


def _distributed(term: Term) -> Term:
    for index, part in enumerate(term.parts):
        if part.kind == terms.CHOICE:
            alternatives = []
            for alternative in part.parts:
                parts = (*term.parts[:index], *alternative.parts, *term.parts[index + 1 :])
                value = _distributed(term._replace(parts=parts))
                alternatives.append(alternative._replace(parts=(value,)))
            return part._replace(parts=tuple(alternatives))
    known = [part.text if part.kind == terms.LITERAL else None for part in term.parts]
    text = values.evaluate(term.text, known)
    return term if text is None else Term(terms.LITERAL, text, (), term.at)


def moved_aside(term: Term, slots: list[tuple[Term, tuple[str, ...]]]) -> Term:
    """The term with variables for its expressions. `slots` gets those, each with its path."""

    def move(term: Term, path: tuple[str, ...]) -> Term:
        if is_expression(term):
            variable = Term(terms.TAG, f"?*{len(slots)}", (), term.at)
            pair = (
                Term(terms.FEATURE, _EXPRESSION, (term,), term.at),
                Term(terms.FEATURE, _RESULT, (variable,), term.at),
            )
            slots.append((Term(terms.AND, "", pair, term.at), path))
            return variable
        if term.kind == terms.FEATURE:
            path = (*path, term.text)
        return term._replace(parts=tuple(move(part, path) for part in term.parts))

    return move(term, ())


def expression(space: Workspace, slot: int) -> int:
    """The node of the expression that was moved aside into a slot."""
    hierarchy = space.signature
    assert isinstance(hierarchy, Hierarchy)
    return space.arc(slot, hierarchy.feature(_EXPRESSION))


def evaluate(space: Workspace, hierarchy: Hierarchy, slot: int) -> None:
    """Give a slot's variable its value, or the expression itself if a part is still unknown."""
    node = expression(space, slot)
    text = _value(space, hierarchy, node, set())
    value = node if text is None else space.new(hierarchy.literal(text))
    space.unify(space.arc(slot, hierarchy.feature(_RESULT)), value)


def complete(space: Workspace, hierarchy: Hierarchy, slot: int, numbers: Iterator[int]) -> None:
    """Once a reading is whole, name its binding variables apart and evaluate what was left."""
    compounds = space.reachable([expression(space, slot)])
    for node in (n for n in compounds if hierarchy.is_compound(space.type_of(n))):
        names = values.variables_of(hierarchy.names[space.type_of(node)])
        for name, part in zip(names, parts_of(space, hierarchy, node), strict=False):
            if name[0] == "@" and space.type_of(part) == TOP:
                space.unify(part, space.new(hierarchy.literal(f"<{name}{next(numbers)}>")))
    text = _value(space, hierarchy, expression(space, slot), set())
    if text is not None and hierarchy.is_compound(space.type_of(expression(space, slot))):
        space.replace(expression(space, slot), space.new(hierarchy.literal(text)))


def result_patch(space: Workspace, hierarchy: Hierarchy, holder: bytes) -> bytes:
    """The patch that does to a slot what `evaluate` does, for the expression under MOTHER."""
    checkpoint = space.checkpoint()
    text = _value(space, hierarchy, space.arc(space.load(holder), MOTHER), set())
    value = space.new(TOP if text is None else hierarchy.literal(text))
    features = [_RESULT, _EXPRESSION] if text is None else [_RESULT]
    patch = space.freeze(space.build(TOP, [(hierarchy.feature(f), value) for f in features]))
    space.undo(checkpoint)
    return patch


def parts_of(space: Workspace, hierarchy: Hierarchy, node: int) -> list[int]:
    """The parts of a compound value, in order."""
    by_position = {int(hierarchy.feature_names[f]): value for f, value in space.arcs(node)}
    return [by_position[position] for position in sorted(by_position)]


def _value(space: Workspace, hierarchy: Hierarchy, node: int, above: set[int]) -> str | None:
    type_ = space.type_of(node)
    name = hierarchy.names[type_]
    if hierarchy.is_literal(type_):
        return name
    if node in above or not hierarchy.is_compound(type_) or not values.is_computed(name):
        return None
    parts = parts_of(space, hierarchy, node)
    return values.evaluate(name, [_value(space, hierarchy, p, above | {node}) for p in parts])
