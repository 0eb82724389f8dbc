"""Descriptions of feature structures: what every reader produces and the builder consumes.

A `Term` is a syntax tree with the notation taken out, so that TDL and .fcfg share one engine.
`[ AGR.NUM $n( sg | pl ) ]` is a FEATURE in a FEATURE around a CHOICE of two ALTERNATIVEs.
Terms are plain tuples, which keeps a large lexicon cheap to read and to cache.
"""

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from cdlogic.errors import InputError, Location
from cdlogic.source import Source

# The kinds of value, with what `text` and `parts` hold for each.
TYPE: Final = 0  # a declared type; text: its name
LITERAL: Final = 1  # a TDL string, or a .fcfg atom as `values` encodes it; text: its content
TAG: Final = 2  # a shared value; text: its name, local to the definition
AND: Final = 3  # parts: descriptions of one node; none describes anything
FEATURE: Final = 4  # text: the feature; parts: its one value
LIST: Final = 5  # a TDL list; parts: the items, then the tail
COMPOUND: Final = 6  # a .fcfg value with positional parts; text: its operator (see `values`)
CHOICE: Final = 7  # text: its name without `$`, or ""; parts: its ALTERNATIVEs
ALTERNATIVE: Final = 8  # text: as written; parts: its one value
PATTERN: Final = 9  # a TDL regular expression; text: as written, with `^` and `$`
FOREIGN: Final = 17  # lets a node have a feature that its type lacks; text: the feature

# The kinds of control.
IS: Final = 10  # `$r=a`; text: the name; parts: one LITERAL whose text is `a` as written
RANK: Final = 11  # `$r[2]`; text: the name; parts: one LITERAL whose text is the digits
NOT: Final = 12  # parts: one control
ALL: Final = 13  # parts: two or more controls
ANY: Final = 14  # parts: two or more controls
IMPLIES: Final = 15  # parts: two controls
IFF: Final = 16  # parts: two controls

# In .fcfg every bracketed structure has one of two types, which do not unify: NLTK takes a
# missing slash for a false one. The category and the slash are features.
UNSLASHED: Final = "*unslashed*"
SLASHED: Final = "*slashed*"
CATEGORY: Final = "*type*"
SLASH: Final = "*slash*"


class Term(NamedTuple):
    """A node of a description. The constants above say what `text` and `parts` are for a `kind`."""

    kind: int
    text: str
    parts: tuple["Term", ...]
    at: int  # offset in the source

    def walk(self) -> Iterator["Term"]:
        """This term and all the terms in it, in the order in which they are written."""
        pending = [self]
        while pending:
            term = pending.pop()
            yield term
            pending.extend(reversed(term.parts))


class Definition(NamedTuple):
    """One statement of a grammar, such as a type or an entry, from offset `at` up to `end`."""

    name: str
    body: Term
    controls: tuple[Term, ...]
    source: Source
    at: int
    end: int

    @property
    def location(self) -> Location:
        return self.source.locate(self.at)

    @property
    def is_disjunctive(self) -> bool:
        """Whether it has controls, or choices in its body."""
        # Walking every definition of a large grammar is slow, and most have no parenthesis.
        return bool(self.controls) or (
            self.source.text.find("(", self.at, self.end) >= 0
            and any(term.kind == CHOICE for term in self.body.walk())
        )

    def error(self, term: Term, message: str, hint: str) -> InputError:
        """The error that points at one of its terms."""
        return self.source.error(term.at, message, hint)


def conjuncts(pieces: Sequence[Definition], kind: int) -> Iterator[tuple[Definition, Term]]:
    """The terms of one kind that describe the top of a definition, outside any choice."""
    for piece in pieces:
        pending = [piece.body]
        while pending:
            term = pending.pop()
            if term.kind == AND:
                pending += reversed(term.parts)
            elif term.kind == kind:
                yield piece, term
