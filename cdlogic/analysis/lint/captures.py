"""Finds choice names that meet through inheritance, and so make one choice of two.

Names are inherited on purpose: a subtype may test one in its controls, restate it where it stands,
or tie one more value to it. Those are not reported as slips.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.wording import place
from cdlogic.errors import Location
from cdlogic.grammar.description import TypedDescription
from cdlogic.structures import terms
from cdlogic.structures.terms import Definition, Term


class _Mention(NamedTuple):
    """A named disjunction, or a supertype, in a definition.

    `inside` has the alternatives around it, each as the name or offset of its choice and its rank.
    """

    piece: Definition
    term: Term
    path: tuple[str, ...]
    inside: tuple[tuple[str | int, int], ...]

    @property
    def location(self) -> Location:
        return self.piece.source.locate(self.term.at)

    def meets(self, other: "_Mention") -> bool:
        """Whether one selection of alternatives has both."""
        ranks = dict(self.inside)
        return all(ranks.get(choice, rank) == rank for choice, rank in other.inside)


_Names = dict[str, list[_Mention]]


def captured_names(description: TypedDescription) -> Iterator[Finding]:
    """The names that a definition shares with a supertype, or that two of its supertypes share."""
    if not any(piece.is_disjunctive for pieces in description.types.values() for piece in pieces):
        return
    inheritance = _Inheritance(description.types)
    instances = (each for status in description.instances.values() for each in status.values())
    tied_on: dict[Location, list[Finding]] = defaultdict(list)
    for pieces in (*description.types.values(), *(each.pieces for each in instances)):
        own, supertypes = _mentions(pieces)
        for name, written in own.items():
            inherited = [
                mention
                for supertype in supertypes
                if any(map(supertype.meets, written))
                for mention in inheritance.names(supertype.term.text).get(name, ())
            ]
            if not inherited or _share_a_place(written, inherited):
                continue
            if len(written) > 1 or name in _tested(pieces):
                yield _captures(written[0], inherited[0], is_advice=False)
            else:
                finding = _captures(written[0], inherited[0], is_advice=True)
                tied_on[inherited[0].location].append(finding)
        yield from _between_supertypes(supertypes, inheritance)
    # A name that is written once can only be there to tie. If others do the same, it surely is.
    yield from (findings[0] for findings in tied_on.values() if len(findings) == 1)


class _Inheritance:
    """The named disjunctions that each type writes or inherits."""

    def __init__(self, types: dict[str, list[Definition]]) -> None:
        self._written = {name: _mentions(pieces) for name, pieces in types.items()}
        self._names: dict[str, _Names] = {}

    def names(self, type_: str) -> _Names:
        if type_ not in self._names:
            names: _Names = defaultdict(list)
            above, seen = [type_], {type_}
            for each in above:
                own, supertypes = self._written.get(each, ({}, []))
                for name, mentions in own.items():
                    names[name] += mentions
                new = [n for n in dict.fromkeys(s.term.text for s in supertypes) if n not in seen]
                seen.update(new)
                above += new
            self._names[type_] = dict(names)
        return self._names[type_]


def _mentions(pieces: Sequence[Definition]) -> tuple[_Names, list[_Mention]]:
    """A definition's named disjunctions, and its supertypes, even those in alternatives."""
    names: _Names = defaultdict(list)
    supertypes = []
    pending = [_Mention(piece, piece.body, (), ()) for piece in reversed(pieces)]
    while pending:
        piece, term, path, inside = mention = pending.pop()
        if term.kind == terms.TYPE and not path:
            supertypes.append(mention)
        elif term.kind == terms.CHOICE and term.text:
            names[term.text].append(mention)
        elif term.kind == terms.FEATURE and not path and not piece.is_disjunctive:
            continue
        for rank, part in reversed(list(enumerate(term.parts))):
            below, around = path, inside
            if term.kind == terms.FEATURE:
                below = (*path, term.text)
            elif term.kind == terms.LIST:
                below = (*path, *["REST"] * rank, *["FIRST"] * (rank + 1 < len(term.parts)))
            elif term.kind == terms.CHOICE:
                around = (*inside, (term.text or term.at, rank))
            pending.append(_Mention(piece, part, below, around))
    return names, supertypes


def _tested(pieces: Sequence[Definition]) -> set[str]:
    controls = (term for piece in pieces for control in piece.controls for term in control.walk())
    return {term.text for term in controls if term.kind in (terms.IS, terms.RANK)}


def _share_a_place(some: list[_Mention], others: list[_Mention]) -> bool:
    """Whether they are one choice on purpose: the same text, or two at one path."""
    return any(one.path == other.path for one, other in product(some, others))


def _between_supertypes(supertypes: list[_Mention], inheritance: _Inheritance) -> Iterator[Finding]:
    for first, second in combinations(supertypes, 2):
        ours, theirs = (inheritance.names(each.term.text) for each in (first, second))
        for name in ours if theirs and first.meets(second) else ():
            if name in theirs and not _share_a_place(ours[name], theirs[name]):
                here = second.location
                one, other = (_cited(each[name][0], here) for each in (ours, theirs))
                message = f"{second.piece.name} inherits ${name} from {one} and from {other}"
                hint = "If they should be chosen apart, rename one."
                yield Finding("captured-name", here, f"{message}, which become one choice", hint)


def _cited(mention: _Mention, seen_from: Location) -> str:
    at = f"at {'.'.join(mention.path)}, " if mention.path else ""
    return f"{mention.piece.name} ({at}{place(mention.location, seen_from)})"


def _captures(own: _Mention, inherited: _Mention, is_advice: bool) -> Finding:
    name = f"${own.term.text}"
    message = (
        f"{name} in {own.piece.name} becomes one choice with the {name} that it inherits from "
        f"{_cited(inherited, own.location)}"
    )
    hint = "Both take the same rank. If they should be chosen apart, rename this one."
    return Finding("captured-name", own.location, message, hint, False, is_advice)
