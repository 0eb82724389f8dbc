"""The operators of methods, which make an item's text from what a pattern matched."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from cdlogic.analysis.questions.contrast import text_of
from cdlogic.analysis.questions.phrasing import language
from cdlogic.analysis.questions.phrasing.agreement import Forms
from cdlogic.analysis.questions.phrasing.language import (
    CONJUNCT,
    CONJUNCTION,
    HEAD,
    Method,
    TreePattern,
)
from cdlogic.analysis.questions.phrasing.matching import PatternMatch, PatternMatcher
from cdlogic.analysis.questions.phrasing.phrases import FlatPhrase, HeadWord, Witness
from cdlogic.structures.workspace import MISSING


class _Bracket(Enum):
    """A parenthesis in a text, which has no space on its inner side."""

    OPEN = "("
    CLOSE = ")"


Wording: TypeAlias = list[FlatPhrase | str | _Bracket]
TableRows: TypeAlias = list[tuple[TreePattern, str]]


class Unsayable(Exception):
    """The method has nothing to say of this match, so the match does not count."""


class Scene(NamedTuple):
    """A witness, the part of it that is asked about, and the words whose category is in doubt."""

    witness: Witness
    tree: FlatPhrase
    doubtful: Sequence[int]


class MethodWriter:
    """Runs methods on the matches in one witness.

    Its public methods but `write` are the operators that docs/patterns.md describes. Each gives
    phrases, or a `Wording`: phrases, texts and brackets in a row.
    """

    def __init__(
        self, patterns: language.Patterns, forms: Forms, matcher: PatternMatcher, scene: Scene
    ) -> None:
        self._patterns = patterns
        self._forms = forms
        self._matcher = matcher
        self._scene = scene

    def write(self, method: Method, match: PatternMatch) -> str:
        """The finished text of a method for a match. Raises `Unsayable` if it has none."""
        return self._patterns.rewritten(self._spelled(self._run(method, match)))

    def _run(self, method: Method, match: PatternMatch) -> Wording:
        made: Wording = []
        for part in method:
            if isinstance(part, str):
                made.append(part)
            elif isinstance(part, language.Variable):
                made += match.phrases(part.name)
            else:
                arguments = (self._argument(each, match) for each in part.arguments)
                made += OPERATORS[part.operator].run(self, *arguments)
        return made

    def _argument(
        self, written: Method | TreePattern | language.Table, match: PatternMatch
    ) -> object:
        if isinstance(written, language.Table):
            return self._patterns.tables[written.name]
        return self._run(written, match) if isinstance(written, tuple) else written

    def _spelled(self, text: Wording) -> str:
        pieces: list[HeadWord | str | _Bracket] = []
        for each in filter(None, text):
            pieces += (
                [leaf.word for leaf in each.leaves()] if isinstance(each, FlatPhrase) else [each]
            )
        spelled: list[str] = []
        last: HeadWord | str | _Bracket = _Bracket.OPEN
        for piece in pieces:
            if isinstance(last, HeadWord) and isinstance(piece, HeadWord):
                spelled.append(self._scene.witness.gaps.get((last, piece), " "))
            elif last is not _Bracket.OPEN and piece is not _Bracket.CLOSE:
                spelled.append(" ")
            if isinstance(piece, HeadWord):
                leads = all(each == _Bracket.OPEN.value for each in spelled)
                spelled.append(piece.form if leads else piece.inner_form)
            else:
                spelled.append(piece if isinstance(piece, str) else piece.value)
            last = piece
        return " ".join("".join(spelled).split())

    def sentence(self) -> list[FlatPhrase]:
        return self._scene.witness.leaves

    def before(
        self, phrases: list[FlatPhrase], within: list[FlatPhrase] | None = None
    ) -> list[FlatPhrase]:
        start = _some(phrases)[0].start
        return [leaf for leaf in self._leaves(within) if leaf.end <= start]

    def after(
        self, phrases: list[FlatPhrase], within: list[FlatPhrase] | None = None
    ) -> list[FlatPhrase]:
        end = _some(phrases)[-1].end
        return [leaf for leaf in self._leaves(within) if leaf.start >= end]

    def _leaves(self, within: list[FlatPhrase] | None) -> list[FlatPhrase]:
        phrases = [self._scene.tree] if within is None else within
        return [leaf for phrase in phrases for leaf in phrase.leaves()]

    def only(self, phrases: list[FlatPhrase], test: TreePattern) -> list[FlatPhrase]:
        return [part for each in phrases for part in each.parts() if self._matcher.fits(test, part)]

    def without(self, phrases: list[FlatPhrase], test: TreePattern) -> list[FlatPhrase]:
        return self.only(phrases, language.NotPattern(test))

    def text(self, text: Wording) -> Wording:
        return text

    def bracket(self, text: Wording) -> Wording:
        return [_Bracket.OPEN, *text, _Bracket.CLOSE] if text else []

    def capital(self, text: Wording) -> Wording:
        spelled = self._spelled(text)
        return [spelled[:1].upper() + spelled[1:]]

    def lookup(self, phrases: list[FlatPhrase], rows: TableRows) -> Wording:
        return [self._row(phrase, rows) for phrase in phrases]

    def _row(self, phrase: FlatPhrase, rows: TableRows, default: str | None = None) -> str:
        found = next((text for test, text in rows if self._matcher.fits(test, phrase)), default)
        if found is None:
            raise Unsayable
        return found

    def substitute(self, phrases: list[FlatPhrase], rows: TableRows) -> Wording:
        """Each conjunct has a head word of its own."""
        conjuncts = {each.word: each for phrase in phrases for each in _conjuncts(phrase)}
        return [
            self._row(conjuncts[leaf.word], rows) if leaf.word in conjuncts else leaf
            for leaf in self._leaves(phrases)
        ]

    def project(self, phrases: list[FlatPhrase], rows: TableRows) -> Wording:
        made: Wording = []
        for leaf in self._leaves(phrases):
            if leaf.start in self._scene.doubtful:
                # The label of a compound would seem to be that of its last word.
                made += self.bracket([leaf]) if " " in leaf.word.form else [leaf]
                made += self.bracket([self._row(leaf, rows, self._matcher.category(leaf.word))])
            else:
                made.append(leaf)
        return made

    def definition(self, phrases: list[FlatPhrase]) -> Wording:
        return self._string(phrases, self._patterns.definitions)

    def lemma(self, phrases: list[FlatPhrase]) -> Wording:
        return self._string(phrases, self._patterns.lemma)

    def _string(self, phrases: list[FlatPhrase], path: str) -> Wording:
        hierarchy = self._matcher.hierarchy
        found = self._matcher.type_at(_some(phrases)[0].word, path)
        if found == MISSING or not hierarchy.is_literal(found):
            raise Unsayable
        return [text_of(hierarchy, found)]

    def agree(self, phrases: list[FlatPhrase], controller: list[FlatPhrase]) -> Wording:
        noun, matcher = _some(controller)[0].word, self._matcher
        wanted = [matcher.type_at(noun, path) for path in self._patterns.agreement]
        return [
            self._inflected(leaf, wanted) if leaf.word.category == phrase.word.category else leaf
            for phrase in phrases
            for leaf in phrase.leaves()
        ]

    def _inflected(self, leaf: FlatPhrase, wanted: list[int]) -> FlatPhrase | str:
        form = self._forms.agreeing(leaf.word, wanted)
        if form is None:
            raise Unsayable
        return leaf if form == leaf.word.form else form

    def distribute(self, shared: list[FlatPhrase], phrases: list[FlatPhrase]) -> Wording:
        # One that was left after the last bracket would seem to go with the last conjunct alone.
        inner = [part for each in phrases for part in each.below()]
        functions = {part.function for part in inner if part in shared}
        lists = filter(_is_coordination, inner)
        alike = [part for each in lists for part in each.daughters if part.function in functions]
        try:
            return self._distributed([*shared, *alike], phrases)
        except Unsayable:  # brackets say as much, and need no form that is unknown
            return _scope(shared, phrases)

    def _distributed(self, shared: list[FlatPhrase], phrases: list[FlatPhrase]) -> Wording:
        made: Wording = []
        # Each part comes with those of the shared phrases that apply to it from above.
        pending: list[tuple[FlatPhrase, list[FlatPhrase], bool]] = [
            (p, [], True) for p in phrases[::-1]
        ]
        while pending:
            phrase, carried, is_conjunct = pending.pop()
            if not is_conjunct:
                made.append(phrase)
            elif _is_coordination(phrase):
                carried = [*(each for each in phrase.daughters if each in shared), *carried]
                others = (each for each in reversed(phrase.daughters) if each not in shared)
                pending += [(each, carried, each.function in (HEAD, CONJUNCT)) for each in others]
            else:
                made += self._conjunct(phrase, carried)
        return made

    def _conjunct(self, phrase: FlatPhrase, shared: list[FlatPhrase]) -> Wording:
        own = self.without([phrase], language.Function(CONJUNCTION))
        shared = sorted(shared, key=lambda each: each.start)
        left = self.agree([each for each in shared if each.start < phrase.start], [phrase])
        right = self.agree([each for each in shared if each.start > phrase.start], [phrase])
        conjunction = self.only([phrase], language.Function(CONJUNCTION))
        return [*conjunction, *self.bracket([*left, *own, *right])]


def _scope(shared: list[FlatPhrase], phrases: list[FlatPhrase]) -> Wording:
    """The phrases as they are, with brackets around what the shared ones modify."""

    def is_outside(part: FlatPhrase) -> bool:
        return part in shared or part.function == CONJUNCTION

    made: Wording = []
    pending: Wording = [*reversed(phrases)]
    while pending:
        each = pending.pop()
        if not isinstance(each, FlatPhrase) or not each.daughters:
            made.append(each)
        elif any(part in shared for part in each.daughters):
            for outside, run in groupby(reversed(each.daughters), is_outside):
                parts = list(run)
                pending += parts if outside else [_Bracket.CLOSE, *parts, _Bracket.OPEN]
        else:
            pending += reversed(each.daughters)
    return made


def _some(phrases: list[FlatPhrase]) -> list[FlatPhrase]:
    if not phrases:
        raise Unsayable
    return phrases


def _conjuncts(phrase: FlatPhrase) -> Iterator[FlatPhrase]:
    """Itself if it has none. They stand in for it, and so have its function."""
    pending = [phrase]
    while pending:
        each = pending.pop()
        if _is_coordination(each):
            pending += (part for part in each.daughters if part.function in (HEAD, CONJUNCT))
        else:
            yield each.having(phrase.function)


def _is_coordination(phrase: FlatPhrase) -> bool:
    """Whether it or its head has conjuncts."""
    heads = (each for each in phrase.daughters if each.function == HEAD)
    return any(part.function == CONJUNCT for each in (phrase, *heads) for part in each.daughters)


class OperandSort(Enum):
    """What an operator takes or gives. The value is how an error message names it."""

    PHRASES = "phrases"
    TEXT = "text"
    TEST = "a test"
    TABLE = "the name of a table"


class Operator(NamedTuple):
    """An operator's code and its signature, against which a file's methods are checked."""

    run: Callable[..., Iterable[Any]]
    takes: tuple[OperandSort, ...]
    gives: OperandSort = OperandSort.TEXT
    optional: int = 0
    """How many arguments may be left off the end."""


_PHRASES, _TEXT, _TEST, _TABLE = OperandSort
OPERATORS = {
    "sentence": Operator(MethodWriter.sentence, (), _PHRASES),
    "before": Operator(MethodWriter.before, (_PHRASES, _PHRASES), _PHRASES, optional=1),
    "after": Operator(MethodWriter.after, (_PHRASES, _PHRASES), _PHRASES, optional=1),
    "only": Operator(MethodWriter.only, (_PHRASES, _TEST), _PHRASES),
    "without": Operator(MethodWriter.without, (_PHRASES, _TEST), _PHRASES),
    "text": Operator(MethodWriter.text, (_TEXT,)),
    "bracket": Operator(MethodWriter.bracket, (_TEXT,)),
    "capital": Operator(MethodWriter.capital, (_TEXT,)),
    "lookup": Operator(MethodWriter.lookup, (_PHRASES, _TABLE)),
    "substitute": Operator(MethodWriter.substitute, (_PHRASES, _TABLE)),
    "project": Operator(MethodWriter.project, (_PHRASES, _TABLE)),
    "definition": Operator(MethodWriter.definition, (_PHRASES,)),
    "lemma": Operator(MethodWriter.lemma, (_PHRASES,)),
    "agree": Operator(MethodWriter.agree, (_PHRASES, _PHRASES)),
    "distribute": Operator(MethodWriter.distribute, (_PHRASES, _PHRASES)),
}
