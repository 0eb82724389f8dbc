"""The kernel under test is compiled and current, and setup.py builds all of a kernel or none.

The builds use the real packaging files on a tiny package; .ci/run installs the real one.
"""

import importlib
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
KERNEL = sorted(path.relative_to(ROOT) for path in (ROOT / "cdlogic").rglob("*.pxd"))
REBUILD = "run `pip install -e .` (see docs/testing.md)"
# It writes an empty output, except when it is given the file named in $REFUSED.
COMPILER = """#!/bin/sh
case "$*" in *"$REFUSED"*) exit 1 ;; esac
while [ $# -gt 0 ]; do
    if [ "$1" = -o ]; then : > "$2"; fi
    shift
done
"""

needs_shell = pytest.mark.skipif(os.name != "posix", reason="the mock compiler is a shell script")


@pytest.mark.parametrize("pxd", KERNEL, ids=lambda path: path.stem)
def test_the_kernel_is_compiled_from_the_current_sources(pxd):
    loaded = Path(importlib.import_module(".".join(pxd.with_suffix("").parts)).__file__)
    assert binaries([loaded]), f"{loaded} is not compiled: {REBUILD}"
    for source in (ROOT / pxd, ROOT / pxd.with_suffix(".py")):
        # Whole seconds, since setuptools rounds the time of a file that it copies.
        is_current = int(source.stat().st_mtime) <= loaded.stat().st_mtime
        assert is_current, f"{source} changed after it was compiled: {REBUILD}"


@pytest.fixture
def project(tmp_path):
    for name in ("setup.py", "pyproject.toml", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("grammar", "lexicon"):
        shutil.copytree(ROOT / name, tmp_path / name)
    package = tmp_path / "cdlogic"
    package.mkdir()
    for name in ("__init__.py", "py.typed", "first.py", "first.pxd", "second.py", "second.pxd"):
        (package / name).touch()
    shutil.copy(ROOT / "cdlogic" / "version.py", package)
    (tmp_path / "cc").write_text(COMPILER)
    (tmp_path / "cc").chmod(0o755)
    return tmp_path


def build(project, kind, refused="no-such-file"):
    """Calls the hook that pip would call, and gives the archive that it made."""
    code = f"from setuptools import build_meta; print(build_meta.build_{kind}('dist'))"
    compiler = str(project / "cc")
    environment = os.environ | {"CC": compiler, "LDSHARED": compiler, "REFUSED": refused}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=project, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return project / "dist" / done.stdout.splitlines()[-1]


def wheel_files(project, refused="no-such-file"):
    with zipfile.ZipFile(build(project, "wheel", refused)) as wheel:
        return set(wheel.namelist())


def binaries(paths):
    names = (Path(path).name for path in paths)
    return {name.split(".")[0] for name in names if name.endswith(tuple(EXTENSION_SUFFIXES))}


def data_files():
    paths = [*(ROOT / "grammar").rglob("*"), *(ROOT / "lexicon").rglob("*")]
    return {path.relative_to(ROOT).as_posix() for path in paths if path.is_file()}


@pytest.mark.slow
@needs_shell
def test_a_wheel_has_the_kernel_the_grammars_and_the_typing_marker(project):
    files = wheel_files(project)
    assert binaries(files) == {"first", "second"}
    assert files >= {"cdlogic/py.typed", *(f"cdlogic/data/{name}" for name in data_files())}


@pytest.mark.slow
@needs_shell
def test_a_wheel_has_no_part_of_a_kernel_that_failed_to_compile(project):
    files = wheel_files(project, refused="second.c")
    assert not binaries(files)
    assert files >= {"cdlogic/first.py", "cdlogic/second.py"}


@pytest.mark.slow
@needs_shell
def test_a_failed_editable_build_removes_the_earlier_kernel(project):
    build(project, "editable")
    assert binaries((project / "cdlogic").iterdir()) == {"first", "second"}
    build(project, "editable", refused="second.c")
    assert not binaries((project / "cdlogic").iterdir())


def test_an_sdist_has_what_a_build_needs(project):
    with tarfile.open(build(project, "sdist")) as sdist:
        files = {name.partition("/")[2] for name in sdist.getnames()}
    assert files >= {"cdlogic/first.pxd", "cdlogic/first.py", "cdlogic/py.typed", *data_files()}
