"""Which rules removed a case of a word.

Every path through it holds a forbidden sequence. The rules to name are, by preference:
1. those that forbid it next to words that all stay;
2. those that forbid it next to any words;
3. those that removed the words that it needed beside it.
"""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.automaton import UNBOUND, Automaton, Bindings, Threads
from cdlogic.words.local.patterns import bits
from cdlogic.words.local.search import on_a_path
from cdlogic.words.local.states import Kind, States
from cdlogic.words.local.subtraction import Subtraction

Lost = tuple[int, int]
"""The index of a token and the rank of a case."""


class _Step(NamedTuple):
    """Some cases of a token take matches under way through `positions`."""

    token: int
    cases: int
    start: int
    end: int
    before: Bindings
    after: Bindings
    positions: int


def blame(states: States, lattice: Lattice, kept: Sequence[int]) -> dict[Lost, tuple[str, ...]]:
    """The rules for each case that is not `kept`, in the order of the lattice."""
    automaton = states.automaton
    kinds = [states.kind(token) for token in lattice.tokens]
    usable = on_a_path(lattice)
    given = [kind.every_case if ok else 0 for kind, ok in zip(kinds, usable, strict=True)]
    causes = {(i, rank): 0 for i, cases in enumerate(given) for rank in bits(cases & ~kept[i])}
    steps = _steps(automaton, lattice, kinds, usable) if causes else []
    for context in (kept, given):
        unexplained = {lost for lost, positions in causes.items() if not positions}
        if not unexplained:
            break
        reaching = _reaching(automaton, lattice, steps, context)
        completing = _completing(automaton, lattice, steps, context)
        for token, cases, start, end, before, after, positions in steps:
            for rank in bits(cases & ~kept[token]):
                if (token, rank) in unexplained:
                    onward = automaton.last | automaton.before(completing[end].get(after, 0))
                    causes[token, rank] |= positions & reaching[start].get(before, 0) & onward
    if not all(causes.values()):
        _spread(lattice, causes, kept)
    return {lost: automaton.names(positions) for lost, positions in causes.items()}


def obstacle(states: States, lattice: Lattice, limits: Limits) -> tuple[Token, tuple[str, ...]]:
    """In a lattice with no path left, where the longest stops and the rules that stop it."""
    automaton = states.automaton
    lattice = Lattice._ordered(compress(lattice.tokens, on_a_path(lattice)), lattice.last, "")
    reached = Subtraction(states, lattice, limits).reached
    vertex = max(vertex for vertex, here in enumerate(reached) if here)
    positions = 0
    if vertex == lattice.last:
        for state in reached[vertex]:
            positions |= states.closing(state)
        word = next(token for token in reversed(lattice.tokens) if token.end == vertex)
        return word, automaton.names(positions)
    words = lattice.starting_at(vertex)
    threads = [thread for state in reached[vertex] for thread in states.threads(state)]
    for symbol in {symbol for word in words for symbol in states.kind(word).symbols}:
        for bindings, next_ in (*threads, (UNBOUND, automaton.first)):
            for _, matched in automaton.matched(bindings, next_, symbol):
                positions |= matched & automaton.last
    return words[0], automaton.names(positions)


def _unstarted(automaton: Automaton, lattice: Lattice) -> list[Threads]:
    return [{UNBOUND: automaton.opening}] + [
        {UNBOUND: automaton.first} for _ in range(lattice.last)
    ]


def _steps(
    automaton: Automaton, lattice: Lattice, kinds: Sequence[Kind], usable: Sequence[bool]
) -> list[_Step]:
    steps = []
    reaching = _unstarted(automaton, lattice)
    for index, token in enumerate(lattice.tokens):
        if not usable[index]:
            continue
        start, end = token.start, token.end
        there = reaching[end]
        for symbol, cases in kinds[index].symbols.items():
            for before, next_ in reaching[start].items():
                if next_ & symbol.positions:
                    for after, positions in automaton.matched(before, next_, symbol):
                        steps.append(_Step(index, cases, start, end, before, after, positions))
                        there[after] = there.get(after, 0) | automaton.after(positions)
    return steps


def _reaching(
    automaton: Automaton, lattice: Lattice, steps: Sequence[_Step], context: Sequence[int]
) -> list[Threads]:
    """The threads that get to each vertex over the cases in `context`."""
    threads = _unstarted(automaton, lattice)
    for token, cases, start, end, before, after, positions in steps:
        if cases & context[token] and (taken := positions & threads[start].get(before, 0)):
            threads[end][after] = threads[end].get(after, 0) | automaton.after(taken)
    return threads


def _completing(
    automaton: Automaton, lattice: Lattice, steps: Sequence[_Step], context: Sequence[int]
) -> list[Threads]:
    """The threads that go on from each vertex to a whole match over the cases in `context`."""
    threads: list[Threads] = [{} for _ in range(lattice.last)]
    threads.append({step.after: automaton.closing for step in steps if step.end == lattice.last})
    for token, cases, start, end, before, after, positions in reversed(steps):
        if cases & context[token]:
            onward = automaton.last | automaton.before(threads[end].get(after, 0))
            threads[start][before] = threads[start].get(before, 0) | positions & onward
    return threads


def _spread(lattice: Lattice, causes: dict[Lost, int], kept: Sequence[int]) -> None:
    """A word in no match takes the causes of its neighbours on a side where none stays."""
    tokens = lattice.tokens
    unexplained = {lost for lost, positions in causes.items() if not positions}
    for near, far, order in ((0, 1, list(causes)), (1, 0, list(reversed(causes)))):
        served = {token[far] for token, cases in zip(tokens, kept, strict=True) if cases}
        beside: dict[object, int] = {}
        for lost in order:
            token = tokens[lost[0]]
            if lost in unexplained and token[near] not in served:
                causes[lost] |= beside.get(token[near], 0)
            beside[token[far]] = beside.get(token[far], 0) | causes[lost]
