"""Parse ambiguous language without multiplying the ambiguity out.

>>> import cdlogic
>>> cdlogic.load("fr").parse("le pilote ferme la porte").count
2
>>> print(cdlogic.structure("[CASE=(acc | dat)]") & cdlogic.structure("[CASE=dat]"))
[CASE=dat]
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cdlogic.api import hooks as _hooks
from cdlogic.errors import CdlogicError, CdlogicWarning, InputError, LimitError, Location, LoopError
from cdlogic.limits import Limits
from cdlogic.version import VERSION as __version__
from cdlogic.words.lattice import Lattice, Token

if TYPE_CHECKING:
    from cdlogic.analysis.conditions import Level, Phrase
    from cdlogic.analysis.items import Change, Loss, Outcome, Overlap, Result, RoundTrip, SuiteItem
    from cdlogic.analysis.lint.finding import Finding
    from cdlogic.analysis.questions.picking import Answer, Question
    from cdlogic.analysis.residue.ambiguity import Culprit, Unused
    from cdlogic.analysis.residue.choices import Alternative, OpenChoice
    from cdlogic.analysis.residue.dependence import Conflict
    from cdlogic.analysis.residue.identical import Identical
    from cdlogic.analysis.why.brackets import Brackets
    from cdlogic.analysis.why.causes import Cause, Origin
    from cdlogic.api.causes import Causes
    from cdlogic.api.cpmodel import ForestModel
    from cdlogic.api.decisions import Decision, Stale
    from cdlogic.api.dialogue import Dialogue
    from cdlogic.api.dictionary import Dictionary
    from cdlogic.api.forest import Forest
    from cdlogic.api.fragments import Fragment
    from cdlogic.api.grammar import Grammar, load, loads
    from cdlogic.api.localgrammar import LocalGrammar
    from cdlogic.api.paradigms import Paradigms
    from cdlogic.api.phrases import ChartPhrase, ChartPhrases
    from cdlogic.api.quasitrees import QuasiTrees
    from cdlogic.api.realizations import Realizations
    from cdlogic.api.residue import Residue, Survey
    from cdlogic.api.shown import Shown
    from cdlogic.api.structure import Structure, structure
    from cdlogic.api.tools import Rewrite, check, copy, expand, factor
    from cdlogic.api.tree import Tree
    from cdlogic.api.widget import Widget as Widget
    from cdlogic.forest.stats import Route, Stats
    from cdlogic.grammar.provenance.statements import Hop, Statement
    from cdlogic.quasitrees.areas import Area
    from cdlogic.quasitrees.report import Link, Projection, QuasiTree
    from cdlogic.structures.ints import COMPILED
    from cdlogic.words.codes import DelaEntry, TagTable
    from cdlogic.words.local.filtering import Filtering, Match, Removal
    from cdlogic.words.tags import Tag

# Without `Widget`, which needs an extra: `import *` must work in the base install.
__all__ = [
    "COMPILED",
    "Alternative",
    "Answer",
    "Area",
    "Brackets",
    "Cause",
    "Causes",
    "CdlogicError",
    "CdlogicWarning",
    "Change",
    "ChartPhrase",
    "ChartPhrases",
    "Conflict",
    "Culprit",
    "Decision",
    "DelaEntry",
    "Dialogue",
    "Dictionary",
    "Filtering",
    "Finding",
    "Forest",
    "ForestModel",
    "Fragment",
    "Grammar",
    "Hop",
    "Identical",
    "InputError",
    "Lattice",
    "Level",
    "LimitError",
    "Limits",
    "Link",
    "LocalGrammar",
    "Location",
    "LoopError",
    "Loss",
    "Match",
    "OpenChoice",
    "Origin",
    "Outcome",
    "Overlap",
    "Paradigms",
    "Phrase",
    "Projection",
    "QuasiTree",
    "QuasiTrees",
    "Question",
    "Realizations",
    "Removal",
    "Residue",
    "Result",
    "Rewrite",
    "RoundTrip",
    "Route",
    "Shown",
    "Stale",
    "Statement",
    "Stats",
    "Structure",
    "SuiteItem",
    "Survey",
    "Tag",
    "TagTable",
    "Token",
    "Tree",
    "Unused",
    "__version__",
    "check",
    "copy",
    "expand",
    "factor",
    "load",
    "loads",
    "structure",
]

_IMPORTED_ON_USE = {
    "analysis.conditions": "Level Phrase",
    "analysis.items": "Change Loss Outcome Overlap Result RoundTrip SuiteItem",
    "analysis.lint.finding": "Finding",
    "analysis.questions.picking": "Answer Question",
    "analysis.residue.ambiguity": "Culprit Unused",
    "analysis.residue.choices": "Alternative OpenChoice",
    "analysis.residue.dependence": "Conflict",
    "analysis.residue.identical": "Identical",
    "analysis.why.brackets": "Brackets",
    "analysis.why.causes": "Cause Origin",
    "api.causes": "Causes",
    "api.cpmodel": "ForestModel",
    "api.decisions": "Decision Stale",
    "api.dialogue": "Dialogue",
    "api.dictionary": "Dictionary",
    "api.forest": "Forest",
    "api.grammar": "Grammar load loads",
    "api.localgrammar": "LocalGrammar",
    "api.paradigms": "Paradigms",
    "api.fragments": "Fragment",
    "api.phrases": "ChartPhrase ChartPhrases",
    "api.quasitrees": "QuasiTrees",
    "api.realizations": "Realizations",
    "api.residue": "Residue Survey",
    "api.shown": "Shown",
    "api.structure": "Structure structure",
    "api.tools": "Rewrite check copy expand factor",
    "api.tree": "Tree",
    "api.widget": "Widget",
    "forest.stats": "Route Stats",
    "grammar.provenance.statements": "Hop Statement",
    "quasitrees.areas": "Area",
    "quasitrees.report": "Link Projection QuasiTree",
    "structures.ints": "COMPILED",
    "words.codes": "DelaEntry TagTable",
    "words.local.filtering": "Filtering Match Removal",
    "words.tags": "Tag",
}

_hooks.install()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _IMPORTED_ON_USE.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"cdlogic.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'cdlogic' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
