"""Beta reduction of semantic terms, which NLTK does, and conversion to and from its expressions."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any

from cdlogic.errors import InputError
from cdlogic.structures.lambda_terms import (
    APPLY,
    BINDERS,
    BOX,
    LABEL,
    LIST,
    MERGE,
    Expression,
    spell,
)

_NUMBERED = re.compile("[zeF][0-9]+")
_NLTK_CLASSES = {
    "\\": "LambdaExpression",
    "exists": "ExistsExpression",
    "all": "AllExpression",
    "iota": "IotaExpression",
    "-": "NegatedExpression",
    APPLY: "ApplicationExpression",
    "=": "EqualityExpression",
    "&": "AndExpression",
    "|": "OrExpression",
    "->": "ImpExpression",
    "<->": "IffExpression",
}
_NLTK_OPERATORS = {name: operator for operator, name in _NLTK_CLASSES.items()}
_NLTK_OPERATORS |= {"Concatenation": MERGE, "Proposition": LABEL}


@functools.cache
def _nltk_semantics() -> Any:
    try:
        from nltk import sem
    except ImportError:
        return None
    return sem


def can_reduce() -> bool:
    """Whether NLTK is installed. Asking imports it."""
    return _nltk_semantics() is not None


def reduce(term: Expression) -> Expression:
    """The beta normal form, with its boxes merged. Needs NLTK.

    NLTK numbers new variables by a global counter. So those that are there are kept out of its
    way, and the new ones are numbered afresh: equal terms must reduce alike.
    """
    hidden = {n: f"{n[0]}000{n[1:]}" for n in _names(term) if _NUMBERED.fullmatch(n)}
    given = _renamed(term, hidden)
    try:
        reduced = from_nltk(to_nltk(given).simplify())
    except Exception as error:  # which ones NLTK raises depends on its version
        raise InputError(
            f"NLTK cannot reduce the semantic term <{spell(term)}>",
            hint="Check that the term is not applied to itself, and that its reduction ends.",
        ) from error
    final = {stand_in: name for name, stand_in in hidden.items()}
    for name in _names(reduced):
        if name not in final and _NUMBERED.fullmatch(name):
            numbered = (f"{name[0]}{number}" for number in itertools.count(1))
            final[name] = next(each for each in numbered if each not in final.values())
    return _renamed(reduced, final)


def _names(term: Expression) -> dict[str, None]:
    return dict.fromkeys(part.head for part in _walk(term) if not part.parts)


def _renamed(term: Expression, names: Mapping[str, str]) -> Expression:
    head, parts = term
    return Expression(names.get(head, head), tuple([_renamed(part, names) for part in parts]))


def _walk(term: Expression) -> Iterator[Expression]:
    pending = [term]
    while pending:
        yield (part := pending.pop())
        pending += reversed(part.parts)


def _is_drt(term: Expression) -> bool:
    return any(part.head in (BOX, MERGE, LABEL) for part in _walk(term))


def to_nltk(term: Expression) -> Any:
    """The term as an expression of `nltk.sem.logic`, or of `nltk.sem.drt` if it has boxes."""
    return (_to_drt if _is_drt(term) else _to_logic)(term)


def _to_logic(term: Expression) -> Any:
    logic, (head, parts) = _nltk_semantics().logic, term
    if not parts:
        return logic.VariableExpression(logic.Variable(head))
    operands = [_to_logic(part) for part in parts]
    if head in BINDERS:
        operands[0] = operands[0].variable
    return getattr(logic, _NLTK_CLASSES[head])(*operands)


def _to_drt(term: Expression) -> Any:
    drt, (head, parts) = _nltk_semantics().drt, term
    if not parts:
        return drt.DrtVariableExpression(drt.Variable(head))
    if head == BOX:
        referents, conditions = (each.parts for each in parts)
        return drt.DRS([drt.Variable(each.head) for each in referents], [*map(_to_drt, conditions)])
    operands = [_to_drt(part) for part in parts]
    if head == "->" and parts[0].head in (BOX, MERGE):
        operands[0].consequent = operands[1]
        return operands[0]
    if head in BINDERS:
        operands[0] = operands[0].variable
    name = next(name for name, operator in _NLTK_OPERATORS.items() if operator == head)
    if not hasattr(drt, f"Drt{name}"):
        hint = "Join boxes with + or |, and put a box before ->."
        raise InputError(f"NLTK's DRT has no such '{head}' as in <{spell(term)}>", hint=hint)
    return getattr(drt, f"Drt{name}")(*operands)


def from_nltk(expression: Any) -> Expression:
    kind = type(expression).__name__.removeprefix("Drt")
    head = _NLTK_OPERATORS.get(kind)
    if kind == "DRS":
        referents = Expression(LIST, tuple(Expression(each.name) for each in expression.refs))
        term = Expression(
            BOX, (referents, Expression(LIST, tuple(map(from_nltk, expression.conds))))
        )
    elif head is None:
        return Expression(expression.variable.name)
    elif head in BINDERS:
        return Expression(head, (Expression(expression.variable.name), from_nltk(expression.term)))
    elif head == LABEL:
        return Expression(head, (from_nltk(expression.variable), from_nltk(expression.drs)))
    elif head == MERGE:
        term = Expression(head, (from_nltk(expression.first), from_nltk(expression.second)))
    else:
        return Expression(head, expression.visit(from_nltk, tuple))
    consequent = expression.consequent
    return term if consequent is None else Expression("->", (term, from_nltk(consequent)))
