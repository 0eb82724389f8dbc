import gc
import math
import weakref

import pytest

from cdlogic import collector


class Loop:
    def __init__(self):
        self.itself = self


@pytest.mark.parametrize(("due", "is_collected"), [(math.inf, False), (-1, True)])
def test_cycles_that_were_aged_unexamined_are_collected_in_time(monkeypatch, due, is_collected):
    monkeypatch.setattr(collector, "_next_collection", due)
    with collector.collector_rationed():
        loops = [weakref.ref(Loop()) for _ in range(2000)]
    gc.collect(1)
    assert gc.isenabled()
    assert {loop() is None for loop in loops} == {is_collected}


def test_a_collector_that_the_program_turned_off_stays_off(monkeypatch):
    monkeypatch.setattr(collector, "_next_collection", -1)
    with collector.collector_paused():
        with collector.collector_rationed():
            loops = [weakref.ref(Loop()) for _ in range(2000)]
        assert not gc.isenabled()
        assert all(loop() for loop in loops)
