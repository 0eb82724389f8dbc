"""XML elements that know where they were read, and their text."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping

from cdlogic.errors import InputError

OWN_NAMESPACE = "urn:cdlogic:xml:1"
"""For what the standards cannot say. The number is the version of these additions."""
OWN = "cdlogic:"
XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPECIAL = re.compile('[&<>"\t\n\r\ufeff]')
_SPECIAL_OR_WIDE = re.compile('[&<>"\t\n\r\x80-\U0010ffff]')
_NAMED = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_DEEPEST_INDENT = 40
_TEXTUAL = ("token", "string", "str")


class Element:
    """An XML element, with the offset `at` which it was read.

    `tag` is as written, and `name` is without a prefix, unless that is cdlogic's own. `text` stands
    before the first child, and a child's `tail` after that child.
    """

    __slots__ = ("at", "attributes", "children", "name", "tag", "tail", "text")

    def __init__(
        self,
        tag: str,
        attributes: dict[str, str] | None = None,
        children: Iterable["Element"] = (),
        text: str = "",
        at: int = 0,
    ) -> None:
        self.tag = tag
        self.name = tag.rpartition(":")[2] if ":" in tag and not tag.startswith(OWN) else tag
        self.attributes = attributes or {}
        self.children = list(children)
        self.text = text
        self.tail = ""
        self.at = at

    def get(self, attribute: str) -> str | None:
        return self.attributes.get(attribute)

    @property
    def id(self) -> str | None:
        return self.attributes.get("xml:id") or self.attributes.get("id")

    @property
    def own_text(self) -> str:
        """The text that is in no child."""
        return self.text + "".join(child.tail for child in self.children)

    @property
    def whole_text(self) -> str:
        """All the text in it, that of its children too."""
        pieces = []
        pending: list[Element | str] = [self]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
                continue
            pieces.append(item.text)
            for child in reversed(item.children):
                pending += (child.tail, child)
        return "".join(pieces)

    def walk(self) -> Iterator["Element"]:
        """This element and all in it, in the order of the file."""
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending += reversed(element.children)

    def named(self, name: str) -> list["Element"]:
        """Its children with this name."""
        return [child for child in self.children if child.name == name]

    def copy(self) -> "Element":
        """A copy that shares nothing."""
        holder = Element("", None, [self])
        for parent in holder.walk():
            for index, child in enumerate(parent.children):
                twin = Element(child.tag, dict(child.attributes), child.children, child.text)
                twin.tail, twin.at = child.tail, child.at
                parent.children[index] = twin
        return holder.children[0]


def escaped(text: str) -> str:
    """Text for content or for an attribute, which every reader gives back unchanged."""
    if text.isascii() and text.isalnum():
        return text
    if forbidden := _FORBIDDEN.search(text):
        around = text[max(0, forbidden.start() - 20) : forbidden.end() + 20]
        raise InputError(
            f"XML cannot hold the character U+{ord(forbidden[0]):04X} in {around!r}",
            hint="Remove that character from the text.",
        )
    # Reading composes accents, even with the `>` before them, but it leaves references alone.
    composed = unicodedata.is_normalized("NFC", ">" + text)
    return (_SPECIAL if composed else _SPECIAL_OR_WIDE).sub(_reference, text)


def _reference(character: re.Match[str]) -> str:
    return _NAMED.get(character[0]) or f"&#{ord(character[0])};"


def opening(tag: str, attributes: Mapping[str, str]) -> str:
    """A start tag without its closing bracket."""
    return f"<{tag}" + "".join(f' {key}="{escaped(value)}"' for key, value in attributes.items())


def _holds_text(element: Element) -> bool:
    return not element.children or element.name in _TEXTUAL or bool(element.own_text.strip())


def written(root: Element, depth: int = 0) -> str:
    """An element as indented lines. Nothing is indented among text, where space would count."""
    pieces = []
    pending: list[str | tuple[Element, int | None]] = [(root, depth)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        element, level = item
        indent, newline = ("", "") if level is None else ("  " * min(level, _DEEPEST_INDENT), "\n")
        start = indent + opening(element.tag, element.attributes)
        if not element.children and not element.text:
            pieces.append(f"{start}/>{newline}")
        elif level is None or _holds_text(element):
            pieces.append(f"{start}>{escaped(element.text)}")
            pending.append(f"</{element.tag}>{newline}")
            for child in reversed(element.children):
                pending += (escaped(child.tail), (child, None))
        elif len(element.children) == 1 and not element.children[0].children:
            pieces.append(f"{start}>")
            pending += (f"</{element.tag}>\n", (element.children[0], None))
        else:
            pieces.append(f"{start}>\n")
            pending.append(f"{indent}</{element.tag}>\n")
            pending += ((child, level + 1) for child in reversed(element.children))
    return "".join(pieces)
