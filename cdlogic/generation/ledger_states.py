"""The states of the full pass: entries and rules as the grammar has them, with ledgers."""

from cdlogic.forest.edges import Edge, leaf
from cdlogic.generation.ledger import DEAD, LEDGER, Ledger
from cdlogic.generation.lookup import Alignment
from cdlogic.generation.meaning import InputConstant, InputVariable, Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.seeds import started
from cdlogic.generation.watches import Watches
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import Entry, EntryUse, Rule, Spelling
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.packed import EdgesByState
from cdlogic.parsing.chart.roots import Roots
from cdlogic.structures.signature import SEALED, TOP
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.structures.workspace import MISSING

WordForms = tuple[str, ...]


class LedgerStates(Combiner):
    """A table of full states whose signs have ledgers, with the entries and rules that start them.

    Unless it `settles`, no value leaves a ledger and no list item is blanked.
    """

    def __init__(self, resources: Resources, tabulates: bool, settles: bool) -> None:
        grammar = resources.grammar
        super().__init__(grammar, 0, tabulates, quick_paths=[])
        self.settles = settles
        features = ["FIRST", "HARG", "LARG", resources.semantics.skolem_feature]
        self.ledger = Ledger(*grammar.path(features))
        self.watches = Watches(resources)
        self.roots = Roots(resources.roots, self)
        self.dead = self.intern(self.space.freeze(DEAD), 0, None, None)
        self._predicate = grammar.hierarchy.feature("PRED")
        self._posted: dict[tuple[object, ...], EdgesByState] = {}
        self._spellings: dict[WordForms, tuple[int, Edge]] = {}

    def frozen_phrase(self, mother: int, drop: int) -> bytes:
        sign = self.ledger.settled(self.space, mother, drop) if self.settles else mother
        return self.space.freeze(sign, drop, self.inline)

    def leaves(self, alignment: Alignment, meaning: Meaning) -> EdgesByState:
        """The cases of an entry or a rule, with its part of the input in its ledger."""
        bearer, ranks = alignment
        key = alignment, *[meaning.relations[rank] for rank in ranks]
        if key not in self._posted:
            definition = bearer.definition
            template = bearer.template._replace(graph=self._with_ledger(alignment, meaning))
            use = (
                EntryUse(definition, bearer.whole) if isinstance(definition, Entry) else definition
            )
            self._posted[key] = {
                state: Edge(-1, -1, edge.complete, use, edge.steps)
                for state, edge in started(self, definition, template)[1].items()
            }
        return self._posted[key]

    def _with_ledger(self, alignment: Alignment, meaning: Meaning) -> bytes:
        (bearer, ranks), space = alignment, self.space
        space.clear()
        root = space.load(bearer.template.graph)
        arcs = []
        for rank, node in zip(ranks, space.grow_paths(root, bearer.paths), strict=False):
            relation = meaning.relations[rank]
            values: list[tuple[int, InputVariable | InputConstant | str]]
            values = [(self._predicate, relation.predicate), *relation.roles]
            for role, wanted in values:
                value = space.arc(node, role)
                if isinstance(wanted, InputVariable):
                    watch = self.watches.of_variable(wanted)
                elif value != MISSING and self._is_given(wanted, space.type_of(value)):
                    continue
                else:
                    watch = self.watches.of_constant((rank, role), wanted)
                feature = self.ledger.feature((rank, role), watch, value != MISSING)
                arcs.append((feature, node if value == MISSING else value))
        ledger, rule = space.build(TOP, arcs), bearer.definition
        daughters = range(1 + rule.spells, rule.arity + 1) if isinstance(rule, Rule) else ()
        for sign in (MOTHER, *map(daughter_feature, daughters)):
            space.unify(space.arc(root, sign), space.build(TOP, [(LEDGER, ledger)]))
        return space.freeze(root)

    def _is_given(self, wanted: InputConstant | str, type_: int) -> bool:
        is_final = self.space.signature.flags_of_type(type_) & SEALED
        return bool(is_final) and self.watches.is_met(wanted, type_)

    def spelling(self, written: WordForms) -> tuple[int, Edge]:
        """The last daughter of an affix rule that spells its mother so."""
        if written not in self._spellings:
            graph = self.space.freeze(
                entries.string_list(self._grammar, self.space, written), 0, True
            )
            self._spellings[written] = self.intern(graph, 0, None, None), leaf(Spelling(graph))
        return self._spellings[written]
