"""Atomic values: `symbol`, `string`, `binary` and `numeric`, to and from the atoms of .fcfg."""

import math
import re
from decimal import Decimal

from cdlogic.errors import InputError
from cdlogic.formats import fcfg
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import OWN, Element
from cdlogic.source import normalize
from cdlogic.structures import terms, values

ATOMIC = frozenset({"symbol", "sym", "string", "str", "binary", "numeric"})
BAG = "*bag*"
"""A bag is the tuple of this mark and its members in order."""
TUPLE = f"{OWN}tuple"
_LITERAL = f"{OWN}literal"

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_FRACTION = re.compile(r"-?(?:0|[1-9][0-9]{0,17})\.[0-9]{0,17}[1-9]")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_WORD = re.compile(r"\S+")
_TRUTH = {"true": True, "1": True, "plus": True, "false": False, "0": False, "minus": False}
_WIDEST_RANGE = 1000


def symbol(text: str) -> str:
    """The atom of a symbol. One that spells an integer is that integer, as in .fcfg brackets."""
    return text if _INTEGER.fullmatch(text) else values.atom(normalize(text))


def read_atoms(document: Document, element: Element) -> list[str]:
    """The atom of an atomic element, or each atom of a range."""
    if element.name in ("string", "str"):
        return [values.atom(normalize(element.whole_text))]
    if element.children:
        raise document.misplaced(element.children[0], element, "attributes")
    document.refuse_text(element)
    text = document.required(element, "value")
    if element.name == "numeric":
        return _numbers(document, element)
    if element.name == "binary":
        if text.strip() not in _TRUTH:
            raise document.error(element, f"'{text}' is not a truth value", "Use true or false.")
        return [values.atom(_TRUTH[text.strip()])]
    return [_literal(document, element, text) if element.get(_LITERAL) else symbol(text)]


def _literal(document: Document, element: Element, text: str) -> str:
    try:
        *_, feature = fcfg.loads_structure(f"[F={text}]").body.parts
        if feature.parts and feature.parts[0].kind == terms.LITERAL:
            return feature.parts[0].text
    except InputError:
        pass
    raise document.error(element, f"{text} is not an atom of .fcfg", f"Remove {_LITERAL}.")


def _numbers(document: Document, element: Element) -> list[str]:
    written = [element.attributes["value"], element.get("max") or element.attributes["value"]]
    for text in written:
        if not _NUMBER.fullmatch(text.strip()):
            raise document.error(element, f"'{text}' is not a number", "Write it as 3 or 1.5.")
    low, high = map(Decimal, written)
    truncated = _TRUTH.get(element.get("trunc") or "")
    if low > high:
        raise document.error(element, f"the range ends at {high}, below {low}", "Swap its ends.")
    if low == high and not truncated:
        return [_number(low)]
    if not truncated and (truncated is False or not all(map(_INTEGER.fullmatch, written))):
        message = f"the range from {low} to {high} has infinitely many values"
        raise document.error(element, message, 'Add trunc="true" for its whole numbers.')
    first, last = math.trunc(low), math.trunc(high)
    if last - first >= _WIDEST_RANGE:
        message = f"the range from {low} to {high} has over {_WIDEST_RANGE:,} values"
        raise document.error(element, message, "Give its ends as two features.")
    return [values.atom(number) for number in range(first, last + 1)]


def _number(number: Decimal) -> str:
    """There is no atom for a fraction, so it is the string of its digits."""
    if number == math.trunc(number):
        return values.atom(math.trunc(number))
    return values.atom(f"{number:f}".rstrip("0"))


def atom_element(value: values.Value) -> Element:
    """The element that reads back as this value."""
    if isinstance(value, bool):
        return Element("binary", {"value": str(value).lower()})
    if isinstance(value, int):
        return Element("numeric", {"value": values.atom(value)})
    if isinstance(value, frozenset):
        return Element("vColl", {"org": "set"}, map(atom_element, sorted(value, key=values.atom)))
    if isinstance(value, tuple):
        if value[:1] == (BAG,) and list(value[1:]) == sorted(value[1:], key=values.atom):
            return Element("vColl", {"org": "bag"}, map(atom_element, value[1:]))
        return Element("vColl", {"org": "list", TUPLE: "true"}, map(atom_element, value))
    if not isinstance(value, str):
        return Element("symbol", {"value": values.atom(value), _LITERAL: "true"})
    if _FRACTION.fullmatch(value):
        return Element("numeric", {"value": value})
    if _WORD.fullmatch(value) and not _INTEGER.fullmatch(value):
        return Element("symbol", {"value": value})
    return Element("string", text=value)
