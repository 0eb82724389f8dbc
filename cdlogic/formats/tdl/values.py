"""The body of a TDL definition, as a `Term`.

This is the reader's hot loop. It keeps its own stack of open brackets, so that no input can
exhaust Python's. Brackets around features and parentheses around a single value leave no trace:
`a & [ F x, G y ]` is one AND of three parts.
"""

import re
from collections.abc import Callable
from typing import Final, cast

from cdlogic.errors import InputError
from cdlogic.formats.controls import too_deep
from cdlogic.formats.tdl.brackets import (
    ALTERNATIVES,
    BODY,
    DIFFERENCE,
    FEATURES,
    ITEMS,
    Bracket,
    missing_separator,
    missing_value,
    unclosed_string,
)
from cdlogic.formats.tdl.scanner import HEAD, NAME, NAME_REST, SPACE, STRING, TdlScanner, unquote
from cdlogic.grammar.description import Settings
from cdlogic.source import capitals
from cdlogic.structures.terms import (
    ALTERNATIVE,
    AND,
    CHOICE,
    FEATURE,
    LIST,
    LITERAL,
    PATTERN,
    TAG,
    TYPE,
    Term,
)

_Matcher = Callable[[str, int], re.Match[str]]


def _always(pattern: str) -> _Matcher:
    """A matcher for the next token, whose last group matches nothing if all others fail."""
    return cast(_Matcher, re.compile(f"{SPACE}(?:{pattern}|())", re.S).match)


_value = _always(
    rf"({NAME})|(\[)|(\#(?!\|){NAME_REST}(?<!\#))|({STRING})|(<!?)"
    r"""|((?:\$[^\s!"#$%&'(),.:;<=>\[\]^{|}]+\s*)?\()|(\^(?:[^$\\]|\\.)*+\$)"""
    r"""|('[^\s"&(),.;<>\[\]|!]+)"""
)
_NAME, _FEATURES, _TAG, _STRING, _LIST, _CHOICE, _PATTERN, _SYMBOL = range(1, 9)
_FEATURE = r"""[^\s"&(),.:;<>\[\]#$%^][^\s"&(),.:;<>\[\]#$^]*+"""
_path = _always(rf"({_FEATURE}(?:\s*+\.\s*+{_FEATURE})*+)|(\])|(,)")
_PATH, _NO_MORE_FEATURES, _SPARE_COMMA = range(1, 4)
_mark = cast(_Matcher, re.compile(rf"{SPACE}([&,.\])|>]|!\s*+>|)").match)
_CLOSES = {ITEMS: re.compile(">").match, DIFFERENCE: re.compile(r"!\s*+>").match}
_PATH_STEP = re.compile(r"[^\s.]+")
# Compiled on first use, since few grammars have such names.
_MORE_NAME = rf"(?:\|(?!\#){NAME_REST}|\.{NAME}|\({NAME}\){NAME_REST})++"
_MORE_NAME_IN_LIST = rf"(?:\|(?!\#){NAME_REST})++"

# Twice as fast as calling `Term`, whose constructor is written in Python.
_new: Final = tuple.__new__


class ValueReader:
    """Reads the definition bodies of one source."""

    def __init__(self, scanner: TdlScanner, settings: Settings, nesting: int) -> None:
        self._scanner = scanner
        self._source = scanner.source
        self._text = scanner.text
        self._settings = settings
        self._nesting = nesting
        self._paths: dict[str, tuple[tuple[str, int], ...]] = {}
        self._stack: list[Bracket] = []
        self._broken_string: int | None = None

    def body(self, start: int) -> tuple[Term, int]:
        """The body at `start`, and the offset of the dot, `:where` or end of file after it."""
        body = Bracket(BODY, start, 0)
        self._stack = [body]
        self._broken_string = None
        try:
            end = self._read(start)
        except InputError:
            # A lost quote turns strings inside out, and shows as some other fault further on.
            if self._broken_string is not None:
                raise unclosed_string(self._source, self._broken_string) from None
            raise
        parts = tuple(body.value)
        return _new(Term, (AND, "", parts, parts[0].at if parts else start)), end

    def _read(self, end: int) -> int:
        text, stack = self._text, self._stack
        while True:
            bracket = stack[-1]
            token = _value(text, end)
            group = token.lastindex or 0
            at, end = token.span(group)
            if group == _NAME:
                bracket.value.append(_new(Term, (TYPE, text[at:end].lower(), (), at)))
            elif group == _FEATURES:
                stack.append(Bracket(FEATURES, at, bracket.depth))
                end, needs_value = self._next_feature(end)
                if needs_value:
                    continue
            elif group == _TAG:
                bracket.value.append(_new(Term, (TAG, text[at + 1 : end].lower(), (), at)))
            else:
                end, needs_value = self._rarer_value(group, at, end)
                if needs_value:
                    continue

            # A value is complete: close brackets until a mark asks for another.
            needs_value = False
            while not needs_value:
                bracket = stack[-1]
                value_end = end
                token = _mark(text, end)
                mark = token[1]
                at, end = token.span(1)
                if not mark:
                    at, end = _mark(text, self._scanner.skip(at)).span(1)
                    mark = text[at:end]
                if mark == "&":
                    break
                closer = bracket.closer
                if closer == FEATURES and (mark == "," or mark == FEATURES):
                    value = bracket.value
                    term = value[0] if len(value) == 1 else _conjunction(value, value_end)
                    start = bracket.start
                    for feature, offset in bracket.path:
                        term = _new(Term, (FEATURE, feature, (term,), start + offset))
                    bracket.done.append(term)
                    if mark == ",":
                        value.clear()
                        end, needs_value = self._next_feature(end)
                    else:
                        stack.pop()
                        stack[-1].value += bracket.done
                elif (
                    closer == BODY
                    and mark == "."
                    and (at > value_end or text[end : end + 1] == "\n")
                ):
                    return at
                elif at == value_end and (longer := self._lengthen_name(at)):
                    end = longer
                elif closer == BODY and (
                    mark == "." or text.startswith(":where", at) or at == len(text)
                ):
                    return at
                else:
                    end, needs_value = self._rarer_mark(mark, value_end, at)

    # The methods below return where they stopped, and whether a value must follow there.

    def _next_feature(self, end: int) -> tuple[int, bool]:
        stack = self._stack
        bracket = stack[-1]
        while True:
            token = _path(self._text, end)
            group = token.lastindex or 0
            at, end = token.span(group)
            if group == _PATH:
                break
            if group == _NO_MORE_FEATURES:
                stack.pop()
                stack[-1].value += bracket.done
                return end, False
            if group != _SPARE_COMMA and (end := self._scanner.skip(at)) == at:
                hint = "Brackets hold features and their values: [ CASE acc, AGR.NUM sg ]."
                raise missing_value(self._source, stack, at, "a feature", hint)
        bracket.start = at
        bracket.path = path = self._paths.get(token[_PATH]) or self._split_path(token[_PATH], at)
        bracket.depth = stack[-2].depth + len(path)
        if bracket.depth > self._nesting:
            raise too_deep(self._source, at, self._nesting)
        return end, True

    def _split_path(self, written: str, at: int) -> tuple[tuple[str, int], ...]:
        if "|" in written:
            self._scanner.warn_of_bar(written, at)
        steps = [(step[0].upper(), step.start()) for step in _PATH_STEP.finditer(written)]
        self._paths[written] = path = tuple(reversed(steps))
        return path

    def _rarer_value(self, group: int, at: int, end: int) -> tuple[int, bool]:
        bracket = self._stack[-1]
        written = self._text[at:end]
        if group == _STRING:
            if "\n" in written and bracket.closer != BODY and self._broken_string is None:
                self._broken_string = at
            if bracket.closer == BODY:  # a docstring of the old kind
                end = self._scanner.skip(end)
                return end, not self._text.startswith(("&", ".", ":where"), end)
            bracket.value.append(_new(Term, (LITERAL, unquote(written), (), at)))
        elif group == _LIST:
            self._open(ITEMS if written == "<" else DIFFERENCE, at)
            return self._next_item(end)
        elif group == _CHOICE:
            choice = self._open(ALTERNATIVES, end - 1)
            choice.name = written[1:-1].strip().lower()
            choice.at = at
            choice.start = self._scanner.skip(end)
            return choice.start, True
        elif group == _PATTERN:
            bracket.value.append(Term(PATTERN, written, (), at))
        elif group == _SYMBOL:
            bracket.value.append(Term(LITERAL, capitals(written[1:]), (), at))
        else:
            return self._no_value(at)
        return end, False

    def _no_value(self, at: int) -> tuple[int, bool]:
        bracket = self._stack[-1]
        end = self._scanner.skip(at)
        if bracket.closer == BODY and self._text.startswith((".", ":where"), end):
            # A docstring may be all that follows `&`, and an addendum may add only controls.
            only_controls = not bracket.value and self._text[end] == ":"
            if only_controls or '"""' in self._text[at:end]:
                return end, False
        if end > at:
            return end, True
        what = "a value"
        if bracket.closer == FEATURES and not bracket.value:
            what = f"a value for {bracket.path[0][0]}"
        hint = "A value is a type, a string, a #tag, [ features ], < a list > or ( a | b )."
        raise missing_value(self._source, self._stack, at, what, hint)

    def _open(self, closer: str, at: int) -> Bracket:
        bracket = Bracket(closer, at, self._stack[-1].depth + 1)
        if bracket.depth > self._nesting:
            raise too_deep(self._source, at, self._nesting)
        self._stack.append(bracket)
        return bracket

    def _rarer_mark(self, mark: str, value_end: int, at: int) -> tuple[int, bool]:
        bracket = self._stack[-1]
        closer = bracket.closer
        end = at + len(mark)
        if closer in (ITEMS, DIFFERENCE):
            if "".join(mark.split()) == closer or (mark in (",", ".") and not bracket.has_tail):
                return self._end_item(mark, at)
        elif closer == ALTERNATIVES and mark in ("|", ")"):
            return self._end_alternative(mark, value_end, end)
        elif closer == BODY and self._text.startswith('"', at):
            return at, True  # an old docstring needs no `&` before it
        raise missing_separator(self._source, self._stack, value_end, at)

    def _next_item(self, end: int) -> tuple[int, bool]:
        """Reads on after the `<` or a comma of a list."""
        bracket, text, settings = self._stack[-1], self._text, self._settings
        at, closes = self._scanner.skip(end), _CLOSES[bracket.closer]
        if text.startswith("...", at):
            tail = settings.list_type
            bracket.has_tail = True
            end = self._scanner.skip(at + 3)
            if not closes(text, end):
                raise missing_separator(self._source, self._stack, at + 3, end)
        elif not closes(text, at):
            return at, True
        elif bracket.done:
            self._scanner.warn(
                end - 1,
                "as in ACE, this last comma means that at least one more item follows",
                "Remove the comma to end the list, or write ', ...' to leave it open.",
            )
            tail, end = settings.cons_type, at
        else:
            tail, end = self._plain_tail(bracket), at
        self._close_list(_new(Term, (TYPE, tail, (), at if bracket.done else bracket.at)))
        return text.index(">", end) + 1, False

    def _plain_tail(self, bracket: Bracket) -> str:
        return self._settings.null_type if bracket.closer == ITEMS else self._settings.list_type

    def _end_item(self, mark: str, at: int) -> tuple[int, bool]:
        bracket = self._stack[-1]
        end = at + len(mark)
        item = _conjunction(bracket.value, at)
        bracket.value.clear()
        if bracket.has_tail:
            self._close_list(item)
            return end, False
        bracket.done.append(item)
        if mark == ",":
            return self._next_item(end)
        if mark == ".":
            if self._text.startswith("...", at):
                raise self._source.error(at, "expected ',' before '...'", "Write < a, ... >.")
            bracket.has_tail = True
            return end, True
        self._close_list(_new(Term, (TYPE, self._plain_tail(bracket), (), at)))
        return end, False

    def _close_list(self, tail: Term) -> None:
        bracket = self._stack.pop()
        at = bracket.at
        if bracket.closer == DIFFERENCE:
            last = Term(TAG, f"last {at}", (), at)  # no written tag holds a space
            tail = Term(AND, "", (tail, last), tail.at)
        term = _new(Term, (LIST, "", (*bracket.done, tail), at)) if bracket.done else tail
        if bracket.closer == DIFFERENCE:
            parts = (
                Term(TYPE, self._settings.diff_list_type, (), at),
                Term(FEATURE, "LIST", (term,), at),
                Term(FEATURE, "LAST", (last,), at),
            )
            term = Term(AND, "", parts, at)
        self._stack[-1].value.append(term)

    def _end_alternative(self, mark: str, value_end: int, end: int) -> tuple[int, bool]:
        bracket = self._stack[-1]
        if mark == ")" and not bracket.done and not bracket.name:
            self._stack.pop()
            self._stack[-1].value += bracket.value
            return end, False
        start = bracket.start
        value = _conjunction(bracket.value, start)
        bracket.value.clear()
        bracket.done.append(Term(ALTERNATIVE, self._text[start:value_end], (value,), start))
        if mark == "|":
            bracket.start = self._scanner.skip(end)
            return bracket.start, True
        self._stack.pop()
        self._stack[-1].value.append(Term(CHOICE, bracket.name, tuple(bracket.done), bracket.at))
        return end, False

    def _lengthen_name(self, end: int) -> int | None:
        """Takes a bar, a dot or parentheses into the name that ends at `end`, as ACE does."""
        text, stack = self._text, self._stack
        bracket = stack[-1]
        if not text.startswith(("|", ".", "("), end) or not bracket.value:
            return None
        name = bracket.value[-1]
        if name.kind not in (TYPE, TAG) or text[name.at] == "<" or text[end - 1] in ">])":
            return None
        if any(outer.closer == ALTERNATIVES for outer in stack):
            return None
        if bracket.closer == BODY and text[end] == "." and HEAD.match(text, end + 1):
            return None
        in_list = bracket.closer in (ITEMS, DIFFERENCE)
        more = re.compile(_MORE_NAME_IN_LIST if in_list else _MORE_NAME).match(text, end)
        if not more:
            return None
        if "|" in more[0]:
            self._scanner.warn_of_bar(text[name.at : more.end()], name.at)
        bracket.value[-1] = name._replace(text=name.text + more[0].lower())
        return more.end()


def _conjunction(parts: list[Term], at_if_empty: int) -> Term:
    if len(parts) == 1:
        return parts[0]
    return _new(Term, (AND, "", tuple(parts), parts[0].at if parts else at_if_empty))
