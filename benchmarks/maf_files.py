"""Writing and reading the lattices of Sequoia's development set as one MAF document."""

import json
from collections.abc import Iterator

import cdlogic
from cdlogic.formats import maf
from measure import Row, Unavailable, check, timed
from reference import find


def run(every: int = 1) -> Iterator[Row]:
    lines = find("lattice/sequoia-dev.jsonl").read_text("utf-8").splitlines()[::every]
    try:
        dictionary = cdlogic.Dictionary("fr")
    except cdlogic.InputError as error:
        raise Unavailable(error.message) from None
    lattices = [dictionary.lattice(json.loads(line)["text"]) for line in lines]
    size = f"{sum(len(each.tokens) for each in lattices):,} word forms"
    seconds, text = timed(maf.dumps, lattices)
    yield Row(f"write MAF, {size}", seconds)
    seconds, back = timed(maf.loads, text)
    for given, found in zip(lattices, back, strict=True):
        check(given.text, found.paths, given.paths)
    yield Row(f"read MAF, {size}", seconds)
