"""Whether a grammar has semantics, and what extracts it."""

from functools import cached_property

from cdlogic.errors import InputError
from cdlogic.formats.mrs.extraction import Extractor, what_is_lacking
from cdlogic.formats.tdl import semantics
from cdlogic.formats.tdl.semantics import SemanticSettings
from cdlogic.grammar.grammar import CompiledGrammar


class Semantics:
    """A grammar's MRS settings and the extractor that they configure, both made on first use.

    Get it with `grammar.cached(Semantics)`, so that the config and the VPM are read once.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._hierarchy = grammar.hierarchy
        self._sources = grammar.sources
        self._is_tdl = grammar.lexicon is not None

    @cached_property
    def settings(self) -> SemanticSettings:
        return semantics.load(self._sources) if self._is_tdl else SemanticSettings()

    @cached_property
    def extractor(self) -> Extractor | None:
        """None if the grammar has no semantics."""
        if what_is_lacking(self._hierarchy, self.settings):
            return None
        return Extractor(self._hierarchy, self.settings)

    def required(self) -> Extractor:
        """The extractor, or an `InputError` that says what the grammar lacks."""
        if self.extractor:
            return self.extractor
        lacking = what_is_lacking(self._hierarchy, self.settings)
        if not (self._is_tdl and lacking):
            raise InputError(
                "this grammar has no MRS semantics: it is not in TDL",
                hint="The features of a .fcfg show in its trees.",
            )
        reason, setting = lacking
        raise InputError(
            f"this grammar has no MRS semantics: {reason}",
            self.settings.place(setting),
            "If it should have, check semantics-path and semarg-type in its config.",
        )
