"""The ERG's first load, a load from the cache, and a load after one entry was edited."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import Row, check
from reference import scratch, unpacked

# CPU time since the process began, so starting Python and importing are part of every figure.
_LOAD_AND_PARSE = """
import sys, time, cdlogic
grammar = cdlogic.load(".")
print(time.process_time(), grammar.parse(sys.argv[1]).count)
"""


def run(every: int = 1) -> Iterator[Row]:
    """There is nothing to sample, so `every` has no effect."""
    folder = Path(shutil.copytree(unpacked("erg-2007"), scratch("edited-erg")))
    seconds, readings = _load(folder, "dog")
    yield Row("ERG, first load", seconds, under=15)
    yield Row("ERG, from the cache", _load(folder, "dog")[0], under=1)

    lexicon = folder / "lexicon.tdl"
    text = lexicon.read_bytes()
    [entry] = re.findall(rb"^dog_n1 :=.*?\]\.$", text, re.M | re.S)
    added = entry.replace(b"dog", b"wug")
    for case, new, noun, expected in (
        ("added", entry + b"\n" + added, "wug", readings),
        ("changed", entry + b"\n" + added.replace(b'"wug"', b'"blicket"'), "blicket", readings),
        ("removed", entry, "blicket", 0),
    ):
        lexicon.write_bytes(text.replace(entry, new))
        seconds, count = _load(folder, noun)
        check(f"one entry {case}", count, expected)
        yield Row(f"ERG, after one entry was {case}", seconds, under=3)


def _load(folder: Path, noun: str) -> tuple[float, int]:
    """Seconds until a new process can parse, and the readings of a sentence with the noun."""
    seconds, count = subprocess.run(
        [sys.executable, "-c", _LOAD_AND_PARSE, f"The {noun} barks."],
        cwd=folder,
        env=os.environ | {"CDLOGIC_CACHE": str(scratch("cache-edited-erg"))},
        capture_output=True,
        text=True,
        check=True,
    ).stdout.split()
    return float(seconds), int(count)
