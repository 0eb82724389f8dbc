"""Turns a dialogue's claims into the names that a decisions file keeps, and back again.

Names outlive a grammar, so some of what a saved decision speaks of may be gone when it is replayed.
"""

from cdlogic.analysis.questions.naming import FactFinder, GoneError, NamedClaim, named, tokens_of
from cdlogic.analysis.questions.picking import ItemClaims
from cdlogic.analysis.questions.positions import DialoguePosition
from cdlogic.analysis.questions.question import Claim
from cdlogic.forest.forest import PackedForest
from cdlogic.formats.decisions import CHOOSE, REJECT, SKIP, Stored, key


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


def decided(before: DialoguePosition, action: str, cases: ItemClaims) -> DialoguePosition:
    """The position that an action on these cases leads to."""
    return before.skipping(cases) if action == SKIP else before.narrowed(cases, action == CHOOSE)


def replayed(before: DialoguePosition, saved: Stored) -> tuple[ItemClaims, DialoguePosition] | str:
    """A saved decision's cases and the position that it leads to, or why it no longer applies."""
    cases, gone = _found(before.forest.packed, saved)
    if not before.count:
        return "the sentence has no reading"
    if not cases:
        return gone[0]
    after = decided(before, saved.action, cases)
    if saved.action == SKIP:
        reason = None if before.splits(cases) else "the question no longer comes up"
    elif not after.count and saved.action != REJECT:
        reason = "no reading fits it"
    else:
        reason = "it no longer rules out any reading" if after.count == before.count else None
    if reason is None:
        return cases, after
    return gone[0] if gone else reason


def _found(forest: PackedForest, saved: Stored) -> tuple[ItemClaims, list[str]]:
    """The cases of a saved decision in today's grammar, and a message for each fact gone.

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
        may_widen = saved.action in (CHOOSE, REJECT, SKIP) or len(lacking) == len(claim.lacking)
        return Claim(having, lacking) if may_widen and len(having) == len(claim.having) else None

    cases = (tuple(filter(None, map(claim_for, case))) for case in saved.cases)
    return tuple(filter(None, cases)), gone
