"""A suite as pytest cases, one an item.

from cdlogic.testing import suite_cases

@suite_cases("ace/config.tdl", "tsdb/gold/regression")
def test_regression(case):
    case.check()
"""

import os
from functools import cache
from pathlib import Path

import attrs
import pytest

from cdlogic.analysis.items import Outcome, SuiteItem
from cdlogic.api.grammar import Grammar, load
from cdlogic.suites.checker import Checker
from cdlogic.suites.trials import Trial, read_trials

__all__ = ["SuiteCase", "suite_cases"]

_loaded = cache(load)


@attrs.frozen(eq=False)
class SuiteCase:
    """One item of a suite as a pytest case, with the grammar to try it with.

    Attributes:
        item: The sentence, and what is expected of it.
    """

    item: SuiteItem
    _grammar: Grammar | str | Path

    @property
    def grammar(self) -> Grammar:
        """The grammar. One that was given by name is loaded when a case first needs it."""
        return self._grammar if isinstance(self._grammar, Grammar) else _loaded(self._grammar)

    def check(self) -> Outcome:
        """Run the item, and fail the test if `cdlogic test` would fail it.

        Returns:
            Its outcome, if it passes.
        """
        (outcome,) = Checker().run(self.grammar, [Trial(self.item)])
        if not outcome.ok:
            details = [str(outcome.error)] if outcome.error else outcome.notes
            causes = dict.fromkeys(str(cause) for loss in outcome.lost for cause in loss.causes)
            details = [*details, *causes, *outcome.mrs_differences]
            pytest.fail("\n".join([f"{outcome.fault}: {outcome.input}", *details]), pytrace=False)
        return outcome


def suite_cases(
    grammar: Grammar | str | os.PathLike[str], suite: str | os.PathLike[str], *, mrs: bool = True
) -> pytest.MarkDecorator:
    """Make a test run once for each item of a suite.

    Args:
        grammar: A `Grammar`, or what `cdlogic.load` takes.
        suite: A text file, or the folder of an [incr tsdb()] profile.
        mrs: If false, only the counts are compared.

    Returns:
        A decorator that gives the test's argument `case` each `SuiteCase` in turn.

    Raises:
        InputError: If the suite cannot be read.
    """
    named = grammar if isinstance(grammar, Grammar | str) else Path(grammar)
    cases = [SuiteCase(each.item, named) for each in read_trials(Path(suite), mrs=mrs)]
    names = [f"{case.item.identifier}: {case.item.input}" for case in cases]
    return pytest.mark.parametrize("case", cases, ids=names)
