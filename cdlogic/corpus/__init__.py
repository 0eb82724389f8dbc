"""Runs over many sentences, in several processes or on a Dask cluster. See docs/corpus-runs.md.

>>> import cdlogic
>>> list(parse_all(cdlogic.load("fr"), ["le pilote ferme la porte"]))
[('le pilote ferme la porte', 2)]
"""

from collections.abc import Callable, Generator, Iterable
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.corpus.interrupts import hold_interrupts
from cdlogic.corpus.ordered import run_each
from cdlogic.corpus.suites import read_suite, run_suite

if TYPE_CHECKING:
    from cdlogic.corpus.pages import ResiduePage

__all__ = ["ResiduePage", "hold_interrupts", "parse_all", "read_suite", "run_each", "run_suite"]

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
    return run_each(grammar, partial(_parse, keep), sentences, jobs=jobs, scheduler=scheduler)


def _parse(keep: Callable[[Forest], Any], grammar: Grammar, sentence: str) -> Any:
    return keep(grammar.parse(sentence))


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name != "ResiduePage":  # which imports all that draws
            raise AttributeError(f"module 'cdlogic.corpus' has no attribute '{name}'")
        from cdlogic.corpus.pages import ResiduePage

        return ResiduePage
