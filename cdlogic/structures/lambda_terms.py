r"""The `<...>` semantic terms of .fcfg, in NLTK's notation for the lambda calculus.

Terms are read and spelled here, so that a grammar loads without NLTK and equal terms have one
spelling: `\P . \z . P (z)` and `\Q y.Q(y)` both become `\P x.P(x)`. NLTK does the reduction.
"""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from cdlogic.errors import InputError

_TOKEN = re.compile(r"<[-=]>|[-=]>|[=!]=|[-\\.(),!&^|=]|(?:(?!<[-=]>)[^-\\.(),!&^|=\s])+")
_SYNONYMS = {
    **dict.fromkeys(("some", "exist"), "exists"),
    **dict.fromkeys(("not", "!"), "-"),
    **dict.fromkeys(("and", "^"), "&"),
    **dict.fromkeys(("implies", "=>"), "->"),
    **dict.fromkeys(("iff", "<=>"), "<->"),
    "forall": "all",
    "or": "|",
    "==": "=",
}
_BINDABLE = re.compile(r"[A-Za-z]\d*")
_BINDERS = ("\\", "exists", "all", "iota")
_APPLY = "("
_INFIX = (_APPLY, "=", "!=", "&", "|", "->", "<->")
# Tightest first. A lambda is tightest of all, so `\x.a & b` is `(\x.a) & b`.
_LOOSENESS = {"\\": 1, "-": 2, _APPLY: 3, "=": 4, "!=": 4, "exists": 5, "all": 5, "iota": 5}
_LOOSENESS |= {"&": 6, "|": 7, "->": 8, "<->": 9}
_ENCLOSED = 10
_RESERVED = {*_LOOSENESS, ".", ",", ")", ""}
_NLTK_CLASSES = {
    "\\": "LambdaExpression",
    "exists": "ExistsExpression",
    "all": "AllExpression",
    "iota": "IotaExpression",
    "-": "NegatedExpression",
    _APPLY: "ApplicationExpression",
    "=": "EqualityExpression",
    "&": "AndExpression",
    "|": "OrExpression",
    "->": "ImpExpression",
    "<->": "IffExpression",
}
_NLTK_OPERATORS = {name: operator for operator, name in _NLTK_CLASSES.items()}


class Formula(NamedTuple):
    """A name (it has no parts), or an operator; a binder's parts are its variable and its body."""

    head: str
    parts: tuple["Formula", ...] = ()


class MalformedTermError(InputError):
    """A semantic term cannot be read at `offset` in its text."""

    offset = 0


def parse(text: str) -> Formula:
    reader = _Reader(text)
    formula = reader.formula(_ENCLOSED)
    reader.expect("", "the end of the term")
    return formula


class _Reader:
    def __init__(self, text: str) -> None:
        self._text = text
        tokens = [(_SYNONYMS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
        self._ahead = [("", len(text)), *reversed(tokens)]

    @property
    def _next(self) -> str:
        return self._ahead[-1][0]

    def _take(self) -> str:
        return self._ahead.pop()[0]

    def _error(self, expected: str) -> MalformedTermError:
        error = MalformedTermError(
            f"expected {expected} in the semantic term <{self._text}>",
            hint=r"Write it as NLTK does: <\P.all x.(dog(x) -> P(x))>.",
        )
        error.offset = self._ahead[-1][1]
        return error

    def expect(self, token: str, description: str) -> None:
        if self._next != token:
            raise self._error(description)
        self._take()

    def formula(self, context: int) -> Formula:
        left = self._operand()
        while self._next in _INFIX and _LOOSENESS[self._next] < context:
            if self._next == _APPLY:
                left = self._applied(left)
                continue
            operator = self._take()
            parts = (left, self.formula(_LOOSENESS[operator]))
            negated = operator == "!="
            left = Formula("-", (Formula("=", parts),)) if negated else Formula(operator, parts)
        return left

    def _operand(self) -> Formula:
        if self._next not in _RESERVED:
            name = Formula(self._take())
            return self._applied(name) if self._next == _APPLY else name
        if self._next in _BINDERS:
            return self._bound(self._take())
        if self._next == "-":
            return Formula(self._take(), (self.formula(_LOOSENESS["-"]),))
        self.expect("(", "an expression")
        inner = self.formula(_ENCLOSED)
        self.expect(")", "')'")
        return inner

    def _applied(self, function: Formula) -> Formula:
        while True:
            self._take()
            function = Formula(_APPLY, (function, self.formula(_ENCLOSED)))
            if self._next != ",":
                self.expect(")", "',' or ')'")
                return function

    def _bound(self, binder: str) -> Formula:
        variables: list[Formula] = []
        while not variables or self._next not in _RESERVED:
            if not _BINDABLE.fullmatch(self._next):
                raise self._error("a variable (one letter, then any digits)")
            variables.append(Formula(self._take()))
        if self._next == ".":
            self._take()
        body = self.formula(_LOOSENESS[binder])
        for variable in reversed(variables):
            body = Formula(binder, (variable, body))
        return body


def free_names(formula: Formula) -> list[str]:
    """The names that no binder binds, once each, from left to right."""
    names: dict[str, None] = {}
    pending: list[tuple[Formula, frozenset[str]]] = [(formula, frozenset())]
    while pending:
        (head, parts), bound = pending.pop()
        if head in _BINDERS:
            pending.append((parts[1], bound | {parts[0].head}))
        elif parts:
            pending.extend((part, bound) for part in reversed(parts))
        elif head not in bound:
            names[head] = None
    return list(names)


def substitute(formula: Formula, values: Mapping[str, Formula]) -> Formula:
    """`formula` with its `?variables` replaced. No binder captures a name of the values."""
    taken = {name for part in (formula, *values.values()) for name in free_names(part)}
    return _renamed(formula, values, frozenset(taken))


def _renamed(formula: Formula, scope: Mapping[str, Formula], taken: frozenset[str]) -> Formula:
    head, parts = formula
    if not parts:
        return scope.get(head, formula)
    if head in _BINDERS:
        fresh = next(name for name in _names_like(parts[0].head) if name not in taken)
        scope, taken = {**scope, parts[0].head: Formula(fresh)}, taken | {fresh}
    return Formula(head, tuple([_renamed(part, scope, taken) for part in parts]))


def _names_like(variable: str) -> Iterator[str]:
    """NLTK tells functions, events and individuals apart by their letter."""
    letters = "PQR" if variable[0].isupper() else "e" if variable[0] == "e" else "xyz"
    yield from letters
    yield from (f"{letters[-1]}{number}" for number in itertools.count(1))


def spell(formula: Formula) -> str:
    """The one spelling of every formula that differs from this one only in its bound names."""
    return _spelled(substitute(formula, {}))


def _spelled(formula: Formula) -> str:
    head, parts = formula
    if not parts:
        return head
    if head == "-":
        return f"-{_spelled_tightly(parts[0])}"
    if head in _BINDERS:
        variables = []
        while formula.head == head:
            variables.append(formula.parts[0].head)
            formula = formula.parts[1]
        binder = head if head == "\\" else f"{head} "
        return f"{binder}{' '.join(variables)}.{_spelled_tightly(formula)}"
    first, others = _chain(formula) if head in (_APPLY, "&", "|") else (parts[0], [parts[1]])
    left = _spelled(first)
    if head in (_APPLY, "=") and first.head in (*_BINDERS, "-"):
        left = f"({left})"
    if head == _APPLY:
        return f"{left}({','.join(map(_spelled, others))})"
    return f"({f' {head} '.join([left, *map(_spelled, others)])})"


def _spelled_tightly(formula: Formula) -> str:
    """After a lambda or a negation, only a name keeps its arguments without parentheses."""
    needs_parentheses = formula.head == _APPLY and _chain(formula)[0].parts
    return f"({_spelled(formula)})" if needs_parentheses else _spelled(formula)


def _chain(formula: Formula) -> tuple[Formula, list[Formula]]:
    """The first operand and the others of an operator repeated to the left."""
    head, others = formula.head, []
    while formula.head == head:
        formula, last = formula.parts
        others.append(last)
    return formula, others[::-1]


@functools.cache
def _nltk_logic() -> Any:
    try:
        from nltk.sem import logic
    except ImportError:
        return None
    return logic


def can_reduce() -> bool:
    """Whether NLTK is installed. Asking imports it."""
    return _nltk_logic() is not None


def reduce(formula: Formula) -> Formula:
    """The beta normal form. Needs NLTK."""
    try:
        return from_nltk(to_nltk(formula).simplify())
    except Exception as error:  # which ones NLTK raises depends on its version
        raise InputError(
            f"NLTK cannot reduce the semantic term <{spell(formula)}>",
            hint="Check that the term is not applied to itself, and that its reduction ends.",
        ) from error


def to_nltk(formula: Formula) -> Any:
    logic, (head, parts) = _nltk_logic(), formula
    if not parts:
        return logic.VariableExpression(logic.Variable(head))
    operands = [to_nltk(part) for part in parts]
    if head in _BINDERS:
        operands[0] = operands[0].variable
    return getattr(logic, _NLTK_CLASSES[head])(*operands)


def from_nltk(expression: Any) -> Formula:
    head = _NLTK_OPERATORS.get(type(expression).__name__)
    if head is None:
        return Formula(expression.variable.name)
    if head in _BINDERS:
        return Formula(head, (Formula(expression.variable.name), from_nltk(expression.term)))
    return Formula(head, expression.visit(from_nltk, tuple))
