"""The words of a .cfg or .fcfg grammar: what its productions make of one token."""

from cdlogic.forest.edges import Edge, leaf
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import Grammar, terminal_type
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.words.lattice import Lattice, Token


class Terminals:
    def __init__(self, grammar: Grammar, states: Combiner) -> None:
        self._grammar = grammar
        self._states = states
        self._words: dict[str, list[Word]] = {}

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
        states, space = self._states, self._states.space
        space.clear()
        graph = space.freeze(space.new(terminal_type(self._grammar.hierarchy, form)))
        bare = Word(states.intern(graph, 0, None, None), leaf(form))
        bare.edge.value = states.value_of(bare.state)
        rules, in_phrases, (bare.profiles, *profiles) = self._grammar.terminals[form]
        words = self._words[form] = [bare] if in_phrases else []
        for rule, known in zip(rules, profiles, strict=True):
            if not rule.is_plain:
                active, start = states.start(rule)
                state = states.step(active, bare.state) if active >= 0 else -1
                transition = states.transitions.get((active, bare.state, False))
            else:  # a terminal adds nothing, so there is nothing to unify
                start, transition = leaf(rule, complete=False), None
                state = states.mother_of(rule.template.graph)
            if state >= 0:
                edge = Edge(-1, -1, True, None, [(start, bare.edge, transition)])
                edge.value = states.value_of(state)
                words.append(Word(state, edge))
                words[-1].profiles = known
        return words
