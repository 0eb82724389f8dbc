"""What a file of patterns says. docs/patterns.md has the notation."""

import re
from enum import Enum
from typing import NamedTuple, TypeAlias

import attrs

from cdlogic.analysis.questions.question import QuestionKind

# The functions that mean something to the engine. A file may name any others.
HEAD, CONJUNCT, CONJUNCTION = "head", "conjunct", "conjunction"


class Keyword(Enum):
    ANY = "_"
    HERE = "here"
    WORD = "word"


@attrs.frozen
class Variable:
    name: str


@attrs.frozen
class Function:
    name: str


@attrs.frozen
class Category:
    name: str


@attrs.frozen
class FormPattern:
    folded: str


@attrs.frozen
class ValuePattern:
    path: str
    type: int


@attrs.frozen
class NotPattern:
    test: "TreePattern"


@attrs.frozen
class Has:
    test: "TreePattern"


@attrs.frozen
class AllPatterns:
    tests: tuple["TreePattern", ...]


@attrs.frozen
class Either:
    tests: tuple["TreePattern", ...]


class Segment(NamedTuple):
    test: "TreePattern"
    optional: bool = False
    repeats: bool = False


@attrs.frozen
class Daughters:
    segments: tuple[Segment, ...]


TreePattern: TypeAlias = (
    Keyword
    | Variable
    | Function
    | Category
    | FormPattern
    | ValuePattern
    | NotPattern
    | Has
    | AllPatterns
    | Either
    | Daughters
)


@attrs.frozen
class Table:
    name: str


@attrs.frozen
class Call:
    """An argument is a method, or a test or a table where the operator takes one."""

    operator: str
    arguments: tuple["Method | TreePattern | Table", ...]


Method: TypeAlias = tuple[str | Variable | Call, ...]


class PatternCase(NamedTuple):
    pattern: TreePattern
    method: Method
    required: bool
    variables: frozenset[str]


@attrs.frozen(eq=False)
class PatternSet:
    name: str
    kind: QuestionKind
    cases: tuple[PatternCase, ...]
    shared: frozenset[str]
    """The variables that stand in several of its patterns, and so for the same words in all."""
    prompt: Method = ()


@attrs.define
class Patterns:
    sets: list[PatternSet] = attrs.Factory(list)
    functions: dict[str, tuple[str, ...]] = attrs.Factory(dict)
    """For a rule, the function of each daughter from left to right."""
    tables: dict[str, list[tuple[TreePattern, str]]] = attrs.Factory(dict)
    rewrites: list[tuple[re.Pattern[str], str]] = attrs.Factory(list)
    paths: list[str] = attrs.Factory(list)
    """Those at which a question may depend on a word's value."""
    definitions: str = ""
    lemma: str = ""
    agreement: tuple[str, ...] = ()
    wording: dict[str, str] = attrs.Factory(dict)
    """The texts that replace those of `questions.messages`."""

    def rewritten(self, text: str) -> str:
        for pattern, replacement in self.rewrites:
            text = pattern.sub(replacement, text)
        return text
