"""Productions that NLTK counts once when they come out the same.

NLTK keeps one edge for `NP[N=?n] -> N[N=?n]` and `NP[N=pl] -> N[N=pl]` over a plural noun,
since both read the same once `?n` is filled in. Such productions are *twins*. The later one
keeps the daughters that it finds, and fails where an earlier one would make the same edge.

A production's *shape* holds it twice, with the variables shared. One copy is matched against the
daughters; the other only has its variables filled in, and is what NLTK compares.
"""

from collections.abc import Hashable, Sequence

from cdlogic.grammar.description import Production
from cdlogic.structures import terms
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, aside_feature, daughter_feature
from cdlogic.structures.terms import Term
from cdlogic.structures.workspace import Workspace

_VARIABLES = aside_feature(0)


def skeleton(production: Production) -> Hashable:
    """A key that twins share: the categories, and which features each of them has."""
    return tuple(
        frozenset(
            part.parts[0].text if part.text == terms.CATEGORY else (part.kind, part.text)
            for part in symbol.parts
            if part.kind != terms.TAG
        )
        or symbol.text
        for symbol in (production.mother, *production.daughters)
    )


def content(term: Term) -> Hashable:
    """A key for a term that ignores its place in the file and the order of its features."""
    parts = map(content, term.parts)
    return term.kind, term.text, frozenset(parts) if term.kind == terms.AND else tuple(parts)


def identity(production: Production) -> Hashable:
    """A key that is equal for a production and its repeats, however spaced and ordered."""
    return tuple(map(content, (production.mother, *production.daughters, *production.controls)))


def could_coincide(first: Term, second: Term) -> bool:
    """Whether some filling in of variables might make two terms read the same."""
    kinds = first.kind, second.kind
    if terms.TAG in kinds:
        return True
    if first.kind == second.kind == terms.AND:
        theirs = {(part.kind, part.text): part for part in second.parts}
        return all(
            could_coincide(part, theirs[part.kind, part.text])
            for part in first.parts
            if (part.kind, part.text) in theirs
        )
    if first.kind != second.kind:
        return terms.COMPOUND in kinds and terms.AND not in kinds
    return first.text == second.text and all(map(could_coincide, first.parts, second.parts))


def shape_slots(mother: Term, daughters: Sequence[Term]) -> list[tuple[int, Term]]:
    """The slots with which a `Builder` makes a production's shape from its mother."""
    names = {t.text: t for d in (mother, *daughters) for t in d.walk() if t.kind == terms.TAG}
    variables = tuple(
        Term(terms.FEATURE, name, (tag,), tag.at) for name, tag in names.items() if name[0] == "?"
    )
    slots = [(_VARIABLES, Term(terms.AND, "", variables, mother.at))]
    for remaining, daughter in enumerate(reversed(daughters), 1):
        slots.append((daughter_feature(remaining), daughter))
        slots.append((aside_feature(remaining), _with_own_marks(daughter)))
    return slots


def _with_own_marks(term: Term) -> Term:
    """Re-entrance marks, unlike variables, are not shared between the two copies."""
    if term.kind == terms.TAG and term.text[0] != "?":
        return term._replace(text=term.text + "'")
    return term._replace(parts=tuple(map(_with_own_marks, term.parts)))


def visible_part(space: Workspace, shape: bytes, daughter: int, phrase: int) -> int:
    """A node with those features of a phrase that the production mentions for this daughter."""
    mentioned = space.arcs(space.arc(space.load(shape), daughter))
    arcs = [(feature, space.grow(phrase, feature)) for feature, _ in mentioned]
    return space.build(space.type_of(phrase), arcs)


def repeats(space: Workspace, shapes: Sequence[bytes], daughters: bytes, drop: int) -> bool:
    """Whether, over these daughters, the first shape comes out as one of the others does."""
    own, *others = (_filled_in(space, shape, daughters, drop) for shape in shapes)
    return own is not None and own in others


def _filled_in(space: Workspace, shape: bytes, daughters: bytes, drop: int) -> list[bytes] | None:
    hierarchy = space.signature
    assert isinstance(hierarchy, Hierarchy)
    checkpoint = space.checkpoint()
    root = space.load(shape)
    filled = None
    if space.unify(root, space.load(daughters)):
        # A variable that stays unbound is compared by its name.
        for feature, value in space.arcs(space.arc(root, _VARIABLES)):
            if space.type_of(value) == TOP:
                space.unify(value, space.new(hierarchy.compound(hierarchy.feature_names[feature])))
        # Symbol by symbol: NLTK does not see what a variable makes two of them share.
        filled = [
            space.freeze(symbol, drop, True)
            for feature, symbol in space.arcs(root)
            if feature <= MOTHER and feature != _VARIABLES
        ]
    space.undo(checkpoint)
    return filled
