"""`LocalGrammar`, which filters and searches lattices. See docs/local-grammars.md."""

import os
import warnings
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import rules as rules_format
from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice
from cdlogic.words.local.automaton import Automaton
from cdlogic.words.local.filtering import Filtering, Match
from cdlogic.words.local.patterns import Mention, Rules
from cdlogic.words.local.states import SubsetStates
from cdlogic.words.vocabulary import Vocabulary


class LocalGrammar:
    """Named rules that forbid sequences of words. It is for one thread at a time.

    Args:
        rules: A file, or the shipped `"fr"`; a `Path` is never taken for that name. Without it
            nothing is forbidden, and `find` searches all paths.
        limits: Those of filtering or searching one lattice.

    Attributes:
        limits: As given, or else the defaults.

    Raises:
        InputError: If the file cannot be read or has a mistake.

    >>> import cdlogic
    >>> from cdlogic.formats import dela
    >>> words = cdlogic.Dictionary(dela.loads("les,le.DET:mp:fp\\ntables,table.N:fp"))
    >>> rules = LocalGrammar.loads("forbid gender: <DET gender=?g> <N gender!=?g>;")
    >>> kept = rules.filter(words.lattice("les tables")).lattice
    >>> [token.tag.inflections for token in kept.tokens]
    [('fp',), ('fp',)]
    """

    def __init__(
        self, rules: str | os.PathLike[str] | None = None, *, limits: Limits | None = None
    ) -> None:
        self.limits = limits or Limits()
        if rules is None:
            self._adopt(Rules({}, {}, []))
        else:
            self._adopt(rules_format.load(rules if isinstance(rules, str) else Path(rules)))

    @classmethod
    def loads(cls, text: str, *, limits: Limits | None = None) -> "LocalGrammar":
        """Read rules from a text.

        Args:
            text: In the notation of .rules files.
            limits: Those of filtering or searching one lattice.

        Raises:
            InputError: If the text has a mistake.
        """
        grammar = cls(limits=limits)
        grammar._adopt(rules_format.loads(text))
        return grammar

    def _adopt(self, rules: Rules) -> None:
        self._rules = rules
        self._states = SubsetStates(Automaton(rules.forbidden))
        self._spelling = _Spelling(rules.mentions)
        self._sought: tuple[str, Automaton, _Spelling] | None = None

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the rules, in the order of the file."""
        return tuple(self._rules.forbidden)

    def filter(self, lattice: Lattice) -> Filtering:
        """Remove the paths that hold a forbidden sequence.

        Args:
            lattice: One sentence. It is not changed.

        Returns:
            The paths that are left, and what was removed. If none would be left, all are kept.

        Raises:
            InputError: If `lattice` is not a `Lattice`.
            LimitError: Past one of `limits`.
        """
        if not isinstance(lattice, Lattice):
            raise InputError(
                f"rules apply to a Lattice, not to a {type(lattice).__name__}",
                hint="Make one with Dictionary(...).lattice(text).",
            )
        self._spelling.check(lattice.vocabulary)
        return Filtering(self._states, lattice, self.limits)

    def find(self, pattern: str, lattice: Lattice | Filtering) -> list[Match]:
        """Search all the paths of a lattice.

        Args:
            pattern: In the notation of the rules. It may use this grammar's definitions.
            lattice: One sentence, or the result of `filter` on it if you have that.

        Returns:
            Each stretch of text that matches on some path, and whether the rules keep it.

        Raises:
            InputError: If the pattern has a mistake.
            LimitError: Past one of `limits`.
        """
        if self._sought is None or self._sought[0] != pattern:
            read, mentions = rules_format.loads_pattern(pattern, self._rules)
            self._sought = pattern, Automaton({pattern: read}), _Spelling(mentions)
        _, automaton, spelling = self._sought
        filtering = lattice if isinstance(lattice, Filtering) else self.filter(lattice)
        spelling.check(filtering.original.vocabulary)
        return filtering._find(automaton)

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self._rules, self.limits)

    def __repr__(self) -> str:
        count = len(self._rules.forbidden)
        return f"<LocalGrammar of {count} rule{'' if count == 1 else 's'}>"


class _Spelling:
    """A check that warns of each name in some rules that the tags of a dictionary lack, once."""

    def __init__(self, mentions: list[Mention]) -> None:
        self._mentions = mentions
        self._checked: list[Vocabulary] = []

    def check(self, vocabulary: Vocabulary | None) -> None:
        if vocabulary is None or vocabulary in self._checked:
            return
        self._checked.append(vocabulary)
        for feature, value, location in self._mentions:
            if doubt := vocabulary.doubt(feature, value):
                warnings.warn(CdlogicWarning(doubt[0], location, doubt[1]), stacklevel=3)


def _restored(rules: Rules, limits: Limits) -> LocalGrammar:
    grammar = LocalGrammar(limits=limits)
    grammar._adopt(rules)
    return grammar
