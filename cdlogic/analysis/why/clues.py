"""The constraints that a cause of a lost reading depends on: an edit may have made any of them."""

from collections.abc import Iterator, Sequence

from cdlogic.analysis.items import Clue
from cdlogic.analysis.why.blame import TracedClash
from cdlogic.analysis.why.clashes import Clash, Part
from cdlogic.analysis.why.rebuilt import Break
from cdlogic.analysis.why.stored_words import NamedUses
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.provenance.clauses import FEATURE, PARENT
from cdlogic.grammar.provenance.tracer import Applied, Given
from cdlogic.grammar.provenance.writers import tags_among
from cdlogic.structures.hierarchy import Hierarchy


def clues(grammar: CompiledGrammar, found: Break) -> tuple[Clue, ...]:
    """A definition comes once for each of its constraints that has a part in the break."""
    if found.clash:
        return tuple(dict.fromkeys(_of_clash(grammar.hierarchy, found.parts, found.clash)))
    known, named = grammar.cached(NamedUses), []
    for name in dict.fromkeys(found.names):
        uses = known.rules.get(name) or known.entries.get(name)
        place = uses[0].place.location if uses else None
        role = "gone" if found.cause and found.cause.kind == "gone" else "instance"
        named.append(Clue(name, place and place.file, place and place.line, role))
    return tuple(named)


def value_pattern(hierarchy: Hierarchy, path: Sequence[int], type_: int) -> tuple[str, ...]:
    """What a constraint on a value has in common with its like: its last feature, and the type."""
    return _last_feature(hierarchy, path), hierarchy.show(type_)


def tie_pattern(hierarchy: Hierarchy, paths: Sequence[Sequence[int]]) -> tuple[str, ...]:
    """The same for a tag between two paths: the last feature of each."""
    return "#", *sorted(_last_feature(hierarchy, path) for path in paths)


def _last_feature(hierarchy: Hierarchy, path: Sequence[int]) -> str:
    """With the features of lists that follow it."""
    names = [hierarchy.feature_names[feature] for feature in path]
    plain = [at for at, name in enumerate(names) if name not in ("FIRST", "REST", "LIST", "LAST")]
    return ".".join(name for name in names[max(plain, default=0) :] if name != "REST")


def _of_clash(hierarchy: Hierarchy, parts: Sequence[Part], clash: Clash) -> Iterator[Clue]:
    traced = TracedClash(hierarchy, parts, clash)
    for own, other in ((clash.wanted, clash.offered), (clash.offered, clash.wanted)):
        side = [given for given in traced.givens if hierarchy.is_below(own, given.type)]
        clashing = [given for given in side if hierarchy.meet(given.type, other) < 0]
        chains = [list(_behind(hierarchy, given)) for given in clashing]
        # Where several constraints would each clash, one edit must be behind them all.
        for chain in chains:
            for clue in chain:
                is_needed = all(any(e.name == clue.name for e in each) for each in chains)
                yield clue._replace(is_needed=is_needed)
        for given in () if clashing else (each for each in traced.writers if each in side):
            yield from _behind(hierarchy, given)
    for tag in tags_among(traced.ties):
        yield _clue(tag.use, tag.tag.at, "tie", tie_pattern(hierarchy, tag.paths))
        for given in tag.use.because:
            yield from (each._replace(is_needed=False) for each in _behind(hierarchy, given))
    for name, file, line, role in traced.suspects():
        if role == "instance" or not hierarchy.typed:
            yield Clue(name, file, line, "instance")
        else:
            yield Clue(name, file, line, "parent", is_needed=False)


def _behind(hierarchy: Hierarchy, given: Given) -> Iterator[Clue]:
    """The term that gives a type, and those that brought its definition to that place."""
    pending = [given]
    for each in pending:
        typing, clause, use, _ = each
        if typing.way == PARENT or not clause.path:
            yield _clue(use, typing.term.at, "instance" if use.kind == "instance" else "parent")
        elif len(clause.path) == 1 and _introduces(hierarchy, use, clause.path[0]):
            yield _clue(use, typing.term.at, "declaration")
        elif typing.way == FEATURE:
            yield _clue(use, typing.term.at, "feature")
        else:
            pattern = value_pattern(hierarchy, clause.path, typing.type)
            yield _clue(use, typing.term.at, "value", pattern)
        pending += (cause for cause in use.because if not any(cause is e for e in pending))


def _introduces(hierarchy: Hierarchy, use: Applied, feature: int) -> bool:
    return hierarchy.introducers.get(feature, -1) == hierarchy.types.get(use.definition.name)


def _clue(use: Applied, at: int, role: str, pattern: tuple[str, ...] = ()) -> Clue:
    source = use.definition.source
    return Clue(use.definition.name, source.name, source.locate(at).line, role, pattern)
