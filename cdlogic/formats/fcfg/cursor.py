"""A position in a .cfg or .fcfg text, with the errors that can be raised there."""

import re
from functools import cached_property

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats.controls import read_controls, too_deep
from cdlogic.formats.scanning import TextScanner
from cdlogic.source import Source
from cdlogic.structures.terms import Term

_CONTINUATION = re.compile(r"\\([^\S\n]*)(\n|\Z)")
_JOINT = re.compile(r"\s*\r\s*")
_FOUND = re.compile(r"\w{1,30}|.")
_WHERE = re.compile(r":where\b")


class Cursor(TextScanner):
    """The scanner of a .cfg or .fcfg text, which also gathers the warnings about it.

    `text` is the source's text with each continued line joined to the next by white space of the
    same length, so that offsets hold for both. A carriage return marks the joint.
    """

    def __init__(self, source: Source, nesting: int) -> None:
        super().__init__(source)
        self.nesting = nesting
        self.text = _CONTINUATION.sub(lambda m: f" {m[1]}" + "\r" * len(m[2]), source.text)
        self.warnings: list[CdlogicWarning] = []

    def sees_controls(self) -> bool:
        """Whether `:where` comes next."""
        return self.peek() == ":" and self.match(_WHERE) is not None

    def controls(self) -> tuple[Term, ...]:
        """The controls of the `:where` that comes next."""
        self.take(_WHERE)
        source = self._without_backslashes
        controls, self.position = read_controls(source, self.position, self.stop, self.nesting)
        return controls

    @cached_property
    def _without_backslashes(self) -> Source:
        text = _CONTINUATION.sub(r" \1\2", self.source.text)
        return self.source if text == self.source.text else Source(self.source.name, text)

    def expected(self, what: str, hint: str) -> InputError:
        self.peek()
        found = self.match(_FOUND)
        instead = f"found {found[0]!r}" if found else "but the line ends here"
        if found and found[0] in "‘’“”":
            hint = "Use straight quotes."
        return self.source.error(self.position, f"expected {what}, {instead}", hint)

    def warn(self, offset: int, message: str, hint: str) -> None:
        self.warnings.append(self.source.warning(offset, message, hint))

    def too_deep(self, offset: int) -> InputError:
        return too_deep(self.source, offset, self.nesting)


def joined(quoted: str) -> str:
    """Quoted text with one space where a continued line meets the next."""
    return _JOINT.sub(" ", quoted) if "\r" in quoted else quoted
