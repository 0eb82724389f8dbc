"""A residue for people: each way to split the readings once, in its plainest words."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from cdlogic.analysis.residue.choices import Alternative, OpenChoice
from cdlogic.analysis.residue.dependence import Conflict
from cdlogic.analysis.residue.splits import OpenChoices, alike, marks_of

_LONGEST_STRUCTURE = 32
_TYPES_AND_FEATURES = re.compile(r"([^\[\]()<>\"]+?)\s*&\s*\[.*", re.DOTALL)


class Lead(NamedTuple):
    """A set of open choices that split the readings alike, and the one that is shown for all.

    `choice` is the plainest of the `members`, with its labels shortened. That member comes first.
    """

    choice: OpenChoice
    members: Sequence[OpenChoice]

    @property
    def followers(self) -> str:
        """A remark on how many other members there are. Empty if there are none."""
        more = len(self.members) - 1
        return f"{more} more follow{'s' if more == 1 else ''} from it" if more else ""


def leads(choices: OpenChoices) -> list[Lead]:
    """A lead for each way in which the choices split the readings, in the order of the choices."""
    found = []
    for members in alike(choices):
        plainest, *others = sorted(members, key=_clutter)
        found.append(Lead(plain(plainest), [plainest, *others]))
    order = {choice: rank for rank, choice in enumerate(choices)}
    return sorted(found, key=lambda lead: order[lead.members[0]])


def _clutter(choice: OpenChoice) -> tuple[int, bool, int]:
    """Categories and brackets around words need no knowledge of the grammar."""
    labels = [each.label for each in choice.alternatives]
    rank = {"category": 0, "attachment": 1}.get(choice.kind, 2)
    return rank, any("[" in label for label in labels), max(map(len, labels))


def plain(choice: OpenChoice) -> OpenChoice:
    """The choice with its long TDL alternatives cut to their types, if those tell them apart."""
    whole = [each.label for each in choice.alternatives]
    if choice.kind != "value" or max(map(len, whole)) <= _LONGEST_STRUCTURE:
        return choice
    short = [found[1] if (found := _TYPES_AND_FEATURES.fullmatch(t)) else t for t in whole]
    if len(set(short)) < len(set(whole)):
        return choice
    pairs = zip(choice.alternatives, short, strict=True)
    return attrs.evolve(choice, alternatives=tuple(attrs.evolve(a, label=t) for a, t in pairs))


def groups_of_leads(
    choices: OpenChoices, groups: Iterable[Sequence[OpenChoice]]
) -> list[list[OpenChoice]]:
    """The independent groups with only the choices that are shown, and none that is left empty."""
    shown = {lead.members[0] for lead in leads(choices)}
    return [kept for group in groups if (kept := [each for each in group if each in shown])]


def conflicts_of_leads(choices: OpenChoices, conflicts: Iterable[Conflict]) -> list[Conflict]:
    """The conflicts restated between leads: each once, and none within one lead."""
    marks = marks_of(choices)
    lead_of = {member: lead for lead in leads(choices) for member in lead.members}

    def restated(choice: OpenChoice, alternative: Alternative) -> tuple[OpenChoice, Alternative]:
        lead, mark = lead_of[choice], marks[choice][choice.alternatives.index(alternative)]
        return lead.choice, lead.choice.alternatives[marks[lead.members[0]].index(mark)]

    found: dict[frozenset[object], Conflict] = {}
    for conflict in conflicts:
        one, other = map(restated, conflict.choices, conflict.alternatives)
        if one[0] is not other[0]:
            restatement = Conflict((one[0], other[0]), (one[1], other[1]))
            found.setdefault(frozenset((one, other)), restatement)
    return list(found.values())
