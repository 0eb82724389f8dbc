"""What filtering a lattice gives, and the matches of a pattern before and after it."""

from functools import cached_property

import attrs

from cdlogic.collector import collector_paused
from cdlogic.limits import Deadline, Limits
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.automaton import MOST_REMEMBERED, Automaton
from cdlogic.words.local.blame import blame, obstacle
from cdlogic.words.local.search import search
from cdlogic.words.local.states import States
from cdlogic.words.local.subtraction import subtract


@attrs.frozen
class Removal:
    """A word, with just the choices that `rules` took from it."""

    word: Token
    rules: tuple[str, ...]


@attrs.frozen
class Match:
    """A stretch of text that a pattern matches. `words` are one way in which it does."""

    text: str
    characters: tuple[int, int] | None
    words: tuple[Token, ...]
    kept: bool
    """Whether it still matches after filtering."""


class Filtering:
    """`lattice` has the paths of `original` that the rules allow, unless that is none.

    Then `blocked` is true, and `lattice` is `original`.
    """

    def __init__(self, states: States, original: Lattice, limits: Limits) -> None:
        self._states = states
        self._limits = limits
        if states.remembered() > MOST_REMEMBERED:
            states.forget()
        with collector_paused():
            result, self._kept, self._origins = subtract(states, original, limits)
        self.original = original
        self.lattice = original if result is None else result
        self.blocked = result is None

    @cached_property
    def removed(self) -> tuple[Removal, ...]:
        """What is on no path any more, in the order of the text."""
        if self.blocked:
            return ()
        states = self._states
        lost: dict[tuple[int, tuple[str, ...]], int] = {}
        for (index, rank), rules in blame(states, self.original, self._kept).items():
            lost[index, rules] = lost.get((index, rules), 0) | 1 << rank
        removals = []
        for (index, rules), cases in lost.items():
            word = self.original.tokens[index]
            if word.tag is not None and cases != states.kind(word).every_case:
                word = word._replace(tag=states.narrowed(word.tag, cases))
            removals.append(Removal(word, rules))
        return tuple(removals)

    @cached_property
    def obstacle(self) -> Removal | None:
        """If `blocked`, the word at which the longest path stops, and the rules that stop it."""
        if not self.blocked:
            return None
        return Removal(*obstacle(self._states, self.original, self._limits))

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

    def __repr__(self) -> str:
        outcome = "blocked" if self.blocked else f"{len(self.removed)} removed"
        return f"<Filtering of {self.original.text!r}: {outcome}>"


def _match(text: str, words: tuple[Token, ...], kept: bool) -> Match:
    first, last = words[0].characters, words[-1].characters
    characters = (first[0], last[1]) if first and last else None
    written = text[slice(*characters)] if characters else ""
    return Match(written or " ".join(word.form for word in words), characters, words, kept)
