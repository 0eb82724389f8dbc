"""The causes of a failure, in words."""

import textwrap
from collections.abc import Sequence
from pathlib import PurePath

import attrs

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.why.blame import TracedClash
from cdlogic.analysis.why.clashes import Clash, Part, fewest_clashes
from cdlogic.grammar.provenance.statements import Statement, writer_of
from cdlogic.limits import Deadline
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import Template

_MOST_TIES = 3


@attrs.frozen
class Origin:
    """One side of a clash: a value, the word or rule that has it, and the line that wrote it.

    Attributes:
        value: The type or atom. A meet that has no name is shown as `a & b`.
        kind: `word`, `rule`, `root` or `structure`; in generation also `input relation`.
        name: The name of that entry, rule or root, or the text of a production or structure.
        words: The words that it covers.
        file: The file that defines it, or None for a structure.
        line: The line at which its definition starts, or None.
        selection: The alternative that brings the value, if one does. Another would not make
            for fewer clashes.
        stated: The constraint that wrote the value, which is often in a supertype, with the
            chain by which it was inherited and shared. None if no definition did.
        also: If the value is a meet of types that several constraints wrote, the others.
    """

    value: str
    kind: str
    name: str
    words: str
    file: str | None
    line: int | None
    selection: str | None = None
    stated: Statement | None = None
    also: tuple[Statement, ...] = ()

    def __str__(self) -> str:
        return ", ".join(self.lines())

    def lines(self) -> list[str]:
        """Its text in parts: whose value it is; then who wrote it and who shared it, if others."""
        over = f" on '{self.words}'" if self.words and self.words not in self._spelled() else ""
        place = f" ({self.file}:{self.line})" if self.file else ""
        selection = f", as {self.selection}" if self.selection else ""
        owner = f"the {self.kind} {abridged(self.name)}{over}{place}{selection}"
        parts = f"{self._shown_value()} from {owner}", self._written(), self._tied()
        return [each for each in parts if each]

    def _shown_value(self) -> str:
        """An undeclared meet by the types that were written, and not by all its supertypes."""
        if self.stated and self.also and " & " in self.value:
            return " & ".join(each.value for each in (self.stated, *self.also))
        return self.value

    def _written(self) -> str:
        """Who wrote the value, unless that is the line which has just been given."""
        stated = self.stated
        if not stated or (not self.also and (stated.file, stated.line) == (self.file, self.line)):
            return ""
        return "written " + " and ".join(
            f"{'' if each.value == self.value else f'as {each.value} '}"
            f"in {writer_of(each)} ({each.file}:{each.line})"
            for each in (stated, *self.also)
        )

    def _tied(self) -> str:
        chain = self.stated.chain if self.stated else ()
        hops = (hop for how in ("shared", "daughter") for hop in chain if hop.how == how)
        ties = {(hop.name, hop.to): hop for hop in hops}.values()
        shown = [f"{h.to} in {h.name} ({PurePath(h.file).name}:{h.line})" for h in ties]
        if len(shown) > _MOST_TIES + 1:
            shown[_MOST_TIES:] = [f"{len(shown) - _MOST_TIES} more"]
        return f"shared by {', '.join(shown)}" if shown else ""

    def _spelled(self) -> tuple[str, str]:
        """The words that its name shows already."""
        return self.name, self.name.rpartition(" -> ")[2].strip("'\"")


@attrs.frozen
class Cause:
    """One reason why a sentence has no reading, or why two structures do not unify.

    Two types that clash are one cause, with all that either brings. If `third-sg` brings `NUM sg`
    and `plural` brings `NUM pl`, the cause is at `AGR`, and there is none at `AGR.NUM`. A path
    starts at the daughter that does not fit.

    Attributes:
        kind: `clash`, `root` (a clash with a root), `unknown word`, `unmapped word` (a dictionary
            has it), `filter`, `idiom`, `fragments` or `other`. In generation also `unknown
            predicate`, `unknown constant`, `relation`, `trigger` or `meaning`.
        message: The whole cause as one sentence, which is also what it prints as.
        path: For a clash, the features that lead to the two values, joined by dots.
        origins: For a clash, its two sides: what is wanted, then what is offered.
        within: The rule in which the two values meet, and its words.
    """

    kind: str
    message: str
    path: str | None = None
    origins: tuple[Origin, ...] = ()
    within: str | None = None

    def __str__(self) -> str:
        return self.message


def explained(hierarchy: Hierarchy, parts: Sequence[Part], clash: Clash) -> Cause:
    """A clash in words. In a TDL grammar this traces its values, so it is not for ranking."""
    wanted, offered = TracedClash(hierarchy, parts, clash).sides
    origins = tuple(
        Origin(
            hierarchy.show(type_),
            part.kind,
            part.name,
            part.words,
            part.location and part.location.file,
            part.location and part.location.line,
            selection,
            next(iter(stated), None),
            tuple(stated[1:]),
        )
        for type_, part, selection, stated in (
            (clash.wanted, parts[clash.wanted_by], clash.wanted_in, wanted),
            (clash.offered, parts[clash.offered_by], clash.offered_in, offered),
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
    """Why two structures do not unify. Each is given as a resolved template and its text."""
    second, first = (
        Part(template, (), "structure", textwrap.shorten(text, 60, placeholder=" …"), "", None)
        for template, text in reversed(structures)
    )
    parts = [second, first._replace(daughters=(((), 0),))]
    return [
        explained(hierarchy, parts, each) for each in fewest_clashes(hierarchy, parts, deadline)
    ]
