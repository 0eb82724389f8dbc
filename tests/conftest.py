import gc
import math
import os
import signal
import tarfile
from pathlib import Path

import pytest

REFERENCE = Path(
    os.environ.get("CDLOGIC_REFERENCE", Path(__file__).parents[2] / "shared" / "reference")
)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slow tests")
    parser.addoption("--reference", action="store_true", help="also run the reference suites")


def pytest_configure():
    """Full collections are made rare, since each walks all the collected tests."""
    gc.set_threshold(700, 50, 100)


def pytest_make_parametrize_id(val, argname):
    """Keeps bytes out of test ids: an archive holds the time, and all workers must agree on ids."""
    return argname if isinstance(val, bytes) else None


def left_out(config):
    """By marker, the words for the tests that this run leaves out."""
    words = {}
    if not config.getoption("--slow") and not any("::" in each for each in config.args):
        words["slow"] = "the slow tests (--slow)"
    if not config.getoption("--reference"):
        words["reference"] = "the reference suites (--reference)"
    elif not REFERENCE.is_dir():
        words["reference"] = f"the reference suites (no data at {REFERENCE})"
    return words


def pytest_collection_modifyitems(config, items):
    markers = left_out(config)

    def runs(item):
        # A reference test needs its own option alone, even in a module that is marked as slow.
        kinds = (name for name in ("reference", "slow") if item.get_closest_marker(name))
        return next(kinds, None) not in markers

    config.hook.pytest_deselected(items=[item for item in items if not runs(item)])
    items[:] = filter(runs, items)


def pytest_terminal_summary(terminalreporter, config):
    if words := left_out(config):
        notice = f"notice: left out {' and '.join(words.values())}; see docs/testing.md"
        terminalreporter.write_line(notice)


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """One for the run, so that its workers compile a shipped grammar once between them."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CDLOGIC_CACHE", str(folder / "cache"))
        yield


@pytest.fixture(scope="session", autouse=True)
def _interruptible():
    """A shell starts a background job with Ctrl-C ignored, and its children inherit that."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.fixture(autouse=True)
def _no_hurry(monkeypatch):
    """What takes seconds to find is left out, and on a busy machine that may be anything."""
    for limit in (
        "analysis.residue.findings._MOST_SECONDS_FOR_MARKS",
        "analysis.residue.findings._MOST_SECONDS_FOR_A_COPY",
        "analysis.why.notes._MOST_SECONDS",
        "api.guard._MOST_SECONDS_TO_SHOW",
        "corpus.pages._MOST_SECONDS_TO_EXPLAIN",
        "cli.residue._MOST_SECONDS_FOR_DETAILS",
    ):
        monkeypatch.setattr(f"cdlogic.{limit}", math.inf)


@pytest.fixture(scope="session")
def reference():
    return REFERENCE


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    """Unpacks a reference archive once, by its name without `.tar.xz`."""
    folder = tmp_path_factory.mktemp("reference")

    def unpack(name):
        if not (folder / name).exists():
            with tarfile.open(REFERENCE / f"{name}.tar.xz") as archive:
                archive.extractall(folder, filter="data")
        return folder / name

    return unpack
