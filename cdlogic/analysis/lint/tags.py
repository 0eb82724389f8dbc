"""Finds the tags and variables that are written once in a definition, and so share nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.wording import is_slip
from cdlogic.grammar.description import PhraseStructureDescription, TypedDescription
from cdlogic.source import Source
from cdlogic.structures import terms
from cdlogic.structures.terms import Term

_Places = dict[str, set[int]]  # the offsets at which each tag is written, by its name as written
_SHORTEST_TELLING_TAG = 4  # with its mark


def typed_tags(description: TypedDescription) -> Iterator[Finding]:
    """The lone tags of a TDL grammar. One with no near name does no harm, and is only advice."""
    instances = (each for status in description.instances.values() for each in status.values())
    for pieces in (*description.types.values(), *(each.pieces for each in instances)):
        for piece in pieces:
            if piece.source.text.find("#", piece.at, piece.end) < 0:
                continue
            # The end of a difference list is a tag too, with a space in its name.
            places = _places(("#" + t.text, t) for t in _tags([piece.body]) if " " not in t.text)
            for tag, near in _lone(places):
                message = f"the tag {tag} is used only once in {piece.name}"
                yield _finding(piece.source, places, tag, near, message, is_advice=near is None)


def untyped_tags(description: PhraseStructureDescription) -> Iterator[Finding]:
    """The lone variables of a .fcfg that stand beside a near name.

    One that is written once often just means "any value". So it is only advice, unless the near
    name is alone too.
    """
    for production in description.productions:
        if "?" in production.name:
            tags = _tags([production.mother, *production.daughters])
            places = _places((tag.text, tag) for tag in tags if tag.text[0] == "?")
            for tag, near in _lone(places):
                if near:
                    message = f"the variable {tag} is used only once in its production"
                    is_advice = len(places[near]) > 1
                    yield _finding(description.source, places, tag, near, message, is_advice)


def _tags(bodies: Iterable[Term]) -> Iterator[Term]:
    return (term for body in bodies for term in body.walk() if term.kind == terms.TAG)


def _places(tags: Iterable[tuple[str, Term]]) -> _Places:
    places: _Places = defaultdict(set)
    for name, term in tags:
        places[name].add(term.at)
    return places


def _lone(places: _Places) -> Iterator[tuple[str, str | None]]:
    """Each lone tag, with any name that it may be a slip for. Of two lone ones, only the later."""
    paired = set()
    for tag in sorted(places, key=lambda name: -min(places[name])):
        if len(places[tag]) == 1 and tag not in paired:
            others = (other for other in places if other != tag and _is_near(tag, other))
            near = min(others, key=lambda other: len(places[other]) > 1, default=None)
            paired.add(near)
            yield tag, near


def _is_near(tag: str, other: str) -> bool:
    is_telling = max(len(tag), len(other)) >= _SHORTEST_TELLING_TAG
    return is_telling and (tag.lower() == other.lower() or is_slip(tag, other))


def _finding(
    source: Source, places: _Places, tag: str, near: str | None, message: str, is_advice: bool
) -> Finding:
    hint = f"Did you mean '{near}'?" if near else "It shares nothing. Remove it, or write its twin."
    return Finding(
        "tag-used-once", source.locate(min(places[tag])), message, hint, False, is_advice
    )
