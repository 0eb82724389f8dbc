"""A definition sorted by path: all that it says of one value stands together."""

from typing import Final, NamedTuple

from cdlogic.structures import terms
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.terms import Definition, Term

# The ways in which a term gives a value a type.
PARENT: Final = "inherits"  # it names a supertype, at the top of a type's definition
VALUE: Final = "value"  # it names the type, or it is a string or a list
FEATURE: Final = "feature"  # it uses a feature that the type introduces


class Typing(NamedTuple):
    """A term that gives a value a type, in one of the three ways above."""

    term: Term
    type: int
    way: str


class Clause:
    """What one definition says at one `path`. `below` has what it says under each feature.

    In `choices` each alternative is a clause of its own, and has its text in `alternative`.
    """

    __slots__ = ("alternative", "below", "choices", "path", "tags", "typings")

    def __init__(self, path: tuple[int, ...], alternative: str | None) -> None:
        self.path = path
        self.alternative = alternative
        self.typings: list[Typing] = []
        self.tags: list[Term] = []
        self.choices: list[tuple[Term, list[Clause]]] = []
        self.below: dict[int, Clause] = {}

    def under(self, feature: int) -> "Clause":
        if feature not in self.below:
            self.below[feature] = Clause((*self.path, feature), self.alternative)
        return self.below[feature]


def clauses_of(hierarchy: Hierarchy, definition: Definition, is_type: bool, infers: bool) -> Clause:
    """The clause at the top of a definition. With `infers`, a feature brings its introducer."""
    top = Clause((), None)
    pending = [(definition.body, top)]
    while pending:
        term, clause = pending.pop()
        kind, text, parts, _ = term
        heads_type = is_type and clause is top
        if kind == terms.AND:
            pending += [(part, clause) for part in reversed(parts)]
        elif kind == terms.FEATURE:
            feature = hierarchy.feature(text)
            is_new = feature not in clause.below and feature in hierarchy.introducers
            if infers and is_new and not heads_type:
                clause.typings.append(Typing(term, hierarchy.introducers[feature], FEATURE))
            pending.append((parts[0], clause.under(feature)))
        elif kind == terms.TYPE and text in hierarchy.types:
            way = PARENT if heads_type else VALUE
            clause.typings.append(Typing(term, hierarchy.types[text], way))
        elif kind in (terms.LITERAL, terms.PATTERN):
            clause.typings.append(Typing(term, hierarchy.literal(text), VALUE))
        elif kind == terms.TAG:
            clause.tags.append(term)
        elif kind == terms.LIST:
            pending += reversed(_cells(hierarchy, term, clause))
        elif kind == terms.CHOICE:
            inner = [Clause(clause.path, " ".join(part.text.split())) for part in parts]
            clause.choices.append((term, inner))
            pending += [(part.parts[0], each) for part, each in zip(parts, inner, strict=True)]
    return top


def _cells(hierarchy: Hierarchy, written: Term, clause: Clause) -> list[tuple[Term, Clause]]:
    """Makes a cell for each item of a list, and gives the clauses of the items and the tail."""
    cons = hierarchy.types.get(hierarchy.catalogue.cons_type)
    first, rest = hierarchy.feature("FIRST"), hierarchy.feature("REST")
    placed: list[tuple[Term, Clause]] = []
    for item in written.parts[:-1]:
        if cons is not None:
            clause.typings.append(Typing(item if placed else written, cons, VALUE))
        placed.append((item, clause.under(first)))
        clause = clause.under(rest)
    return [*placed, (written.parts[-1], clause)]
