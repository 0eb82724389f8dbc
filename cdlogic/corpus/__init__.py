"""Runs over many sentences, in several processes or on a Dask cluster. See docs/corpus-runs.md.

>>> import cdlogic
>>> list(parse_all(cdlogic.load("fr"), ["le pilote ferme la porte"]))
[('le pilote ferme la porte', 2)]
"""

from collections.abc import Callable, Generator, Iterable
from functools import partial
from operator import attrgetter
from typing import Any

from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.corpus import ordered
from cdlogic.corpus.suites import run_suite

__all__ = ["parse_all", "run_suite"]

_COUNT = attrgetter("count")


def parse_all(
    grammar: Grammar,
    sentences: Iterable[str],
    keep: Callable[[Forest], Any] = _COUNT,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[tuple[str, Any], None, None]:
    """Lazily and in order, each sentence with `keep(forest)`, or with its `CdlogicError`.

    A forest and its trees stay in their worker, so `keep` must return something that can be
    pickled, such as a residue, or a tree's structure, MRS or derivation. Else it is a `TypeError`.
    """
    if isinstance(sentences, str):
        raise TypeError("parse_all takes many sentences; for one, use Grammar.parse")
    return ordered.run(grammar, partial(_parse, keep), sentences, jobs=jobs, scheduler=scheduler)


def _parse(keep: Callable[[Forest], Any], grammar: Grammar, sentence: str) -> Any:
    return keep(grammar.parse(sentence))
