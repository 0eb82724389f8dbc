"""Weighs the evidence for each definition's having cost a run its lost readings.

If the earlier profile has digests, what was edited comes first. Beyond that, an edit that loses a
reading has a part in the clashes of its tree. It tends to break much of what uses it, so a
definition that stands in many surviving readings is a poor suspect: this is spectrum-based fault
localization. And a constraint is the more suspect, the fewer other types have its like.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cdlogic.analysis.items import Clue, Loss, Outcome
from cdlogic.analysis.why.stored_words import NamedUses
from cdlogic.errors import Location
from cdlogic.formats import digests
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.suites.trials import Trial
from cdlogic.suites.usage import Habits, UseFinder

_MOST_SURVIVORS = 400
# The odds on a clue's being the edit, by its role. They are rough, and only their order is sure.
_ODDS = {
    "gone": 1,
    "entry": 3,
    "value": 1,
    "tie": 0.5,
    "feature": 0.03,
    "instance": 0.01,
    "declaration": 0.01,
    "parent": 0.003,
}
# Factors on those odds.
_UNNEEDED = 0.05  # other constraints would bring the cause about without it
_STILL_STANDING = 0.1  # an entry that some surviving reading has
_OLD_NAME = 1e-6  # it is gone, but surviving readings have it too
_LONE_TAG = 50
_LIST_TYPE = 0.1  # every append goes through such types, and few people edit them
_NOT_IN_A_CAUSE = 0.2  # for each cause of a loss in which it has no part
_IF_USED, _IF_UNUSED = 1e-20, 1e-30  # the odds on an edited definition that has no role
_SECOND_EDIT = math.log(1e-4)  # it would take one, if some item is broken without the suspect
_OTHER_LOSSES = math.log(0.05)  # in proportion to the losses in which it has no part
_SPECTRUM = 2
_OLD_FILE = math.log(1e-3)


class SuspectDefinition(NamedTuple):
    """A definition that may be at fault for lost readings.

    Attributes:
        name: That of a type, entry, rule or root; a production's text; or the name of a file, for
            what it has outside any definition.
        file: The file that has it. None if it is gone.
        line: The line in it that the loss depends on, or else its first.
        edited: Whether it differs from the earlier run. None if the profile does not say.
    """

    name: str
    file: str | None
    line: int | None
    edited: bool | None


def _nearness(odds: float) -> int:
    """2 for a part in the causes of a loss, 1 for being used in its tree, or else 0."""
    return (odds > _IF_UNUSED) + (odds > _IF_USED)


class Evidence:
    """What a run and the earlier profile say about the definitions behind its losses."""

    def __init__(
        self,
        grammar: CompiledGrammar,
        checked: Sequence[tuple[Trial, Outcome]],
        vintage: digests.Vintage,
    ) -> None:
        self._edited: dict[str, Location] | None = None
        if vintage.checksums and grammar.lexicon:
            self._edited = digests.edited(grammar.sources, vintage.checksums)
        self._old_files = set() if self._edited else vintage.older_files(grammar.sources)
        self._habits = None if self._edited else grammar.cached(Habits)
        lost = [loss for _, outcome in checked for loss in outcome.lost]
        names = {clue.name for loss in lost for clues in loss.clues for clue in clues}
        self._entries = names & grammar.cached(NamedUses).entries.keys()
        usage = UseFinder(grammar, names | set(self._edited or ()))
        self._used = {id(loss): usage.of(loss.derivations) for loss in lost if self._edited}
        standing = []
        for trial, outcome in checked:
            gone = {text for loss in outcome.lost for text in loss.derivations}
            if outcome.readings and (kept := [t for t in trial.derivations if t not in gone]):
                standing.append(kept)
        sample = standing[:: 1 + len(standing) // _MOST_SURVIVORS]
        self._survivors = Counter(name for each in sample for name in usage.of(each))

    def weighed(
        self, losses: Sequence[tuple[Outcome, Loss]]
    ) -> tuple[list[SuspectDefinition], set[int]]:
        """The suspects, the likeliest first; and the places of the losses that it accounts for."""
        odds: dict[str, dict[int, float]] = defaultdict(dict)
        clues: dict[str, Clue] = {}
        for rank, (_, loss) in enumerate(losses):
            for name, each in self._odds_for(loss).items():
                odds[name][rank] = each
        every = (clue for _, loss in losses for each in loss.clues for clue in each)
        for clue in sorted(dict.fromkeys(every), key=self._odds, reverse=True):
            clues.setdefault(clue.name, clue)
        suspects = [self._suspect(name, clues.get(name)) for name in odds]
        items = [id(outcome) for outcome, _ in losses]
        # An edited definition answers only for the losses to which it is nearest.
        nearness = {name: _nearness(max(each.values())) for name, each in odds.items()}
        own = {
            name: {rank: o for rank, o in each.items() if _nearness(o) == nearness[name]}
            for name, each in odds.items()
        }
        suspects.sort(
            key=lambda each: (
                not each.edited,
                -nearness[each.name],
                -self._likelihood(each, own[each.name], items),
            )
        )
        if not suspects:
            return [], set(range(len(losses)))
        best = suspects[0].name
        least = min(nearness[best], _nearness(_IF_USED))
        edits = [odds[each.name] for each in suspects if each.edited]
        accounted = {
            rank
            for rank, each in odds[best].items()
            if _nearness(each) >= max([least, *(_nearness(other.get(rank, 0)) for other in edits)])
        }
        return [each for each in suspects if not accounted.isdisjoint(odds[each.name])], accounted

    def _odds(self, clue: Clue) -> float:
        odds = _ODDS[clue.role]
        if clue.role == "instance" and clue.name in self._entries:
            odds = _ODDS["entry"] * (_STILL_STANDING if self._survivors[clue.name] else 1)
        if clue.role == "gone" and self._survivors[clue.name]:
            odds *= _OLD_NAME
        if self._habits and clue.pattern:
            odds /= max(1, self._habits.writers[clue.pattern])
        if self._habits and clue.name in self._habits.with_lone_tags:
            odds *= _LONE_TAG
        elif self._habits and clue.name in self._habits.of_lists:
            odds *= _LIST_TYPE
        return odds if clue.is_needed else odds * _UNNEEDED

    def _odds_for(self, loss: Loss) -> dict[str, float]:
        """For each definition, the odds that an edit of it is behind all the causes of a loss."""
        by_cause: dict[str, dict[int, float]] = defaultdict(dict)
        for rank, clues in enumerate(loss.clues):
            for clue in clues:
                own = by_cause[clue.name]
                own[rank] = max(own.get(rank, 0), self._odds(clue))
        # One clash may bring on others, in which its own cause no longer shows.
        odds = {
            name: max(own.values()) * _NOT_IN_A_CAUSE ** (len(loss.clues) - len(own))
            for name, own in by_cause.items()
        }
        for name in self._edited or ():
            least = _IF_USED if name in self._used[id(loss)] else _IF_UNUSED
            odds[name] = max(odds.get(name, 0), least)
        return odds

    def _likelihood(
        self, suspect: SuspectDefinition, odds: dict[int, float], items: Sequence[int]
    ) -> float:
        """The logarithm of the odds on a suspect, given the whole run."""
        broken = {items[rank] for rank in odds}
        missed, standing = len(set(items) - broken), self._survivors[suspect.name]
        # With any share of its uses as likely to break as any other: Euler's beta function.
        total = math.lgamma(len(broken) + 1) + math.lgamma(standing + 1)
        total -= math.lgamma(len(broken) + standing + 2)
        total = -_SPECTRUM * math.log1p(-total)  # the items of a suite are far from independent
        total += sum(map(math.log, odds.values())) / len(odds)
        total += _SECOND_EDIT - missed if missed else 0
        total += _OTHER_LOSSES * (1 - len(odds) / len(items))
        return total + (_OLD_FILE if suspect.file in self._old_files else 0)

    def _suspect(self, name: str, clue: Clue | None) -> SuspectDefinition:
        if clue and clue.role == "gone":
            # Old profiles have old names, which is no fault where it costs no reading.
            is_fault = not self._survivors[name]
            return SuspectDefinition(name, clue.file, clue.line, is_fault or None)
        place = (self._edited or {}).get(name)
        if place and not (clue and clue.file == place.file and (clue.line or 0) >= place.line):
            return SuspectDefinition(name, place.file, place.line, True)
        assert clue
        return SuspectDefinition(
            name, clue.file, clue.line, None if self._edited is None else bool(place)
        )
