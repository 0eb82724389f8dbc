"""Checks what a file of patterns names against the grammar: a slip would quietly match nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.patterns.scanner import STRING, PatternToken
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.names import atom_names, feature_named, type_named
from cdlogic.structures import values


@contextmanager
def _at(token: PatternToken) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise token.error(error.message, error.hint) from None


class Names:
    """Looks the tokens of a file up in a grammar. An unknown name is an error at its token."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._hierarchy = grammar.hierarchy

    def _folded(self, name: str) -> str:
        return name.lower() if self._hierarchy.typed else name

    @cached_property
    def _arities(self) -> dict[str, set[int]]:
        arities: dict[str, set[int]] = {}
        for rule in self._grammar.rules:
            arities.setdefault(rule.name, set()).add(rule.arity)
        return arities

    def rule(self, token: PatternToken, daughters: int) -> str:
        """The grammar's name for a rule, which must have so many daughters."""
        name = self._folded(token.text)
        if name not in self._arities:
            hint = did_you_mean(
                name, self._arities, "A production is named by its text, in quotes."
            )
            raise token.error(f"the grammar has no rule {token.text}", hint)
        if daughters not in self._arities[name]:
            arity = min(self._arities[name])
            raise token.error(
                f"{token.text} has {arity} daughter{'s' * (arity != 1)}, not {daughters}",
                "Give a function for each daughter, from left to right.",
            )
        return name

    @cached_property
    def categories(self) -> set[str]:
        if self._grammar.lexicon:
            return {label.text for label in self._grammar.labels}
        return atom_names(self._hierarchy)

    def category(self, token: PatternToken) -> str:
        """The name of a category, or in TDL of a node label."""
        if token.text not in self.categories:
            otherwise = 'Give the label of a word. A function is written @name, and a word "word".'
            hint = did_you_mean(token.text, self.categories, otherwise)
            raise token.error(f"the grammar has no category {token.text}", hint)
        return token.text

    def path(self, token: PatternToken) -> str:
        """A dotted path of features, in the grammar's spelling."""
        path = token.text.upper() if self._hierarchy.typed else token.text
        with _at(token):
            for name in path.split("."):
                feature_named(self._hierarchy, name)
        return path

    def type(self, token: PatternToken) -> int:
        """The number of the type or the atom that a value stands for."""
        hierarchy, text = self._hierarchy, token.text
        if not hierarchy.typed:
            value: str | int = text
            if token.kind != STRING and text in ("+", "-"):
                value = text == "+"
            elif token.kind != STRING and text.isdecimal() and len(text) < 20:
                value = int(text)
            return hierarchy.literal(values.atom(value))
        if token.kind == STRING:
            return hierarchy.literal(text)
        with _at(token):
            return type_named(hierarchy, text)
