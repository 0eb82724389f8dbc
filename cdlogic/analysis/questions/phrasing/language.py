"""A file of patterns once it is read: its syntax tree. docs/patterns.md has the notation.

A *pattern* matches a phrase, and a *method* makes a text from what was matched.
"""

import re
from enum import Enum
from typing import NamedTuple, TypeAlias

import attrs

from cdlogic.analysis.questions.question import QuestionKind

# The functions that mean something to the engine. A file may name any others.
HEAD, CONJUNCT, CONJUNCTION = "head", "conjunct", "conjunction"


class Keyword(Enum):
    """A pattern for any phrase, one that starts at the place asked about, or a single word.

    A compound is a word that other readings take as several.
    """

    ANY = "_"
    HERE = "here"
    WORD = "word"
    COMPOUND = "compound"


@attrs.frozen
class Variable:
    """`?x`: in a pattern it names the phrase, and in a method it gives that phrase's words."""

    name: str


@attrs.frozen
class Function:
    """`@subject`: a phrase that has this function in its mother."""

    name: str


@attrs.frozen
class Category:
    """`N`: a phrase whose head word has this label."""

    name: str


@attrs.frozen
class FormPattern:
    """`"pour"`: a phrase whose head word is written so, once its case is folded."""

    folded: str


@attrs.frozen
class ValuePattern:
    """`[AGR.NUM pl]`: a phrase whose head word has this type, or a subtype, at the path."""

    path: str
    type: int


@attrs.frozen
class NotPattern:
    """`!P`: a phrase that does not match."""

    test: "TreePattern"


@attrs.frozen
class Has:
    """`has(P)`: a phrase that matches, or holds at any depth one that does."""

    test: "TreePattern"


@attrs.frozen
class AllPatterns:
    """`P & Q`: a phrase that matches them all."""

    tests: tuple["TreePattern", ...]


@attrs.frozen
class Either:
    """`P | Q`: a phrase that matches any of them."""

    tests: tuple["TreePattern", ...]


class Segment(NamedTuple):
    """A pattern for a run of daughters: `P?` is optional, `P+` repeats, and `P*` is both."""

    test: "TreePattern"
    optional: bool = False
    repeats: bool = False


@attrs.frozen
class Daughters:
    """`< P Q >`: a phrase whose daughters match the segments, in order."""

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
    """The name of a table of texts, as an operator's argument."""

    name: str


@attrs.frozen
class Call:
    """A use of an operator in a method, such as `before(?pp)`.

    An argument is a method, or a test or a table where the operator takes one.
    """

    operator: str
    arguments: tuple["Method | TreePattern | Table", ...]


Method: TypeAlias = tuple[str | Variable | Call, ...]


class PatternCase(NamedTuple):
    """A line `when PATTERN say METHOD`. With `also` for `when`, no reading is required to match."""

    pattern: TreePattern
    method: Method
    required: bool
    variables: frozenset[str]


@attrs.frozen(eq=False)
class PatternSet:
    """The patterns that recognize one kind of ambiguity: one for each way to read it."""

    name: str
    kind: QuestionKind
    cases: tuple[PatternCase, ...]
    shared: frozenset[str]
    """The variables that stand in several of its patterns, and so for the same words in all."""
    prompt: Method = ()
    is_fine: bool = False


@attrs.define
class Patterns:
    """All that a file of patterns and its includes declare.

    `definitions` and `lemma` are the dotted paths at which a word has those, and `agreement` has
    the paths at which it agrees.
    """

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
    is_plain: bool = False

    def rewritten(self, text: str) -> str:
        """A finished text after each `rewrite` statement in turn, for elision and spacing."""
        for pattern, replacement in self.rewrites:
            text = pattern.sub(replacement, text)
        return text
