"""A residue for people: each way to split the readings once, the most telling first."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from cdlogic.analysis.residue.choices import Alternative, OpenChoice
from cdlogic.analysis.residue.dependence import Conflict
from cdlogic.analysis.residue.ordering import ranked
from cdlogic.analysis.residue.splits import OpenChoices, alike, marks_of

_LONGEST_STRUCTURE = 32
_PLAINER_KINDS = {"category": 0, "word": 0, "empty word": 0, "attachment": 1, "order": 1}
_TYPES_AND_FEATURES = re.compile(r"([^\[\]()<>\"]+?)\s*&\s*\[.*", re.DOTALL)


class Split(NamedTuple):
    """A set of open choices that split the readings alike, and the one that is shown for all.

    `choice` is the plainest of the `members`, with its labels shortened. That member comes first.
    """

    choice: OpenChoice
    members: Sequence[OpenChoice]


class Lead(NamedTuple):
    """A choice that is shown in full, with those that are folded under it.

    `members` are as in its `Split`. It settles the splits in `alone` by itself, and those in
    `jointly` together with the leads before it.
    """

    choice: OpenChoice
    members: Sequence[OpenChoice]
    alone: Sequence[Split]
    jointly: Sequence[Split]

    @property
    def followers(self) -> str:
        """A remark on how many other choices it settles. Empty if there are none."""
        own = len(self.members) - 1 + sum(len(each.members) for each in self.alone)
        shared = sum(len(each.members) for each in self.jointly)
        if not (more := own or shared):
            return ""
        remark = f"{more} more follow{'s' if more == 1 else ''} from it"
        if not shared:
            return remark
        return f"{remark}, {shared} with those before" if own else f"{remark} and those before"


def splits(choices: OpenChoices) -> list[Split]:
    """Each way in which the choices split the readings, in the order of the choices."""
    found = []
    for members in alike(choices):
        plainest, *others = sorted(members, key=_clutter)
        found.append(Split(plain(plainest), [plainest, *others]))
    order = {choice: rank for rank, choice in enumerate(choices)}
    return sorted(found, key=lambda split: order[split.members[0]])


def leads(choices: OpenChoices) -> list[Lead]:
    """The choices to show. Each settles the most readings, given those before it."""
    found = list(enumerate(splits(choices)))
    found.sort(key=lambda each: _clutter(each[1].choice)[0])  # the plainer kind wins a tie

    def in_order(indexes: list[int]) -> list[Split]:
        return [split for _, split in sorted(found[index] for index in indexes)]

    return [
        Lead(*found[index][1], in_order(alone), in_order(jointly))
        for index, alone, jointly in ranked(choices, [split.members[0] for _, split in found])
    ]


def unfolded(found: Sequence[Lead]) -> list[OpenChoice]:
    """The choices of the leads, and then all those that are folded under them."""
    folded = (split.choice for lead in found for split in (*lead.alone, *lead.jointly))
    return [*(lead.choice for lead in found), *folded]


def _clutter(choice: OpenChoice) -> tuple[int, bool, int]:
    """Categories and brackets around words need no knowledge of the grammar."""
    labels = [each.label for each in choice.alternatives]
    rank = _PLAINER_KINDS.get(choice.kind, 2)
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
    shown = {split.members[0] for split in splits(choices)}
    return [kept for group in groups if (kept := [each for each in group if each in shown])]


def conflicts_of_leads(choices: OpenChoices, conflicts: Iterable[Conflict]) -> list[Conflict]:
    """The conflicts restated between the choices that are shown: each once, none within a split."""
    marks = marks_of(choices)
    split_of = {member: split for split in splits(choices) for member in split.members}

    def restated(choice: OpenChoice, alternative: Alternative) -> tuple[OpenChoice, Alternative]:
        split, mark = split_of[choice], marks[choice][choice.alternatives.index(alternative)]
        return split.choice, split.choice.alternatives[marks[split.members[0]].index(mark)]

    found: dict[frozenset[object], Conflict] = {}
    for conflict in conflicts:
        one, other = map(restated, conflict.choices, conflict.alternatives)
        if one[0] is not other[0]:
            restatement = Conflict((one[0], other[0]), (one[1], other[1]))
            found.setdefault(frozenset((one, other)), restatement)
    return list(found.values())
