"""Reads tree patterns, which test a phrase, and methods, which say how to word what matched."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cdlogic.analysis.questions.phrasing import language
from cdlogic.analysis.questions.phrasing.language import Keyword, Method, Segment, TreePattern
from cdlogic.analysis.questions.phrasing.operators import OPERATORS, OperandSort
from cdlogic.errors import did_you_mean
from cdlogic.formats.patterns import scanner as kinds
from cdlogic.formats.patterns.names import Names
from cdlogic.formats.patterns.scanner import PatternScanner, PatternToken

_MOST_NESTING = 40
_MOST_TESTS = 2000
_REPEATS = {"*": (True, True), "+": (False, True), "?": (True, False)}
_A_TEST = 'A test is like N, @subject, "word", [PATH value], ?variable, < ... >, here or _.'
_CLAUSES = ("when", "also", "prompt")


class Shorthand(NamedTuple):
    """A pattern as `let` keeps it: with the variables that it binds, and its depth and size."""

    pattern: TreePattern
    variables: frozenset[str]
    depth: int
    size: int


class Expressions:
    """Reads the patterns and methods of a file and its includes, by recursive descent.

    It notes the uses of functions, tables and operators, which may be declared further on.
    """

    def __init__(self, names: Names, paths: list[str]) -> None:
        self._names = names
        self._paths = paths
        self.shorthands: dict[str, Shorthand] = {}
        self.functions: list[PatternToken] = []
        self.tables: list[PatternToken] = []
        self.operators: list[PatternToken] = []
        self.variables: list[PatternToken] = []
        """Those of the methods read since the caller cleared it."""
        self._bound: set[str] = set()
        self._depth = self._deepest = self._size = 0

    @contextmanager
    def _nested(self, token: PatternToken, depth: int = 1, size: int = 1) -> Iterator[None]:
        self._depth += depth
        self._size += size
        self._deepest = max(self._deepest, self._depth)
        if self._depth > _MOST_NESTING or self._size > _MOST_TESTS:
            problem = (
                "is nested too deeply" if self._depth > _MOST_NESTING else "has too many tests"
            )
            raise token.error(f"this {problem}", "Split it into several patterns.")
        yield
        self._depth -= depth

    def pattern(self, tokens: PatternScanner) -> Shorthand:
        """The pattern that comes next."""
        self._bound, self._deepest, self._size = set(), 0, 0
        pattern = self._either(tokens)
        return Shorthand(pattern, frozenset(self._bound), self._deepest, self._size)

    def test(self, tokens: PatternScanner) -> TreePattern:
        """The pattern that comes next, which must bind no variable."""
        first, read = tokens.next, self.pattern(tokens)
        if read.variables:
            hint = "Variables belong in the patterns of a set. Write _ for any phrase."
            raise first.error(f"this test cannot bind ?{min(read.variables)}", hint)
        return read.pattern

    def _either(self, tokens: PatternScanner) -> TreePattern:
        # Only one alternative matches, so each may bind the same variables.
        before, after = set(self._bound), set[str]()
        tests: list[TreePattern] = []
        while not tests or tokens.skip("|"):
            self._bound = set(before)
            parts = [self._single(tokens)]
            while tokens.skip("&"):
                parts.append(self._single(tokens))
            tests.append(language.AllPatterns(tuple(parts)) if parts[1:] else parts[0])
            after |= self._bound
        self._bound = after
        return language.Either(tuple(tests)) if tests[1:] else tests[0]

    def _single(self, tokens: PatternScanner) -> TreePattern:
        token = tokens.next
        with self._nested(token):
            if tokens.skip("!"):
                before, test = set(self._bound), self._single(tokens)
                if self._bound != before:
                    name = min(self._bound - before)
                    raise token.error(f"?{name} cannot be bound under !", "Move it outside the !.")
                return language.NotPattern(test)
            if tokens.skip("has"):
                tokens.expect("(", "Write has(PATTERN).")
                return language.Has(self._closed(tokens))
            if tokens.skip("("):
                return self._closed(tokens)
            if tokens.skip("<"):
                return self._daughters(tokens)
            if tokens.skip("["):
                return self._value(tokens)
            if token.kind in (kinds.MARK, kinds.END) or tokens.sees("say", *_CLAUSES):
                raise tokens.expected("a test", _A_TEST)
            return self._plain(tokens.advance())

    def _closed(self, tokens: PatternScanner) -> TreePattern:
        pattern = self._either(tokens)
        tokens.expect(")", "Join tests with & or |. A row of daughters goes between < and >.")
        return pattern

    def _daughters(self, tokens: PatternScanner) -> TreePattern:
        segments: list[Segment] = []
        while not (segments and tokens.skip(">")):
            if segments and (tokens.sees("say", ".", ")") or tokens.next.kind == kinds.END):
                raise tokens.expected("'>'", "Close the row of daughters.")
            test = self._either(tokens)
            repeat = _REPEATS[tokens.advance().text] if tokens.sees(*_REPEATS) else ()
            segments.append(Segment(test, *repeat))
        return language.Daughters(tuple(segments))

    def _value(self, tokens: PatternScanner) -> TreePattern:
        hint = "Write a path and a value, as in [AGR.NUM pl]."
        path = self.path(tokens.read((kinds.NAME,), "a path", hint))
        if tokens.sees("+", "-"):
            value = tokens.advance()
        else:
            value = tokens.read((kinds.NAME, kinds.STRING, kinds.QUOTED), "a value", hint)
        tokens.expect("]", hint)
        return language.ValuePattern(path, self._names.type(value))

    def path(self, token: PatternToken) -> str:
        """Checks a path, and notes it as one whose value a question may depend on."""
        path = self._names.path(token)
        if path not in self._paths:
            self._paths.append(path)
        return path

    def _plain(self, token: PatternToken) -> TreePattern:
        if token.kind == kinds.VARIABLE:
            self._bind(token, frozenset([token.text]))
            return language.Variable(token.text)
        if token.kind == kinds.FUNCTION:
            self.functions.append(token)
            return language.Function(token.text)
        if token.kind == kinds.STRING:
            return language.FormPattern(token.text.casefold())
        if token.kind == kinds.SHORTHAND:
            if token.text not in self.shorthands:
                hint = did_you_mean(token.text, self.shorthands, "Define it first, with let.")
                raise token.error(f"${token.text} is not defined", hint)
            pattern, variables, depth, size = self.shorthands[token.text]
            with self._nested(token, depth, size):
                self._bind(token, variables)
            return pattern
        is_keyword = token.kind == kinds.NAME and token.text in (each.value for each in Keyword)
        # A file may have used this one for a category of its grammar before it was a keyword.
        is_taken = token.text == Keyword.COMPOUND.value and token.text in self._names.categories
        if is_keyword and not is_taken:
            return Keyword(token.text)
        return language.Category(self._names.category(token))

    def _bind(self, token: PatternToken, variables: frozenset[str]) -> None:
        if twice := variables & self._bound:
            hint = "Rename one. Only the patterns of a set share a variable."
            raise token.error(f"?{min(twice)} stands twice in this pattern", hint)
        self._bound |= variables

    def method(self, tokens: PatternScanner, sort: OperandSort = OperandSort.TEXT) -> Method:
        """The row of variables, texts and operators that comes next, which must give `sort`."""
        parts: list[str | language.Variable | language.Call] = []
        starts = (kinds.STRING, kinds.VARIABLE, kinds.NAME)
        while tokens.next.kind in starts and not tokens.sees(*_CLAUSES):
            token = tokens.advance()
            if token.kind == kinds.VARIABLE:
                self.variables.append(token)
                parts.append(language.Variable(token.text))
                continue
            parts.append(token.text if token.kind == kinds.STRING else self._call(tokens, token))
            gives = OperandSort.TEXT if token.kind == kinds.STRING else OPERATORS[token.text].gives
            if sort == OperandSort.PHRASES and gives != sort:
                hint = "Give a variable here, or an operator that picks phrases, such as without."
                raise token.error("this is text, where phrases are wanted", hint)
        if not parts:
            raise tokens.expected(sort.value, 'Write ?variables, "text" and operators in a row.')
        return tuple(parts)

    def _call(self, tokens: PatternScanner, name: PatternToken) -> language.Call:
        if name.text not in OPERATORS:
            otherwise = "Text goes in double quotes, and a set ends with a full stop."
            hint = did_you_mean(name.text, OPERATORS, otherwise)
            raise name.error(f"there is no operator {name.text}", hint)
        self.operators.append(name)
        operator = OPERATORS[name.text]
        if not operator.takes:
            return language.Call(name.text, ())
        hint = f"{name.text} takes {', then '.join(sort.value for sort in operator.takes)}."
        arguments: list[Method | TreePattern | language.Table] = []
        with self._nested(name, size=0):
            for sort in operator.takes:
                if len(arguments) >= len(operator.takes) - operator.optional and tokens.sees(")"):
                    break
                tokens.expect("," if arguments else "(", hint)
                if sort == OperandSort.TABLE:
                    self.tables.append(tokens.read((kinds.NAME,), sort.value, hint))
                    arguments.append(language.Table(self.tables[-1].text))
                else:
                    is_test = sort == OperandSort.TEST
                    arguments.append(self.test(tokens) if is_test else self.method(tokens, sort))
        tokens.expect(")", hint)
        return language.Call(name.text, tuple(arguments))
