"""The controls that follow `:where`, which TDL and .fcfg write alike.

A control is a formula over tests (`$r=a`, `$r[2]`). Tightest first, its operators are `!`, `&`,
`|`, `=>` and `<=>`; the last two group to the right.
"""

import re

from cdlogic.errors import InputError
from cdlogic.limits import exceeded
from cdlogic.source import Source
from cdlogic.structures.terms import ALL, ANY, IFF, IMPLIES, IS, LITERAL, NOT, RANK, Term

_STRING = r'"(?:[^"\\]|\\.)*+"'
_QUOTED = r"'(?:[^'\\]|\\.)*+'"
_PATTERN = r"\^(?:[^$\\]|\\.)*+\$"
_COMMENT = r";[^\n]*|\#\|.*?\|\#"
_NAME = r"""[^\s!"#$%&'(),.:;<=>\[\]^{|}]+"""

_SPACE = re.compile(r"\s*")
_SPACE_AND_COMMENTS = re.compile(rf"(?:\s+|{_COMMENT})*+", re.S)
_CHOICE_NAME = re.compile(rf"\$({_NAME})")
_RANK = re.compile(r"\[\s*([0-9]+)\s*\]")
_OPERATOR = re.compile(r"<=>|=>|[&|]")
# A lone apostrophe starts a symbol in TDL and a string in .fcfg, whose arrows close nothing.
_TDL_ATOM = re.compile(rf"(?!\"\"\"){_STRING}|{_PATTERN}|[#']?{_NAME}(?:'(?:{_NAME})?)*", re.S)
_FCFG_ATOM = re.compile(rf"{_STRING}|{_QUOTED}|#?{_NAME}", re.S)
_TDL_BRACKET = re.compile(rf"{_STRING}|{_PATTERN}|{_COMMENT}|([\[<(])|([\]>)])", re.S)
_FCFG_BRACKET = re.compile(rf"{_STRING}|{_QUOTED}|<?->|([\[<({{])|([\]>)}}])", re.S)

_KINDS = {"&": ALL, "|": ANY, "=>": IMPLIES, "<=>": IFF}
_PARENTHESIS = -1
_TIGHTNESS = {NOT: 5, ALL: 4, ANY: 3, IMPLIES: 2, IFF: 1, _PARENTHESIS: 0}
_TEST_HINT = "A test is written $name=alternative or $name[2]."


def read_controls(
    source: Source,
    start: int,
    stop: int,
    nesting: int,
    *,
    comments: bool = False,
    fold_case: bool = False,
) -> tuple[tuple[Term, ...], int]:
    """The comma-separated controls in `source.text[start:stop]`, and the offset where they end.

    Reading stops before the first thing that cannot continue them. With `comments` the text is
    TDL, whose comments may stand between tokens. `fold_case` puts choice names in lower case.
    """
    reader = _ControlReader(source, stop, nesting, comments, fold_case)
    controls = []
    while True:
        control, end = reader.formula(start)
        controls.append(control)
        start = reader.skip(end)
        if not source.text.startswith(",", start, stop):
            return tuple(controls), end
        start += 1


def too_deep(source: Source, at: int, nesting: int) -> InputError:
    """The error for a bracket, a path or an operator that goes past the limit on nesting."""
    limit = exceeded("nesting", f"this is nested more than {nesting} deep")
    return source.error(at, limit.message, limit.hint)


class _ControlReader:
    def __init__(self, source: Source, stop: int, nesting: int, tdl: bool, fold_case: bool) -> None:
        self._source = source
        self._text = source.text
        self._stop = stop
        self._nesting = nesting
        self._tdl = tdl
        self._fold_case = fold_case

    def skip(self, at: int) -> int:
        space = (_SPACE_AND_COMMENTS if self._tdl else _SPACE).match(self._text, at, self._stop)
        return space.end() if space else at

    def _peek(self, at: int) -> str:
        return self._text[at : min(at + 1, self._stop)]

    def formula(self, at: int) -> tuple[Term, int]:
        """One control, read with a stack of the operators that still lack their last operand."""
        waiting: list[tuple[int, int, list[Term]]] = []
        while True:
            at = self.skip(at)
            if len(waiting) > self._nesting:
                raise too_deep(self._source, waiting[-1][1], self._nesting)
            if self._peek(at) in ("!", "("):
                waiting.append((NOT if self._peek(at) == "!" else _PARENTHESIS, at, []))
                at += 1
                continue
            term, end = self._test(at)
            while True:
                at = self.skip(end)
                operator = self._operator(at)
                kind = _KINDS.get(operator, _PARENTHESIS)
                while waiting and _TIGHTNESS[waiting[-1][0]] > _TIGHTNESS[kind]:
                    finished, began, operands = waiting.pop()
                    term = Term(finished, "", (*operands, term), began)
                if operator:
                    break
                if not waiting:
                    return term, end
                opened = waiting.pop()[1]
                if self._peek(at) != ")":
                    raise self._source.error(opened, "this '(' is not closed", "Add a ')'.")
                end = at + 1
            if kind in (ALL, ANY) and waiting and waiting[-1][0] == kind:
                waiting[-1][2].append(term)
            else:
                waiting.append((kind, term.at, [term]))
            at += len(operator)

    def _operator(self, at: int) -> str:
        operator = _OPERATOR.match(self._text, at, self._stop)
        if not operator:
            return ""
        # In .fcfg a bar that no test follows starts the next right-hand side.
        if operator[0] == "|" and not self._tdl:
            return "|" if self._peek(self.skip(at + 1)) in ("$", "!", "(") else ""
        return operator[0]

    def _test(self, at: int) -> tuple[Term, int]:
        named = _CHOICE_NAME.match(self._text, at, self._stop)
        if not named:
            raise self._source.error(at, "expected a test on a named choice", _TEST_HINT)
        name = named[1].lower() if self._fold_case else named[1]
        after = self.skip(named.end())
        if rank := _RANK.match(self._text, after, self._stop):
            return Term(RANK, name, (Term(LITERAL, rank[1], (), rank.start(1)),), at), rank.end()
        if self._peek(after) != "=" or self._peek(after + 1) == ">":
            raise self._source.error(
                after, f"expected an alternative of ${name} to test for", _TEST_HINT
            )
        start = self.skip(after + 1)
        end = self._value_end(start)
        return Term(IS, name, (Term(LITERAL, self._text[start:end], (), start),), at), end

    def _value_end(self, start: int) -> int:
        atom = (_TDL_ATOM if self._tdl else _FCFG_ATOM).match(self._text, start, self._stop)
        if atom:
            # .fcfg writes a category before its brackets: NP[NUM=sg].
            if self._tdl or self._peek(atom.end()) != "[":
                return atom.end()
            start = atom.end()
        brackets = _TDL_BRACKET if self._tdl else _FCFG_BRACKET
        first = brackets.match(self._text, start, self._stop)
        if not first or not first[1] or self._text.startswith("<=>", start):
            raise self._source.error(start, "expected an alternative after '='", _TEST_HINT)
        depth = 0
        for bracket in brackets.finditer(self._text, start, self._stop):
            depth += bool(bracket[1]) - bool(bracket[2])
            if not depth:
                return bracket.end()
        raise self._source.error(start, f"this '{first[1]}' is not closed", "Close the bracket.")
