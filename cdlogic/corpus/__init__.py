"""Runs over many sentences, in several processes or on a Dask cluster. See docs/corpus-runs.md.

>>> import cdlogic
>>> from cdlogic.corpus import parse_all
>>> list(parse_all(cdlogic.load("fr"), ["le pilote ferme la porte"]))
[('le pilote ferme la porte', 2)]
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cdlogic.corpus.files import check_writable, read_text, split_text, stream_text
    from cdlogic.corpus.interrupts import hold_interrupts
    from cdlogic.corpus.ordered import parse_all, run_each
    from cdlogic.corpus.pages import ResiduePage
    from cdlogic.corpus.suites import SuiteRun, own_suite, read_suite, run_suite
    from cdlogic.corpus.training import Training, train
    from cdlogic.corpus.treebanker import Treebanker
    from cdlogic.display.analyses import lattice_lines
    from cdlogic.suites.regressions import Regression
    from cdlogic.suites.suspicion import SuspectDefinition

__all__ = [
    "Regression",
    "ResiduePage",
    "SuiteRun",
    "SuspectDefinition",
    "Training",
    "Treebanker",
    "check_writable",
    "hold_interrupts",
    "lattice_lines",
    "own_suite",
    "parse_all",
    "read_suite",
    "read_text",
    "run_each",
    "run_suite",
    "split_text",
    "stream_text",
    "train",
]

# Every command reads its input through this module, and few need the rest of it.
_IMPORTED_ON_USE = {
    "corpus.files": "check_writable read_text split_text stream_text",
    "corpus.interrupts": "hold_interrupts",
    "corpus.ordered": "parse_all run_each",
    "corpus.pages": "ResiduePage",
    "corpus.suites": "SuiteRun own_suite read_suite run_suite",
    "corpus.training": "Training train",
    "corpus.treebanker": "Treebanker",
    "display.analyses": "lattice_lines",
    "suites.regressions": "Regression",
    "suites.suspicion": "SuspectDefinition",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _IMPORTED_ON_USE.items():
            if name in names.split():
                return getattr(import_module(f"cdlogic.{module}"), name)
        raise AttributeError(f"module 'cdlogic.corpus' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
