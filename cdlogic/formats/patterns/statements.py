"""Reads the statements of a file of patterns, and of those that it includes."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from cdlogic.analysis.questions.messages import ENGLISH, slots_of
from cdlogic.analysis.questions.phrasing.language import (
    HEAD,
    Method,
    PatternCase,
    Patterns,
    PatternSet,
)
from cdlogic.analysis.questions.question import QuestionKind
from cdlogic.errors import did_you_mean
from cdlogic.formats.patterns.expressions import Expressions
from cdlogic.formats.patterns.names import Names
from cdlogic.formats.patterns.scanner import (
    END,
    FUNCTION,
    NAME,
    SHORTHAND,
    STRING,
    PatternScanner,
    PatternToken,
)
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.source import Source

VERSION = "1"
_STOP = "Each statement ends with a full stop."
_A_CASE = "A set has lines like: when PATTERN say METHOD."
_NEEDED = {"definition": "definitions", "agree": "agreement", "lemma": "agreement"}


class PatternFileReader:
    """Gathers a file's statements into one `Patterns`, with a method for each keyword."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._patterns = Patterns()
        self._names = Names(grammar)
        self._expressions = Expressions(self._names, self._patterns.paths)
        self._files: list[PatternScanner] = []
        self._included: set[str] = set()
        self._given: dict[str, PatternToken] = {}
        self._statements: dict[str, Callable[[PatternScanner, PatternToken], None]] = {
            "rule": self._rule,
            "let": self._let,
            "set": self._set,
            "table": self._table,
            "rewrite": self._rewrite,
            "definitions": self._definitions,
            "agreement": self._agreement,
            "prompt": self._message,
            "otherwise": self._message,
            "wording": self._wording,
            "plain": self._plain,
            "include": self._include,
        }

    def read(self, source: Source) -> Patterns:
        """The patterns of a file and its includes. A reader serves for one call."""
        self._open(source)
        while self._files:
            tokens = self._files[-1]
            if tokens.next.kind == END:
                self._files.pop()
                continue
            if not tokens.sees(*self._statements):
                otherwise = f"A statement starts with one of: {', '.join(self._statements)}."
                hint = did_you_mean(tokens.next.text, self._statements, otherwise)
                raise tokens.expected("a statement", hint)
            keyword = tokens.advance()
            self._statements[keyword.text](tokens, keyword)
            tokens.expect(".", _STOP)
        self._check_uses()
        return self._patterns

    def _open(self, source: Source) -> None:
        tokens = PatternScanner(source)
        hint = f"A file of patterns starts with: patterns {VERSION}."
        tokens.expect("patterns", hint)
        version = tokens.read((NAME,), "a version", hint)
        if version.text != VERSION:
            raise version.error(
                f"this cdlogic reads version {VERSION} of patterns, not {version.text}",
                "Upgrade cdlogic." if version.text.isdecimal() else hint,
            )
        tokens.expect(".", _STOP)
        self._included.add(os.path.realpath(source.name))
        self._files.append(tokens)

    def _include(self, tokens: PatternScanner, _: PatternToken) -> None:
        name = tokens.read((STRING,), "the name of a file", 'Write include "other.patterns".')
        path = Path(tokens.source.name).parent / name.text
        source = Source.read(path, name.source.locate(name.start))
        if os.path.realpath(path) in self._included:
            raise name.error(f"{name.text} is already included", "Include each file once.")
        self._open(source)

    def _once(self, what: str, token: PatternToken) -> None:
        if self._given.setdefault(what, token) is not token:
            first = self._given[what]
            hint = f"The first is at {first.source.locate(first.start)}."
            raise token.error(f"{what} is given twice", hint)

    def _rule(self, tokens: PatternScanner, _: PatternToken) -> None:
        hint = "Write rule NAME, NAME: @function @function."
        rules: list[PatternToken] = []
        while not rules or tokens.skip(","):
            rules.append(tokens.read((NAME, STRING), "the name of a rule", hint))
        tokens.expect(":", hint)
        functions: list[str] = []
        while not functions or tokens.next.kind == FUNCTION:
            function = tokens.read((FUNCTION,), "a function", hint)
            if function.text == HEAD and HEAD in functions:
                raise function.error("a rule has at most one head", "Name the other's function.")
            functions.append(function.text)
        if len(functions) == 1:
            hint = "Patterns do not see rules with one daughter, so leave those out."
            raise tokens.expected("another function", hint)
        for token in rules:
            name = self._names.rule(token, len(functions))
            self._once(f"the rule {name}", token)
            self._patterns.functions[name] = tuple(functions)

    def _let(self, tokens: PatternScanner, _: PatternToken) -> None:
        hint = "Write let $name = PATTERN."
        name = tokens.read((SHORTHAND,), "a $name", hint)
        self._once(f"${name.text}", name)
        tokens.expect("=", hint)
        self._expressions.shorthands[name.text] = self._expressions.pattern(tokens)

    def _set(self, tokens: PatternScanner, _: PatternToken) -> None:
        hint = 'Write set NAME: "class of ambiguity".'
        name = tokens.read((NAME,), "the name of the set", hint)
        self._once(f"the set {name.text}", name)
        tokens.expect(":", hint)
        kind = _kind(tokens.read((STRING,), "a class of ambiguity", hint))
        is_fine = tokens.skip("fine")
        prompt, asked = self._method(tokens) if tokens.skip("prompt") else ((), [])
        cases: list[PatternCase] = []
        while tokens.sees("when", "also"):
            required = tokens.advance().text == "when"
            pattern, variables, *_rest = self._expressions.pattern(tokens)
            tokens.expect("say", f"{_A_CASE} Join tests with & or |.")
            method, said = self._method(tokens)
            for token in (*said, *asked):
                if token.text not in variables:
                    whose = "its pattern" if token in said else "every pattern of the set"
                    hint = did_you_mean(token.text, variables, f"Put it in {whose}.")
                    raise token.error(f"?{token.text} does not stand in {whose}", hint)
            cases.append(PatternCase(pattern, method, required, variables))
        if not cases:
            raise tokens.expected("'when'", _A_CASE)
        uses = Counter(variable for case in cases for variable in case.variables)
        shared = frozenset(variable for variable in uses if uses[variable] > 1)
        made = PatternSet(name.text, kind, tuple(cases), shared, prompt, is_fine)
        self._patterns.sets.append(made)

    def _method(self, tokens: PatternScanner) -> tuple[Method, list[PatternToken]]:
        self._expressions.variables = []
        return self._expressions.method(tokens), self._expressions.variables

    def _table(self, tokens: PatternScanner, _: PatternToken) -> None:
        hint = 'Write table NAME: TEST = "text", TEST = "text".'
        name = tokens.read((NAME,), "the name of the table", hint)
        self._once(f"the table {name.text}", name)
        tokens.expect(":", hint)
        rows = self._patterns.tables[name.text] = []
        while not rows or tokens.skip(","):
            test = self._expressions.test(tokens)
            tokens.expect("=", hint)
            rows.append((test, tokens.read((STRING,), "text", hint).text))

    def _rewrite(self, tokens: PatternScanner, _: PatternToken) -> None:
        hint = 'Write rewrite "regular expression" = "replacement".'
        token = tokens.read((STRING,), "a regular expression", hint)
        tokens.expect("=", hint)
        replacement = tokens.read((STRING,), "a replacement", hint)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                pattern = re.compile(token.text)
                token = replacement
                pattern.sub(replacement.text, "")
        except (re.error, IndexError, OverflowError, RecursionError, Warning) as error:
            raise token.error(str(error), "Use the syntax of Python's re module.") from None
        self._patterns.rewrites.append((pattern, replacement.text))

    def _definitions(self, tokens: PatternScanner, keyword: PatternToken) -> None:
        self._once(keyword.text, keyword)
        path = tokens.read((NAME,), "a path", "Write definitions PATH.")
        self._patterns.definitions = self._expressions.path(path)

    def _agreement(self, tokens: PatternScanner, keyword: PatternToken) -> None:
        self._once(keyword.text, keyword)
        hint = "Write the path of the lemma and those that agree: agreement PRED: GEN NUM."
        self._patterns.lemma = self._names.path(tokens.read((NAME,), "a path", hint))
        tokens.expect(":", hint)
        while not self._patterns.agreement or tokens.next.kind == NAME:
            path = self._expressions.path(tokens.read((NAME,), "a path", hint))
            self._patterns.agreement += (path,)

    def _plain(self, _tokens: PatternScanner, _: PatternToken) -> None:
        self._patterns.is_plain = True

    def _wording(self, tokens: PatternScanner, _: PatternToken) -> None:
        hint = 'Write wording NAME = "text", NAME = "text".'
        while True:
            name = tokens.read((NAME,), "the name of a text", hint)
            if name.text not in ENGLISH:
                hint = did_you_mean(name.text, ENGLISH, f"The names are: {', '.join(ENGLISH)}.")
                raise name.error(f"generic questions have no text {name.text}", hint)
            tokens.expect("=", hint)
            self._message(tokens, name)
            if not tokens.skip(","):
                return

    def _message(self, tokens: PatternScanner, name: PatternToken) -> None:
        self._once(name.text, name)
        english = ENGLISH[name.text]
        hint = f"It goes in double quotes. In English it is: {english}"
        text = tokens.read((STRING,), "text", hint)
        slots = set(slots_of(english))
        if slots and (unknown := set(slots_of(text.text)) - slots):
            message = f"{name.text} has no slot {{{min(unknown)}}}"
            raise text.error(message, f"In English it is: {english}")
        self._patterns.wording[name.text] = text.text or english

    def _check_uses(self) -> None:
        patterns, used = self._patterns, self._expressions
        functions = {HEAD}.union(*patterns.functions.values())
        for token in used.functions:
            if token.text not in functions:
                hint = did_you_mean(token.text, functions, "Declare it: rule NAME: @head @other.")
                raise token.error(f"no rule gives a daughter the function @{token.text}", hint)
        for token in used.tables:
            if token.text not in patterns.tables:
                hint = did_you_mean(token.text, patterns.tables, "Declare it with table.")
                raise token.error(f"there is no table {token.text}", hint)
        for token in used.operators:
            needed = _NEEDED.get(token.text)
            if needed and needed not in self._given:
                hint = f"Add a statement that starts with {needed}."
                raise token.error(f"{token.text} does not know which paths to look at", hint)
            if token.text == "lemma" and patterns.lemma not in patterns.paths:
                patterns.paths.append(patterns.lemma)


def _kind(token: PatternToken) -> QuestionKind:
    known = [kind.value for kind in QuestionKind]
    if token.text not in known:
        hint = did_you_mean(token.text, known, f"The classes are: {', '.join(known)}.")
        raise token.error(f"there is no class of ambiguity '{token.text}'", hint)
    return QuestionKind(token.text)
