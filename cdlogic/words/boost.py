"""Regular expressions in Boost's Perl dialect, which is ACE's, restated for the `regex` module."""

import re
from bisect import bisect_right
from collections.abc import Iterator

import regex

LINE_BREAK = "[\v\f\x1c-\x1e\x85\u2028\u2029]"  # to PyDelphin, though not to ACE

# Boost asks the C library, whose classes are not quite Unicode's.
_ALPHANUMERIC = r"\p{Alphabetic}\p{Nd}"
_SPACE = r"[\p{White_Space}--[\x85\xa0\u2007\u202f]]"
_VERTICAL = r"\n-\r\x85\u2028\u2029"
_CONTROL = r"\p{Cc}\u2028\u2029"
_VISIBLE = rf"[^{_SPACE}{_CONTROL}\p{{Cn}}\p{{Cs}}]"
_CLASSES = {
    "alnum": _ALPHANUMERIC,
    "alpha": f"[{_ALPHANUMERIC}]--[0-9]",
    "blank": rf"{_SPACE}--[\n\f\r\u2028\u2029]",
    "cntrl": _CONTROL,
    "digit": "0-9",
    "graph": _VISIBLE,
    "h": f"{_SPACE}--[{_VERTICAL}]",
    "lower": r"\p{Lowercase}\u01c5\u01c8\u01cb\u01f2",
    "print": rf"[^{_CONTROL}\p{{Cn}}\p{{Cs}}]",
    "punct": f"{_VISIBLE}--[{_ALPHANUMERIC}]",
    "space": _SPACE,
    "unicode": r"[^\x00-\xff]",
    "upper": r"\p{Uppercase}\p{Lt}",
    "v": _VERTICAL,
    "word": f"{_ALPHANUMERIC}_",
    "xdigit": "0-9A-Fa-f",
}
_CLASSES |= {name[0]: _CLASSES[name] for name in ("digit", "lower", "space", "upper", "word")}
_WORD, _NOT_WORD = f"[{_CLASSES['word']}]", f"[^{_CLASSES['word']}]"
_WORD_START, _WORD_END = f"(?<!{_WORD})(?={_WORD})", f"(?<={_WORD})(?!{_WORD})"
_OUTSIDE_BRACKETS = {
    **dict.fromkeys((r"\<", "[[:<:]]"), f"(?:{_WORD_START})"),
    **dict.fromkeys((r"\>", "[[:>:]]"), f"(?:{_WORD_END})"),
    r"\b": f"(?:{_WORD_START}|{_WORD_END})",
    r"\B": f"(?:(?<={_WORD})(?={_WORD})|(?<={_NOT_WORD})(?={_NOT_WORD}))",
    **dict.fromkeys((r"\`", r"\A"), r"\A"),
    **dict.fromkeys((r"\'", r"\z"), r"\Z"),
    r"\Z": r"(?=[\n\f\r\x85\u2028\u2029]*\Z)",
    r"\C": ".",
    **{escape: escape for escape in (r"\G", r"\K", r"\R", r"\X")},
}
_CONTROL_LETTERS = dict(zip("abefnrt", "\a\b\x1b\f\n\r\t", strict=True))

_ESCAPE = (
    r"\\(?:x\{[0-9a-fA-F]{1,6}\}|x[0-9a-fA-F]{1,2}|0[0-7]{0,3}|c.|[pPN]\{[^}]*\}|[pP][a-zA-Z]|.)"
)
_MEMBER = re.compile(rf"\[:\^?\w+:\]|\[\.[\w-]*.\.\]|\[=.=\]|{_ESCAPE}|.", re.S)
_PIECE = re.compile(
    r"\\Q(?P<quoted>.*?)(?:\\E|\Z)"
    r"|\\(?:[gk][{<'](?P<named>-?\w+)[}>']|g?(?P<numbered>(?<=g)-?[0-9]+|[1-9]))"
    r"|\(\?(?:'(?P<group>\w+)'|\#[^)]*\))"
    r"|(?P<repeat>\{ *[0-9]+ *(?:, *[0-9]* *)?\})"
    rf"|\[(?P<negated>\^?)(?P<members>\]?(?:\[:[<>]:\]|(?!\])(?>{_MEMBER.pattern}))*+)\]"
    rf"|{_ESCAPE}|(?P<opening>\((?!\?)|\(\?P?<(?=\w))|.",
    re.S,
)
_PREFIX = "(?V1)(?-f)"  # sets within sets, but no ß for ss


class RegexError(ValueError):
    """A fault in a regular expression, at `position` in the text as it was written."""

    def __init__(self, problem: object, position: int) -> None:
        self.message = f"this is not a regular expression: {problem}"
        self.hint = "Put a backslash before a bracket or an operator that stands for itself."
        self.position = position
        super().__init__(self.message)


def compile_regex(boost: str) -> "regex.Pattern[str]":
    """A Boost pattern, restated on one line and compiled to mean the same; or a `RegexError`."""
    restated, starts, origins = _PREFIX, [0], [0]
    groups = 0
    for piece in _PIECE.finditer(boost):
        starts.append(len(restated))
        origins.append(piece.start())
        groups += bool(piece["opening"] or piece["group"])
        try:
            restated += _restated(piece, groups)
        except ValueError as error:
            raise RegexError(error, piece.start()) from None
    try:
        return regex.compile(restated)
    except (regex.error, ValueError, OverflowError, RecursionError) as error:
        at = getattr(error, "pos", None) or 0
        position = origins[bisect_right(starts, at) - 1] if at < len(restated) else len(boost)
        raise RegexError(getattr(error, "msg", error), position) from None


def _restated(piece: re.Match[str], groups: int) -> str:
    """`groups` is how many have been opened so far."""
    written = piece[0]
    if written in _OUTSIDE_BRACKETS:
        return _OUTSIDE_BRACKETS[written]
    if piece["quoted"] is not None:
        return "".join(map(_literal, piece["quoted"]))
    if reference := piece["named"] or piece["numbered"]:
        return rf"\g<{groups + 1 + int(reference) if reference[0] == '-' else reference}>"
    if piece["group"]:
        return f"(?P<{piece['group']}>"
    if piece["repeat"]:
        return written.replace(" ", "")
    if piece["members"] is not None:
        return f"[{piece['negated']}{''.join(_members(piece['members']))}]"
    if written == "[":
        raise ValueError("unterminated character set")
    if written.startswith("\\") and written[1:]:
        return _escaped(written)
    return _literal(written) if written == "{" or re.match(LINE_BREAK, written) else written


def _members(written: str) -> Iterator[str]:
    members = [found[0] for found in _MEMBER.finditer(written)]
    can_start_range = False
    for index, member in enumerate(members):
        if member == "-" and can_start_range and index + 1 < len(members):
            yield "-"
            can_start_range = False
            continue
        ends_range = index > 1 and members[index - 1] == "-" and not can_start_range
        restated = _member(member)
        can_start_range = not ends_range and restated[0] != "["
        yield restated


def _member(written: str) -> str:
    if written.startswith("[:"):
        name = written[2:-2]
        return _class(name.removeprefix("^"), name[0] == "^")
    if written.startswith("[="):
        return f"[{''.join(map(_literal, written[2:-2] + written[2:-2].swapcase()))}]"
    if written.startswith("[."):
        return _named(written[2:-2])
    if written == r"\v":  # here the vertical tab alone
        return _literal("\v")
    return _escaped(written) if written[1:] else _literal(written)


def _escaped(written: str) -> str:
    """A character or a class. An escape that means nothing stands for its own character."""
    letter, rest = written[1], written[2:].strip("{}") or written[2:]
    if letter in "pP" and rest:
        return _class(rest, letter == "P")
    if letter.lower() in _CLASSES:
        return _class(letter, letter.isupper())
    if letter == "0":
        return _literal(chr(int("0" + rest, 8)))
    if letter in "xcN":
        if not rest:
            raise ValueError(f"incomplete escape {written}")
        if letter == "N":
            return _named(rest)
        return _literal(chr(int(rest, 16) if letter == "x" else ord(rest) % 32))
    return _literal(_CONTROL_LETTERS.get(letter, letter))


def _class(name: str, is_negated: bool) -> str:
    """A name that Boost lacks may still be a Unicode property."""
    members = _CLASSES.get(name.lower(), rf"\p{{{name}}}")
    return f"[^[{members}]]" if is_negated else f"[{members}]"


def _named(name: str) -> str:
    return rf"\N{{{name}}}" if name[1:] else _literal(name)


def _literal(character: str) -> str:
    return character if character.isalnum() else f"\\U{ord(character):08x}"
