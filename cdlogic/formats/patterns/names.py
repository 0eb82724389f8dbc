"""Checks what a file of patterns names against the grammar: a slip would quietly match nothing."""

from functools import cached_property

from cdlogic.errors import did_you_mean
from cdlogic.formats.patterns.scanner import STRING, Token
from cdlogic.parsing.grammar import Grammar
from cdlogic.structures import values


class Names:
    def __init__(self, grammar: Grammar) -> None:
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

    def rule(self, token: Token, daughters: int) -> str:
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
    def _categories(self) -> set[str]:
        if self._grammar.lexicon:
            return {label.text for label in self._grammar.labels}
        names = enumerate(self._hierarchy.names)
        return {str(values.python_value(n)) for t, n in names if self._hierarchy.is_literal(t)}

    def category(self, token: Token) -> str:
        if token.text not in self._categories:
            otherwise = 'Give the label of a word. A function is written @name, and a word "word".'
            hint = did_you_mean(token.text, self._categories, otherwise)
            raise token.error(f"the grammar has no category {token.text}", hint)
        return token.text

    def path(self, token: Token) -> str:
        path = token.text.upper() if self._hierarchy.typed else token.text
        for name in path.split("."):
            if name not in self._hierarchy.features:
                hint = did_you_mean(name, self._hierarchy.features, "Join features with dots.")
                raise token.error(f"the grammar has no feature {name}", hint)
        return path

    def type(self, token: Token) -> int:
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
        if text.lower() not in hierarchy.types:
            hint = did_you_mean(text.lower(), hierarchy.types, "A string goes in double quotes.")
            raise token.error(f"the grammar has no type {text}", hint)
        return hierarchy.types[text.lower()]
