"""What `cdlogic lattice` does and prints for `--rules` and `--find`."""

from typing import NamedTuple

from cdlogic import Filtering, Lattice, Limits, LocalGrammar, Match
from cdlogic.cli import matches as display
from cdlogic.cli.output import report


class SearchResult(NamedTuple):
    """What `--rules` and `--find` made of one lattice.

    `filtering` is None without rules, and `matches` without a pattern.
    """

    original: Lattice
    filtering: Filtering | None
    matches: list[Match] | None

    @property
    def lattice(self) -> Lattice:
        """The one to print or to write."""
        return self.original if self.filtering is None else self.filtering.lattice

    def lines(self) -> list[str]:
        """With a pattern, the concordance, to print in place of the lattice.

        Otherwise what was removed, to print after it.
        """
        if self.matches is not None:
            return [display.concordance_line(self.original, match) for match in self.matches]
        return [] if self.filtering is None else display.removal_lines(self.filtering)

    def json_members(self, is_unicode: bool) -> list[str]:
        """What to add to the lattice's JSON object."""
        members = []
        if self.filtering is not None:
            members.append(display.filtering_json(self.filtering, is_unicode))
        if self.matches is not None:
            members.append(display.matches_json(self.matches, is_unicode))
        return members


class LatticeSearch:
    """Filters each lattice by `--rules`, searches it for `--find`, and counts the matches.

    Either option may be None. A fault in one is raised here, before any input is read. Call `apply`
    on each lattice, and print `closing_lines` after the last unless output is JSON.
    """

    def __init__(
        self, rules: str | None, pattern: str | None, limits: Limits | None = None
    ) -> None:
        self._grammar = LocalGrammar(rules, limits=limits)
        self._has_rules = rules is not None
        self._pattern = pattern
        self._before = self._after = 0
        if pattern is not None:
            self._grammar.find(pattern, Lattice(()))

    def apply(self, lattice: Lattice) -> SearchResult:
        """Filters and searches one lattice. Warns if its sentence would lose every path."""
        filtering = self._grammar.filter(lattice) if self._has_rules else None
        if filtering is not None and filtering.blocked:
            report("warning", display.blocked_text(filtering))
        matches = None
        if self._pattern is not None:
            matches = self._grammar.find(self._pattern, filtering or lattice)
            self._before += len(matches)
            self._after += sum(match.kept for match in matches)
        return SearchResult(lattice, filtering, matches)

    def closing_lines(self) -> list[str]:
        if self._pattern is None:
            return []
        return [display.matches_text(self._before, self._after if self._has_rules else None)]
