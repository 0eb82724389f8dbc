"""The tokens of TDL, and what may stand between them."""

import re

from cdlogic.formats.tdl.affixes import LetterSets, WrittenAffix, read_affix
from cdlogic.formats.tdl.files import Files
from cdlogic.source import Source

# Token patterns pass over white space and `;` comments themselves. The rarer things that can
# stand between tokens stop them, and `Scanner.skip` takes over.
SPACE = r"\s*+(?:;[^\n]*+\s*+)*+"
# ACE takes almost any character inside a name, so only what ends one is left out.
_LETTER = r"""[^\s"&(),.:;<>\[\]|!#]"""
NAME_REST = rf"{_LETTER}*+(?:(?::(?![=<+]|where\b)|!(?!>)|\#(?!\|)){_LETTER}*+)*+"
NAME = rf"""[^\s"&(),.:;<>\[\]|!#$%'^]{NAME_REST}"""
STRING = r'(?!""")"[^"\\]*+(?:\\.[^"\\]*+)*+"'
# Before `:=` nothing else can be meant, so a name may hold dots, bars and parentheses too.
_HEAD_WORD = r"""[^\s"&,;<>\[\]:]++(?::(?![=<+])[^\s"&,;<>\[\]:]*+)*+"""
HEAD = re.compile(rf"(?![#%.])({_HEAD_WORD}){SPACE}:([=<+])")

_SPACE = re.compile(SPACE)
_COMMENT_MARK = re.compile(r"\#\||\|\#")
_DOCSTRING = re.compile(r'"""(?:[^"\\]++|\\.|"(?!""))*+"""', re.S)
_ESCAPE = re.compile(r"\\(.)", re.S)


def unquote(string: str) -> str:
    return _ESCAPE.sub(r"\1", string[1:-1]) if "\\" in string else string[1:-1]


class Scanner:
    """One source being read. `affix` is the last `%prefix` or `%suffix` that it passed."""

    def __init__(self, source: Source, files: Files, letter_sets: LetterSets) -> None:
        self.source = source
        self.text = source.text
        self.files = files
        self.affix: WrittenAffix | None = None
        self._letter_sets = letter_sets

    def skip(self, at: int) -> int:
        """The offset of the next token: past comments, docstrings and `%` lines."""
        text = self.text
        while True:
            space = _SPACE.match(text, at)
            at = space.end() if space else at
            if not text.startswith(("#|", '"""', "%"), at):
                return at
            if text[at] == "#":
                at = self._comment_end(at)
            elif text[at] == '"':
                at = self._docstring_end(at)
            elif text.startswith("%(", at):
                at = self._letter_sets.read(self.source, at)
            else:
                at = self._affix_end(at)

    def warn(self, at: int, message: str, hint: str) -> None:
        self.files.warn(self.source, at, message, hint)

    def warn_of_bar(self, name: str, at: int) -> None:
        self.warn(
            at + name.index("|"),
            f"the bar in '{name}' is read as part of the name",
            "A disjunction needs parentheses: ( a | b ).",
        )

    def _comment_end(self, at: int) -> int:
        depth = 0
        for mark in _COMMENT_MARK.finditer(self.text, at):
            depth += 1 if mark[0] == "#|" else -1
            if not depth:
                return mark.end()
        raise self.source.error(
            at, "this comment is not closed", "End it with '|#'; each '#|' inside needs one too."
        )

    def _docstring_end(self, at: int) -> int:
        docstring = _DOCSTRING.match(self.text, at)
        if not docstring:
            raise self.source.error(at, "this docstring is not closed", 'End it with """.')
        return docstring.end()

    def _affix_end(self, at: int) -> int:
        affix = read_affix(self.source, at)
        if self.affix and self.affix.at != at:
            self.warn(
                at,
                "this replaces the rule's earlier patterns",
                "Put all the pairs after one %prefix or %suffix.",
            )
        self.affix = affix
        return affix.end
