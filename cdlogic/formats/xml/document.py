"""Reads one XML file with expat. It never opens another: no DTD, no external entity."""

import gzip
import io
import re
import zlib
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from cdlogic.collector import collector_paused
from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.formats.xml.elements import OWN, OWN_NAMESPACE, Element
from cdlogic.formats.xml.entities import Entities
from cdlogic.source import Source, decode

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([-\w.]+)""")
_LATE_DECLARATION = re.compile(r"\A(\s+)(<\?xml\s[^>]*>)")
# The standard prints MAF without a root element, and such text gets pasted into files.
_MAF_FRAGMENT = re.compile(
    rb"(<\?xml[^>]*>|)(?:\s|<!--.*?-->)*+<(?:token|wordForm|wfAlt|fsm)[\s/>]", re.S
)
_GZIP_MARK = b"\x1f\x8b"
_FREE_BYTES = 50_000_000
_MOST_COMPRESSION = 200


class _ByteSource(Source):
    """A source whose offsets count bytes of UTF-8, as expat's do. They wrap: see `nth_use`."""

    def locate(self, offset: int) -> Location:
        before = self.data[: offset % (len(self.data) + 1)]
        return super().locate(len(before.decode(errors="ignore")))


class Document(NamedTuple):
    """A parsed XML file, which makes errors and warnings that are located at its elements."""

    source: Source
    root: Element

    def error(self, element: Element, message: str, hint: str) -> InputError:
        return self.source.error(element.at, message, hint)

    def warning(self, element: Element, message: str, hint: str) -> CdlogicWarning:
        return self.source.warning(element.at, message, hint)

    def required(self, element: Element, attribute: str, *synonyms: str) -> str:
        """The value of an attribute that must be there, under this name or a synonym."""
        for name in (attribute, *synonyms):
            if (value := element.get(name)) is not None:
                return value
        message = f"<{element.name}> has no attribute '{attribute}'"
        raise self.error(element, message, f'Add {attribute}="...".')

    def misplaced(self, element: Element, parent: Element, allowed: str) -> InputError:
        """The error for an element that its parent cannot hold."""
        message = f"<{element.name}> cannot stand in <{parent.name}>"
        return self.error(element, message, f"Only {allowed} can.")

    def refuse_text(self, element: Element) -> None:
        """Raises if the element has text outside its children."""
        if text := element.own_text.strip():
            message = f"<{element.name}> holds the stray text {text[:30]!r}"
            raise self.error(element, message, "Put it in an element, or remove it.")

    def nth_use(self, element: Element, count: int) -> int:
        """An offset of its own for each use of an element, which still locates that element."""
        return element.at + count * (len(self.source.data) + 1)


def load(path: str | Path) -> Document:
    """The document in a file, which may be compressed with gzip."""
    data = Source.read(path).data
    if data.startswith(_GZIP_MARK):
        data = _unpacked(data, str(path))
    return loads(_decoded(data, str(path)), str(path))


def loads(text: str, name: str) -> Document:
    """The document in a text, which errors call `name`."""
    # Expat takes no white space before the declaration, and pasted text often has some.
    text = _LATE_DECLARATION.sub(r"\2\1", Source(name, text).text.replace("\r", "\n"))
    source = _ByteSource(name, text)
    if not text or text.isspace():
        raise source.error(0, "this file is empty", "Give an XML file.")
    with collector_paused():
        return Document(source, _Parser(source).root())


def _unpacked(data: bytes, name: str) -> bytes:
    most = _FREE_BYTES + _MOST_COMPRESSION * len(data)
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot unpack {name}: {error}", hint="The file is damaged.") from None
    if len(unpacked) > most:
        message = f"{name} unpacks to over {most:,} bytes"
        raise InputError(message, hint="If you trust the file, unpack it first.")
    return unpacked


def _decoded(data: bytes, name: str) -> str:
    """Editors save as UTF-8 without touching the declaration, so valid UTF-8 is taken as such."""
    declared = _DECLARED_ENCODING.match(data)
    if not declared or declared[1].lower().startswith(b"utf"):
        return decode(data, name)
    try:
        if b"\x1b" not in data:  # the ISO-2022 encodings look like ASCII with escapes
            data.decode()
            return decode(data, name)
    except UnicodeDecodeError:
        pass
    encoding = declared[1].decode()
    try:
        return data.decode(encoding)
    except LookupError:
        at, message = declared.start(1), f"the encoding {encoding} is not known"
    except UnicodeError as error:
        at, message = getattr(error, "start", 0), f"this is not valid {encoding}"
    raise Source(name, data.decode("latin-1")).error(at, message, "Save the file as UTF-8.")


class _Parser:
    """Builds the tree of `Element`s from expat's events."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._open = [Element("")]
        self._texts: list[str] = []
        self._own_prefix = OWN
        self._added = 0
        parser = self._expat = expat.ParserCreate("utf-8")
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._texts.append
        entities = Entities(source)
        parser.EntityDeclHandler = lambda name, is_parameter, value, *_: (
            None if is_parameter else entities.declare(name, value, parser.CurrentByteIndex)
        )
        parser.AttlistDeclHandler = lambda _element, _name, _type, default, _required: (
            entities.default(default, parser.CurrentByteIndex)
        )
        parser.EndDoctypeDeclHandler = lambda: entities.check_uses(parser.CurrentByteIndex)

    def root(self) -> Element:
        data = self._source.data
        if fragment := _MAF_FRAGMENT.match(data):
            self._added = len(b"<maf>")
            data = b"%s<maf>%s</maf>" % (fragment[1], data[fragment.end(1) :])
        try:
            self._expat.Parse(data, True)
        except expat.ExpatError as error:
            raise self._malformed(expat.ErrorString(error.code)) from None
        return self._open[0].children[0]

    def _malformed(self, reason: str) -> InputError:
        hint = "Write & as &amp; and < as &lt;, quote attributes, and have one root element."
        if len(self._open) > 1 and reason in (
            expat.errors.XML_ERROR_TAG_MISMATCH,
            expat.errors.XML_ERROR_NO_ELEMENTS,
        ):
            last = self._open[-1]
            hint = f"The <{last.tag}> on line {self._source.locate(last.at).line} is still open."
        at = min(max(self._expat.ErrorByteIndex - self._added, 0), len(self._source.data))
        return self._source.error(at, f"this is not well-formed XML: {reason}", hint)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        at = max(self._expat.CurrentByteIndex - self._added, 0)
        if self._texts:
            self._place_text()
        for key, value in attributes.items():
            if value.startswith("urn:cdlogic:") and key.startswith("xmlns:"):
                if value != OWN_NAMESPACE:
                    message = f"this version of cdlogic reads {OWN_NAMESPACE}, not {value}"
                    raise self._source.error(at, message, "Upgrade cdlogic.")
                self._own_prefix = key.removeprefix("xmlns:") + ":"
        if self._own_prefix != OWN:  # another tool has rewritten the file
            tag = self._renamed(tag)
            attributes = {self._renamed(key): value for key, value in attributes.items()}
        element = Element(tag, attributes, (), "", at)
        self._open[-1].children.append(element)
        self._open.append(element)

    def _renamed(self, name: str) -> str:
        prefix = self._own_prefix
        return OWN + name.removeprefix(prefix) if name.startswith(prefix) else name

    def _end(self, _tag: str) -> None:
        if self._texts:
            self._place_text()
        self._open.pop()

    def _place_text(self) -> None:
        parent, text = self._open[-1], "".join(self._texts)
        self._texts.clear()
        if parent.children:
            parent.children[-1].tail = text
        else:
            parent.text = text
