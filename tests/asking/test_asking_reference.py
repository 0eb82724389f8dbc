"""The benchmark's simulated author, on a sample. It stops if it is led to another reading."""

from importlib import import_module
from pathlib import Path

import pytest

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
]


@pytest.fixture
def asking(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return import_module("asking")


def assert_brief(talks, most_readings):
    assert len(talks) > 10
    assert talks[0].readings == most_readings
    assert sum(len(talk.waits) for talk in talks) <= sum(talk.allowed for talk in talks)


def test_an_author_reaches_a_reading_of_alvey(asking, reference):
    folder = reference / "nltk/large"
    assert_brief(asking.talks(folder / "alvey.fcfg", folder / "alvey_sentences.txt", 5), 2736)


def test_an_author_reaches_a_reading_of_the_erg(asking, unpacked):
    erg = unpacked("erg-2007")
    assert_brief(asking.talks(erg, erg / "suites/hike.txt", 20), 59056)
