"""Works out what a DOCTYPE would add to a file, before the parser adds it."""

import re
from typing import NamedTuple

from cdlogic.source import Source

_PREDEFINED = frozenset({"amp", "lt", "gt", "quot", "apos"})
_REFERENCE = r"&([^#;&<\s][^;&<\s]*+);"
_IN_VALUE = re.compile(_REFERENCE)
_IN_BODY = re.compile(
    rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)|" + _REFERENCE.encode(), re.S
)
_FREE_CHARACTERS = 1_000_000
_MOST_GROWTH = 5
_DEEPEST = 16
_BOMB_HINT = "Write the text out in place of the entities."


class _Entity(NamedTuple):
    """How long and how deeply nested an entity's expansion would be."""

    size: int = 0
    depth: int = 0
    fault: str = ""  # why it cannot be used; declaring it is harmless


class Entities:
    """The entities and default attributes of a file's own DOCTYPE. Offsets count bytes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._declared = dict.fromkeys(_PREDEFINED, _Entity(1))
        self._awaited: set[str] = set()
        self._defaults = 0
        self._allowed = _FREE_CHARACTERS + _MOST_GROWTH * len(source.data)

    def declare(self, name: str, value: str | None, at: int) -> None:
        """Notes an entity, or raises if it is too large or deep. An external one has no value."""
        if name in self._declared:
            return
        if value is None:
            self._declared[name] = _Entity(fault=f"&{name}; is an external entity")
            return
        names = _IN_VALUE.findall(value)
        self._awaited.update(inner for inner in names if inner not in self._declared)
        if name in self._awaited:
            hint = "Declare each entity before those that use it, and let none use itself."
            raise self._source.error(at, f"&{name}; is used before it is declared", hint)
        parts = [self._entity(inner) for inner in names]
        entity = self._declared[name] = _Entity(
            len(value) + sum(part.size for part in parts),
            1 + max((part.depth for part in parts), default=0),
            next((part.fault for part in parts if part.fault), ""),
        )
        if entity.size > self._allowed:
            message = f"&{name}; would expand to over {self._allowed:,} characters"
            raise self._source.error(at, message, _BOMB_HINT)
        if entity.depth > _DEEPEST:
            message = f"&{name}; nests entities more than {_DEEPEST} deep"
            raise self._source.error(at, message, _BOMB_HINT)

    def default(self, value: str | None, at: int) -> None:
        """Notes a default attribute, and raises if giving it to every element could be too much."""
        self._defaults += len(value or "")
        if value and self._defaults * self._source.data.count(b"<") > 100 * self._allowed:
            hint = "Write the attributes on the elements that need them."
            raise self._source.error(at, "the default attributes are too long", hint)

    def check_uses(self, start: int) -> None:
        """Raises if the entities used from `start` on are unknown, external or too large in all.

        Expat would leave an unknown entity out of an attribute without a word.
        """
        added = 0
        for use in _IN_BODY.finditer(self._source.data, start):
            if not use[1]:
                continue
            entity = self._entity(use[1].decode())
            if entity.fault:
                hint = "No DTD or other file is ever loaded. Write the text itself here."
                raise self._source.error(use.start(), entity.fault, hint)
            added += entity.size
            if added > self._allowed:
                message = f"the entities would expand to over {self._allowed:,} characters"
                raise self._source.error(use.start(), message, _BOMB_HINT)

    def _entity(self, name: str) -> _Entity:
        return self._declared.get(name) or _Entity(fault=f"&{name}; is not declared in this file")
