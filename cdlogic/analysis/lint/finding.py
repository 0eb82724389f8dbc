"""What the lint reports."""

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
]
KINDS: tuple[FindingKind, ...] = get_args(FindingKind)


@attrs.frozen
class Finding:
    """One likely mistake in a grammar. `str` gives it with its line and a caret."""

    kind: FindingKind
    location: Location = attrs.field(repr=str)
    message: str
    hint: str
    _is_strict: bool = attrs.field(default=False, repr=False)

    @property
    def file(self) -> str:
        return self.location.file

    @property
    def line(self) -> int:
        return self.location.line

    @property
    def column(self) -> int:
        return self.location.column

    @property
    def severity(self) -> Literal["error", "warning"]:
        """An error cannot have been meant; a warning may have been."""
        return "error" if self._is_strict or self.kind in ("no-model", "loop") else "warning"

    def __str__(self) -> str:
        heading = f"{self.location}: {self.severity}: {self.message} [{self.kind}]"
        return "\n".join(filter(None, [heading, self.location.excerpt(), self.hint]))
