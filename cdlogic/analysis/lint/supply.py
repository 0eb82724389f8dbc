"""What could fill a daughter: the entries, and the mothers of rules as they are written.

A written mother is more general than any phrase that its rule makes, and daughters are tried one
at a time. So a daughter that nothing here fits is certainly never filled.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from cdlogic.analysis.lint.queries import satisfiable
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject
from cdlogic.errors import LimitError
from cdlogic.grammar.twins import content
from cdlogic.logic.solvers import CountingSolver
from cdlogic.structures import terms
from cdlogic.structures.resolver import AnchoredGroup, View
from cdlogic.structures.signature import DELETED, TOP
from cdlogic.structures.template import Template, shifted_groups


class EntryBatch(NamedTuple):
    """Entries that are expanded only if what they have in `common` fits."""

    common: Template
    entries: list[Subject]


class Supply:
    """A grammar's entries in `batches` of like ones, and the test of what fits a daughter."""

    def __init__(self, entries: Iterable[Subject], settler: Settler) -> None:
        self._settler = settler
        self._space = settler.space
        alike: dict[Hashable, list[Subject]] = defaultdict(list)
        for entry in entries:
            alike[self._likeness(entry)].append(entry)
        self.batches = [EntryBatch(self._common(each[0]), each) for each in alike.values()]

    def _likeness(self, entry: Subject) -> Hashable:
        if entry.production:
            return tuple(map(content, (entry.production.mother, *entry.production.controls)))
        return tuple(_types_of(entry))

    def _common(self, entry: Subject) -> Template:
        if entry.production:
            return self._settler.part(entry.template())
        space = self._space
        space.clear()
        root = space.new(TOP)
        for name in _types_of(entry):
            space.unify(root, space.instance(self._settler.hierarchy.types[name]))
        return Template(space.freeze(root, DELETED, True))

    def phrases(self, batch: EntryBatch) -> Iterator[Template]:
        """The structure of each entry of a batch, expanded only when it is reached."""
        for entry in batch.entries:
            yield self._settler.part(entry.template())

    def has_entry_for(self, daughter: Template) -> bool:
        fitting = (batch for batch in self.batches if self.fits(batch.common, daughter))
        return any(self.fits(each, daughter) for batch in fitting for each in self.phrases(batch))

    def category(self, sign: Template) -> int:
        """Signs of two categories never unify, unless one is TOP. A typed sign's is always TOP."""
        hierarchy, space = self._settler.hierarchy, self._space
        if hierarchy.typed:
            return TOP
        space.clear()
        return space.type_at(space.load(sign.graph), (hierarchy.feature(terms.CATEGORY),))

    def fits(self, phrase: Template, daughter: Template) -> bool:
        """Whether some models of the two unify. True too if a limit stops the unification."""
        space = self._space
        space.clear()
        root = space.load(daughter.graph)
        try:
            if not space.unify(root, space.load(phrase.graph)):
                return False
            if not phrase.groups and not daughter.groups:
                return True
            shifted = shifted_groups(phrase.groups, len(daughter.network.choices))
            sites = [AnchoredGroup(root, group) for group in daughter.groups + shifted]
            both = daughter.network.joined(phrase.network)
            network = self._settler.settle(root, sites, View(space.new(TOP)), both).network
        except LimitError:  # in doubt, no alarm
            return True
        try:
            return CountingSolver(network, self._settler.deadline()).satisfiable()
        except LimitError:  # too entangled to count
            return satisfiable(network, self._settler.deadline())


def _types_of(entry: Subject) -> list[str]:
    body = entry.pieces[0].body
    parts = body.parts if body.kind == terms.AND else (body,)
    return [part.text for part in parts if part.kind == terms.TYPE]
