"""Finds alternatives that overlap, as `(nom | non-dat)`: one value fits both, and counts twice."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.queries import NetworkQueries
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject
from cdlogic.analysis.lint.wording import quoted
from cdlogic.analysis.lint.written import WrittenAlternative, traced
from cdlogic.grammar.twins import content
from cdlogic.logic.formula import And, Is
from cdlogic.structures import terms
from cdlogic.structures.resolver import AnchoredGroup, View
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, shifted_groups


class OverlapCheck:
    """Checks the disjunctions that one definition writes. It reports a pair from each at most.

    Two alternatives overlap if a model with the one unifies with a model with the other. So they do
    not if a name or a control ties them to values that differ. One that shares a value is passed
    over: it says how parts are linked, and two linkings nearly always unify.
    """

    def __init__(self, subject: Subject, settler: Settler) -> None:
        self._template, written = traced(subject)
        self._settler = settler
        self._deadline = settler.deadline()
        # By variable and by rank, the occurrences in the subject's own text.
        self._own: dict[int, dict[int, list[WrittenAlternative]]] = defaultdict(dict)
        inherited = set()
        bodies = (*(piece.body for piece in subject.pieces), *(term for _, term in subject.slots))
        uses = Counter(tag for body in bodies for tag in _tags(body))
        self._shared = {tag for tag, count in uses.items() if count > 1}
        for each in written.alternatives:
            variable, rank = each.test.variable, each.test.values.bit_length() - 1
            if any(each.definition is piece for piece in subject.pieces):
                self._own[variable].setdefault(rank, []).append(each)
            else:
                inherited.add(variable)
        for variable in inherited:  # it is reported where it is first written
            self._own.pop(variable, None)

    def findings(self) -> Iterator[Finding]:
        for variable, ranks in self._own.items():
            unlinked = [rank for rank, each in ranks.items() if not any(map(self._links, each))]
            for one, other in combinations(unlinked, 2):
                self._deadline.check()
                if _is_duplicate(ranks[one][0], ranks[other][0]):
                    continue
                if self._may_overlap(variable, one, other) and self._overlap(variable, one, other):
                    yield _finding(ranks[one], ranks[other])
                    break

    def _links(self, alternative: WrittenAlternative) -> bool:
        return not self._shared.isdisjoint(_tags(alternative.term))

    def _may_overlap(self, variable: int, one: int, other: int) -> bool:
        """Most pairs clash in what they write outright, which takes no solver to see."""
        space, both = self._settler.space, 1 << one | 1 << other
        space.clear()
        mother = space.new(TOP)
        groups = [group for group in self._template.groups if group.variable == variable]
        for values, patch, _ in (each for group in groups for each in group.alternatives):
            if values & both and patch:
                arcs = [arc for arc in space.arcs(space.load(patch)) if arc[0] >= MOTHER]
                if not space.unify(mother, space.build(TOP, arcs)):
                    return False
        return True

    def _overlap(self, variable: int, one: int, other: int) -> bool:
        network = self._template.network
        goal = And((Is(variable, 1 << one), Is(variable + len(network.choices), 1 << other)))
        return self._twice.model(range(2 * len(network.controls)), goal) is not None

    @cached_property
    def _twice(self) -> NetworkQueries:
        """The definition unified with a copy of itself, whose variables come after its own."""
        space, (graph, groups, network) = self._settler.space, self._template
        space.clear()
        first, second = space.load(graph), space.load(graph)
        for feature, value in space.arcs(first):
            if feature >= MOTHER:
                space.unify(value, space.arc(second, feature))
        sites = [AnchoredGroup(first, group) for group in groups]
        sites += [AnchoredGroup(second, g) for g in shifted_groups(groups, len(network.choices))]
        settled = self._settler.settle(first, sites, View(space.new(TOP)), network.joined(network))
        return NetworkQueries(settled.network, self._deadline)


def _tags(body: terms.Term) -> Iterator[str]:
    """The tags that are written in a term. That of a difference list's end has a space."""
    return (term.text for term in body.walk() if term.kind == terms.TAG and " " not in term.text)


def _is_duplicate(one: WrittenAlternative, other: WrittenAlternative) -> bool:
    """Whether `repeats` reports them already."""
    return "$" not in one.label and content(one.term.parts[0]) == content(other.term.parts[0])


def _is_atomic(alternative: WrittenAlternative) -> bool:
    return alternative.term.parts[0].kind in (terms.TYPE, terms.LITERAL)


def _finding(ones: list[WrittenAlternative], others: list[WrittenAlternative]) -> Finding:
    """Structures that constrain different features often overlap on purpose, so they are advice."""
    one, other = ones[0], others[0]
    message = (
        f"{quoted(other.term.text)} overlaps {quoted(one.term.text)} in {other.label}: "
        "a value that fits both gives two readings"
    )
    hint = "Narrow one so that they exclude each other, or remove one that the other covers."
    is_advice = not all(map(_is_atomic, (*ones, *others)))
    location = other.definition.source.locate(other.term.at)
    return Finding("overlapping-alternatives", location, message, hint, False, is_advice)
