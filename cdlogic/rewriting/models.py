"""The models of a definition, and the plain term that each of them selects."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from cdlogic.errors import LimitError
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.logic.elimination import Numbering
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.structure import resolve
from cdlogic.structures.template import Template
from cdlogic.structures.terms import CHOICE, Definition, Term


def has_choices(*terms: Term) -> bool:
    """Whether a disjunction is written anywhere in these terms."""
    return any(part.kind == CHOICE for term in terms for part in term.walk())


def mapped(term: Term, change: Callable[[Term], Term]) -> Term:
    """The term with `change` applied to all that is in it, innermost first."""
    if term.parts:
        term = term._replace(parts=tuple(mapped(part, change) for part in term.parts))
    return change(term)


def with_all_named(term: Term, scope: str = "") -> Term:
    """The term with a name for each nameless disjunction, by which a model finds it.

    No grammar can write such a name.
    """

    def name(part: Term) -> Term:
        nameless = part.kind == CHOICE and not part.text
        return part._replace(text=f"{scope} {part.at}") if nameless else part

    return mapped(term, name)


def selected(term: Term, ranks: Mapping[str, int]) -> Term:
    """The plain term that has, for each named disjunction, the alternative of its rank."""
    while term.kind == CHOICE:
        term = term.parts[ranks[term.text]].parts[0]
    if not term.parts:
        return term
    return term._replace(parts=tuple(selected(part, ranks) for part in term.parts))


def unused(name: str, taken: Collection[str]) -> str:
    """The name, with as many underscores after it as keep it out of `taken`."""
    while name in taken:
        name += "_"
    return name


class DefinitionModels:
    """The models of a definition whose disjunctions all have names: counted now, listed later."""

    def __init__(
        self, definition: Definition, template: Template, hierarchy: Hierarchy, limits: Limits
    ) -> None:
        self.definition = definition
        self.template = template
        weights = resolve(hierarchy, template, limits).weights
        self._numbering = Numbering(weights, template.network.sizes, Deadline(limits.seconds))
        self.count = self._numbering.total

    def listed(self, deadline: Deadline) -> Iterator[tuple[list[int], dict[str, int]]]:
        """Each model in order of ranks, as a value for each variable and as a rank by name."""
        names = [choice.label[1:] for choice in self.template.network.choices]
        models = []
        for index in range(self.count):
            deadline.check()
            models.append(self._numbering.unrank(index)[0])
        for model in sorted(models):
            deadline.check()
            yield model, dict(zip(names, model, strict=True))


def refuse_too_many(all_models: Sequence[DefinitionModels], limits: Limits) -> None:
    """Raises a `LimitError` if there are more models in all than a chart may have edges."""
    total = sum(models.count for models in all_models)
    if total > limits.edges:
        worst = max(all_models, key=lambda models: models.count)
        message = (
            f"this has {_spelled(worst.count)} models, and expanding the grammar would write "
            f"more than {limits.edges:,} definitions"
        )
        raise LimitError(message, worst.definition.location, exceeded("edges", message).hint)


def _spelled(count: int) -> str:
    return f"{count:,}" if count < 2**64 else f"at least 2^{count.bit_length() - 1}"
