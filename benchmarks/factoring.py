"""What factoring does to the size of a lexicon."""

from collections.abc import Iterator
from pathlib import Path

from cdlogic import factor
from cdlogic.formats import fcfg, grammars, tdl
from cdlogic.structures.terms import LITERAL
from reference import find, matrix_grammars, scratch


def run(every: int = 4) -> Iterator[str]:
    yield "\n| Grammar | Entries | Characters |\n|---|---|---|"
    yield from _compared("german.fcfg", [find("nltk/small/german.fcfg")])
    yield from _compared("Alvey", [find("nltk/large/alvey.fcfg")])
    yield from _compared("Matrix", matrix_grammars()[::every])


def _compared(name: str, paths: list[Path]) -> Iterator[str]:
    """Of the grammars that factoring changes."""
    copies = {path: factor(path, scratch("factored") / path.name) for path in paths}
    changed = {p: c.output for p, c in copies.items() if c.definitions_after < c.definitions_before}
    if len(paths) > 1:
        name += f", the {len(changed)} of {len(paths)} grammars that change"
    old, new = (
        [size for path in each for size in _entry_sizes(path)]
        for each in (changed, changed.values())
    )
    yield f"| {name} | {len(old):,} → {len(new):,} | {sum(old):,} → {sum(new):,} |"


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
