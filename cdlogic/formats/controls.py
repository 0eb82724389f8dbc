"""The controls that follow `:where`, which TDL and .fcfg write alike.

A control is a formula over tests (`$r=a`, `$r[2]`). Tightest first, its operators are `!`, `&`,
`|`, `=>` and `<=>`; the last two group to the right.
"""

import re

from cdlogic.errors import InputError
from cdlogic.formats.scanning import TextScanner
from cdlogic.limits import exceeded
from cdlogic.source import Source
from cdlogic.structures.terms import ALL, ANY, IFF, IMPLIES, IS, LITERAL, NOT, RANK, Term

_STRING = r'"(?:[^"\\]|\\.)*+"'
_QUOTED = r"'(?:[^'\\]|\\.)*+'"
_PATTERN = r"\^(?:[^$\\]|\\.)*+\$"
_COMMENT = r";[^\n]*|\#\|.*?\|\#"
_NAME = r"""[^\s!"#$%&'(),.:;<=>\[\]^{|}]+"""

_CHOICE_NAME = re.compile(rf"\$({_NAME})")
_RANK = re.compile(r"\[\s*([0-9]+)\s*\]")
_EQUALS = re.compile(r"=(?!>)")
_TDL_OPERATOR = re.compile(r"<=>|=>|[&|]")
# In .fcfg a bar that no test follows starts the next right-hand side.
_FCFG_OPERATOR = re.compile(r"<=>|=>|&|\|(?=\s*[$!(])")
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
    reader = _ControlReader(source, nesting, comments, fold_case)
    reader.position, reader.stop = start, stop
    controls = []
    while True:
        control, end = reader.formula()
        controls.append(control)
        if not reader.skip(","):
            return tuple(controls), end


def too_deep(source: Source, at: int, nesting: int) -> InputError:
    """The error for a bracket, a path or an operator that goes past the limit on nesting."""
    limit = exceeded("nesting", f"this is nested more than {nesting} deep")
    return source.error(at, limit.message, limit.hint)


class _ControlReader(TextScanner):
    """Reads controls by operator precedence, in the spelling of TDL or else of .fcfg."""

    def __init__(self, source: Source, nesting: int, tdl: bool, fold_case: bool) -> None:
        super().__init__(source, *((_COMMENT, ";#") if tdl else ()))
        self._nesting = nesting
        self._tdl = tdl
        self._fold_case = fold_case

    def formula(self) -> tuple[Term, int]:
        """One control, and the offset where it ends."""
        waiting: list[tuple[int, int, list[Term]]] = []  # operators that lack their last operand
        while True:
            if len(waiting) > self._nesting:
                raise too_deep(self.source, waiting[-1][1], self._nesting)
            if (first := self.peek()) in ("!", "("):
                waiting.append((NOT if first == "!" else _PARENTHESIS, self.position, []))
                self.skip(first)
                continue
            term = self._test()
            while True:
                end = self.position
                self.peek()
                operator = self.take(_TDL_OPERATOR if self._tdl else _FCFG_OPERATOR)
                kind = _KINDS[operator[0]] if operator else _PARENTHESIS
                while waiting and _TIGHTNESS[waiting[-1][0]] > _TIGHTNESS[kind]:
                    finished, began, operands = waiting.pop()
                    term = Term(finished, "", (*operands, term), began)
                if operator:
                    break
                if not waiting:
                    return term, end
                opened = waiting.pop()[1]
                if not self.skip(")"):
                    raise self.source.error(opened, "this '(' is not closed", "Add a ')'.")
            if kind in (ALL, ANY) and waiting and waiting[-1][0] == kind:
                waiting[-1][2].append(term)
            else:
                waiting.append((kind, term.at, [term]))

    def _test(self) -> Term:
        at = self.position
        named = self.take(_CHOICE_NAME)
        if not named:
            raise self.expected("a test on a named choice", _TEST_HINT)
        name = named[1].lower() if self._fold_case else named[1]
        self.peek()
        if rank := self.take(_RANK):
            return Term(RANK, name, (Term(LITERAL, rank[1], (), rank.start(1)),), at)
        if not self.take(_EQUALS):
            raise self.expected(f"an alternative of ${name} to test for", _TEST_HINT)
        self.peek()
        start = self.position
        self._pass_value()
        return Term(IS, name, (Term(LITERAL, self.text[start : self.position], (), start),), at)

    def _pass_value(self) -> None:
        atom = self.take(_TDL_ATOM if self._tdl else _FCFG_ATOM)
        # .fcfg writes a category before its brackets: NP[NUM=sg].
        if atom and (self._tdl or not self.text.startswith("[", self.position, self.stop)):
            return
        brackets = _TDL_BRACKET if self._tdl else _FCFG_BRACKET
        first = self.match(brackets)
        if not first or not first[1] or self.text.startswith("<=>", self.position):
            raise self.expected("an alternative after '='", _TEST_HINT)
        depth = 0
        for bracket in brackets.finditer(self.text, self.position, self.stop):
            depth += bool(bracket[1]) - bool(bracket[2])
            if not depth:
                self.position = bracket.end()
                return
        raise self.source.error(
            self.position, f"this '{first[1]}' is not closed", "Close the bracket."
        )
