"""Parse ambiguous language without multiplying the ambiguity out.

>>> import cdlogic
>>> cdlogic.load("fr").parse("le pilote ferme la porte").count
2
>>> print(cdlogic.structure("[CASE=(acc | dat)]") & cdlogic.structure("[CASE=dat]"))
[CASE=dat]
"""

from cdlogic.api.forest import Forest, Tree
from cdlogic.api.grammar import Grammar, load, loads
from cdlogic.api.quasitrees import QuasiTrees
from cdlogic.api.residue import Residue
from cdlogic.api.structure import Structure, structure
from cdlogic.errors import CdlogicError, CdlogicWarning, InputError, LimitError, LoopError
from cdlogic.limits import Limits
from cdlogic.version import VERSION as __version__
from cdlogic.words.lattice import Lattice, Token

__all__ = [
    "CdlogicError",
    "CdlogicWarning",
    "Forest",
    "Grammar",
    "InputError",
    "Lattice",
    "LimitError",
    "Limits",
    "LoopError",
    "QuasiTrees",
    "Residue",
    "Structure",
    "Token",
    "Tree",
    "__version__",
    "load",
    "loads",
    "structure",
]
