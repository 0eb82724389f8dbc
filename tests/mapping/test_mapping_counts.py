import os
import re
import shutil
import subprocess

import pytest
from mapping_cases import CASES, YY_CASES

import cdlogic
from cdlogic.formats import grammars, suite, yy

EVERY_CASE = CASES | YY_CASES


@pytest.mark.parametrize("name", EVERY_CASE)
def test_counts_compiled_and_cached(name, tmp_path, monkeypatch):
    case = EVERY_CASE[name]
    read = yy.loads if name in YY_CASES else str
    config = case.write(tmp_path)
    compiled = cdlogic.load(config)
    monkeypatch.delattr(grammars, "_compile")
    for grammar in (compiled, cdlogic.load(config)):
        assert grammar.warnings == ()
        for propagate in (True, False):
            found = {s: grammar.parse(read(s), propagate=propagate).count for s in case.counts}
            assert found == case.counts


@pytest.mark.skipif(not shutil.which("ace"), reason="no ace on the PATH")
@pytest.mark.parametrize("name", EVERY_CASE)
def test_the_counts_are_those_of_ace(name, tmp_path):
    def ace(*arguments, text=""):
        return subprocess.run(
            ["ace", "-g", *arguments],
            input=text.encode(),
            capture_output=True,
            cwd=tmp_path,
            env=os.environ | {"LC_ALL": "C.UTF-8"},
        )

    case = EVERY_CASE[name]
    ace(case.write(tmp_path), "-G", "image").check_returncode()
    options = ["-y"] * (name in YY_CASES) + ["--yy-rules"] * (name == "rules")
    for sentence, count in case.counts.items():
        note = re.search(
            rb"(\d+) readings", ace("image", "-R", *options, text=sentence + "\n").stderr
        )
        assert (int(note[1]) if note else 0) == count, sentence


@pytest.mark.reference
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_indra(unpacked):
    grammar = cdlogic.load(unpacked("indra"))
    items = suite.load(unpacked("indra") / "suites" / "mrs.txt")
    assert len(items) == 172
    forests = [grammar.parse(item.input) for item in items]
    assert [forest.count for forest in forests] == [item.expected for item in items]
    assert {forest[0].structure.count for forest in forests if forest.count} == {1}
    unsieved = [grammar.parse(item.input, propagate=False).count for item in items]
    assert unsieved == [item.expected for item in items]
