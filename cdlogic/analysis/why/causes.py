"""The causes of a failure, in words."""

import textwrap
from collections.abc import Sequence

import attrs

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.why.clashes import Clash, Part, fewest_clashes
from cdlogic.limits import Deadline
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import Template


@attrs.frozen
class Origin:
    """A value, and the `word`, `rule`, `root` or `structure` that it came from."""

    value: str
    kind: str
    name: str
    words: str
    file: str | None
    line: int | None
    selection: str | None = None
    """The alternative that brings the value. Another would not make for fewer clashes."""

    def __str__(self) -> str:
        over = f" on '{self.words}'" if self.words and self.words not in self._spelled() else ""
        place = f" ({self.file}:{self.line})" if self.file else ""
        selection = f", as {self.selection}" if self.selection else ""
        return f"{self.value} from the {self.kind} {abridged(self.name)}{over}{place}{selection}"

    def _spelled(self) -> tuple[str, str]:
        """The words that its name shows already."""
        return self.name, self.name.rpartition(" -> ")[2].strip("'\"")


@attrs.frozen
class Cause:
    kind: str
    """`clash`, `root` (a clash with a root), `unknown word`, `filter`, `fragments` or `other`."""
    message: str
    path: str | None = None
    origins: tuple[Origin, ...] = ()
    within: str | None = None
    """The rule in which the two values meet, and its words."""

    def __str__(self) -> str:
        return self.message


def explained(hierarchy: Hierarchy, parts: Sequence[Part], clash: Clash) -> Cause:
    origins = tuple(
        Origin(
            hierarchy.show(type_),
            part.kind,
            part.name,
            part.words,
            part.location and part.location.file,
            part.location and part.location.line,
            selection,
        )
        for type_, part, selection in (
            (clash.wanted, parts[clash.wanted_by], clash.wanted_in),
            (clash.offered, parts[clash.offered_by], clash.offered_in),
        )
    )
    path = ".".join(hierarchy.feature_names[feature] for feature in clash.path)
    parent = parts[clash.parent]
    within = f"{abridged(parent.name)} over '{parent.words}'" if parent.kind == "rule" else None
    message = f"{path or 'the type'}: {origins[0]} clashes with {origins[1]}"
    kind = "root" if origins[0].kind == "root" else "clash"
    return Cause(kind, f"{message}, in {within}" if within else message, path, origins, within)


def between_structures(
    hierarchy: Hierarchy, structures: Sequence[tuple[Template, str]], deadline: Deadline
) -> list[Cause]:
    """Each of the two is a resolved template and its text."""
    second, first = (
        Part(template, (), "structure", textwrap.shorten(text, 60, placeholder=" …"), "", None)
        for template, text in reversed(structures)
    )
    parts = [second, first._replace(daughters=(((), 0),))]
    return [
        explained(hierarchy, parts, each) for each in fewest_clashes(hierarchy, parts, deadline)
    ]
