"""The seeds of a chart: entries and rules with the input's relations unified into them."""

from collections.abc import Iterator

import attrs

from cdlogic.generation.chart import ChartRules, Seed
from cdlogic.generation.lookup import Alignment, Bearer, SemanticIndex
from cdlogic.generation.meaning import InputVariable, Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.triggers import Triggers
from cdlogic.grammar.grammar import Entry, EntryUse, Rule
from cdlogic.grammar.meanings import EMPTY
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.looser import PlainStrings, loosening
from cdlogic.parsing.chart.packed import Start
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.chart.states import EXTRA, FAILS
from cdlogic.structures.loosening import Loosening, literals_in
from cdlogic.structures.signature import SCAFFOLD, TOP, UNGENERATED
from cdlogic.structures.template import MOTHER, Template


def started(states: Combiner, definition: Entry | Rule, template: Template) -> Start:
    """The first state of an entry or a rule that has this template in place of its own."""
    if isinstance(definition, Entry):
        return states.entry(EntryUse(definition, template))
    table = states.tabulator.table(template) if states.tabulates else None
    return states.start(attrs.evolve(definition, template=template, table=table, spanning=False))


class Seedbed:
    """The table of restricted states, and the seeds that inputs have needed in it so far."""

    def __init__(
        self, resources: Resources, index: SemanticIndex, triggers: Triggers, tabulates: bool
    ) -> None:
        grammar = resources.grammar
        self._resources = resources
        self._index = index
        self._triggers = triggers
        # It prunes nothing, since a variable may lie at any depth.
        looser = grammar.cached(loosening).types
        unpruned = Loosening(looser, 0, 0, grammar.hierarchy.declared_values())
        drop, paths = UNGENERATED | SCAFFOLD, resources.quick_paths
        self.states = states = Combiner(grammar, drop, tabulates, unpruned, None, paths)
        self.roots = Roots(resources.roots, states)
        self._strings = grammar.cached(PlainStrings)
        self._known: dict[tuple[object, ...], int] = {}
        self._reached: dict[int, set[int] | None] = {}
        empty = [self._seed(Alignment(bearer, ()), ()) for bearer in index.empty_rules]
        anything = states.intern(states.space.freeze(states.space.new(TOP)), 0, None, None)
        self.chart_rules = ChartRules(states, [seed for seed in empty if seed], anything)

    def seeds(self, meaning: Meaning) -> list[Seed]:
        """Those that have a relation of the input, and the words that trigger rules bring."""
        deadline = self.states.deadline
        graphs = list(map(self._resources.reader.graph_of, meaning.relations))
        skolems = frozenset([variable.skolem for variable in meaning.names])

        def aligned(alignments: Iterator[Alignment]) -> list[Seed]:
            seeds = (
                self._seed(a, tuple([graphs[r] for r in a.ranks]), skolems) for a in alignments
            )
            return list(filter(None, seeds))

        found = aligned(self._index.alignments(meaning, deadline))
        fitting = [seed.origin for seed in found if isinstance(seed.origin, Alignment)]
        literal = self._resources.grammar.hierarchy.literal
        for rank, relation in enumerate(meaning.relations):
            constant = relation.constant
            if constant and not any(each.names(rank, literal(constant)) for each in fitting):
                bearers = self._index.generics(relation)
                found += aligned(Alignment(b, (rank,)) for b in bearers if len(b.paths) == 1)
        for name, constraints in self._triggers.fired(meaning, deadline).items():
            for entry in self._resources.named[name]:
                senses = self._index.senses(entry)
                for bearer in [each for each in senses if each.key == EMPTY] or senses:
                    found += self._triggered(bearer, constraints, skolems)
        return found

    def unconstrained(self, bearer: Bearer) -> Seed | None:
        """A word with no meaning, as if a trigger rule let it in anywhere."""
        return self._seed(Alignment(bearer, ()), ())

    def _triggered(
        self, bearer: Bearer, constraints: list[bytes], skolems: frozenset[int]
    ) -> list[Seed]:
        """A word with no meaning. Of several constraints it takes none: it would count twice."""
        alignment = Alignment(bearer, ())
        seeds = [seed for each in constraints if (seed := self._seed(alignment, (), skolems, each))]
        if constraints and len(seeds) < 2:
            return seeds
        return list(filter(None, [self._seed(alignment, ())]))

    def _seed(
        self,
        alignment: Alignment,
        relations: tuple[bytes | None, ...],
        skolems: frozenset[int] = frozenset(),
        constraint: bytes = b"",
    ) -> Seed | None:
        bearer, key = alignment.bearer, (alignment.bearer, constraint, *relations)
        if key not in self._known:
            parts = [*zip(bearer.paths, relations, strict=False)]
            parts += [((MOTHER,), constraint)] if constraint else []
            self._known[key] = self._specialized(bearer, parts, skolems)
        if self._known[key] < 0:
            return None
        rule = bearer.definition if isinstance(bearer.definition, Rule) else None
        return Seed(self._known[key], alignment.covers, rule, bearer.is_lexical, alignment)

    def _specialized(
        self,
        bearer: Bearer,
        parts: list[tuple[tuple[int, ...], bytes | None]],
        skolems: frozenset[int],
    ) -> int:
        """The state of a sense with a graph unified in at each of some paths, or FAILS."""
        states, space, template = self.states, self.states.space, bearer.template
        space.clear()
        root = space.load(template.graph)
        for path, graph in parts:
            if not (graph and space.unify(space.grow_paths(root, [path])[0], space.load(graph))):
                return FAILS
        if template.groups or isinstance(bearer.definition, Rule):
            return started(states, bearer.definition, template._replace(graph=space.freeze(root)))[
                0
            ]
        sign = space.freeze(space.arc(root, MOTHER), states.drop)
        plain = states.frozen_phrase(self._strings.load(space, sign, skolems), states.drop)
        return states.intern(plain, 0, None, None)

    def can_go_on(self, meaning: Meaning) -> "Access | None":
        """The index accessibility filter for an input, if the grammar asks for one."""
        return (
            Access(self, self._resources, meaning)
            if self._resources.settings.filters_by_access
            else None
        )

    def strings_in(self, state: int) -> set[int] | None:
        """The strings of a state's cases. None if formulas may bring more."""
        if state not in self._reached:
            states, first = self.states, self._resources.grammar.hierarchy.declared_count
            states.space.clear()
            found = (
                literals_in(states.space, states.graphs[c], first) for c in states.cases_of(state)
            )
            self._reached[state] = None if states.form_of(state) & EXTRA else set().union(*found)
        return self._reached[state]

    def memory(self) -> int:
        """Roughly how many bytes it holds."""
        demands = self.chart_rules.foresight.memory()
        return self.states.memory() + demands + 300 * (len(self._known) + len(self._reached))


class Access:
    """The index accessibility filter: a sign must show each of its variables that others need.

    The top and the index of the input count as needed to the end.
    """

    def __init__(self, seedbed: Seedbed, resources: Resources, meaning: Meaning) -> None:
        self._seedbed = seedbed
        self._needed: dict[int, set[int]] = {}
        places: dict[object, tuple[int, int]] = {}
        outside = 1 << len(meaning.relations)
        uses = [(variable, outside) for variable in (meaning.top, meaning.hook_index) if variable]
        for rank, relation in enumerate(meaning.relations):
            uses += [(v, 1 << rank) for _, v in relation.roles if isinstance(v, InputVariable)]
        for variable, bit in uses:
            key = variable.skolem if resources.qeq_shares_skolem else variable
            places[key] = variable.skolem, places.get(key, (0, 0))[1] | bit
        self._places = list(places.values())

    def __call__(self, state: int, covers: int) -> bool:
        needed = self._needed.get(covers)
        if needed is None:
            shared = (skolem for skolem, bits in self._places if bits & covers and bits & ~covers)
            needed = self._needed[covers] = set(shared)
        shown = self._seedbed.strings_in(state)
        return shown is None or needed <= shown
