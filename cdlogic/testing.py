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
from cdlogic.api.suites import Checker, Trial, read_cases
from cdlogic.display.outcomes import fault

__all__ = ["SuiteCase", "suite_cases"]

_loaded = cache(load)


@attrs.frozen(eq=False)
class SuiteCase:
    """An item, and the grammar to try it with. That is loaded when a case first needs it."""

    item: SuiteItem
    _grammar: Grammar | str | Path

    @property
    def grammar(self) -> Grammar:
        return self._grammar if isinstance(self._grammar, Grammar) else _loaded(self._grammar)

    def check(self) -> Outcome:
        """Fails the test if `cdlogic test` would fail the item."""
        (outcome,) = Checker().run(self.grammar, [Trial(self.item)])
        if not outcome.ok:
            details = [str(outcome.error)] if outcome.error else outcome.notes
            pytest.fail("\n".join([f"{fault(outcome)}: {outcome.input}", *details]), pytrace=False)
        return outcome


def suite_cases(
    grammar: Grammar | str | os.PathLike[str], suite: str | os.PathLike[str], *, mrs: bool = True
) -> pytest.MarkDecorator:
    """Parametrises a test's argument `case`. `mrs=False` compares only the counts."""
    named = grammar if isinstance(grammar, Grammar | str) else Path(grammar)
    cases = [SuiteCase(case.item, named) for case in read_cases(Path(suite), None, mrs)]
    names = [f"{case.item.identifier}: {case.item.input}" for case in cases]
    return pytest.mark.parametrize("case", cases, ids=names)
