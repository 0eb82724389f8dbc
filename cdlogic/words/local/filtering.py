"""What filtering a lattice gives, and the matches of a pattern before and after it."""

from functools import cached_property
from itertools import compress, starmap

import attrs

from cdlogic.limits import Deadline, Limits
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.automaton import MOST_REMEMBERED, UNBOUND, Automaton
from cdlogic.words.local.blame import Blame
from cdlogic.words.local.search import on_a_path, search
from cdlogic.words.local.states import SubsetStates
from cdlogic.words.local.subtraction import Subtraction


@attrs.frozen
class Removal:
    """A word, or some of its inflections, that a local grammar ruled out.

    The rules named are those that forbid it beside words that stay. Failing those, they are the
    rules that forbid it beside any words, or else the rules that removed the words that it needed.

    Attributes:
        word: A token of the original lattice, whose tag has just the choices that went.
        rules: The names of the rules that took them.
    """

    word: Token
    rules: tuple[str, ...]


@attrs.frozen
class Match:
    """A stretch of text that a pattern matches, as `LocalGrammar.find` gives it.

    Attributes:
        text: The stretch as it is written.
        characters: Its start and end offsets in the lattice's text, if the tokens have any.
        words: The tokens of one way in which it matches.
        kept: Whether it still matches after filtering.
    """

    text: str
    characters: tuple[int, int] | None
    words: tuple[Token, ...]
    kept: bool


class Filtering:
    """What `LocalGrammar.filter` made of a lattice: what is left, what went, and why.

    Attributes:
        original: The lattice that was given.
        lattice: Its paths that the rules allow. If `blocked`, this is `original`.
        blocked: Whether the rules allow no path at all.

    >>> from cdlogic import LocalGrammar
    >>> heard = Lattice([(0, 1, "a"), (0, 1, "an"), (1, 2, "apple")])
    >>> result = LocalGrammar.loads('forbid hiatus: "a" /[aeiou].*/;').filter(heard)
    >>> result.lattice.paths, [(each.word.form, each.rules) for each in result.removed]
    (1, [('a', ('hiatus',))])
    """

    def __init__(self, states: SubsetStates, original: Lattice, limits: Limits) -> None:
        self._states = states
        self._limits = limits
        if states.remembered() > MOST_REMEMBERED:
            states.forget()
        self.original = self.lattice = original
        self.blocked = False
        if original.tokens:
            work = Subtraction(states, original, limits)
            result = work.finish()
            self._kinds, self._kept, self._origins = work.kinds, work.kept, work.origins
            self.lattice = original if result is None else result
            self.blocked = result is None

    @cached_property
    def removed(self) -> tuple[Removal, ...]:
        """A `Removal` for all that is on no path any more, in the order of the text.

        It is worked out when it is first read, and is empty if `blocked`.
        """
        if self.lattice is self.original:
            return ()
        blame = Blame(self._states, self.original, self._kinds, self._kept)
        return tuple(starmap(Removal, blame.removals()))

    @cached_property
    def obstacle(self) -> Removal | None:
        """The word at which the longest path stops, with its rules; None unless `blocked`."""
        if not self.blocked:
            return None
        return _obstacle(self._states, self.original, self._limits)

    def held_to_tags(self) -> Lattice:
        """Its `lattice`, in which what the rules removed also goes from a grammar's own lexicon."""
        held = self.lattice.held_to_tags()
        held.held_among = self.original.tokens
        return held

    def _find(self, pattern: Automaton) -> list[Match]:
        deadline = Deadline(self._limits.seconds)
        found = search(pattern, self.original, deadline)
        after = found
        if found and not self.blocked:
            old = self._origins
            after = {
                (old[start], old[end]): tuple(
                    word._replace(start=old[word.start], end=old[word.end]) for word in words
                )
                for (start, end), words in search(pattern, self.lattice, deadline).items()
            }
        # Several pairs of vertices may stand for one stretch of the text.
        matches: dict[object, Match] = {}
        for span, words in found.items():
            match = _match(self.original.text, after.get(span, words), span in after)
            place = (match.characters, match.text) if match.characters else span
            if place not in matches or match.kept > matches[place].kept:
                matches[place] = match
        return sorted(matches.values(), key=lambda match: match.characters or (0, 0))

    def __reduce__(self) -> tuple[object, ...]:
        return Filtering, (self._states, self.original, self._limits)

    def __repr__(self) -> str:
        outcome = "blocked" if self.blocked else f"{len(self.removed)} removed"
        return f"<Filtering of {self.original.text!r}: {outcome}>"


def _obstacle(states: SubsetStates, lattice: Lattice, limits: Limits) -> Removal:
    automaton = states.automaton
    lattice = Lattice._ordered(compress(lattice.tokens, on_a_path(lattice)), lattice.last, "")
    reached = Subtraction(states, lattice, limits).reached
    vertex = next(filter(reached, range(lattice.last, -1, -1)))
    positions = 0
    if vertex == lattice.last:
        for state in reached(vertex):
            positions |= states.closing(state)
        word = next(token for token in reversed(lattice.tokens) if token.end == vertex)
        return Removal(word, automaton.names(positions))
    words = lattice.starting_at(vertex)
    threads = [thread for state in reached(vertex) for thread in states.threads(state)]
    for symbol in {symbol for word in words for symbol in states.kind(word).symbols}:
        for bindings, next_ in (*threads, (UNBOUND, automaton.first)):
            for _, matched in automaton.matched(bindings, next_, symbol):
                positions |= matched & automaton.last
    return Removal(words[0], automaton.names(positions))


def _match(text: str, words: tuple[Token, ...], kept: bool) -> Match:
    first, last = words[0].characters, words[-1].characters
    characters = (first[0], last[1]) if first and last else None
    written = text[slice(*characters)] if characters else ""
    return Match(written or " ".join(word.form for word in words), characters, words, kept)
