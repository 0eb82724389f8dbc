"""Collects the disjunctions and controls of one definition into a network.

Names are local to a *scope*: the dotted path of the value whose type brings them, or "" for the
definition itself and its supertypes.
"""

from collections.abc import Sequence

from cdlogic.errors import did_you_mean
from cdlogic.logic import formula
from cdlogic.logic.formula import Context, Formula, Is
from cdlogic.logic.network import Choice, Network
from cdlogic.structures import terms
from cdlogic.structures.terms import Definition, Term


class _Variable:
    """One choice while it is collected: its label, and the contexts in which it occurs."""

    def __init__(self, index: int, label: str, arity: int) -> None:
        self.index = index
        self.label = label
        self.arity = arity
        self.contexts: list[Context] = []
        self.first_occurrences: dict[int, Term] = {}  # by the identity of the definition


class ChoiceCollector:
    """Numbers the disjunctions that a builder meets, and makes the `Network` of them at the end."""

    def __init__(self) -> None:
        self._variables: dict[tuple[str, str | tuple[int, int]], _Variable] = {}
        self._controls: list[tuple[Definition, Context, str]] = []
        self._conflicts: list[Formula] = []

    def variable(
        self, definition: Definition, term: Term, context: Context, place: str, scope: str
    ) -> int:
        """The variable for an occurrence of a disjunction. `place` labels one with no name."""
        # A nameless one is still one choice when a type brings it to several alternatives.
        key = scope, term.text or (id(definition), term.at)
        label = label_of(term, place, scope)
        fresh = _Variable(len(self._variables), label, len(term.parts))
        variable = self._variables.setdefault(key, fresh)
        if variable.arity != len(term.parts):
            raise definition.error(
                term,
                f"{label} has {len(term.parts)} alternatives here, but {variable.arity} elsewhere",
                "Give all disjunctions of one name the same number, or rename this one.",
            )
        variable.contexts.append(context)
        first = variable.first_occurrences.setdefault(id(definition), term)
        if term.at < first.at:
            variable.first_occurrences[id(definition)] = term
        return variable.index

    def control(self, definition: Definition, context: Context, scope: str) -> None:
        """Note a definition whose controls hold in a context."""
        self._controls.append((definition, context, scope))

    def forbid(self, context: Context) -> None:
        """Note that these selections do not unify."""
        self._conflicts.append(formula.conflict(context))

    def network(self) -> Network:
        """All that was noted. Raises `InputError` if a control tests what is not there."""
        choices = tuple(
            Choice(
                variable.label,
                tuple(_one_line(part.text) for part in _first(variable).parts),
                _liveness(variable.contexts),
            )
            for variable in self._variables.values()
        )
        controls = []
        for definition, context, scope in self._controls:
            for term in definition.controls:
                control = self._formula(definition, term, scope)
                controls.append(
                    formula.implies(formula.And(context), control) if context else control
                )
        return Network(choices, tuple(controls), tuple(self._conflicts))

    def _formula(self, definition: Definition, term: Term, scope: str) -> Formula:
        if term.kind in (terms.IS, terms.RANK):
            return self._test(definition, term, scope)
        parts = tuple(self._formula(definition, part, scope) for part in term.parts)
        match term.kind:
            case terms.NOT:
                return formula.Not(parts[0])
            case terms.ALL:
                return formula.And(parts)
            case terms.ANY:
                return formula.Or(parts)
            case terms.IMPLIES:
                return formula.implies(*parts)
        return formula.Iff(*parts)

    def _test(self, definition: Definition, term: Term, scope: str) -> Is:
        variable = self._variables.get((scope, term.text))
        if variable is None:
            names = (
                f"${key}" for at, key in self._variables if at == scope and isinstance(key, str)
            )
            raise definition.error(
                term,
                f"no disjunction is named ${term.text}",
                did_you_mean(f"${term.text}", names, f"Name one, as in ${term.text}( a | b )."),
            )
        wanted = term.parts[0].text
        if term.kind == terms.RANK:
            if wanted.lstrip("0") not in map(str, range(1, variable.arity + 1)):
                raise definition.error(
                    term,
                    f"${term.text} has no alternative number {wanted}",
                    f"Use a rank from 1 to {variable.arity}.",
                )
            return Is(variable.index, 1 << int(wanted.lstrip("0")) - 1)
        # The control's own definition comes first, then the types and entries that share the name.
        own = variable.first_occurrences.get(id(definition), _first(variable))
        for occurrence in (own, *variable.first_occurrences.values()):
            if values := _written_as(occurrence.parts, wanted):
                return Is(variable.index, values)
        written = ", ".join(_one_line(part.text) for part in own.parts)
        raise definition.error(
            term,
            f"no alternative of ${term.text} is written {wanted}",
            f"At its first occurrence they are: {written}. Or test a rank, as in ${term.text}[1].",
        )


def label_of(disjunction: Term, place: str, scope: str) -> str:
    """What users see a choice called: its `$name` within its scope, or else its `place`."""
    if not disjunction.text:
        return place
    return f"{scope}.${disjunction.text}" if scope else f"${disjunction.text}"


def _first(variable: _Variable) -> Term:
    return next(iter(variable.first_occurrences.values()))


def _liveness(contexts: list[Context]) -> Formula:
    if not all(contexts):
        return formula.TRUE
    return formula.Or(tuple(formula.And(context) for context in dict.fromkeys(contexts)))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _written_as(alternatives: Sequence[Term], wanted: str) -> int:
    """A mask of the alternatives with that text; failing that, but for spacing, quotes and case."""
    for plain in (str, _unquoted, lambda text: _unquoted(text).lower()):
        matches = [plain(part.text) == plain(wanted) for part in alternatives]
        if any(matches):
            return sum(match << rank for rank, match in enumerate(matches))
    return 0


def _unquoted(text: str) -> str:
    return "".join(text.split()).strip("'\"")
