"""Finds the reference data, where the tests find it, and unpacks it into a scratch folder."""

import os
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from measure import Unavailable

REFERENCE = Path(
    os.environ.get("CDLOGIC_REFERENCE", Path(__file__).resolve().parents[2] / "shared/reference")
)


@cache
def workspace() -> tempfile.TemporaryDirectory[str]:
    """The one scratch folder of a run."""
    return tempfile.TemporaryDirectory(prefix="cdlogic-benchmarks-")


def scratch(name: str) -> Path:
    return Path(workspace().name, name)


def find(name: str) -> Path:
    if not (REFERENCE / name).exists():
        raise Unavailable(f"there is no reference data at {REFERENCE / name}")
    return REFERENCE / name


def unpacked(name: str) -> Path:
    if not scratch(name).exists():
        with tarfile.open(find(f"{name}.tar.xz")) as archive:
            archive.extractall(workspace().name, filter="data")
    return scratch(name)


def matrix_grammars() -> list[Path]:
    return sorted(path for path in unpacked("matrix").iterdir() if path.is_dir())
