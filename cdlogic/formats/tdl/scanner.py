"""The tokens of TDL, and what may stand between them."""

import re

from cdlogic.errors import InputError
from cdlogic.formats.tdl.affixes import LetterSets, WrittenAffix, read_affix
from cdlogic.formats.tdl.files import Files
from cdlogic.source import Source

# Token patterns pass over white space and `;` comments themselves. The rarer things that can
# stand between tokens stop them, and `TdlScanner.skip` takes over.
SPACE = r"\s*+(?:;[^\n|]*+(?:(?<!\#)\|(?!\#)[^\n|]*+)*+(?!\|)\s*+)*+"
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
_MARK_OR_QUOTED = re.compile(r'(\#\||\|\#)|"(?:[^"\\\n]|\\.)*+"?|\^(?:[^$\\\n]|\\.)*+\$?|\n|\Z')
_DOCSTRING = re.compile(r'"""(?:[^"\\]++|\\.|"(?!""))*+"""', re.S)
_ESCAPE = re.compile(r"\\(.)", re.S)


def unquote(string: str) -> str:
    """The text of a string, without its quotes and escapes."""
    return _ESCAPE.sub(r"\1", string[1:-1]) if "\\" in string else string[1:-1]


def block_comment_end(text: str, at: int) -> int | None:
    """Where the `#| ... |#` comment at `at` ends, or None if it never does. Such comments nest."""
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, at):
        depth += 1 if mark[0] == "#|" else -1
        if not depth:
            return mark.end()
    return None


class TdlScanner:
    """Passes what stands between the tokens of one file, and takes in its `%` lines on the way.

    It has no position: its callers keep the offset. `affix` is the last `%prefix` or `%suffix` that
    it passed.
    """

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
            if not text.startswith(("#|", '"""', "%", ";", "|#"), at):
                return at
            if text[at] == "|" and not self.begins_line(at):
                return at  # as in `( #a |#b )`
            if text[at] in "#|":
                at = self._comment_end(at)
            elif text[at] == ";":
                at = self._line_comment_end(at)
            elif text[at] == '"':
                at = self._docstring_end(at)
            elif text.startswith("%(", at):
                at = self._letter_sets.read(self.source, at)
            else:
                at = self._affix_end(at)

    def warn(self, at: int, message: str, hint: str) -> None:
        self.files.warn(self.source, at, message, hint)

    def begins_line(self, at: int) -> bool:
        """Whether only spaces and tabs stand before `at` on its line."""
        while at and self.text[at - 1] in " \t":
            at -= 1
        return not at or self.text[at - 1] == "\n"

    def line_end(self, at: int) -> int:
        end = self.text.find("\n", at)
        return len(self.text) if end < 0 else end

    def drop_affix(self) -> None:
        """Forgets the last `%` line with a warning, for when no definition follows it."""
        if affix := self.affix:
            self.affix = None
            hint = "Put patterns after a rule's ':='. A comment starts with ';'."
            self.warn(affix.at, "this '%' line belongs to no rule and is ignored", hint)

    def warn_of_bar(self, name: str, at: int) -> None:
        """Warns that the `|` in a name at `at` makes no disjunction."""
        self.warn(
            at + name.index("|"),
            f"the bar in '{name}' is read as part of the name",
            "A disjunction needs parentheses: ( a | b ).",
        )

    def _comment_end(self, at: int) -> int:
        end = block_comment_end(self.text, at)
        if self.text[at] == "|":
            message = f"this '|#' has no '#|', so as in ACE {self._extent(end)} is a comment"
            self.files.skip(self.source, at, end or len(self.text), message, "Remove it.")
        elif end is None:
            message = "this comment is not closed, so it takes the rest of the file"
            hint = "End it with '|#'; each '#|' inside needs one too."
            self.files.skip(self.source, at, len(self.text), message, hint)
        return end or len(self.text)

    def _line_comment_end(self, at: int) -> int:
        """ACE looks for the marks of a block comment even after a semicolon."""
        line_end = self.line_end(at)
        while (mark := _MARK_OR_QUOTED.search(self.text, at)) and mark.start() < line_end:
            at = mark.end()
            if not mark[1]:
                continue
            end = block_comment_end(self.text, mark.start())
            if end is not None and end <= line_end:
                at = end
                continue
            hidden = self.text[line_end:end].removesuffix("|#").removesuffix("#|")
            if any(line.strip()[:1] not in ("", ";") for line in hidden.split("\n")):
                message = f"as in ACE, ';' does not hide this '{mark[0]}': {self._extent(end)}"
                hint = "Remove the mark to bring that text back, or the ';' to be plain."
                stop = end or len(self.text)
                self.files.skip(self.source, mark.start(), stop, f"{message} is a comment", hint)
            return end or len(self.text)
        return line_end

    def _extent(self, end: int | None) -> str:
        if end is None:
            return "the rest of the file"
        return f"all up to line {self.source.locate(end).line}"

    def _docstring_end(self, at: int) -> int:
        docstring = _DOCSTRING.match(self.text, at)
        if not docstring:
            raise self.source.error(at, "this docstring is not closed", 'End it with """.')
        return docstring.end()

    def _affix_end(self, at: int) -> int:
        try:
            affix = read_affix(self.source, at)
        except InputError as error:
            if not self.begins_line(at):
                raise
            # ACE sets such a line aside, and reads it only if a lexical rule follows.
            affix = WrittenAffix(False, [], self.source, at, self.line_end(at), error)
        if self.affix and self.affix.error and self.affix.at != at:
            self.drop_affix()
        elif self.affix and self.affix.at != at:
            self.warn(
                at,
                "this replaces the rule's earlier patterns",
                "Put all the pairs after one %prefix or %suffix.",
            )
        self.affix = affix
        return affix.end
