"""Inputs with far too many readings to list. Each time includes loading the grammar."""

from collections.abc import Iterator
from itertools import pairwise
from math import comb

import cdlogic
from measure import Row, check, timed

_FORTY = ", ".join(f"F{index}=(a | b)" for index in range(40))
_AGREEMENT = f"""
NP[AGR=?a] -> Det[AGR=?a] N[AGR=?a] | NP[AGR=?a] PP
PP -> 'near' NP
Det[AGR=[{_FORTY}]] -> 'the'
N[AGR=[{_FORTY}]] -> 'dog'
"""

_LINKS = "[" + ", ".join(f"F{index}=$c{index}(a | b)" for index in range(200)) + "]"
_NO_NEIGHBOURS = ", ".join(f"!($c{a}[2] & $c{b}[2])" for a, b in pairwise(range(200)))
_CHAIN = f"""
NP[AGR=?a] -> 'the' N[AGR=?a]
N[AGR={_LINKS}] -> 'chain' :where {_NO_NEIGHBOURS}
"""

_TWO_SENSES = "Noun[SENSE=(shore | lender)] -> 'bank'"
_SENSE_HIDDEN = f"Noun -> Noun Noun\n{_TWO_SENSES}"
_SENSE_PASSED_UP = f"Noun[SENSE=?s] -> Noun Noun[SENSE=?s]\n{_TWO_SENSES}"


def _catalan(n: int) -> int:
    return comb(2 * n, n) // (n + 1)


def _fibonacci(n: int) -> int:
    current, following = 0, 1
    for _ in range(n):
        current, following = following, current + following
    return current


def _count(text: str, sentence: str | None) -> int:
    if sentence is None:
        return cdlogic.structure(text).count
    return cdlogic.loads(text).parse(sentence).count


def run(every: int = 1) -> Iterator[Row]:
    """There is nothing to sample, so `every` has no effect."""
    three_pps = "the dog" + " near the dog" * 3
    compounds = _catalan(39) * 2**40
    cases = [
        ("40 agreeing choices", _AGREEMENT, "the dog", 2**40),
        ("40 agreeing choices, three PPs", _AGREEMENT, three_pps, _catalan(3) * 2**160),
        ("200-choice chain, structure", f"{_LINKS} :where {_NO_NEIGHBOURS}", None, _fibonacci(202)),
        ("200-choice chain, parse", _CHAIN, "the chain", _fibonacci(202)),
        ("40 nouns, sense hidden", _SENSE_HIDDEN, "bank " * 40, compounds),
        ("40 nouns, head's sense passed up", _SENSE_PASSED_UP, "bank " * 40, compounds),
    ]
    for case, text, sentence, expected in cases:
        # The first run of all also imports the compiler.
        seconds, count = min(timed(_count, text, sentence) for _ in range(3))
        check(case, count, expected)
        yield Row(case, seconds, under=1)
