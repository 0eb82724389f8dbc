"""What the lint reports, and the kinds of mistake that it knows."""

from typing import Literal, TypeAlias, get_args

import attrs

from cdlogic.errors import Location

FindingKind: TypeAlias = Literal[
    "no-model",
    "dead-alternative",
    "redundant-control",
    "duplicate",
    "subsumed",
    "never-applies",
    "loop",
    "feature-introduced-twice",
    "feature-used-once",
    "set-for-choice",
    "load-warning",
    "unchecked",
    "tag-used-once",
    "captured-name",
    "overlapping-alternatives",
]
KINDS: tuple[FindingKind, ...] = get_args(FindingKind)


@attrs.frozen
class Finding:
    """One likely mistake in a grammar. `str` gives it with its line and a caret.

    Attributes:
        kind: What sort of mistake it is, such as `no-model` or `loop`. docs/why.md lists them.
        location: Where it is written.
        message: What is wrong.
        hint: What to do about it. It may be empty.
    """

    kind: FindingKind
    location: Location = attrs.field(repr=str)
    message: str
    hint: str
    _is_strict: bool = attrs.field(default=False, repr=False)
    _is_advice: bool = attrs.field(default=False, repr=False)

    @property
    def file(self) -> str:
        """The name of the file that it is in."""
        return self.location.file

    @property
    def line(self) -> int:
        """Its line, from 1."""
        return self.location.line

    @property
    def column(self) -> int:
        """Its column, from 1."""
        return self.location.column

    @property
    def severity(self) -> Literal["error", "warning", "advice"]:
        """`error` if it cannot have been meant, `warning` if it may have been, or `advice`.

        Advice is harmless or often meant, and does not fail a check. In a strict check, the
        warnings of loading are errors.
        """
        if self._is_advice:
            return "advice"
        return "error" if self._is_strict or self.kind in ("no-model", "loop") else "warning"

    def __str__(self) -> str:
        heading = f"{self.location}: {self.severity}: {self.message} [{self.kind}]"
        return "\n".join(filter(None, [heading, self.location.excerpt(), self.hint]))
