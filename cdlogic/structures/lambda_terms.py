r"""The `<...>` semantic terms of .fcfg, in NLTK's notation for the lambda calculus.

Terms are read and spelled here, so that a grammar loads without NLTK and equal terms have one
spelling: `\P . \z . P (z)` and `\Q y.Q(y)` both become `\P x.P(x)`. NLTK does the reduction.
A term may also be a discourse representation structure, as `nltk.sem.drt` writes them.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from cdlogic.errors import InputError

_TOKEN = re.compile(r"<[-=]>|[-=]>|[=!]=|[-\\.(),!&^|=]|(?:(?!<[-=]>)[^-\\.(),!&^|=\s])+")
_DRT_TOKEN = re.compile(r"[-=]>|[=!]=|[-\\.(),!&^|=+:\[\]]|[^-\\.(),!&^|=+:\[\]\s]+")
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
BINDERS = ("\\", "exists", "all", "iota")
APPLY = "("
# No name has a space. A box holds its referents and its conditions, each as a list.
BOX, LIST, MERGE, LABEL = " box", " list", " + ", " : "
_DRT_OPERATORS = {"+": MERGE, ":": LABEL, "[": " [", "]": " ]"}
_INFIX = (APPLY, "=", "!=", "&", "|", "->", "<->", MERGE, LABEL)
# Tightest first. A lambda is tightest of all, so `\x.a & b` is `(\x.a) & b`.
_LOOSENESS = {"\\": 1, "-": 2, APPLY: 3, "=": 4, "!=": 4, "exists": 5, "all": 5, "iota": 5}
_LOOSENESS |= {"&": 6, "|": 7, "->": 8, "<->": 9, LABEL: 5, MERGE: 6}
_ENCLOSED = 10
_CHAINED = (APPLY, "&", "|", MERGE)
_RESERVED = {*_LOOSENESS, *_DRT_OPERATORS.values(), ".", ",", ")", ""}


class Expression(NamedTuple):
    """A term's syntax tree: a name with no parts, or an operator with its operands.

    A binder's parts are its variable and its body.
    """

    head: str
    parts: tuple["Expression", ...] = ()


class MalformedTermError(InputError):
    """A semantic term cannot be read at `offset` in its text."""

    offset = 0


def parse(text: str) -> Expression:
    """The expression written in `text`. Raises `MalformedTermError` if it is none."""
    if "([" not in "".join(text.split()) and not re.search(r"[?@]\w+\+", text):
        try:
            return _parsed(text, _TOKEN, _SYNONYMS)
        except MalformedTermError:
            if "+" not in text:  # which only outside DRT may be part of a name
                raise
    return _parsed(text, _DRT_TOKEN, _SYNONYMS | _DRT_OPERATORS)


def _parsed(text: str, token: re.Pattern[str], meanings: Mapping[str, str]) -> Expression:
    reader = _ExpressionReader(
        text, [(meanings.get(m[0], m[0]), m.start()) for m in token.finditer(text)]
    )
    term = reader.term(_ENCLOSED)
    reader.expect("", "the end of the term")
    return term


class _ExpressionReader:
    """A precedence-climbing parser over the tokens of one term."""

    def __init__(self, text: str, tokens: list[tuple[str, int]]) -> None:
        self._text = text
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

    def term(self, context: int) -> Expression:
        left = self._operand()
        while self._next in _INFIX and _LOOSENESS[self._next] < context:
            if self._next == APPLY:
                left = self._applied(left)
                continue
            operator = self._take()
            parts = (left, self.term(_LOOSENESS[operator]))
            negated = operator == "!="
            left = (
                Expression("-", (Expression("=", parts),))
                if negated
                else Expression(operator, parts)
            )
        return left

    def _operand(self) -> Expression:
        coming = [token for token, _ in self._ahead[:-4:-1]]
        if coming[0].upper() == "DRS" and coming[1:] == ["(", " ["]:
            self._take()
            return self._box()
        if coming[:2] == ["(", " ["]:
            return self._box()
        if self._next not in _RESERVED:
            name = Expression(self._take())
            return self._applied(name) if self._next == APPLY else name
        if self._next in BINDERS:
            return self._bound(self._take())
        if self._next == "-":
            return Expression(self._take(), (self.term(_LOOSENESS["-"]),))
        self.expect("(", "an expression")
        inner = self.term(_ENCLOSED)
        self.expect(")", "')'")
        return inner

    def _box(self) -> Expression:
        self._take()
        referents = self._list(self._variable)
        if self._next == ",":
            self._take()
        conditions = self._list(lambda: self.term(_ENCLOSED))
        self.expect(")", "')'")
        return Expression(BOX, (referents, conditions))

    def _list(self, read_item: Callable[[], Expression]) -> Expression:
        self.expect(" [", "'['")
        items: list[Expression] = []
        while self._next != " ]":
            if items and self._next == ",":
                self._take()
            items.append(read_item())
        self._take()
        return Expression(LIST, tuple(items))

    def _variable(self) -> Expression:
        if not _BINDABLE.fullmatch(self._next):
            raise self._error("a variable (one letter, then any digits)")
        return Expression(self._take())

    def _applied(self, function: Expression) -> Expression:
        while True:
            self._take()
            function = Expression(APPLY, (function, self.term(_ENCLOSED)))
            if self._next != ",":
                self.expect(")", "',' or ')'")
                return function

    def _bound(self, binder: str) -> Expression:
        variables: list[Expression] = []
        while not variables or self._next not in _RESERVED:
            variables.append(self._variable())
        if self._next == ".":
            self._take()
        body = self.term(_LOOSENESS[binder])
        for variable in reversed(variables):
            body = Expression(binder, (variable, body))
        return body


def free_names(term: Expression) -> list[str]:
    """The names that no binder binds, once each, from left to right."""
    names: dict[str, None] = {}
    pending: list[tuple[Expression, frozenset[str]]] = [(term, frozenset())]
    while pending:
        (head, parts), bound = pending.pop()
        if head in BINDERS:
            pending.append((parts[1], bound | {parts[0].head}))
        elif parts:
            pending.extend((part, bound) for part in reversed(parts))
        elif head not in bound and head != LIST:
            names[head] = None
    return list(names)


def substitute(term: Expression, values: Mapping[str, Expression]) -> Expression:
    """`term` with its `?variables` replaced. No binder captures a name of the values."""
    taken = {name for part in (term, *values.values()) for name in free_names(part)}
    return _renamed(term, values, frozenset(taken))


def _renamed(
    term: Expression, scope: Mapping[str, Expression], taken: frozenset[str]
) -> Expression:
    head, parts = term
    if not parts:
        return scope.get(head, term)
    if head in BINDERS:
        fresh = next(name for name in _names_like(parts[0].head) if name not in taken)
        scope, taken = {**scope, parts[0].head: Expression(fresh)}, taken | {fresh}
    return Expression(head, tuple([_renamed(part, scope, taken) for part in parts]))


def _names_like(variable: str) -> Iterator[str]:
    """NLTK tells functions, events and individuals apart by their letter."""
    letters = "PQR" if variable[0].isupper() else "e" if variable[0] == "e" else "xyz"
    yield from letters
    yield from (f"{letters[-1]}{number}" for number in itertools.count(1))


def spell(term: Expression) -> str:
    """The one spelling of every term that differs from this one only in its bound names."""
    return _spelled(substitute(term, {}))


def _spelled(term: Expression) -> str:
    head, parts = term
    if not parts:
        return head
    if head == BOX:
        referents, conditions = ([*map(_spelled, each.parts)] for each in parts)
        return f"([{','.join(referents)}],[{', '.join(conditions)}])"
    if head == "-":
        return f"-{_spelled_tightly(parts[0])}"
    if head in BINDERS:
        variables = []
        while term.head == head:
            variables.append(term.parts[0].head)
            term = term.parts[1]
        binder = head if head == "\\" else f"{head} "
        return f"{binder}{' '.join(variables)}.{_spelled_tightly(term)}"
    first, others = _chain(term) if head in _CHAINED else (parts[0], [parts[1]])
    left = _spelled(first)
    if head in (APPLY, "=") and first.head in (*BINDERS, "-"):
        left = f"({left})"
    if head == APPLY:
        return f"{left}({','.join(map(_spelled, others))})"
    return f"({f' {head.strip()} '.join([left, *map(_spelled, others)])})"


def _spelled_tightly(term: Expression) -> str:
    """After a lambda or a negation, only a name keeps its arguments without parentheses."""
    needs_parentheses = term.head == APPLY and _chain(term)[0].parts
    return f"({_spelled(term)})" if needs_parentheses else _spelled(term)


def _chain(term: Expression) -> tuple[Expression, list[Expression]]:
    """The first operand and the others of an operator repeated to the left."""
    head, others = term.head, []
    while term.head == head:
        term, last = term.parts
        others.append(last)
    return term, others[::-1]
