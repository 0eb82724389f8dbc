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
    parser.addoption("--reference", action="store_true", help="also run the reference suites")


def pytest_make_parametrize_id(val, argname):
    """Keeps bytes out of test ids: an archive holds the time, and all workers must agree on ids."""
    return argname if isinstance(val, bytes) else None


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--reference"):
        reason = "the reference suites run with --reference"
    elif not REFERENCE.is_dir():
        reason = f"no reference data at {REFERENCE}"
    else:
        return
    for item in items:
        if item.get_closest_marker("reference"):
            item.add_marker(pytest.mark.skip(reason=reason))


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CDLOGIC_CACHE", str(tmp_path_factory.mktemp("cache")))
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
