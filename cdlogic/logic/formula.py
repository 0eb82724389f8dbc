"""Propositional formulas over variables that each take one of a few values.

Variables are the integers 0 to n-1, and so are the values of each. A set of values is a bit
mask, so `Is(3, 0b101)` says that variable 3 takes its first or its third value. Controls,
liveness conditions and the conflicts that unification learns are all written this way.

>>> noun_is_masculine = implies(Is(0, 0b01), Is(1, 0b01))
>>> holds(noun_is_masculine, [0, 1])
False
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

import attrs

_Result = TypeVar("_Result")


@attrs.frozen
class Is:
    """The atomic formula, or *test*: `variable` takes one of the `values`, a bit mask."""

    variable: int
    values: int


@attrs.frozen
class Not:
    """A negation."""

    part: "Formula"


@attrs.frozen
class And:
    """A conjunction. With no parts it is true."""

    parts: tuple["Formula", ...]


@attrs.frozen
class Or:
    """A disjunction. With no parts it is false."""

    parts: tuple["Formula", ...]


@attrs.frozen
class Iff:
    """An equivalence: both sides hold, or neither does."""

    left: "Formula"
    right: "Formula"


Connective: TypeAlias = Not | And | Or | Iff
Formula: TypeAlias = Is | Not | And | Or | Iff
Context = tuple[Is, ...]
"""The selections under which something holds: all of them at once."""
Assignment: TypeAlias = Sequence[int] | Mapping[int, int]

TRUE: Formula = And(())
FALSE: Formula = Or(())


def implies(condition: Formula, consequence: Formula) -> Formula:
    return Or((Not(condition), consequence))


def conflict(literals: Iterable[Is]) -> Formula:
    """The clause that forbids all these `literals` to hold at once."""
    return Not(And(tuple(literals)))


def parts_of(formula: Connective) -> tuple[Formula, ...]:
    if isinstance(formula, Not):
        return (formula.part,)
    if isinstance(formula, Iff):
        return (formula.left, formula.right)
    return formula.parts


def fold(
    formula: Formula,
    test: Callable[[Is], _Result],
    join: Callable[[Connective, list[_Result]], _Result],
) -> _Result:
    """Evaluates a formula bottom-up, without recursion: `test` at leaves, `join` above them."""
    if isinstance(formula, Is):
        return test(formula)
    waiting: list[tuple[Connective, Iterator[Formula], list[_Result]]] = []
    waiting.append((formula, iter(parts_of(formula)), []))
    while True:
        connective, parts, results = waiting[-1]
        for part in parts:
            if not isinstance(part, Is):
                waiting.append((part, iter(parts_of(part)), []))
                break
            results.append(test(part))
        else:
            result = join(connective, results)
            waiting.pop()
            if not waiting:
                return result
            waiting[-1][2].append(result)


def rebuilt(connective: Connective, parts: list[Formula]) -> Formula:
    """The same connective over new parts. As the `join` of `fold`, it keeps a formula's shape."""
    if isinstance(connective, Not):
        return Not(*parts)
    if isinstance(connective, Iff):
        return Iff(*parts)
    return type(connective)(tuple(parts)) if parts else connective


def shifted(formula: Formula, offset: int) -> Formula:
    """The same formula about variables numbered `offset` higher."""
    if not offset:
        return formula
    return fold(formula, lambda test: Is(test.variable + offset, test.values), rebuilt)


def _truth(connective: Connective, parts: list[bool]) -> bool:
    if isinstance(connective, Not):
        return not parts[0]
    if isinstance(connective, Iff):
        return parts[0] == parts[1]
    return all(parts) if isinstance(connective, And) else any(parts)


def holds(formula: Formula, assignment: Assignment) -> bool:
    return fold(formula, lambda test: bool(test.values >> assignment[test.variable] & 1), _truth)


def variables(formula: Formula) -> frozenset[int]:
    """The variables that `formula` tests."""
    found: set[int] = set()
    fold(formula, lambda test: found.add(test.variable), lambda _connective, _parts: None)
    return frozenset(found)


def conjuncts(formulas: Iterable[Formula]) -> Iterator[Formula]:
    """The same constraints, with outer conjunctions and negated disjunctions taken apart."""
    for whole in formulas:
        waiting = [whole]
        while waiting:
            formula = waiting.pop()
            if isinstance(formula, And):
                waiting.extend(reversed(formula.parts))
            elif isinstance(formula, Not) and isinstance(formula.part, Or):
                waiting.extend(map(Not, reversed(formula.part.parts)))
            elif isinstance(formula, Not) and isinstance(formula.part, Not):
                waiting.append(formula.part.part)
            else:
                yield formula


def forbidden_values(formula: Formula, sizes: Sequence[int]) -> dict[int, int] | None:
    """If `formula` is a clause, the mask for each variable such that it fails when all match.

    A clause is a disjunction of tests, however it is spelt: `a & b => c` is one.
    """
    forbidden: dict[int, int] = {}
    failing = [(formula, False)]
    for part, truth in failing:
        if isinstance(part, Is):
            variable = part.variable
            so_far = forbidden.get(variable, (1 << sizes[variable]) - 1)
            forbidden[variable] = so_far & (part.values if truth else ~part.values)
        elif isinstance(part, Not):
            failing.append((part.part, not truth))
        elif not isinstance(part, Iff) and (isinstance(part, And) == truth or len(part.parts) == 1):
            failing += [(inner, truth) for inner in part.parts]
        else:
            return None
    return forbidden
