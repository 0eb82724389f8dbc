"""The residue of 20 nouns that bracket in every way. The forest is parsed beforehand."""

from collections.abc import Iterator

import cdlogic
from measure import Row, check, timed

_TWO_SENSES = "Noun[SENSE=(shore | lender)] -> 'bank'"
_GRAMMARS = {
    "plain": "Noun -> Noun Noun | 'bank'",
    "sense hidden": f"Noun -> Noun Noun\n{_TWO_SENSES}",
    "head's sense passed up": f"Noun[SENSE=?s] -> Noun Noun[SENSE=?s]\n{_TWO_SENSES}",
}


def _whole(forest: cdlogic.Forest) -> object:
    residue = forest.residue()
    return residue.groups, residue.conflicts, residue.identical


def run(every: int = 1) -> Iterator[Row]:
    """There is nothing to sample, so `every` has no effect."""
    for name, text in _GRAMMARS.items():
        grammar, case = cdlogic.loads(text), f"residue of 20 nouns, {name}"
        forest = grammar.parse("bank " * 20)
        seconds, residue = timed(forest.residue)
        check(case, sum(each.readings for each in residue.choices[-1].alternatives), forest.count)
        yield Row(case, seconds, under=1)
        seconds, _ = timed(_whole, grammar.parse("bank " * 20))
        yield Row(f"{case}, with groups and conflicts", seconds, under=1)
