"""Ties a template's variables and controls back to where they are written."""

from typing import NamedTuple

from cdlogic.analysis.lint.subjects import Subject
from cdlogic.logic.formula import Context, Is
from cdlogic.structures import terms
from cdlogic.structures.choices import ChoiceCollector, label_of
from cdlogic.structures.describe import ClashError
from cdlogic.structures.template import Template
from cdlogic.structures.terms import Definition, Term


class WrittenAlternative(NamedTuple):
    """An alternative in a definition's text. It is selected if `context` and `test` hold.

    `label` names its choice, and `context` has the selections of the disjunctions around it.
    """

    definition: Definition
    term: Term
    label: str
    context: Context
    test: Is


class WrittenControl(NamedTuple):
    """A control in a definition's text."""

    definition: Definition
    term: Term


class Written(ChoiceCollector):
    """Notes where each alternative and control is written, while a template is built.

    `controls` are in the order of the template's network.
    """

    def __init__(self) -> None:
        super().__init__()
        self.alternatives: list[WrittenAlternative] = []
        self.controls: list[WrittenControl] = []

    def variable(
        self, definition: Definition, term: Term, context: Context, place: str, scope: str
    ) -> int:
        variable = super().variable(definition, term, context, place, scope)
        label = label_of(term, place, scope)
        self.alternatives += [
            WrittenAlternative(definition, part, label, context, Is(variable, 1 << rank))
            for rank, part in enumerate(term.parts)
        ]
        return variable

    def control(self, definition: Definition, context: Context, scope: str) -> None:
        super().control(definition, context, scope)
        self.controls += [WrittenControl(definition, term) for term in definition.controls]


def traced(subject: Subject) -> tuple[Template, Written]:
    """A subject's template, with the places of its alternatives and controls."""
    written = Written()
    return subject.builder.template(subject.described_by, subject.slots, written), written


def clash_of(subject: Subject, alternative: Term) -> str | None:
    """What goes wrong between one alternative and the definite part, if anything does."""

    def alone(term: Term) -> Term:
        if term.kind != terms.CHOICE:
            return term._replace(parts=tuple(map(alone, term.parts)))
        for part in term.parts:
            if any(inner is alternative for inner in part.walk()):
                return alone(part.parts[0])
        return Term(terms.AND, "", (), term.at)

    pieces = [piece._replace(body=alone(piece.body), controls=()) for piece in subject.pieces]
    try:
        subject.builder.template(pieces, [(slot, alone(term)) for slot, term in subject.slots])
    except ClashError as error:
        return error.message.removesuffix(f" in {subject.name}")
    return None
