"""The points of meaning on which readings may differ, each about one word."""

from collections.abc import Hashable, Iterator
from enum import IntEnum
from typing import NamedTuple

from cdlogic.forest.placed import Span
from cdlogic.generation.asking.gist import Dependency, Gist


class Topic(IntEnum):
    """What is asked about a word."""

    SENSE = 0
    """Its predicates."""
    ATTACHMENT = 1
    """Its tie to the word that it hangs from."""
    ROLE = 2
    """What fills one of its roles."""
    PROPERTY = 3
    """Its number, its tense or the like."""


class Aspect(NamedTuple):
    """One topic, for the word that starts at a vertex. `name` is that of a role or a property."""

    topic: Topic
    start: int
    name: str = ""


class Stance(NamedTuple):
    """What one reading says on an aspect. Readings with equal `value`s say the same.

    `core` has the relations that say it, the word's own first, and `ties` those between them.
    """

    value: Hashable
    word: Span
    core: tuple[int, ...] = ()
    ties: tuple[Dependency, ...] = ()


def stances(gist: Gist) -> dict[Aspect, Stance]:
    """What a reading says on each aspect that it has."""
    return dict(each for word in gist.words for each in _of_word(gist, word))


def _of_word(gist: Gist, word: Span) -> Iterator[tuple[Aspect, Stance]]:
    start, own, nodes = word[0], gist.of_word.get(word, []), gist.nodes
    # A rule's relation is part of the sense if it joins the word to no other.
    sense = [n for n in own if nodes[n].is_lexical]
    sense += [n for n in own if n not in sense and _recasts(gist, n)]
    names = tuple(
        sorted((nodes[n].predicate, (nodes[n].relation.carg or "").lower()) for n in sense)
    )
    yield Aspect(Topic.SENSE, start), Stance(names and (word, names), word, tuple(sense))
    if not own:
        return
    head, tie = own[0], gist.above[own[0]]
    attachment = Aspect(Topic.ATTACHMENT, start)
    if tie is None:
        yield attachment, Stance(_class_of(gist, head), word, (head,))
    else:
        yield attachment, _on_tie(gist, word, head, tie)
    for number in own:
        for role, target in nodes[number].targets.items():
            if nodes[number].is_lexical and nodes[target].word != word:
                stance = _on_tie(gist, word, number, Dependency(number, role, target))
                yield Aspect(Topic.ROLE, start, role), stance
    main = next((n for n in sense if not nodes[n].relation.is_quantifier()), None)
    for name, value in () if main is None else gist.properties(main).items():
        yield Aspect(Topic.PROPERTY, start, name), Stance(value, word, (main or 0,))


def _recasts(gist: Gist, number: int) -> bool:
    node = gist.nodes[number]
    is_own = all(gist.nodes[target].word == node.word for target in node.targets.values())
    return is_own and gist.sort(number) == "x" and not node.relation.is_quantifier()


def _on_tie(gist: Gist, word: Span, own: int, tie: Dependency) -> Stance:
    other = tie.target if tie.holder == own else tie.holder
    ties = [tie]
    # What a rule's relation says depends on both its ends.
    if not gist.nodes[tie.holder].is_lexical:
        ties += (each for each in gist.ties if each.holder == tie.holder and each != tie)
    core = tuple(dict.fromkeys([own, other, *(each.target for each in ties)]))
    kinds = _class_of(gist, tie.holder), gist.sort(tie.target)
    value = gist.nodes[other].word, tie.holder == own, tie.role, kinds
    return Stance(value, word, core, tuple(ties))


def _class_of(gist: Gist, number: int) -> str:
    predicate = gist.nodes[number].predicate
    return predicate.pos or predicate.lemma
