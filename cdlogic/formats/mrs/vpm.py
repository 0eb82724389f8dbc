"""The variable property mapping, from a grammar's own types to the names that an MRS shows.

PyDelphin's will not do. It keeps its rules private, takes almost any line for one, and matches
values only by equality, whereas in ACE `event <> e` also maps every subtype of `event`.
"""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from typing import NamedTuple

from cdlogic.errors import CdlogicWarning
from cdlogic.source import Source

_FORWARD = ("<>", ">>", "==", "=>")
_BY_EQUALITY = ("==", "=>")
_MIRRORED = {">>": "<<", "<<": ">>", "=>": "<=", "<=": "=>"}
_LINE = re.compile(r"^[^\S\n]*+([^\s;][^\n;]*)", re.M)
_SEPARATOR = re.compile(r"<>|>>|<<|==|=>|<=|:")
# A word is a name, a wild card, or a test of the variable's type.
_WORDS = re.compile(r"""(?:\s*+(?:[^\s"<>=:\[\]]++|\[[^\s"<>=:\[\]]++\])(?!\S))*+\s*""")
_HINT = "Write `FEATURES : PROPERTIES`, then rules such as `value <> value`. Comments start with ;."


class _VpmRule(NamedTuple):
    """A line such as `3sg <> 3 sg`: the grammar's values, an operator, and those to show."""

    patterns: list[str]
    operator: str
    outputs: list[str]


class _Section(NamedTuple):
    """A heading such as `PNG.PN : PERS NUM`, with the rules below it."""

    features: list[str]
    properties: list[str]
    rules: list[_VpmRule]
    at: int


def _read(source: Source) -> list[_Section]:
    """The first section has no heading, and maps the variable's type."""
    sections = [_Section([""], [""], [], 0)]
    for line in _LINE.finditer(source.text):
        at, text = line.start(1), line[1]
        separator = _SEPARATOR.search(text)
        if separator is None:
            raise source.error(at, "this is neither a rule nor a heading of a VPM", _HINT)
        left = _words(source, at, at + separator.start())
        right = _words(source, at + separator.end(), line.end())
        if separator[0] == ":":
            sections.append(_Section(left, right, [], at))
            continue
        section = sections[-1]
        if (len(left), len(right)) != (len(section.features), len(section.properties)):
            above = f"line {source.locate(section.at).line}" if sections[1:] else "a rule for types"
            message = (
                f"this rule maps {len(left)} value(s) to {len(right)}, but {above} calls for "
                f"{len(section.features)} to {len(section.properties)}"
            )
            raise source.error(at, message, _HINT)
        section.rules.append(_VpmRule([word.lower() for word in left], separator[0], right))
    return sections


def _reversed(section: _Section) -> _Section:
    rules = [
        _VpmRule([word.lower() for word in outputs], _MIRRORED.get(operator, operator), patterns)
        for patterns, operator, outputs in section.rules
    ]
    return _Section(section.properties, section.features, rules, section.at)


def sort_rules(source: Source) -> tuple[tuple[str, str, str], ...]:
    """A VPM's rules for the types of variables, each as a type, an operator and a sort."""
    return tuple((left[0], how, right[0].lower()) for left, how, right in _read(source)[0].rules)


def _words(source: Source, at: int, end: int) -> list[str]:
    text = source.text[at:end]
    read = _WORDS.match(text)
    assert read
    rest = text[read.end() :]
    if rest or not text.split():
        message = f"{rest.split()[0]!r} is not a name" if rest else "a name is missing here"
        raise source.error(at + read.end(), message, _HINT)
    return text.split()


class PropertyMapping:
    """A grammar's VPM, applied from the grammar's side to the MRS's, or else `backwards`.

    `subsumes` takes the names of two types, the more general first.
    """

    def __init__(
        self, source: Source, subsumes: Callable[[str, str], bool], backwards: bool = False
    ) -> None:
        self._source = source
        self._subsumes = subsumes
        self._sorts, *self._sections = map(_reversed, _read(source)) if backwards else _read(source)

    def doubts(self, features: Container[str], types: Container[str]) -> Iterator[CdlogicWarning]:
        """Warnings about headings that name no feature of the grammar.

        A stray line with a colon is a heading, and takes the rules below it.

        Many a VPM has a section for a feature that its grammar lacks, so that alone is no sign.
        """
        for section in self._sections:
            names = ".".join(section.features).upper().split(".")
            lacking = [name for name in names if name not in features]
            is_prose = not self._source.text[self._source.text.index(":", section.at) - 1].isspace()
            tested = (pattern for rule in section.rules for pattern in rule.patterns)
            if lacking and (is_prose or any(pattern.strip("[]") in types for pattern in tested)):
                message = f"this heads the rules below it, but there is no feature {lacking[0]}"
                hint = "Check the name. If the line is a comment, start it with ;."
                yield self._source.warning(section.at, message, hint)

    def apply(self, type_: str, properties: Mapping[str, str]) -> tuple[str, dict[str, str]]:
        """The sort and the properties to show. A property that no rule maps is dropped."""
        sorts = self._mapped(self._sorts.rules, type_, [type_])
        shown = {}
        for features, names, rules, _ in self._sections:
            values = [properties.get(feature.upper()) for feature in features]
            for name, value in zip(names, self._mapped(rules, type_, values), strict=False):
                if value is not None:
                    shown[name.upper()] = value.lower()
        return (sorts and sorts[0]) or type_, shown

    def _mapped(
        self, rules: list[_VpmRule], type_: str, values: list[str | None]
    ) -> list[str | None]:
        """What the first rule that matches gives, with None for what it drops."""
        for patterns, operator, outputs in rules:
            if operator in _FORWARD and all(
                self._matches(pattern, operator, type_, value)
                for pattern, value in zip(patterns, values, strict=True)
            ):
                copied = values + [None] * len(outputs)
                return [
                    value if output == "*" else None if output[0] in "![" else output
                    for output, value in zip(outputs, copied, strict=False)
                ]
        return []

    def _matches(self, pattern: str, operator: str, type_: str, value: str | None) -> bool:
        if pattern.startswith("["):  # as in ACE, whether or not there is a value
            return self._subsumes(pattern.strip("[]"), type_)
        if value is None or pattern in ("!", "*"):
            return pattern == ("!" if value is None else "*")
        return pattern == value if operator in _BY_EQUALITY else self._subsumes(pattern, value)
