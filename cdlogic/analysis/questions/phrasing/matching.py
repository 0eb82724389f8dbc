"""Fits a pattern to a phrase, in every way that it can. Segments take as much as they can first."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from cdlogic.analysis.questions.phrasing import language
from cdlogic.analysis.questions.phrasing.language import Keyword, Segment, TreePattern
from cdlogic.analysis.questions.phrasing.phrases import FlatPhrase, HeadWord
from cdlogic.analysis.questions.phrasing.sites import CATEGORY, FEATURE, JOINT, Site
from cdlogic.forest.placed import Span
from cdlogic.limits import Deadline
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.workspace import MISSING


class PatternMatch(NamedTuple):
    """The phrases that a pattern's variables have named. One in a segment may name several."""

    bound: tuple[tuple[str, FlatPhrase], ...] = ()

    def phrases(self, variable: str) -> list[FlatPhrase]:
        return [phrase for name, phrase in self.bound if name == variable]


class PatternMatcher:
    """Matches patterns to the phrases of a witness, and notes in `read` the sites it looked at.

    Those of a pattern that failed are among them: it might match where they have other values.
    `here` is the vertex asked about, and `compounds` has the spans of those.
    """

    def __init__(
        self, hierarchy: Hierarchy, here: int, compounds: Container[Span], deadline: Deadline
    ) -> None:
        self._compounds = compounds
        self.hierarchy = hierarchy
        self._here = here
        self._deadline = deadline
        self.read: set[Site] = set()

    def category(self, word: HeadWord) -> str:
        """A word's label, noted as read."""
        self.read.add(Site(CATEGORY, word.start))
        return word.category

    def type_at(self, word: HeadWord, path: str) -> int:
        """A word's type at a dotted path, noted as read."""
        self.read.add(Site(FEATURE, word.start, path))
        return word.types[path]

    def fits(self, pattern: TreePattern, phrase: FlatPhrase) -> bool:
        return next(self.matches(pattern, phrase, PatternMatch()), None) is not None

    def matches(
        self, pattern: TreePattern, phrase: FlatPhrase, so_far: PatternMatch
    ) -> Iterator[PatternMatch]:
        """Each way in which the pattern matches the phrase, added to what was matched `so_far`."""
        match pattern:
            case language.Variable(name):
                yield so_far._replace(bound=(*so_far.bound, (name, phrase)))
            case language.Either(tests):
                for test in tests:
                    yield from self.matches(test, phrase, so_far)
            case language.AllPatterns(tests):
                found = [so_far]
                for test in tests:
                    found = [after for each in found for after in self.matches(test, phrase, each)]
                    if not found:
                        return
                    found = list(dict.fromkeys(found)) if len(found) > 1 else found
                yield from found
            case language.Has(test):
                for part in phrase.below():
                    self._deadline.check()
                    yield from self.matches(test, part, so_far)
            case language.Daughters(segments):
                parts = phrase.parts()
                self.read.update(Site(JOINT, part.start) for part in parts)
                self.read.add(Site(JOINT, phrase.end))
                yield from self._sequence(segments, parts, so_far)
            case _:
                if self._holds(pattern, phrase):
                    yield so_far

    def _holds(self, test: TreePattern, phrase: FlatPhrase) -> bool:
        match test:
            case language.Function(name):
                return phrase.function == name
            case language.Category(name):
                return self.category(phrase.word) == name
            case language.FormPattern(folded):
                return phrase.word.form.casefold() == folded
            case language.ValuePattern(path, wanted):
                found = self.type_at(phrase.word, path)
                return found != MISSING and self.hierarchy.is_below(found, wanted)
            case language.NotPattern(inner):
                return not self.fits(inner, phrase)
            case Keyword.HERE:
                return phrase.start == self._here
            case Keyword.WORD:
                return not phrase.daughters
            case Keyword.COMPOUND:
                self.read.add(Site(CATEGORY, phrase.start))
                return not phrase.daughters and (phrase.start, phrase.end) in self._compounds
        return True

    def _sequence(
        self, segments: tuple[Segment, ...], parts: tuple[FlatPhrase, ...], start: PatternMatch
    ) -> Iterator[PatternMatch]:
        # A state is a segment, whether it has taken a daughter yet, the next daughter, and a match.
        pending = [(0, False, 0, start)]
        seen = set()
        while pending:
            self._deadline.check()
            state = pending.pop()
            if state in seen:
                continue
            seen.add(state)
            number, taken, position, so_far = state
            if number == len(segments):
                if position == len(parts):
                    yield so_far
                continue
            test, optional, repeats = segments[number]
            if taken or optional:
                pending.append((number + 1, False, position, so_far))
            if position < len(parts) and (repeats or not taken):
                found = list(self.matches(test, parts[position], so_far))
                pending += [(number, True, position + 1, each) for each in reversed(found)]
