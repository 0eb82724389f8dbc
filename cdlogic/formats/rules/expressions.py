"""Reads a pattern. Tightest first: `!`, `&`, repetition, sequence, `|`."""

import re
from collections.abc import Mapping

from cdlogic.errors import did_you_mean
from cdlogic.formats.rules.scanner import KEYWORDS, NAME, RulesScanner
from cdlogic.formats.rules.words import read_form, read_word
from cdlogic.words.local.patterns import (
    SentenceBoundary,
    SequencePattern,
    WordPattern,
    both,
    either,
    junction,
    sequence,
)

_DEEPEST = 50
_MOST_POSITIONS = 1000
_COUNT = re.compile(r"[0-9]{1,9}")
_OPENERS = ("<", '"', "/", "(", "!", "^", "$")
_EXAMPLE = 'A pattern is written as in <DET> <A>* <N> "de".'
_COUNTS = "Write {2} for twice, {1,3} for one to three times, or {2,} for twice or more."


class PatternReader:
    """Reads one pattern by recursive descent, and copies in the definitions that it names."""

    def __init__(self, scanner: RulesScanner, definitions: Mapping[str, SequencePattern]) -> None:
        self._scanner = scanner
        self._definitions = definitions
        self._depth = 0

    def whole(self) -> SequencePattern:
        """A pattern to be matched as it is: it takes a word, and binds each variable in time."""
        start, error = self._scanner.position, self._scanner.source.error
        pattern = self.part()
        if pattern.may_lack_words:
            raise error(
                start, "this pattern can match without any word", "Make one word obligatory."
            )
        given: set[str] = set()
        for word in pattern.positions:
            links = word.links if isinstance(word, WordPattern) else ()
            given.update(link.variable for link in links if link.agrees)
            for link in links:
                if link.variable not in given:
                    raise error(
                        start,
                        f"?{link.variable} has no value to disagree with",
                        f"Give it one on an earlier word, as in <DET gender=?{link.variable}>.",
                    )
        return pattern

    def part(self) -> SequencePattern:
        """The pattern that comes next, without the checks of `whole`."""
        parts = [self._sequence()]
        size = len(parts[0].positions)
        while self._scanner.skip("|"):
            parts.append(self._sequence())
            # Plain words share one position, so a list of them may be of any length.
            words = parts[-1].words
            if not words or any(word.links for word in words):
                size = self._checked(size + len(parts[-1].positions))
        return either(parts)

    def _checked(self, size: int) -> int:
        if size > _MOST_POSITIONS:
            raise self._scanner.source.error(
                self._scanner.position,
                f"this pattern has over {_MOST_POSITIONS:,} words, with definitions written out",
                "Split it, or repeat with * in place of a count.",
            )
        return size

    def _sequence(self) -> SequencePattern:
        parts = [self._repetition()]
        size = len(parts[0].positions)
        while self._sees_pattern():
            parts.append(self._repetition())
            size = self._checked(size + len(parts[-1].positions))
        return sequence(parts)

    def _sees_pattern(self) -> bool:
        name = self._scanner.match(NAME)
        return name[0] not in KEYWORDS if name else self._scanner.sees(*_OPENERS)

    def _repetition(self) -> SequencePattern:
        pattern, scanner = self._conjunction(), self._scanner
        if scanner.skip("?"):
            return pattern.optional()
        if scanner.skip("+"):
            return pattern.repeated()
        if scanner.skip("*"):
            return pattern.repeated().optional()
        return self._counted(pattern) if scanner.sees("{") else pattern

    def _counted(self, pattern: SequencePattern) -> SequencePattern:
        scanner = self._scanner
        start = scanner.position
        scanner.skip("{")
        least = self._count()
        if least is None:
            raise scanner.expected("a number", _COUNTS)
        most = self._count() if scanner.skip(",") else least
        scanner.expect("}", _COUNTS)
        if most is not None and most < max(1, least):
            raise scanner.source.error(start, "this count allows no word", _COUNTS)
        self._checked(len(pattern.positions) * (most or least + 1))
        if most is None:
            return sequence([pattern] * least + [pattern.repeated().optional()])
        return sequence([pattern] * least + [pattern.optional()] * (most - least))

    def _count(self) -> int | None:
        digits = self._scanner.take(_COUNT)
        return int(digits[0]) if digits else None

    def _conjunction(self) -> SequencePattern:
        scanner = self._scanner
        pattern = self._negation()
        while scanner.sees("&"):
            start = scanner.position
            scanner.skip("&")
            left, right = self._words(pattern, start), self._words(self._negation(), start)
            self._checked(len(left) * len(right))
            pattern = either(
                [SequencePattern.of(both(one, other)) for one in left for other in right]
            )
        return pattern

    def _negation(self) -> SequencePattern:
        start = self._scanner.position
        if not self._scanner.skip("!"):
            return self._atom()
        words = self._words(self._atom(), start)
        if any(word.links for word in words):
            raise self._scanner.source.error(
                start, "a word with a variable cannot be negated", "Disagree with != instead."
            )
        return SequencePattern.of(WordPattern(junction("none", [word.condition for word in words])))

    def _words(self, pattern: SequencePattern, operator: int) -> list[WordPattern]:
        words = pattern.words
        if words is None:
            source = self._scanner.source
            raise source.error(
                operator,
                f"'{source.text[operator]}' applies to single words",
                "Give it a word, or words joined by |, with no sequence, edge or repetition.",
            )
        return words

    def _atom(self) -> SequencePattern:
        scanner = self._scanner
        start = scanner.position
        if scanner.skip("<"):
            return SequencePattern.of(read_word(scanner))
        if scanner.sees('"', "/"):
            return SequencePattern.of(read_form(scanner))
        if scanner.skip("^"):
            return SequencePattern.of(SentenceBoundary.START)
        if scanner.skip("$"):
            return SequencePattern.of(SentenceBoundary.END)
        if scanner.skip("("):
            return self._group(start)
        name = scanner.name()
        if name is None:
            raise scanner.expected("a word", _EXAMPLE)
        if name not in self._definitions:
            hint = (
                f'Write "{name}" for a form or <{name}> for a part of speech, or define it above.'
            )
            raise scanner.source.error(
                start, f"'{name}' is not defined", did_you_mean(name, self._definitions, hint)
            )
        return self._definitions[name]

    def _group(self, start: int) -> SequencePattern:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self._scanner.source.error(
                start, f"brackets are nested over {_DEEPEST} deep", "Name a part with 'let'."
            )
        pattern = self.part()
        self._scanner.expect(")", "Close each bracket that you open.")
        self._depth -= 1
        return pattern
