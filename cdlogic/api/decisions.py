"""Decisions as a user sees them, and their way to and from a file."""

from typing import NamedTuple

import attrs

from cdlogic.analysis.questions.naming import FactFinder, GoneError, NamedClaim, named, tokens_of
from cdlogic.analysis.questions.picking import ItemClaims
from cdlogic.analysis.questions.question import Claim
from cdlogic.forest.forest import PackedForest
from cdlogic.formats.decisions import CHOOSE, SKIP, Stored, key


@attrs.frozen
class Decision:
    action: str
    """`choose` an item, `exclude` all that were shown, `reject` every reading, or `skip`."""
    kind: str
    prompt: str
    text: str
    """The item that was chosen, if one was."""


@attrs.frozen
class Stale(Decision):
    """A saved decision that no longer applies."""

    reason: str
    _stored: Stored = attrs.field(repr=False)

    def __str__(self) -> str:
        return f"{self.prompt} (answer: {self.text or self.action}): {self.reason}"


class Found(NamedTuple):
    """A saved decision's cases as they are today, and what of them could not be found."""

    cases: ItemClaims
    gone: list[str]


def key_of(forest: PackedForest) -> str:
    lattice = forest.lattice
    return key(lattice.text or " ".join(form for _, _, form in tokens_of(lattice)))


def stored(forest: PackedForest, decision: Decision, cases: ItemClaims) -> Stored:
    grammar, lattice = forest.grammar, forest.lattice
    names = tuple(tuple(named(grammar, lattice, claim) for claim in case) for case in cases)
    action, kind, prompt, text = attrs.astuple(decision)
    return Stored(action, kind, prompt, text, names, tokens_of(lattice))


def found(forest: PackedForest, saved: Stored) -> Found:
    """No reading has a fact that is gone: a claim that wants it goes, and others lose it."""
    finder = FactFinder(forest.grammar, forest.lattice, saved.tokens)
    gone: list[str] = []

    def claim_for(claim: NamedClaim) -> Claim | None:
        sides = []
        for side in claim:
            facts = []
            for record in side:
                try:
                    facts.append(finder.fact(record))
                except GoneError as error:
                    gone.append(str(error))
            sides.append(tuple(facts))
        having, lacking = sides
        # Ruling out a claim that has grown wider could rule out what the author meant.
        may_widen = saved.action in (CHOOSE, SKIP) or len(lacking) == len(claim.lacking)
        return Claim(having, lacking) if may_widen and len(having) == len(claim.having) else None

    cases = (tuple(filter(None, map(claim_for, case))) for case in saved.cases)
    return Found(tuple(filter(None, cases)), gone)
