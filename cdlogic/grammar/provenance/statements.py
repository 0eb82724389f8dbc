"""Who wrote a value and how it got there, as users are told."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import attrs

from cdlogic.grammar.provenance.clauses import FEATURE, PARENT
from cdlogic.grammar.provenance.tracer import Applied, Coreference, Given
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import DELETED


@attrs.frozen
class Hop:
    """One step on the way from a definition to the constraint that gives it a value.

    Attributes:
        how: `inherits` from a supertype; gives a `value` a type, which brings its constraints;
            uses a `feature`, which brings the type that introduces it; gives a value a type
            whose `meet` with the one before brings constraints; makes two paths `shared`; or ties
            two names of one `daughter`, as HEAD-DTR and ARGS.FIRST.
        name: The type or instance that takes the step.
        to: The type that the step leads to, or the tag that is shared.
        file: The file in which the step is written.
        line: Its line there.
        message: The step as a sentence.
    """

    how: str
    name: str
    to: str
    file: str
    line: int
    message: str

    def __str__(self) -> str:
        return f"{self.message} ({self.file}:{self.line})"


@attrs.frozen
class Statement:
    """A constraint in a grammar's text that gives a value its type. Printed, it shows its chain.

    Attributes:
        name: The type, instance or production whose definition has the constraint.
        file: The file of that definition.
        line: The line of the constraint itself. For a production, that of the production.
        kind: `type`, `instance`, `production`, or `addendum` for a `:+` to `name`.
        value: The type or string that is written.
        path: The path at which the definition writes it. Empty at its top, and in a production.
        alternative: The text of the alternative in which it stands, if it is in a disjunction.
        chain: The steps by which it gets to the value: from the definition that was asked
            about up to this one, and then each tag that it passes through.
    """

    name: str
    file: str
    line: int
    kind: str
    value: str
    path: str = ""
    alternative: str | None = None
    chain: tuple[Hop, ...] = ()

    def __str__(self) -> str:
        at = f" at {self.path}" if self.path else ""
        inside = f", in the alternative {self.alternative}" if self.alternative else ""
        heading = f"{self.value} is written in {writer_of(self)}{at}{inside}"
        steps = (f"  {line}" for line in chain_lines(self.chain))
        return "\n".join([f"{heading} ({self.file}:{self.line})", *steps])


def writer_of(statement: Statement) -> str:
    return f"an addendum to {statement.name}" if statement.kind == "addendum" else statement.name


def chain_lines(chain: Sequence[Hop]) -> Iterator[str]:
    """A line for each hop, but one for a whole run of supertypes."""
    for inherits, run in groupby(chain, lambda hop: hop.how == PARENT):
        hops = list(run)
        if inherits:
            yield "inherited: " + " < ".join([hops[0].name, *(hop.to for hop in hops)])
        else:
            yield from map(str, hops)


def statement_of(hierarchy: Hierarchy, given: Given, ties: Iterable[Coreference]) -> Statement:
    definition = given.use.definition
    chain = hops_to(hierarchy, given.use)
    if given.typing.way == FEATURE:
        chain.append(_hop(hierarchy, given))
    chain += (tie_hop(hierarchy, tie) for tie in ties)
    return Statement(
        definition.name,
        definition.source.name,
        definition.source.locate(given.typing.term.at).line,
        given.use.kind,
        hierarchy.show(given.type),
        dotted(hierarchy, given.clause.path),
        given.clause.alternative,
        tuple(chain),
    )


def hops_to(hierarchy: Hierarchy, use: Applied) -> list[Hop]:
    """The steps from the traced definition to one that is applied in it."""
    hops: list[Hop] = []
    while use.because:
        first, *others = use.because
        hops += (_hop(hierarchy, other, use.definition.name) for other in reversed(others))
        hops.append(_hop(hierarchy, first))
        use = first.use
    return hops[::-1]


def tie_hop(hierarchy: Hierarchy, tie: Coreference) -> Hop:
    name, source = tie.use.definition.name, tie.use.definition.source
    tag = "<! !>" if " " in tie.tag.text else f"#{tie.tag.text}"  # the end of a difference list
    one, other = (dotted(hierarchy, path) or "the whole" for path in tie.paths)
    message = f"{tag} in {name} ties {one} to {other}"
    how = "daughter" if names_daughter(hierarchy, tie) else "shared"
    return Hop(how, name, tag, source.name, source.locate(tie.tag.at).line, message)


def names_daughter(hierarchy: Hierarchy, tie: Coreference) -> bool:
    """Whether both paths lead to a whole daughter. Nearly every clash passes such a tag."""

    def is_daughter(path: tuple[int, ...]) -> bool:
        steps = [f for f in path if hierarchy.feature_names[f] not in ("FIRST", "REST")]
        return bool(steps) and all(hierarchy.flags_of_feature(f) & DELETED for f in steps)

    return all(map(is_daughter, tie.paths))


def dotted(hierarchy: Hierarchy, path: Iterable[int]) -> str:
    return ".".join(hierarchy.feature_names[feature] for feature in path)


def _hop(hierarchy: Hierarchy, given: Given, meet: str | None = None) -> Hop:
    """`meet` is the type whose constraints this and another step bring together."""
    name, source = given.use.definition.name, given.use.definition.source
    term, type_, how = given.typing
    to, path = hierarchy.show(type_), dotted(hierarchy, given.clause.path)
    if how == FEATURE:
        used = f"{path}.{term.text}" if path else term.text
        message = f"{name} uses {used}, a feature of {to}"
    elif path:
        message = f"{name} gives {path} the type {to}"
    else:
        how, message = PARENT, f"{name} inherits from {to}"
    if meet:
        how, to, message = "meet", meet, f"{message}, and the two meet in a {meet}"
    return Hop(how, name, to, source.name, source.locate(term.at).line, message)
