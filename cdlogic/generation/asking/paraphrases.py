"""Finds a short sentence that has one stance's meaning and none of its rivals'.

Candidates are the author's own words with the rest left out, the same with a modifier put first,
and what the grammar generates from that part of the MRS. One is kept only if parsing it shows that
a likely reading says all that the part does, and that no reading at all says what a rival does.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

import attrs
from delphin.mrs import MRS

from cdlogic.analysis.residue.chances import Weigher
from cdlogic.errors import InputError, LimitError
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.placed import Span
from cdlogic.forest.ranking.ranking import Ranking
from cdlogic.formats.mrs import simple
from cdlogic.formats.mrs.extraction import Extractor
from cdlogic.generation.asking.aspects import Aspect, Stance, Topic
from cdlogic.generation.asking.cuts import (
    Transcript,
    as_mrs,
    completed,
    highest,
    reads_alone,
    words_of,
)
from cdlogic.generation.asking.gist import FRAGMENT, SHARED_LABEL, Gist
from cdlogic.generation.generator import Generator
from cdlogic.generation.surface import SentenceWriter
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser
from cdlogic.source import capitals

_MOST_WORDS = 10
_MOST_READINGS = 100  # of a candidate, since all are checked
_LIKELY = 3  # with a model, one of so many first readings must be the one that is meant
_MOST_EDGES = 20_000
_MOST_REALIZATIONS, _MOST_TRIED = 30, 4
_COST_OF_GENERATING = 3  # in parses

_PIECE = re.compile(r"\w+|[^\s\w,.?'-]")

_Name = tuple[str, ...]


class Assertion(NamedTuple):
    """A relation by its name alone, so that another sentence can have it, with some of its roles.

    A role comes with the name of its filler, and a property with its value.
    """

    name: _Name
    roles: frozenset[tuple[str, _Name]] = frozenset()


Content = frozenset[Assertion]


def content_of(aspect: Aspect, gist: Gist, stance: Stance) -> Content:
    """What a stance says, apart from where the words stand. An empty word says nothing."""
    if aspect.topic is Topic.SENSE:
        return frozenset(Assertion(_name(gist, number, True)) for number in stance.core)
    if aspect.topic is Topic.PROPERTY:
        value = aspect.name, (str(stance.value),)
        return frozenset([Assertion(_name(gist, stance.core[0]), frozenset([value]))])
    if not stance.ties or stance.ties[0].role == SHARED_LABEL:
        return frozenset()
    roles = frozenset((role, _name(gist, target)) for _, role, target in stance.ties)
    return frozenset([Assertion(_name(gist, stance.ties[0].holder), roles)])


def _name(gist: Gist, number: int, with_sense: bool = False) -> _Name:
    node = gist.nodes[number]
    lemma, pos, sense = node.predicate
    marks = [(node.relation.carg or "").lower(), *([sense] if with_sense else [])]
    if lemma == "pron":
        marks += (gist.properties(number).get(each, "") for each in ("PERS", "GEND"))
    return lemma, pos, *marks


def _says(gist: Gist, content: Iterable[Assertion], of_members: bool = False) -> bool:
    """With `of_members`, what is said of a coordination is said of each thing that it joins."""

    def has(number: int, statement: Assertion) -> bool:
        if statement.name not in (_name(gist, number), _name(gist, number, True)):
            return False
        roles = {
            (role, _name(gist, each))
            for role, target in gist.nodes[number].targets.items()
            for each in (gist.members(target) if of_members else [target])
        }
        roles |= {(name, (value,)) for name, value in gist.properties(number).items()}
        return statement.roles <= roles

    return all(any(has(number, each) for number in range(len(gist.nodes))) for each in content)


def _all_of(gist: Gist, kept: Collection[int]) -> Iterator[Assertion]:
    """The relations of a cut and their ties. Its quantifiers may change with its shape."""
    for number in kept:
        node = gist.nodes[number]
        if not node.relation.is_quantifier():
            roles = ((role, _name(gist, n)) for role, n in node.targets.items() if n in kept)
            yield Assertion(_name(gist, number), frozenset(roles))


def _asserted(gist: Gist) -> Iterator[Assertion]:
    """All that a paraphrase says, but that it is a fragment."""
    return _all_of(gist, {n for n, node in enumerate(gist.nodes) if node.predicate != FRAGMENT})


def _statements(gist: Gist, kept: set[int], modifier: int | None) -> Iterator[tuple[set[int], int]]:
    """Cuts that are whole statements, each with its main relation.

    A noun phrase becomes one if its modifier is said of it, or if its clause is taken too.
    """
    top: int | None = highest(gist, kept)
    assert top is not None
    if gist.sort(top) != "e" and modifier is not None and gist.nodes[modifier].is_lexical:
        yield kept, modifier
    while top is not None and gist.sort(top) != "e":
        top = gist.governor(top)
    if top is not None and gist.nodes[top].predicate != FRAGMENT:
        cut = completed(gist, [*kept, top])
        yield cut, highest(gist, cut)


class Paraphrase(NamedTuple):
    """A short sentence, and the ways to understand it."""

    text: str
    meanings: frozenset[Content]

    def repeats(self, other: "Paraphrase") -> bool:
        """Whether one is a part of the other's text. Whoever means that would agree to both."""
        one, another = (f" {each.text.lower()} " for each in (self, other))
        return one in another or another in one

    def is_true_of(self, gist: Gist) -> bool:
        return any(_says(gist, each) for each in self.meanings)


class Allowance:
    """The work that is left for one question, in parses. It does not depend on any cache."""

    def __init__(self, parses: int) -> None:
        self._left = parses

    def take(self, parses: int) -> bool:
        """Whether so much was left."""
        self._left -= parses
        return self._left >= 0


class Paraphraser:
    """Paraphrases parts of one sentence, and remembers what it has parsed and generated."""

    def __init__(
        self,
        parser: Parser,
        extractor: Extractor,
        transcript: Transcript,
        limits: Limits,
        weigher: Weigher | None,
    ) -> None:
        self._parser = parser
        self._grammar = parser.grammar
        assert self._grammar.lexicon
        self._lexicon = self._grammar.lexicon.entries
        self._extractor = extractor
        self._transcript = transcript
        self._limits = attrs.evolve(limits, edges=min(limits.edges, _MOST_EDGES))
        self._weigher = weigher
        self._parsed: dict[str, list[Gist]] = {}
        self._generated: dict[str, list[str]] = {}

    def paraphrase(
        self,
        gist: Gist,
        stance: Stance,
        own: Content,
        rivals: Collection[Content],
        others: Collection[Gist],
        allowance: Allowance,
        deadline: Deadline,
    ) -> Paraphrase | None:
        """A sentence that says `own`, which is a stance's content, and none of `rivals`.

        Nor can it be read as a part of what one of the `others` means.
        """
        others = [each for each in others if not _says(each, own)]
        for kept, texts in self._candidates(gist, stance, allowance, deadline):
            meant = [*own, *_all_of(gist, kept)]
            for text in texts:
                if len(text.split()) > _MOST_WORDS or not allowance.take(1):
                    continue
                readings = self._readings(text, deadline)
                likely = readings[:_LIKELY] if self._weigher else readings
                if (
                    any(_says(each, meant) for each in likely)
                    and not any(_says(each, rival) for each in readings for rival in rivals)
                    and not any(
                        _says(o, _asserted(each), True) for each in readings for o in others
                    )
                ):
                    ways = (frozenset(_asserted(each)) for each in readings if _says(each, own))
                    return Paraphrase(text, frozenset([frozenset(meant), *ways]))
        return None

    def _candidates(
        self, gist: Gist, stance: Stance, allowance: Allowance, deadline: Deadline
    ) -> Iterator[tuple[set[int], Iterable[str]]]:
        """Cuts, each with ways to say it. The most natural and the cheapest come first."""
        own, core = stance.core[0], list(stance.core)
        kept = completed(gist, core)
        top = highest(gist, kept)
        if len(words := words_of(gist, kept, self._transcript)) > _MOST_WORDS:
            return
        is_modifier = (tie := gist.above[own]) and tie.holder == own and tie.target in kept
        if reads_alone(gist, kept, self._transcript):
            # To quote two words is not enough to show the sense of one.
            text = self._written(gist, words)
            if stance.ties or len(words) > 2 or not self._transcript.has(text):
                yield kept, [text]
            moved = words_of(gist, kept & gist.below(own), self._transcript)
            rest = [word for word in words if word not in moved]
            if is_modifier and gist.sort(top) == "e" and rest and moved[0] > rest[0]:
                yield kept, [self._written(gist, moved, self._pause, rest)]
        for cut, main in _statements(gist, kept, own if is_modifier else None):
            is_short = len(words_of(gist, cut, self._transcript)) <= _MOST_WORDS
            if is_short and allowance.take(_COST_OF_GENERATING):
                yield cut, self._sentences(as_mrs(gist, cut, main), deadline)

    @property
    def _pause(self) -> str:
        """What comes after a phrase that is put first."""
        return ", " if "," in self._lexicon else " "

    def _written(
        self, gist: Gist, words: list[Span], mark: str = "", more: Iterable[Span] = ()
    ) -> str:
        first = gist.words[0]
        text = self._transcript.text(words) + mark
        rest = self._transcript.text(more)
        is_name = any(gist.nodes[n].relation.carg for n in gist.of_word.get(first, ()))
        if first in more and len(self._transcript.word(first)) > 1 and not is_name:
            rest = rest[:1].lower() + rest[1:]
        return (capitals(text[:1]) + text[1:] + rest).rstrip(",;: ")

    def _readings(self, text: str, deadline: Deadline) -> list[Gist]:
        """The best first. There are none if they are too many to check."""
        if text not in self._parsed:
            found = []
            with suppress(LimitError):
                lattice = self._parser.tokenizer.tokenize(text, self._limits)
                forest = self._parser.parse(lattice, self._limits, deadline=deadline)
                if 0 < forest.count <= _MOST_READINGS:
                    found = [
                        Gist(self._grammar, self._extractor, part.derivation(number))
                        for part in self._ranked(forest, deadline)
                        for number in range(part.count)
                    ]
            deadline.check()
            self._parsed[text] = found
        return self._parsed[text]

    def _ranked(self, forest: PackedForest, deadline: Deadline) -> Iterable[PackedForest]:
        if not self._weigher:
            return [forest]
        ranking = Ranking.of(self._weigher.scorer, forest.goal, self._limits, deadline)
        return map(forest.with_goal, ranking.derivations())

    @cached_property
    def _generator(self) -> Generator | None:
        """None if the grammar cannot generate."""
        try:
            return self._grammar.cached(Generator)
        except InputError:
            return None

    def _sentences(self, mrs: MRS, deadline: Deadline) -> list[str]:
        key = simple.dumps(mrs)
        if key not in self._generated:
            found = []
            with suppress(InputError, LimitError):
                found = self._best_sentences(mrs, deadline)
            deadline.check()
            self._generated[key] = found
        return self._generated[key]

    def _best_sentences(self, mrs: MRS, deadline: Deadline) -> list[str]:
        """A few of the likeliest, or with no model the shortest. Fewer new words come first."""
        goal = self._generator and self._generator.generate(mrs, self._limits, deadline).goal
        if not goal or not goal.scale():
            return []
        writer, goals = self._grammar.cached(SentenceWriter), iter([goal])
        if self._weigher:
            goals = Ranking.of(self._weigher.scorer, goal, self._limits, deadline).derivations()
        said = (
            text for each in goals if each.scale() for text in writer.sentences(each, self._limits)
        )
        texts = [t.removesuffix(".") for t in islice(said, _MOST_REALIZATIONS) if self._is_safe(t)]
        texts = texts if self._weigher else sorted(texts, key=len)
        # Those that differ only in punctuation would fare alike.
        by_words: dict[str, str] = {}
        for text in texts:
            by_words.setdefault("".join(filter(str.isalnum, text)).lower(), text)
        own = set(_PIECE.findall(self._transcript.whole.lower()))
        ordered = sorted(by_words.values(), key=lambda t: len({*_PIECE.findall(t.lower())} - own))
        return ordered[:_MOST_TRIED]

    def _is_safe(self, text: str) -> bool:
        """Whether it has no stammer and no form of its own making. A robust grammar parses both."""
        words = _PIECE.findall(text.lower())
        own = _PIECE.findall(self._transcript.whole.lower())
        is_known = all(w in own or (w.isalpha() and w in self._lexicon) for w in words)
        return is_known and all(one != other for one, other in pairwise(words))
