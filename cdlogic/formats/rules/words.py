"""Reads the pattern of one word: what stands between `<` and `>`."""

import math
import re

import regex

from cdlogic.formats.rules.scanner import NAME, RulesScanner
from cdlogic.words.local.patterns import (
    AgreementLink,
    Field,
    TestSubject,
    ValueTest,
    WordCondition,
    WordPattern,
    fold,
    junction,
)

_PATH = re.compile(r"\w[\w-]*(?:\.\w[\w-]*)*")
_EXPRESSION = re.compile(r"/(?:[^/\\\n]|\\.)*+/")
_LEAST_COUNT = re.compile(r"\{0*([0-9]{1,10})")
_MOST_REPEATS = 10_000
_FIELDS = {"form": Field.FORM, "lemma": Field.LEMMA}
_EXAMPLE = 'A word is written as in <N gender=f>, <V lemma=être|avoir> or <DET "la">.'
_AS_IN_UNITEX = (
    "Name the features: <N:fs> is written <N gender=f number=s>, <le.DET> is <DET lemma=le>, "
    "and <N~Hum> is <N !+Hum>."
)


def read_word(scanner: RulesScanner) -> WordPattern:
    """The scanner is past the `<`."""
    conditions: list[WordCondition] = []
    links: list[AgreementLink] = []
    has_category = False
    while not scanner.take(">"):
        start = scanner.offset
        is_negated = scanner.take("!")
        test: WordCondition | AgreementLink
        if scanner.take("?"):
            test = junction("none", [ValueTest(Field.LEMMA, None), ValueTest("pos", None)])
        elif scanner.take("+"):
            test = _values(scanner, "codes")
        elif (subject := _subject(scanner)) is not None:
            test = _comparison(scanner, subject)
        elif scanner.sees('"', "/"):
            test = _values(scanner, Field.FORM)
        elif name := scanner.peek(_PATH):
            if "." in name:
                raise scanner.source.error(start, f"'{name}' has no value", _AS_IN_UNITEX)
            if has_category and not is_negated:
                raise scanner.source.error(
                    start, f"'{name}' would be a second part of speech", _EXAMPLE
                )
            has_category |= not is_negated
            test = _values(scanner, "pos")
        else:
            raise scanner.unexpected(
                "a test or '>'", _AS_IN_UNITEX if scanner.sees(":", ".", "~") else _EXAMPLE
            )
        if not isinstance(test, AgreementLink):
            conditions.append(junction("none", [test]) if is_negated else test)
        elif is_negated:
            raise scanner.source.error(
                start, "a test with a variable cannot be negated", "Disagree with != instead."
            )
        else:
            links.append(test)
    return WordPattern(junction("all", conditions), tuple(links))


def read_form(scanner: RulesScanner) -> WordPattern:
    """A string or a regular expression that stands for a word on its own."""
    return WordPattern(_value(scanner, Field.FORM))


def _subject(scanner: RulesScanner) -> TestSubject | None:
    """What comes before `=` or `!=`, if that is what comes next."""
    start = scanner.offset
    subject: TestSubject | None = scanner.quoted()
    if subject is None and (path := scanner.match(_PATH)):
        subject = _FIELDS.get(path, path)
    if subject is not None and scanner.sees("=", "!="):
        if isinstance(subject, str):
            scanner.mention(subject, None, start)
        return subject
    scanner.offset = start
    return None


def _comparison(scanner: RulesScanner, subject: TestSubject) -> WordCondition | AgreementLink:
    is_equal = not scanner.take("!")
    scanner.take("=")
    if scanner.take("?"):
        variable = scanner.match(NAME)
        if variable is None:
            raise scanner.unexpected("the name of a variable", "Write it as in gender=?g.")
        return AgreementLink(subject, variable, is_equal)
    is_said = ValueTest(subject, None)
    if is_equal:
        return is_said if scanner.take("*") else _values(scanner, subject)
    return junction("all", [is_said, junction("none", [_values(scanner, subject)])])


def _values(scanner: RulesScanner, subject: TestSubject) -> WordCondition:
    tests = [_value(scanner, subject)]
    while scanner.take("|"):
        tests.append(_value(scanner, subject))
    return junction("any", tests)


def _value(scanner: RulesScanner, subject: TestSubject) -> ValueTest:
    if scanner.sees("/"):
        return ValueTest(subject, _expression(scanner))
    start, value = scanner.offset, scanner.quoted()
    if value is None:
        value = scanner.match(NAME)
    if value is None:
        raise scanner.unexpected(
            "a value", 'Put it in quotes if it has more than letters, digits and hyphens: "l\'".'
        )
    if isinstance(subject, str):
        scanner.mention(subject, value, start)
    return ValueTest(subject, fold(subject, value))


def _expression(scanner: RulesScanner) -> "regex.Pattern[str]":
    start = scanner.offset
    text = scanner.match(_EXPRESSION)
    if text is None:
        raise scanner.source.error(
            start, "this regular expression is never closed", "Close it with / on the same line."
        )
    # Compiling writes counted repetitions out, and those within others multiply.
    if math.prod(int(count) or 1 for count in _LEAST_COUNT.findall(text)) > _MOST_REPEATS:
        raise scanner.source.error(
            start, "the counts in this regular expression are too large", "Repeat with + or *."
        )
    try:
        return regex.compile(text[1:-1], regex.VERSION0)
    except (regex.error, ValueError, KeyError, OverflowError, RecursionError) as error:
        raise scanner.source.error(
            start + 1 + min(getattr(error, "pos", None) or 0, len(text) - 2),
            f"this is not a regular expression: {getattr(error, 'msg', error)}",
            "Put a backslash before a bracket or an operator that stands for itself.",
        ) from None
