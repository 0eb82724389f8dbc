"""Tells a grammar's format from its text, for a file whose extension says nothing."""

import re

_TDL_STATEMENT = re.compile(
    r"^[ \t]*+(?:[^\s;#'\"]++[ \t]*+:[=<+]|:(?:begin|include)\b)", re.M | re.I
)
_PRODUCTION = re.compile(r"^[ \t]*+(?:[\w/?\[(][^\n]*?->|%[ \t]*start\b)", re.M)
_WORD_OR_COMMENT = re.compile(r"""'[^'\n]*'|"[^"\n]*"|#[^\n]*""")
_PROBABILITY = re.compile(r"\[[\d.]+\]")


def grammar_format(text: str) -> str | None:
    """`tdl`, `cfg`, `pcfg` or `fcfg`; None if the text looks like none of them."""
    # Either may hold a line like the other's, in a comment or a string.
    statements, productions = len(_TDL_STATEMENT.findall(text)), len(_PRODUCTION.findall(text))
    if statements >= productions:
        return "tdl" if statements else None
    rest, probabilities = _PROBABILITY.subn("", _WORD_OR_COMMENT.sub("", text))
    if any(mark in rest for mark in "[?("):
        return "fcfg"
    return "pcfg" if probabilities else "cfg"
