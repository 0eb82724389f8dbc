"""The residue of a whole suite."""

import os

from cdlogic.analysis.residue.ambiguity import Ambiguity, Culprit, Unused
from cdlogic.analysis.residue.findings import ForestFindings
from cdlogic.api.forest import Forest
from cdlogic.api.residue import COLUMNS, Residue
from cdlogic.display.residue import survey_lines
from cdlogic.drawable import Drawable
from cdlogic.errors import CdlogicError
from cdlogic.formats import table
from cdlogic.grammar.grammar import CompiledGrammar


class Survey(Drawable):
    """What causes the ambiguity of some sentences, and what none of their readings uses."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._ambiguity = Ambiguity(grammar)
        self._rows: list[dict[str, object]] = []
        self.failures: list[tuple[str, CdlogicError]] = []
        """The sentences that went past a limit, and so count for nothing here."""

    def _add(self, forest: Forest) -> ForestFindings:
        findings = forest._findings()
        self._ambiguity.add(forest._packed, findings.all)
        self._rows += Residue(findings).rows()
        return findings

    @property
    def culprits(self) -> tuple[Culprit, ...]:
        """The entries and rules that stand in open choices, those that cause most first."""
        return tuple(self._ambiguity.culprits())

    @property
    def unused(self) -> tuple[Unused, ...]:
        return tuple(self._ambiguity.unused())

    def rows(self) -> list[dict[str, object]]:
        """The rows of all the sentences' residues."""
        return list(self._rows)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        table.dump(self._rows, COLUMNS, path)

    def __repr__(self) -> str:
        return "\n".join(survey_lines(self.culprits, self.unused))
