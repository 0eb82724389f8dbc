"""The public face of local grammars."""

import os
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.formats import rules as rules_format
from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice
from cdlogic.words.local.automaton import Automaton
from cdlogic.words.local.filtering import Filtering, Match
from cdlogic.words.local.patterns import Rules
from cdlogic.words.local.states import States


class LocalGrammar:
    """Named rules that forbid sequences of words. It is for one thread at a time.

    `rules` is a file or the shipped `"fr"`; a `Path` is never taken for that name. Without `rules`
    nothing is forbidden, and `find` searches all paths.
    """

    def __init__(
        self, rules: str | os.PathLike[str] | None = None, *, limits: Limits | None = None
    ) -> None:
        self.limits = limits or Limits()
        if rules is None:
            self._adopt(Rules({}, {}))
        else:
            self._adopt(rules_format.load(rules if isinstance(rules, str) else Path(rules)))

    @classmethod
    def loads(cls, text: str, *, limits: Limits | None = None) -> "LocalGrammar":
        """The rules that `text` holds."""
        grammar = cls(limits=limits)
        grammar._adopt(rules_format.loads(text))
        return grammar

    def _adopt(self, rules: Rules) -> None:
        self._rules = rules
        self._states = States(Automaton(rules.forbidden))
        self._sought: tuple[str, Automaton] | None = None

    @property
    def rules(self) -> tuple[str, ...]:
        """Their names, in the order of the file."""
        return tuple(self._rules.forbidden)

    def filter(self, lattice: Lattice) -> Filtering:
        """The paths of `lattice` that hold no forbidden sequence, and what was removed."""
        if not isinstance(lattice, Lattice):
            raise InputError(
                f"rules apply to a Lattice, not to a {type(lattice).__name__}",
                hint="Make one with Dictionary(...).lattice(text).",
            )
        return Filtering(self._states, lattice, self.limits)

    def find(self, pattern: str, lattice: Lattice | Filtering) -> list[Match]:
        """Each stretch of text that `pattern` matches on some path, and whether the rules keep it.

        The pattern may use this grammar's definitions. Give the result of `filter` if you have it.
        """
        automaton = self._automaton(pattern)
        filtering = lattice if isinstance(lattice, Filtering) else self.filter(lattice)
        return filtering._find(automaton)

    def _automaton(self, pattern: str) -> Automaton:
        if self._sought is None or self._sought[0] != pattern:
            read = rules_format.loads_pattern(pattern, self._rules)
            self._sought = pattern, Automaton({pattern: read})
        return self._sought[1]

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self._rules, self.limits)

    def __repr__(self) -> str:
        count = len(self._rules.forbidden)
        return f"<LocalGrammar of {count} rule{'' if count == 1 else 's'}>"


def _restored(rules: Rules, limits: Limits) -> LocalGrammar:
    grammar = LocalGrammar(limits=limits)
    grammar._adopt(rules)
    return grammar
