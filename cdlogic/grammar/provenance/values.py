"""Who wrote the value at a path of one type or instance."""

from collections.abc import Iterator, Sequence
from itertools import islice

from cdlogic.grammar.provenance.guide import Guide
from cdlogic.grammar.provenance.selections import Disjunctions
from cdlogic.grammar.provenance.statements import Statement, statement_of
from cdlogic.grammar.provenance.tracer import Tracer, ties_between
from cdlogic.grammar.provenance.writers import tags_among, writers
from cdlogic.limits import Limits
from cdlogic.logic import solvers
from cdlogic.logic.formula import Is
from cdlogic.logic.network import Network
from cdlogic.structures import terms
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.structure import resolve
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_MODELS = 32
_AS_WRITTEN = ("instance", "label")


def infers(status: str) -> bool:
    """Whether features bring their types. As in ACE, in roots and labels they do not."""
    return status not in _AS_WRITTEN


def bare_instance(first: Definition) -> list[Definition]:
    """An instance that adds nothing to the type that `first` defines."""
    return [first._replace(body=Term(terms.TYPE, first.name, (), first.at), controls=())]


def stated_at(
    hierarchy: Hierarchy,
    status: str,
    pieces: Sequence[Definition],
    path: tuple[int, ...],
    limits: Limits,
) -> tuple[list[int], list[Statement]]:
    """The types that models have at a path, and the constraints behind them, the nearest first."""
    built = bare_instance(pieces[0]) if status == TYPE else pieces
    disjunctions = Disjunctions(hierarchy, built, infers(status))
    template = disjunctions.template
    network = resolve(hierarchy, template, limits).template.network
    space = Workspace(hierarchy, guarded=False)
    types: list[int] = []
    found: dict[object, Statement] = {}
    for model in _telling_models(network) if network.choices else [()]:
        space.clear()
        mother = space.arc(template.instantiate(space, model), MOTHER)
        if (target := space.follow(mother, path)) == MISSING:
            continue
        types.append(space.type_of(target))
        tracer = Tracer(hierarchy, Guide(hierarchy, space, [mother], target))
        top = tracer.start(0, mother, disjunctions.selections(space, mother, model))
        if status == TYPE:
            tracer.add_type(top, hierarchy.types[pieces[0].name])
        else:
            tracer.add_instance(top, pieces, infers(status))
        spot = tracer.follow(top, path)
        assert spot
        for given in writers(hierarchy, types[-1], spot.find().givens, spot):
            ties = tags_among(ties_between(spot, given.spot))
            key = given.use.definition.source, given.typing.term.at, given.type
            found.setdefault(key, statement_of(hierarchy, given, ties))
    return types, list(found.values())


def _telling_models(network: Network) -> Iterator[Sequence[int]]:
    """All the models if they are few, and else enough to take each live alternative once."""
    models = list(islice(solvers.solver("counter", network).models(), _MOST_MODELS + 1))
    yield from models
    taken = {pair for model in models for pair in enumerate(model)}
    for variable, choice in enumerate(network.choices) if len(models) > _MOST_MODELS else ():
        for rank in range(len(choice.alternatives)):
            if (variable, rank) not in taken:
                narrowed = network.learning([Is(variable, 1 << rank)])
                for model in islice(solvers.solver("counter", narrowed).models(), 1):
                    taken.update(enumerate(model))
                    yield model
