"""What factoring does to the size of a lexicon, and to the time that its suite takes."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from cdlogic.analysis.items import Item
from cdlogic.api.rewrite import factor
from cdlogic.formats import fcfg, grammars, suite, tdl
from cdlogic.structures.terms import LITERAL
from measure import Row, parsing_seconds
from reference import find, matrix_grammars, scratch

_Case = tuple[Path, Sequence[Item]]


def run(every: int = 4) -> Iterator[Row]:
    german = suite.load(find("nltk/small/german.fcfg.txt"))
    yield from _compared("german.fcfg", [(find("nltk/small/german.fcfg"), german)])
    alvey = suite.load(find("nltk/large/alvey_sentences.txt"))[::every]
    yield from _compared("Alvey", [(find("nltk/large/alvey.fcfg"), alvey)])
    sample = matrix_grammars()[::every]
    yield from _compared("Matrix", [(folder, suite.load(folder)) for folder in sample])


def _compared(name: str, cases: list[_Case]) -> Iterator[Row]:
    """Of the grammars that factoring changes. The peer is the grammar as it was."""
    before, after = [], []
    for path, items in cases:
        copy = factor(path, scratch("factored") / path.name)
        if copy.definitions_after < copy.definitions_before:
            before.append((path, items))
            after.append((copy.output, items))
    if not after:
        return
    if len(cases) > 1:
        name += f", the {len(after)} of {len(cases)} grammars that change"
    old, new = (
        [size for path, _ in each for size in _entry_sizes(path)] for each in (before, after)
    )
    yield Row(
        f"{name}, factored: {len(old):,} to {len(new):,} entries, "
        f"{sum(old):,} to {sum(new):,} characters",
        sum(parsing_seconds(*case) for case in after),
        "unfactored",
        sum(parsing_seconds(*case) for case in before),
    )


def _entry_sizes(path: Path) -> list[int]:
    """The characters of each entry, as if it were on one line of its own."""
    if path.is_file():
        return [
            len(production.name)
            for production in fcfg.load(path).productions
            if [daughter.kind for daughter in production.daughters] == [LITERAL]
        ]
    entries = tdl.load(grammars.find(path)).instances["lex-entry"].values()
    return [
        sum(len(" ".join(each.source.text[each.at : each.end].split())) for each in entry.pieces)
        for entry in entries
    ]
