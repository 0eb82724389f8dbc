"""Quasi-trees: their labels and their cost with the ERG, and a host parser that adds words."""

from collections.abc import Iterator

import cdlogic
from cdlogic.formats import suite
from measure import timed
from reference import unpacked

_NO_LABELS = {"XP", "?"}


def run(every: int = 10) -> Iterator[str]:
    yield "\n| Case | Figure |\n|---|---|"
    for words in (100, 400):
        seconds, _ = timed(_word_by_word, words)
        yield f"| A host parser adds {words} words, and reads them after each | {seconds:.3f} s |"
    erg = unpacked("erg-2007")
    grammar = cdlogic.load(erg)
    lines = len(repr(grammar.quasi_trees("I saw her duck.")).splitlines())
    yield f'| Lines for "I saw her duck." | {lines} |'
    for name in ("csli", "hike"):
        items = suite.load(erg / "suites" / f"{name}.txt")[::every]
        runs = [timed(_living, grammar, item.input) for item in items]
        nodes = [each for _, living in runs for each in living]
        named = sum(_NO_LABELS.isdisjoint(each) for each in nodes) / len(nodes)
        seconds = sum(each for each, _ in runs) / len(runs)
        yield (
            f"| ERG {name}, {len(items)} items: living alternatives with only real labels; "
            f"time for a sentence | {named:.0%} of {len(nodes):,}; {seconds:.2f} s |"
        )


def _living(grammar: cdlogic.Grammar, sentence: str) -> list[set[str]]:
    words = grammar.quasi_trees(sentence).words
    return [{a.lexical, *a.phrasal, *a.propositional} for word in words for a in word.alive]


def _word_by_word(count: int) -> None:
    trees = cdlogic.QuasiTrees()
    trees.hierarchy("A", "AP", "NP")
    trees.hierarchy("N", "NP", ["S", "VP"])
    trees.hierarchy("V", "VP", "S")
    trees.selection("A", ["A", "N"])
    trees.subcategorization("V", "NP", side="after")
    for number in range(count):
        trees.add_word(f"w{number}", ["A", "N", "V"])
        if not trees.words[-1].alive:
            raise SystemExit("error: a word that can be a noun was removed")
