"""Reads the pattern of one word: what stands between `<` and `>`."""

import math
import re

import regex

from cdlogic.formats.rules.scanner import RulesScanner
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
    """The tests of one word, up to and with its `>`. The scanner is past the `<`."""
    conditions: list[WordCondition] = []
    links: list[AgreementLink] = []
    has_category = False
    while not scanner.skip(">"):
        start = scanner.position
        is_negated = scanner.skip("!")
        test: WordCondition | AgreementLink
        if scanner.skip("?"):
            test = junction("none", [ValueTest(Field.LEMMA, None), ValueTest("pos", None)])
        elif scanner.skip("+"):
            test = _values(scanner, "codes")
        elif (subject := _subject(scanner)) is not None:
            test = _comparison(scanner, subject)
        elif scanner.sees('"', "/"):
            test = _values(scanner, Field.FORM)
        elif path := scanner.match(_PATH):
            name = path[0]
            if "." in name:
                raise scanner.source.error(start, f"'{name}' has no value", _AS_IN_UNITEX)
            if has_category and not is_negated:
                raise scanner.source.error(
                    start, f"'{name}' would be a second part of speech", _EXAMPLE
                )
            has_category |= not is_negated
            test = _values(scanner, "pos")
        else:
            raise scanner.expected(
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
    start = scanner.position
    subject: TestSubject | None = scanner.quoted()
    if subject is None and (path := scanner.take(_PATH)):
        subject = _FIELDS.get(path[0], path[0])
    if subject is not None and scanner.sees("=", "!="):
        if isinstance(subject, str):
            scanner.mention(subject, None, start)
        return subject
    scanner.position = start
    return None


def _comparison(scanner: RulesScanner, subject: TestSubject) -> WordCondition | AgreementLink:
    is_equal = not scanner.skip("!")
    scanner.skip("=")
    if scanner.skip("?"):
        variable = scanner.name()
        if variable is None:
            raise scanner.expected("the name of a variable", "Write it as in gender=?g.")
        return AgreementLink(subject, variable, is_equal)
    is_said = ValueTest(subject, None)
    if is_equal:
        return is_said if scanner.skip("*") else _values(scanner, subject)
    return junction("all", [is_said, junction("none", [_values(scanner, subject)])])


def _values(scanner: RulesScanner, subject: TestSubject) -> WordCondition:
    tests = [_value(scanner, subject)]
    while scanner.skip("|"):
        tests.append(_value(scanner, subject))
    return junction("any", tests)


def _value(scanner: RulesScanner, subject: TestSubject) -> ValueTest:
    if scanner.sees("/"):
        return ValueTest(subject, _expression(scanner))
    start, value = scanner.position, scanner.quoted()
    if value is None:
        value = scanner.name()
    if value is None:
        raise scanner.expected(
            "a value", 'Put it in quotes if it has more than letters, digits and hyphens: "l\'".'
        )
    if isinstance(subject, str):
        scanner.mention(subject, value, start)
    return ValueTest(subject, fold(subject, value))


def _expression(scanner: RulesScanner) -> "regex.Pattern[str]":
    start = scanner.position
    found = scanner.take(_EXPRESSION)
    if not found:
        raise scanner.source.error(
            start, "this regular expression is never closed", "Close it with / on the same line."
        )
    text = found[0]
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
