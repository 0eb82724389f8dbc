"""Definitions with no model, dead alternatives and redundant controls."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.queries import NetworkQueries
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject
from cdlogic.analysis.lint.wording import control_text, listed, quoted
from cdlogic.analysis.lint.written import WrittenAlternative, clash_of, traced
from cdlogic.logic.formula import And, Formula, Not
from cdlogic.structures.tabulation import Model
from cdlogic.structures.terms import Definition, Term

# Naming the controls behind each of hundreds of findings would take thousands of solves.
_MOST_SOLVES_FOR_REASONS = 40
_MOST_CLASHES_NAMED = 20


class ModelCheck:
    """Checks one definition for having no model, dead alternatives and redundant controls.

    What it inherits counts, but is reported only at the type that writes it.
    """

    def __init__(self, subject: Subject, settler: Settler) -> None:
        template, self._written = traced(subject)
        self._subject = subject
        self._network = settler.whole(template).network
        self._deadline = settler.deadline()
        self._controls = range(len(self._network.controls))
        self._spent = 0  # solves
        self.examined: list[Term] = []
        """The alternatives and controls that were judged."""

    @cached_property
    def _queries(self) -> NetworkQueries:
        return NetworkQueries(self._network, self._deadline)

    def findings(self) -> Iterator[tuple[Term | None, Finding]]:
        """Each finding with its alternative or control, or with None if there is no model."""
        own = [each for each in self._written.alternatives if self._owns(each.definition)]
        suspects = [n for n in self._controls if self._owns(self._written.controls[n].definition)]
        self.examined = [each.term for each in own]
        self.examined += [self._written.controls[n].term for n in suspects]
        nested = any(each.context for each in own)
        if not (self._network.controls or self._network.conflicts or nested):
            return
        first = self._queries.model(self._controls)
        if first is None:
            self.examined = []
            yield None, self._no_model()
            return
        models, unmet = self._queries.covering([_selected(each) for each in own])
        yield from self._dead(own, unmet)
        yield from self._redundant(suspects, [*models, first])

    def _owns(self, definition: Definition) -> bool:
        return any(definition is piece for piece in self._subject.pieces)

    def _named(self, controls: Sequence[int]) -> str:
        names = []
        for number in controls:
            definition, term = self._written.controls[number]
            origin = "" if self._owns(definition) else f" (from {definition.name})"
            names.append(quoted(control_text(term)) + origin)
        return listed(list(dict.fromkeys(names)))

    def _no_model(self) -> Finding:
        conflict = self._queries.minimal_conflict(self._controls)
        if not conflict:
            reason = "its alternatives do not unify, whichever are selected"
            hint = "Make one alternative of each choice agree with the rest of the definition."
        elif len(conflict) == 1:
            reason = f"nothing that unifies meets the control {self._named(conflict)}"
            hint = "Correct that control, or the alternatives that it asks for."
        else:
            reason = f"the controls {self._named(conflict)} conflict"
            hint = "Each is needed for this conflict: correct or remove one."
        message = f"{self._subject.title} has no model: {reason}"
        return Finding("no-model", self._subject.location, message, hint)

    def _reason(self, controls: Sequence[int], goal: Formula) -> list[int] | None:
        if self._spent > _MOST_SOLVES_FOR_REASONS:
            return None
        before = self._queries.asked
        conflict = self._queries.minimal_conflict(controls, goal)
        self._spent += self._queries.asked - before
        return conflict

    def _dead(
        self, own: list[WrittenAlternative], unmet: set[Formula]
    ) -> Iterator[tuple[Term, Finding]]:
        # A computed value repeats the choices inside it, and one live copy is enough.
        alive = {each.term.at for each in own if _selected(each) not in unmet}
        places = defaultdict(list)
        for each in own:
            inside_dead = And(each.context) in unmet
            if _selected(each) in unmet and not inside_dead and each.term.at not in alive:
                places[_selected(each)].append(each)
        for count, (goal, occurrences) in enumerate(places.items()):
            tried = occurrences if count < _MOST_CLASHES_NAMED else []
            clashes = ((each, clash_of(self._subject, each.term)) for each in tried)
            culprit, reason = next((pair for pair in clashes if pair[1]), (occurrences[0], None))
            message = (
                f"no model of {self._subject.title} selects {quoted(culprit.term.text)} "
                f"for {culprit.label}: {reason or self._why_dead(goal)}"
            )
            hint = "Remove the alternative, or correct what rules it out."
            location = culprit.definition.source.locate(culprit.term.at)
            yield culprit.term, Finding("dead-alternative", location, message, hint)

    def _why_dead(self, goal: Formula) -> str:
        conflict = self._reason(self._controls, goal)
        if conflict is None:
            return "the rest of the definition rules it out"
        if conflict:
            return f"it is ruled out by {self._named(conflict)}"
        return "it does not unify with any selection of the other choices"

    def _redundant(
        self, suspects: list[int], models: list[Model]
    ) -> Iterator[tuple[Term, Finding]]:
        gone = self._queries.removable(suspects, models)
        kept = [number for number in self._controls if number not in gone]
        for number in gone:
            support = self._reason(kept, Not(self._network.controls[number]))
            if support is None:
                reason = "the rest of the definition implies it"
            elif support:
                reason = f"it follows from {self._named(support)}"
            else:
                reason = "all that unifies meets it"
            definition, term = self._written.controls[number]
            message = f"the control {self._named([number])} changes nothing: {reason}"
            location = definition.source.locate(term.at)
            yield term, Finding("redundant-control", location, message, "Remove it.")


def _selected(alternative: WrittenAlternative) -> Formula:
    return And((*alternative.context, alternative.test))
