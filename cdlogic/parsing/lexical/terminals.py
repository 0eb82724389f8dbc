"""The words of a .cfg or .fcfg grammar: what its productions make of one token."""

from cdlogic.forest.edges import Edge, EdgeValue, Step, leaf
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, Rule, terminal_type
from cdlogic.logic.weights import Weights
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.packed import EdgesByState, extend
from cdlogic.structures.atom_sets import SetGraph
from cdlogic.structures.projection import Transition
from cdlogic.structures.tabulation import CaseTable
from cdlogic.words.lattice import Lattice, Token

# One case of a pattern: its state and value, the steps of its leaf, the transition that hands its
# atom sets on, its readings, and its valences in the outline.
_Case = tuple[int, EdgeValue | SetGraph, list[Step], Transition | None, int | Weights, list[int]]
_WORD = Edge(-1, -1, True, None, [])


class Terminals:
    """Finds the words of a .cfg or .fcfg for tokens. It caches them by form and by case table."""

    def __init__(self, grammar: CompiledGrammar, states: Combiner) -> None:
        self._grammar = grammar
        self._states = states
        self._words: dict[str, list[Word]] = {}
        self._cases: dict[CaseTable, list[_Case]] = {}

    def look_up(self, lattice: Lattice) -> tuple[list[Lookup], list[Token]]:
        """The analyses of the tokens, and the tokens that the grammar does not know."""
        lookups, unknown = [], []
        for token in lattice.tokens:
            if token.form not in self._grammar.terminals:
                unknown.append(token)
                continue
            words = self._words.get(token.form) or self._analyse(token.form)
            lookups.append(Lookup(token.start, token.end, (token,), words))
        return lookups, unknown

    def _analyse(self, form: str) -> list[Word]:
        states, token = self._states, leaf(form)
        rules, in_phrases, (own_profiles, *profiles) = self._grammar.terminals[form]
        words = [self._bare(token, form)] if in_phrases else []
        if in_phrases:
            words[0].profiles = own_profiles
        # A terminal adds nothing to a production, so there is mostly nothing to unify.
        for rule, known in zip(rules, profiles, strict=True):
            if rule.table and states.tabulates:
                words += self._tabulated(rule, rule.table, token)
            elif not rule.is_plain:
                words += self._unified(rule, self._bare(token, form))
            elif (state := states.mother_of(rule.template.graph)) >= 0:
                edge = Edge(-1, -1, True, None, [(leaf(rule, complete=False), token, None)])
                edge.show(states.value_of(state))
                words.append(Word(state, edge))
                words[-1].profiles = known
        self._words[form] = words
        return words

    def _bare(self, token: Edge, form: str) -> Word:
        states, space = self._states, self._states.space
        space.clear()
        graph = space.freeze(space.new(terminal_type(self._grammar.hierarchy, form)))
        word = Word(states.intern(graph, 0, None, None), token)
        token.show(states.value_of(word.state))
        return word

    def _tabulated(self, rule: Rule, table: CaseTable, token: Edge) -> list[Word]:
        if table not in self._cases:
            self._cases[table] = self._cases_of(table)
        words = []
        token.inside = 1
        for state, value, steps, transition, readings, profiles in self._cases[table]:
            start = Edge(-1, -1, False, rule, steps)
            edge = Edge(-1, -1, True, None, [(start, token, transition)])
            start.inside = edge.inside = readings
            edge.show(value)
            word = Word(state, edge, rule)
            word.profiles = profiles
            words.append(word)
        return words

    def _cases_of(self, table: CaseTable) -> list[_Case]:
        states = self._states
        cases: list[_Case] = []
        profiles = self._grammar.table_profiles[table]
        for state, (row, count, steps) in states.tabulated(table, 0, None).items():
            readings: int | Weights = count
            kept = None
            if sets := states.sets_of(state, 0):
                fates = tuple([(type_, type_, rank, rank) for rank, (_, type_) in enumerate(sets)])
                kept, readings = states.transition(len(fates), fates), Weights(count, ())
            cases.append((state, states.value_of(state), steps, kept, readings, profiles[row]))
        return cases

    def _unified(self, rule: Rule, bare: Word) -> list[Word]:
        made: EdgesByState = {}
        parts = self._states.start(rule)[1], {bare.state: bare.edge}
        extend(self._states, made, parts, _WORD, False)
        return [Word(state, edge) for state, edge in made.items()]
