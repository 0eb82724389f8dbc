"""With no compiler and no Cython, the kernel's source runs as it is."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cdlogic

GRAMMARS = Path(__file__).parents[2] / "grammar"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    built = shutil.ignore_patterns("*.so", "*.pyd", "*.c", "__pycache__")
    shutil.copytree(Path(cdlogic.__file__).parent, folder / "cdlogic", ignore=built)
    (folder / "cython.py").write_text("raise ImportError('Cython is not installed')")

    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "cdlogic", *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder)},
            capture_output=True,
            text=True,
            check=True,
        )

    return run


def test_the_version_says_so(run):
    assert "not compiled" in run("--version").stdout


def test_tdl_has_the_same_readings_and_a_notice(run):
    sentence = "le pilote ferme la porte"
    result = run("parse", GRAMMARS / "fr", sentence, "--json", "--trees", 5)
    assert json.loads(result.stdout)["trees"] == list(map(str, cdlogic.load("fr").parse(sentence)))
    assert result.stderr.startswith("warning: the kernel is not compiled")


def test_a_count_past_64_bits(run, tmp_path):
    (tmp_path / "g.fcfg").write_text("S -> W S | W\nW[F=(a | b | c)] -> 'x'")
    result = run("parse", tmp_path / "g.fcfg", "x " * 45, "--json")
    assert json.loads(result.stdout)["readings"] == 3**45


def test_ranking(run, tmp_path):
    (tmp_path / "g.pcfg").write_text("S -> N [0.2] | V [0.8]\nN -> 'x' [1]\nV -> 'x' [1]")
    (tmp_path / "m.mem").write_text('(0) [1 (1) ^ "S -> N" "N -> \'x\'"] 2')
    for more, scores in ([], [-0.223144, -1.609438]), (["--model", tmp_path / "m.mem"], [2, 0]):
        result = run("parse", tmp_path / "g.pcfg", "x", "--json", "--trees", 2, *more)
        assert json.loads(result.stdout)["scores"] == pytest.approx(scores, abs=1e-6)
    assert "80%" in run("parse", tmp_path / "g.pcfg", "x").stdout
