"""Regular expressions in Boost's Perl dialect, which is ACE's."""

import re

import regex

LINE_BREAK = "[\v\f\x1c-\x1e\x85\u2028\u2029]"  # to PyDelphin, though not to ACE
_REGEX_PIECE = re.compile(r"\\x\{[0-9a-fA-F]{1,6}\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]")
_ESCAPE = re.compile(r"\\x\{([0-9a-fA-F]{1,6})\}|\\.")
_BOOST_ANCHORS = {r"\<": r"\m", r"\>": r"\M", r"\`": r"\A", r"\'": r"\Z", r"\z": r"\Z"}


class RegexError(ValueError):
    def __init__(self, problem: object, position: int) -> None:
        self.message = f"this is not a regular expression: {problem}"
        self.hint = "Put a backslash before a bracket or an operator that stands for itself."
        self.position = position
        super().__init__(self.message)


def compile_regex(boost: str) -> "regex.Pattern[str]":
    """The pattern, restated on one line and compiled to mean the same."""
    # Version 0 has no set operations, so `[`, `--` and `||` in a class are plain characters.
    one_line = re.sub(LINE_BREAK, lambda found: f"\\u{ord(found[0]):04x}", boost)
    try:
        return regex.compile("(?V0)" + _REGEX_PIECE.sub(_restate_piece, one_line))
    except (regex.error, ValueError, OverflowError, RecursionError) as error:
        position = (getattr(error, "pos", None) or 0) - len("(?V0)")
        raise RegexError(getattr(error, "msg", error), min(max(position, 0), len(boost))) from None


def _restate_piece(piece: re.Match[str]) -> str:
    return _BOOST_ANCHORS.get(piece[0]) or _ESCAPE.sub(
        lambda escape: f"\\U{int(escape[1], 16):08x}" if escape[1] else escape[0], piece[0]
    )
