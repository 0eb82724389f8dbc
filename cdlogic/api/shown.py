"""What `Grammar.show` returns."""

from collections.abc import Iterable

from cdlogic.analysis.show.exhibit import Exhibit
from cdlogic.analysis.show.typed import Subtypes, TypedShowcase
from cdlogic.analysis.show.untyped import productions_of
from cdlogic.api.arguments import refusal
from cdlogic.api.guard import within_python_limits
from cdlogic.api.structure import Structure
from cdlogic.display.blocks import Block
from cdlogic.display.exhibits import Exhibitor
from cdlogic.drawable import Drawable
from cdlogic.errors import InputError
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Limits
from cdlogic.parsing.parser import Parser
from cdlogic.structures.structure import Unified


class Shown(Drawable):
    """A type, an instance, a word or a category of a grammar. It prints as `cdlogic show` does.

    Attributes:
        name: Its name. That of an undeclared meet joins its supertypes, as in `a & b`.
        kind: `type`, `entry`, `generic entry`, `lexical rule`, `rule`, `root`, or the status of
            another instance; `meet` for an undeclared meet and `no meet` if two types have none;
            `word`; and in a .cfg or .fcfg, `category` or `production`.
        file: The file that defines it, or its first entry or production. None if there is none.
        line: The line at which that definition starts.
        written: The text of its definition, docstring included, and then that of each addendum.
        supertypes: The types that its definition and addenda name at their top.
        subtypes: The declared types directly below it.
        structure: All that it has and inherits, or with a path the value there. None for a word
            or a category, and for what cannot be expanded.
        path: The path that was asked for, or None.
        value: The type at that path. With choices, all that it can be, as in `(acc | dat)`.
        stated: The constraints that give that value, the nearest first.
        definitions: The entries of a word, or the productions of a category or a word. With a
            path, those that have it.
        affixes: For an entry of a word, each sequence of affix rules that gives it that spelling.
        namesakes: Whatever else has the same name, as a rule may have that of a type.
    """

    def __init__(
        self, grammar: CompiledGrammar, exhibit: Exhibit, limits: Limits, unfold: bool
    ) -> None:
        self._grammar, self._exhibit, self._unfold = grammar, exhibit, unfold
        self.name = exhibit.name
        self.kind = exhibit.kind
        self.file = exhibit.location and exhibit.location.file
        self.line = exhibit.location and exhibit.location.line
        self.written = tuple(each.text for each in exhibit.excerpts)
        self.supertypes = exhibit.supertypes
        self.subtypes = exhibit.subtypes
        self.structure = exhibit.expanded and Structure(grammar.hierarchy, exhibit.expanded, limits)
        self.path = exhibit.path
        self.value = exhibit.value
        self.stated = exhibit.stated
        self.affixes = exhibit.affixes
        self.definitions = tuple(Shown(grammar, e, limits, unfold) for e in exhibit.definitions)
        self.namesakes = tuple(Shown(grammar, e, limits, unfold) for e in exhibit.namesakes)

    def _exhibitor(self) -> Exhibitor:
        with self._grammar.lock:
            subtypes = self._grammar.cached(Subtypes)
        return Exhibitor(self._grammar.hierarchy, subtypes, self._unfold)

    def _blocks(self) -> Iterable[Block]:
        with within_python_limits():
            return list(self._exhibitor().blocks(self._exhibit))

    def __str__(self) -> str:
        with within_python_limits():
            return "\n".join(self._exhibitor().lines(self._exhibit))

    def __repr__(self) -> str:
        return f"<Shown {self.kind} {self.name}>"


def looked_up(
    parser: Parser, name: str, path: str | None, meet: str | None, word: bool, limits: Limits
) -> Exhibit:
    """What `Grammar.show` shows for these arguments. The caller holds the grammar's lock."""
    grammar = parser.grammar
    for given, what in ((name, "a name"), (path or "", "a path"), (meet or "", "a type's name")):
        if not isinstance(given, str):
            raise refusal(given, what, "Give a str.")
    if meet is not None and (word or not grammar.lexicon):
        hint = "Give two types of a TDL grammar."
        raise InputError("only types have a meet", hint=hint)
    if not grammar.lexicon:

        def as_text(value: Unified) -> str:
            return str(Structure(grammar.hierarchy, value, limits))

        return productions_of(grammar, name, word, path, limits, as_text)
    showcase = TypedShowcase(parser, path, limits)
    if meet is not None:
        return showcase.meet(name, meet)
    return showcase.word(name) if word else showcase.named(name)
