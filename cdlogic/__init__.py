"""Parse ambiguous language without multiplying the ambiguity out.

>>> import cdlogic
>>> cdlogic.load("fr").parse("le pilote ferme la porte").count
2
>>> print(cdlogic.structure("[CASE=(acc | dat)]") & cdlogic.structure("[CASE=dat]"))
[CASE=dat]
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cdlogic.errors import CdlogicError, CdlogicWarning, InputError, LimitError, LoopError
from cdlogic.limits import Limits
from cdlogic.version import VERSION as __version__
from cdlogic.words.lattice import Lattice, Token

if TYPE_CHECKING:
    from cdlogic.api.check import Finding, check
    from cdlogic.api.conditions import Level, Phrase
    from cdlogic.api.dialogue import Dialogue
    from cdlogic.api.dictionary import Dictionary
    from cdlogic.api.forest import Forest
    from cdlogic.api.grammar import Grammar, load, loads
    from cdlogic.api.localgrammar import LocalGrammar
    from cdlogic.api.paradigms import Paradigms
    from cdlogic.api.quasitrees import QuasiTrees
    from cdlogic.api.residue import Residue
    from cdlogic.api.rewrite import Rewrite, expand, factor
    from cdlogic.api.structure import Structure, structure
    from cdlogic.api.tree import Tree
    from cdlogic.forest.stats import Stats

__all__ = [
    "CdlogicError",
    "CdlogicWarning",
    "Dialogue",
    "Dictionary",
    "Finding",
    "Forest",
    "Grammar",
    "InputError",
    "Lattice",
    "Level",
    "LimitError",
    "Limits",
    "LocalGrammar",
    "LoopError",
    "Paradigms",
    "Phrase",
    "QuasiTrees",
    "Residue",
    "Rewrite",
    "Stats",
    "Structure",
    "Token",
    "Tree",
    "__version__",
    "check",
    "expand",
    "factor",
    "load",
    "loads",
    "structure",
]

_MODULES = {
    "Finding": "check",
    "Level": "conditions",
    "Phrase": "conditions",
    "Rewrite": "rewrite",
    "Stats": "forest",
    "expand": "rewrite",
    "factor": "rewrite",
    "load": "grammar",
    "loads": "grammar",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The rest is imported on first use, from the module of its name in `api`."""
        if name not in __all__:
            raise AttributeError(f"module 'cdlogic' has no attribute '{name}'")
        module = import_module(f"cdlogic.api.{_MODULES.get(name, name.lower())}")
        globals()[name] = getattr(module, name)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
