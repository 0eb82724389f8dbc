"""Runs a property over seeds.

CDLOGIC_SEEDS=5000 raises the number of seeds of every property, and CDLOGIC_FIRST_SEED=5000
moves on to fresh ones.
"""

import os
import random
from collections import Counter

import pytest

from oracle.models import TooBigError


def outcomes(check, seeds):
    """The share of each outcome. `check` takes a generator, and yields one for each case."""
    first = int(os.environ.get("CDLOGIC_FIRST_SEED", "0"))
    seen = Counter()
    for seed in range(first, first + max(seeds, int(os.environ.get("CDLOGIC_SEEDS", "0")))):
        try:
            seen.update(check(random.Random(seed)))
        except TooBigError:
            seen["too big"] += 1
        except Exception as error:
            error.add_note(f"To start at this case, set CDLOGIC_FIRST_SEED={seed}")
            raise
    return Counter({outcome: count / seen.total() for outcome, count in seen.items()})


def slow(*arguments):
    """The parameters of a run that only `--slow` makes. A shorter one stands beside it."""
    return pytest.param(*arguments, marks=pytest.mark.slow)


def outcome(count):
    return ("none", "one", "several")[min(count, 2)]


def assert_varied(shares):
    """A generator whose cases all fail to unify, or are all skipped, would prove nothing."""
    assert shares["several"] > 0.2, shares
    assert shares["none"] > 0.05, shares
    assert shares["too big"] + shares["refused"] < 0.25, shares
