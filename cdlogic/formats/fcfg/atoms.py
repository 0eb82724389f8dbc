"""Reads the values that hold no other value: variables, strings, numbers and semantic terms."""

import ast
import re
import warnings
from decimal import Decimal
from itertools import accumulate

from cdlogic.formats.fcfg.cursor import Cursor, joined
from cdlogic.source import normalize
from cdlogic.structures import values
from cdlogic.structures.lambda_terms import MalformedTermError
from cdlogic.structures.terms import COMPOUND, LITERAL, TAG, Term

_STRING_START = re.compile(r"[uU]?[rR]?['\"]")
_STRING = re.compile(r"""[uU]?[rR]?(?>('''|\"\"\"|'|"))(?:\\.|(?!\1)[^\\])*+\1""", re.S)
_WORD = re.compile(r"(\??)[A-Za-z_][A-Za-z0-9_]*+|(-?\d++)")
_ANY_WORD = re.compile(r"(?:[\w.]|-(?!>)|[^\s\0-\x7f])++")
_REST_OF_WORD = re.compile(r"[\w.]|-(?!>)")
_OLD_APPLICATION = re.compile(r"<app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)>")
_LOGIC = re.compile(r"<(.*?)(?<!-)>", re.S)
_QUOTE_HINT = "Quote a value unless it is an integer or a name: F='3sg', F='+'."


def read_atom(cursor: Cursor) -> Term:
    """The variable, name, number, string or semantic term that comes next."""
    at = cursor.position
    if cursor.match(_STRING_START):
        return Term(LITERAL, values.atom(_string(cursor)), (), at)
    if cursor.peek() == "<":
        return _logic(cursor)
    if name := _foreign_name(cursor):
        message = f"NLTK would refuse {name} without quotes"
        cursor.warn(at, message, "Quote a value that has letters outside ASCII: F='é'.")
        return Term(LITERAL, values.atom(name), (), at)
    word = cursor.take(_WORD)
    if not word:
        missing = cursor.peek() in ",|)]}"
        hint = "Write a value here, or a ?variable to leave it open." if missing else _QUOTE_HINT
        raise cursor.expected("a value", hint)
    if cursor.match(_REST_OF_WORD):
        if word[1]:
            hint = "Use ASCII letters, digits and _ only."
            raise cursor.source.error(at, "this is not the name of a variable", hint)
        raise cursor.source.error(at, "this value needs quotes", _QUOTE_HINT)
    if word[2]:
        return Term(LITERAL, values.atom(int(Decimal(word[2]))), (), at)
    return Term(TAG if word[1] else LITERAL, word[0], (), at)


def _foreign_name(cursor: Cursor) -> str:
    """Takes a name that has letters or marks outside ASCII, if one comes next."""
    found = cursor.match(_ANY_WORD)
    if not found or found[0].isascii() or not found[0].isidentifier():
        return ""
    cursor.position = found.end()
    return found[0]


def _string(cursor: Cursor) -> str:
    at = cursor.position
    quoted = cursor.take(_STRING)
    if not quoted:
        raise cursor.source.error(at, "this quote is never closed", "Close it on the same line.")
    try:
        with warnings.catch_warnings(action="ignore"):  # Python warns of unknown escapes
            return normalize(ast.literal_eval(joined(quoted[0])))
    except (SyntaxError, ValueError):
        hint = "Write it as a Python string, on one line, with \\\\ for a backslash."
        raise cursor.source.error(at, "this string cannot be read", hint) from None


def _logic(cursor: Cursor) -> Term:
    at = cursor.position
    if application := cursor.take(_OLD_APPLICATION):
        written = f"{application[1]}({application[2]})"
    elif term := cursor.take(_LOGIC):
        written = term[1]
    else:
        raise cursor.source.error(at, "this '<' is never closed", "End the semantic term with '>'.")
    if max(accumulate((c == "(") - (c == ")") for c in written), default=0) > cursor.nesting:
        raise cursor.too_deep(at)
    try:
        operator, variables = values.logic_operator(written)
    except MalformedTermError as error:
        message = " ".join(error.message.split())
        raise cursor.source.error(at + 1 + error.offset, message, error.hint) from None
    except RecursionError:
        hint = "Split it up: --max-nesting does not take semantic terms deeper than this."
        raise cursor.source.error(at, "this semantic term is nested too deep", hint) from None
    tags = tuple(
        Term(TAG, "?" + name.removeprefix("?"), (), cursor.text.index(name, at))
        for name in variables
    )
    return Term(COMPOUND if tags else LITERAL, operator, tags, at)
