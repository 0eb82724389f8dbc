"""Turns a dialogue's claims into the names that a decisions file keeps, and back again.

Names outlive a grammar, so some of what a saved decision speaks of may be gone when it is replayed.
"""

from typing import NamedTuple

from cdlogic.analysis.questions.naming import FactFinder, GoneError, NamedClaim, named, tokens_of
from cdlogic.analysis.questions.picking import ItemClaims
from cdlogic.analysis.questions.question import Claim
from cdlogic.forest.forest import PackedForest
from cdlogic.formats.decisions import CHOOSE, SKIP, Stored, key


class Found(NamedTuple):
    """A saved decision's cases as they are today, and what of them could not be found."""

    cases: ItemClaims
    gone: list[str]


def key_of(forest: PackedForest) -> str:
    """The key of the forest's sentence in a decisions file."""
    lattice = forest.lattice
    return key(lattice.text or " ".join(form for _, _, form in tokens_of(lattice)))


def stored(forest: PackedForest, decision: tuple[str, ...], cases: ItemClaims) -> Stored:
    """A decision's action, kind, prompt and text, and its cases, as a file keeps them."""
    grammar, lattice = forest.grammar, forest.lattice
    names = tuple(tuple(named(grammar, lattice, claim) for claim in case) for case in cases)
    action, kind, prompt, text = decision
    return Stored(action, kind, prompt, text, names, tokens_of(lattice))


def found(forest: PackedForest, saved: Stored) -> Found:
    """The cases of a saved decision in today's grammar.

    No reading has a fact that is gone: a claim that wants it goes, and others lose it.
    """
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
