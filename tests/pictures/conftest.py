import math

import pytest


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    """A picture leaves out what takes seconds to find, which on a busy machine may be anything."""
    monkeypatch.setattr("cdlogic.api.guard._MOST_SECONDS_TO_SHOW", math.inf)
    monkeypatch.setattr("cdlogic.api.pages._MOST_SECONDS_TO_EXPLAIN", math.inf)
