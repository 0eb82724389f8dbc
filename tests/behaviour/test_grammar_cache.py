import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from tdl_cases import CASES, noun
from toy_grammars import write_grammar

import cdlogic
from cdlogic.formats import grammars

OWL = "S -> N 'naps'\nN[A=$a(x | y), B=$b(u | v)] -> 'owl' :where $a=x => $b=u\nN -> ''\n"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLOGIC_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def compilations(monkeypatch):
    """A list that grows with each miss."""
    calls = []
    compile_ = grammars._compile
    monkeypatch.setattr(grammars, "_compile", lambda *given: calls.append(1) or compile_(*given))
    return calls


@pytest.fixture
def folder(tmp_path):
    return write_grammar(
        tmp_path / "g", entries=':include "more".', files={"more.tdl": noun("owl")}
    )


def everything_about(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        grammar = cdlogic.load(path)
    forest = grammar.parse("owl naps")
    return {
        "count": forest.count,
        "trees": [[(n.name, n.model, str(n.structure)) for n in t.subtrees()] for t in forest],
        "residue": repr(forest.residue()),
        "notes": grammar.parse("owll naps").notes,
        "shown": [warning.message.args for warning in caught],
        "warnings": [(str(warning), warning.kind) for warning in grammar.warnings],
    }


@pytest.mark.parametrize("kind", ["fcfg", "tdl"])
def test_a_hit_gives_the_same_choices_and_warnings(tmp_path, compilations, kind):
    if kind == "fcfg":
        path = tmp_path / "g.fcfg"
        path.write_text(OWL)
    else:
        path = write_grammar(
            tmp_path / "g",
            types="bird := word & [ CAT n, DONE $a( + | - ) ].",
            entries='o|wl := bird & [ STEM < "owl" >, VAL $b( sg | pl ) ] :where $a[1] => $b=sg.',
        )
    first = everything_about(path)
    assert (first["count"], len(first["warnings"])) == (3, 1)
    assert everything_about(path) == first
    assert len(compilations) == 1


def test_a_loop_is_located_after_a_hit(tmp_path, compilations):
    (tmp_path / "g.cfg").write_text("S -> A\nA -> A | 'x'")
    for _ in range(2):
        with pytest.raises(cdlogic.LoopError, match=r"g\.cfg:2:1"):
            cdlogic.load(tmp_path / "g.cfg").parse("x")
    assert len(compilations) == 1


def test_an_edit_shows_though_size_and_time_are_the_same(folder):
    assert cdlogic.load(folder).parse("elk naps").count == 0
    before = (folder / "more.tdl").stat()
    (folder / "more.tdl").write_text(noun("elk"))
    os.utime(folder / "more.tdl", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert cdlogic.load(folder).parse("elk naps").count == 1


def test_a_deleted_file_is_missed(folder):
    cdlogic.load(folder)
    (folder / "more.tdl").unlink()
    with pytest.warns(cdlogic.CdlogicWarning, match=r"more\.tdl"):
        assert cdlogic.load(folder).parse("owl naps").count == 0


@pytest.mark.parametrize(
    ("name", "text", "sentence"),
    [
        ("irregs.tab", "geese plural goose\n", "geese nap"),
        ("repp/vanilla.rpp", ":[ ,]+\n", "goose,naps"),
    ],
)
def test_a_new_optional_file_is_noticed(tmp_path, name, text, sentence):
    parts = CASES["irregular forms"][0] | {"files": {}}
    top = write_grammar(tmp_path / "g", **parts) / "top.tdl"
    assert cdlogic.load(top).parse(sentence).count == 0
    (top.parent / name).parent.mkdir(exist_ok=True)
    (top.parent / name).write_text(text)
    assert cdlogic.load(top).parse(sentence).count == 1


def test_one_relative_name_in_two_folders(tmp_path, monkeypatch):
    for word in ("a", "b"):
        (tmp_path / word).mkdir()
        monkeypatch.chdir(tmp_path / word)
        Path("g.cfg").write_text(f"S -> '{word}'")
        assert cdlogic.load("g.cfg").parse(word).count == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
        lambda data: data[:4] + b"\xff" * 8 + data[12:],
        lambda data: bytes(len(data)),
    ],
    ids=["empty", "cut short", "one bit", "wrong length", "zeros"],
)
def test_a_damaged_file_is_rebuilt(folder, cache, compilations, damage):
    cdlogic.load(folder)
    (file,) = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    for _ in range(2):
        assert cdlogic.load(folder).parse("owl naps").count == 1
        assert len(compilations) == 2


def test_a_cache_that_cannot_be_written_is_done_without(folder, cache):
    cache.write_text("a file in the folder's place stops even a superuser")
    assert cdlogic.load(folder).parse("owl naps").count == 1


def test_the_cache_can_be_turned_off(folder, cache, compilations):
    cdlogic.load(folder, cache=False)
    assert not cache.exists()
    cdlogic.load(folder)
    cdlogic.load(folder, cache=False)
    assert len(compilations) == 3


def test_an_include_that_turns_from_a_link_into_a_file(tmp_path, compilations):
    entries = ':include "more".\n:include "other".'
    folder = write_grammar(tmp_path / "g", entries=entries, files={"more.tdl": noun("owl")})
    (folder / "other.tdl").symlink_to("more.tdl")
    assert everything_about(folder) == everything_about(folder)
    assert len(compilations) == 1
    (folder / "other.tdl").unlink()
    (folder / "other.tdl").write_text(noun("lark"))
    assert cdlogic.load(folder).parse("lark naps").count == 1


def test_a_folder_on_the_way_up_that_turns_into_a_link(tmp_path):
    folder = write_grammar(
        tmp_path / "g", entries=':include "in/../more".', files={"more.tdl": noun("owl")}
    )
    (folder / "in").mkdir()
    assert cdlogic.load(folder).parse("owl naps").count == 1
    (folder / "in").rmdir()
    (tmp_path / "far" / "in").mkdir(parents=True)
    (tmp_path / "far" / "more.tdl").write_text(noun("lark"))
    (folder / "in").symlink_to(tmp_path / "far" / "in")
    assert cdlogic.load(folder).parse("lark naps").count == 1


KILLED_WHILE_WRITING = """
import os, pathlib, sys, cdlogic
pathlib.Path.replace = lambda *_: os._exit(9)
cdlogic.load(sys.argv[1])
"""


@pytest.mark.skipif(os.name != "posix", reason="elsewhere, only their age tells")
def test_abandoned_drafts_are_removed_and_others_stay(folder, cache):
    subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, folder], check=False)
    assert len(list(cache.glob(".cdlogic-*"))) == 1
    staying = {cache / name for name in (f".cdlogic-{os.getpid()}-0a", ".cdlogic-0b", ".mine")}
    for path in (*staying, cache / ".cdlogic-0c"):
        path.touch()
    for name in (".cdlogic-0c", ".mine"):
        os.utime(cache / name, (0, 0))
    cdlogic.load(folder)
    assert set(cache.glob(".*")) == staying


@pytest.mark.parametrize(
    ("control", "count"),
    [("$a=x & $b=x", 1), ("$a=x | $b=x", 3), ("!$a=x", 2), ("$a=x <=> $b=y", 2)],
)
def test_each_connective_comes_back_from_the_cache(tmp_path, control, count):
    file = tmp_path / "controls.fcfg"
    file.write_text(f"S[A=$a(x | y), B=$b(x | y)] -> 'w' :where {control}\n")
    for _ in range(2):
        forest = cdlogic.load(file).parse("w")
        assert (forest.count, len(set(forest)), forest.residue().readings) == (count,) * 3
