"""`Treebanker`, which takes an annotator through a suite. A command or a widget drives it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from cdlogic.analysis.items import Outcome, Result, SuiteItem
from cdlogic.api.dialogue import Dialogue
from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.api.tree import Tree
from cdlogic.corpus.suites import read_suite
from cdlogic.errors import InputError
from cdlogic.formats.mrs.semantics import Semantics
from cdlogic.formats.treebank import ACCEPTED, REJECTED, TreebankFolder
from cdlogic.suites.trials import Suite

if TYPE_CHECKING:
    from cdlogic.api.widget import Widget


class Treebanker:
    r"""Goes through a suite, and saves the tree that is chosen for each item in a treebank.

    It starts at the first item that has no verdict there. Each verdict is saved at once, and moves
    on to the next such item.

    Args:
        grammar: It parses each item, and its model says which tree is best.
        suite: A text file, its lines, or a profile, such as the treebank itself.
        treebank: The folder of the [incr tsdb()] profile. The first verdict makes it.
        again: Whether to stop at the items that have a verdict too.
        patterns: The patterns that phrase the questions, in place of the grammar's own.

    Attributes:
        items: The items of the suite.

    Raises:
        InputError: If a file cannot be read, or `treebank` holds something else.

    >>> import cdlogic
    >>> grammar = cdlogic.loads("S -> N | V\nN -> 'fish'\nV -> 'fish' | 'swim'")
    >>> banker = Treebanker(grammar, ["swim", "fish"], "bank")
    >>> banker.accept()
    >>> banker.item.input, banker.dialogue.forest.count
    ('fish', 2)
    >>> Treebanker(grammar, ["swim", "fish"], "bank").verdicts
    ('accepted', None)
    """

    def __init__(
        self,
        grammar: Grammar,
        suite: Suite,
        treebank: str | os.PathLike[str],
        *,
        again: bool = False,
        patterns: str | os.PathLike[str] | None = None,
    ) -> None:
        self.items = read_suite(suite)
        self._folder = TreebankFolder(Path(treebank), self.items, grammar._compiled)
        self._grammar, self._again, self._patterns = grammar, again, patterns
        # A mistake in the model or the VPM should come before any work.
        _ = grammar.ranks
        with grammar._lock:
            self._has_mrs = grammar._compiled.cached(Semantics).extractor is not None
        self._parsed: tuple[Forest, Dialogue] | None = None
        self._position = 0
        self._go_on_from(0)

    @property
    def position(self) -> int:
        """The index of the present item in `items`; at the end, their number."""
        return self._position

    @property
    def item(self) -> SuiteItem | None:
        """The present item, or None at the end."""
        return self.items[self._position] if self._position < len(self.items) else None

    @property
    def verdicts(self) -> tuple[str | None, ...]:
        """What the treebank has for each item: `accepted`, `rejected` or None."""
        return tuple(self._folder.verdicts)

    @property
    def dialogue(self) -> Dialogue:
        """The questions on the present item, which is parsed when they are first needed.

        Raises:
            InputError: At the end, or if the patterns cannot be read.
            LimitError: If the item goes past a limit. It can only be skipped.
        """
        return self._parse()[1]

    @property
    def best(self) -> Tree | None:
        """The best of the readings that the dialogue has left, or with no model the first.

        It is None if none is left.

        Raises:
            LimitError: If parsing or ranking goes past a limit.
        """
        return next(self.dialogue.forest.ranked(), None)

    def accept(self, tree: Tree | None = None) -> None:
        """Save a tree as the present item's, and move on.

        Args:
            tree: A whole reading of the item. By default, `best`.

        Raises:
            InputError: If there is no such reading, or the treebank cannot be written.
        """
        forest, tree = self._parse()[0], tree or self.best
        if tree is None:
            hint = "Undo an answer, reject all the readings, or skip the item."
            raise InputError("no reading is left to accept", hint=hint)
        is_whole = isinstance(tree, Tree) and tree._node is tree._top
        if not is_whole or tree._lock is not forest._lock or tree._forest.input != forest.input:
            hint = "Take one from `dialogue.forest`."
            raise InputError(f"this is not a reading of '{forest.input}'", hint=hint)
        self._save(Result(tree.udf(), tree.simplemrs() if self._has_mrs else ""))

    def reject(self) -> None:
        """Save that none of the present item's readings is right, and move on.

        Raises:
            InputError: At the end, or if the treebank cannot be written.
        """
        self._save()

    def skip(self) -> None:
        """Move on and save nothing. An item with no verdict comes up again in the next run.

        Raises:
            InputError: At the end.
        """
        self._present()
        self._go_on_from(self._position + 1)

    def back(self) -> None:
        """Go to the item before, with all its readings. Its verdict stays until it gets another.

        Raises:
            InputError: At the first item.
        """
        if not self._position:
            raise InputError("there is no item before this one")
        self._position, self._parsed = self._position - 1, None

    def summary(self) -> str:
        """A line that counts the suite's items by their verdicts."""
        accepted, rejected, left = map(self.verdicts.count, (ACCEPTED, REJECTED, None))
        return f"{accepted} accepted, {rejected} rejected, {left} left"

    def widget(self) -> "Widget":
        """A notebook widget with the best tree, the questions and a button for each move.

        Raises:
            InputError: If the `widget` extra is not installed.
        """
        from cdlogic.api.widget import Widget
        from cdlogic.display.treebanking import SuiteExplorer

        return Widget._of(SuiteExplorer(self))

    def _present(self) -> SuiteItem:
        if self.item is None:
            raise InputError("no item is left", hint="Go back to reach the last.")
        return self.item

    def _parse(self) -> tuple[Forest, Dialogue]:
        if self._parsed is None:
            forest = self._grammar.parse(self._present().input)
            self._parsed = forest, forest.ask(patterns=self._patterns, details=True)
        return self._parsed

    def _save(self, *chosen: Result) -> None:
        outcome = Outcome.of(self._present(), self._parse()[0].count)
        self._folder.save(self._position, attrs.evolve(outcome, results=chosen))
        self.skip()

    def _go_on_from(self, start: int) -> None:
        verdicts, end = self._folder.verdicts, len(self.items)
        waiting = (n for n in range(start, end) if self._again or verdicts[n] is None)
        self._position, self._parsed = next(waiting, end), None

    def __repr__(self) -> str:
        return f"<Treebanker: {self.summary()}>"
