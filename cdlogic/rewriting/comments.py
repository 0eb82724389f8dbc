"""The comments and docstrings of a definition that is written anew."""

import re
from typing import NamedTuple

from cdlogic.formats.scanning import line_end, line_start
from cdlogic.formats.tdl.scanner import STRING, block_comment_end
from cdlogic.formats.tdl.statements import Defined
from cdlogic.structures.terms import LITERAL, PATTERN

_REMARK = re.compile(rf'"""((?:[^"\\]|\\.|"(?!""))*+)"""|({STRING})|(;[^\n]*)|(\#\|)|\^', re.S)
_BLOCK_MARK = re.compile(r"\#\||\|\#")


class KeptComments(NamedTuple):
    """The comments, with their marks, and the docstrings to carry over into a new definition."""

    comments: list[str]
    docstrings: list[str]


def remarks_inside(statement: Defined) -> KeptComments:
    """The comments and docstrings between a TDL definition's name and its final dot."""
    definition, _, affix = statement
    text, at = definition.source.text, definition.at
    values = {t.at: t for t in definition.body.walk() if t.kind in (LITERAL, PATTERN)}
    controls_at = definition.controls[0].at if definition.controls else definition.end
    remarks = KeptComments([], [])
    while found := _REMARK.search(text, at, definition.end):
        start, at = found.span()
        docstring, string, comment, block = found.groups()
        if affix and affix.at <= start < affix.end:
            at = affix.end
        elif docstring is not None:
            remarks.docstrings.append(docstring)
        elif string and start not in values and start < controls_at:
            remarks.docstrings.append(string[1:-1])  # a docstring of the old kind
        elif comment and comment.count("#|") == comment.count("|#"):
            remarks.comments.append(comment)
        elif block or comment:
            at = block_comment_end(text, start) or len(text)
            remarks.comments.append(text[start:at])
        elif start in values and values[start].kind == PATTERN:
            at = start + len(values[start].text)
    return remarks


def comment_after(text: str, end: int, mark: str) -> tuple[list[str], int]:
    """The comment on the rest of the line, if there is one, and where it ends."""
    stop = line_end(text, end)
    rest = text[end:stop].strip()
    return ([rest], stop) if rest.startswith(mark) and not _BLOCK_MARK.search(rest) else ([], end)


def comments_above(text: str, at: int, end: int, mark: str) -> tuple[list[str], int]:
    """The comment lines that make a paragraph with this definition alone, and where they start.

    Lines with three marks, or above a run of definitions, are taken for headings.
    """
    start = line_start(text, at)
    following = line_end(text, end) + 1
    if text[start:at].strip() or text[end : line_end(text, following)].strip():
        return [], at
    comments: list[str] = []
    while start:
        above = line_start(text, start - 1)
        line = text[above:start].strip()
        if not line.startswith(mark) or line.startswith(mark * 3) or _BLOCK_MARK.search(line):
            break
        comments.insert(0, line)
        at = start = above
    return comments, at
