"""The quasi-trees of a sentence, for its user to read and to constrain."""

from __future__ import annotations

import bisect
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cdlogic.analysis.conditions import level_number
from cdlogic.api.nodes import DeclaredNode, UnifyingMatcher
from cdlogic.api.solvable import Solvable
from cdlogic.api.structure import Structure
from cdlogic.display.quasitrees import quasi_tree_lines
from cdlogic.drawable import Drawable
from cdlogic.errors import CdlogicWarning, InputError, did_you_mean, nearest
from cdlogic.forest.levels import LEVELS, LEXICAL
from cdlogic.limits import Limits
from cdlogic.logic.network import Network
from cdlogic.quasitrees import model
from cdlogic.quasitrees.arcs import Arcs
from cdlogic.quasitrees.areas import Area, areas_of
from cdlogic.quasitrees.model import SIDES, UNKNOWN, Branch, Derived, Option, WordSlot
from cdlogic.quasitrees.report import Link, NetworkReport, QuasiTree

if TYPE_CHECKING:
    from cdlogic.analysis.narrowed import NarrowedForest
    from cdlogic.analysis.quasitrees.steered import ConstrainedWords, DerivedFrom
    from cdlogic.grammar.grammar import CompiledGrammar


class QuasiTrees(Solvable, Drawable):
    """The unary quasi-trees of a sentence, and the constraints between them.

    A word's quasi-tree has three levels: the categories that it may have, the phrases that those
    project, and the phrases that may dominate them. A node is a string or a `Structure`.

    `Grammar.quasi_trees` derives them, and `Grammar.parse` takes them back with their constraints.
    Or start from none and declare it all. What is read is always the fixpoint for the words and
    constraints of the moment, with the last word taken to end the sentence. A constraint on a node
    that no hierarchy has gets a warning. It is for one thread at a time.

    Args:
        limits: The limits on its vertices, and on the time of each propagation.

    Attributes:
        LEVELS: `lexical`, `phrasal` and `propositional`, from the bottom up.

    >>> trees = QuasiTrees()
    >>> trees.hierarchy("Det", "NP", "S")
    >>> trees.hierarchy("N", "NP", "S")
    >>> trees.hierarchy("V", "VP", "S")
    >>> _ = trees.add_word("la", "Det"), trees.add_word("porte", ["N", "V"])
    >>> _ = trees.selection("Det", "N")
    >>> [each.lexical for each in trees.words[1].alive]
    ['N']
    """

    LEVELS = LEVELS

    def __init__(self, *, limits: Limits | None = None) -> None:
        self._limits = limits or Limits()
        self._derived = Derived()
        self._origin: DerivedFrom | None = None
        self._hierarchies: list[tuple[DeclaredNode, DeclaredNode, DeclaredNode]] = []
        self._slots: list[WordSlot] = []  # by span
        self._last = 0
        self._constraints: list[model.Constraint] = []
        self._nodes: list[dict[DeclaredNode, None]] = [{} for _ in LEVELS]  # all that are declared
        self._unchecked: list[tuple[DeclaredNode, int]] = []
        self._matcher = UnifyingMatcher()
        self._report: NetworkReport | None = None
        self._additions: list[WordSlot | model.Constraint] = []  # since the report

    @classmethod
    def _from(cls, origin: DerivedFrom, context: Derived, limits: Limits) -> QuasiTrees:
        trees = cls(limits=limits)
        trees._slots, trees._derived, trees._origin = list(origin.slots), context, origin
        trees._last = max((slot.end for slot in origin.slots), default=0)
        for nodes in origin.hierarchies():
            trees._declare(nodes)
        return trees

    @classmethod
    def _after_parse(cls, forest: NarrowedForest) -> QuasiTrees:
        from cdlogic.analysis.quasitrees.steered import after_parse

        origin, usage = after_parse(forest)
        trees, slots = cls._from(origin, Derived(), forest.limits), origin.slots
        spans = [(slots[a.words[0]].start, max(slots[n].end for n in a.words)) for a in trees.areas]
        trees._derived = Derived(covers={span: usage.cover(*span) for span in spans})
        return trees

    def _constrained(self, grammar: CompiledGrammar) -> ConstrainedWords:
        """The words and constraints for the parser, if the words are those that `grammar` gave."""
        from cdlogic.analysis.quasitrees.steered import ConstrainedWords

        origin = self._origin
        hint = "Get them from this grammar's quasi_trees(), and constrain those."
        if origin is None or origin.deriver.grammar is not grammar:
            raise InputError("these quasi-trees do not come from this grammar", hint=hint)
        if origin.slots != self._slots:
            message = "these quasi-trees have a word that the grammar did not give"
            raise InputError(message, hint=hint)
        return ConstrainedWords(origin, self._constraints, lambda: self._settle().arcs)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {
            "_origin": None,
            "_report": None,
            "_additions": [],
            "_matcher": UnifyingMatcher(),
        }

    def hierarchy(
        self,
        lexical: DeclaredNode,
        phrasal: DeclaredNode,
        propositional: DeclaredNode | Iterable[DeclaredNode],
    ) -> None:
        """Declare what a category projects, and what can dominate that, for the words to come.

        Args:
            lexical: The category. Declare it again to give it another phrase.
            phrasal: The phrase that it projects.
            propositional: The node or nodes that may stand above that phrase.
        """
        for top in _nodes(propositional):
            self._hierarchies.append((lexical, phrasal, top))
            self._declare((lexical, phrasal, top))

    def _declare(self, nodes: Iterable[DeclaredNode]) -> None:
        for known, node in zip(self._nodes, nodes, strict=True):
            known[node] = None

    def add_word(
        self,
        form: str,
        categories: DeclaredNode | Iterable[DeclaredNode],
        span: tuple[int, int] | None = None,
    ) -> object:
        """Add a word with the categories that it may have.

        Args:
            form: Its spelling.
            categories: One or more, each of which matches the start of some hierarchy.
            span: Its two vertices in a lattice. By default it comes after the last word.

        Returns:
            A handle for `retract`.

        Raises:
            InputError: If a category has no hierarchy, or the span is not one.
        """
        start, end = span or (self._last, self._last + 1)
        if not 0 <= start < end <= self._limits.words:
            hint = f"Give two vertices from 0 to {self._limits.words}, the lower first."
            raise InputError(f"'{form}' cannot go from vertex {start} to {end}", hint=hint)
        slot = WordSlot(start, end, form, tuple(map(self._option, _nodes(categories))))
        bisect.insort(self._slots, slot, key=lambda each: (each.start, each.end))
        self._last = max(self._last, end)
        self._additions.append(slot)
        self._check_nodes()
        return slot

    def _option(self, category: DeclaredNode) -> Option:
        above = {
            (str(phrasal), str(top)): Branch((category, phrasal, top))
            for lexical, phrasal, top in self._hierarchies
            if self._matcher.matches(category, lexical)
        }
        if not above:
            known = [str(lexical) for lexical, _, _ in self._hierarchies]
            hint = did_you_mean(str(category), known, "Declare one with hierarchy() first.")
            raise InputError(f"no hierarchy starts from {category}", hint=hint)
        return Option(str(category), tuple(above.values()))

    def selection(
        self,
        left: DeclaredNode,
        right: DeclaredNode | Iterable[DeclaredNode],
        level: str = "lexical",
    ) -> object:
        """Restrict what may directly follow a node. The end of the sentence always may.

        A variable that both structures have, such as `?n`, takes one value in the two words.

        Args:
            left: The node of the first word.
            right: The node or nodes that the next word may have.
            level: Where both stand.

        Returns:
            A handle for `retract`.

        Raises:
            InputError: If there is no such level.
        """
        made = model.Selection(left, tuple(_nodes(right)), level_number(level))
        return self._add(made, *((node, made.level) for node in (left, *made.right)))

    def subcategorization(
        self,
        head: DeclaredNode,
        needs: DeclaredNode,
        level: str = "phrasal",
        side: str = "anywhere",
    ) -> object:
        """Make each word of a category need another word that has a certain node.

        Args:
            head: The category.
            needs: The other word's node.
            level: Where that node stands.
            side: Where the other word stands: `before` or `after` the head, or `anywhere`.

        Returns:
            A handle for `retract`.

        Raises:
            InputError: If there is no such level or side.
        """
        if side not in SIDES:
            raise InputError(f"'{side}' is not a side", hint=f"Use one of {', '.join(SIDES)}.")
        made = model.Subcategorization(head, needs, level_number(level), side)
        return self._add(made, (head, LEXICAL), (needs, made.level))

    def require(self, word: object, node: DeclaredNode, level: str = "phrasal") -> object:
        """Select a node at one level of a word.

        Args:
            word: Its handle, its index in `words`, or its form.
            node: The node.
            level: Where the node stands.

        Returns:
            A handle for `retract`.

        Raises:
            InputError: If `word` is not one word, or there is no such level.
        """
        made = model.Restriction(self._slot(word), node, level_number(level), True)
        return self._add(made, (node, made.level))

    def forbid(self, word: object, node: DeclaredNode, level: str = "phrasal") -> object:
        """Exclude a node at one level of a word.

        Args:
            word: Its handle, its index in `words`, or its form.
            node: The node.
            level: Where the node stands.

        Returns:
            A handle for `retract`.

        Raises:
            InputError: If `word` is not one word, or there is no such level.
        """
        made = model.Restriction(self._slot(word), node, level_number(level), False)
        return self._add(made, (node, made.level))

    def tie(
        self,
        word: object,
        node: DeclaredNode,
        other: object,
        other_node: DeclaredNode,
        levels: tuple[str, str] = ("propositional", "phrasal"),
    ) -> object:
        """Make a node of one word imply a node of another.

        Args:
            word: The first word: its handle, its index in `words`, or its form.
            node: Its node.
            other: The second word, likewise.
            other_node: The node that it must then have.
            levels: Where `node` and `other_node` stand.

        Returns:
            A handle for `retract`.

        Raises:
            InputError: If these are not two different words, or there is no such level.
        """
        level, other_level = map(level_number, levels)
        made = model.Tie(self._slot(word), node, level, self._slot(other), other_node, other_level)
        if made.slot is made.other:
            raise InputError("a tie is between two words", hint="For one, use require or forbid.")
        return self._add(made, (node, level), (other_node, other_level))

    def level_of(self, word: object, node: DeclaredNode, level: str | None = None) -> str:
        """Find the level at which to require or forbid a node of a word.

        Args:
            word: Its handle, its index in `words`, or its form.
            node: The node.
            level: The only level to consider, for a check that the node exists there.

        Returns:
            Among the levels at which some hierarchy has the node, the lowest at which this word
            has it; else the lowest at which the word's node is unknown; else the lowest.

        Raises:
            InputError: If no hierarchy has the node there, or `word` is not one word.
        """
        rank = self._slots.index(self._slot(word))
        if level is None:
            own = [
                ((a.lexical,), a.phrasal, a.propositional) for a in self.words[rank].alternatives
            ]
            levels = sorted(
                range(len(LEVELS)),
                key=lambda at: [all(n not in each[at] for each in own) for n in (node, UNKNOWN)],
            )
        else:
            levels = [level_number(level)]
        problems = []
        for at in levels:
            if (problem := self._undeclared(node, at)) is None:
                return LEVELS[at]
            problems.append(problem)
        message, hint = problems[0]
        raise InputError(message if level else f"no quasi-tree has the node {node}", hint=hint)

    def retract(self, handle: object) -> None:
        """Take back a word or a constraint. What only it had removed comes back.

        Args:
            handle: What the method that added it returned.

        Raises:
            InputError: If that is not in force.
        """
        if isinstance(handle, WordSlot) and handle in self._slots:
            self._slots.remove(handle)
            self._last = max((slot.end for slot in self._slots), default=0)
        elif isinstance(handle, model.Constraint) and handle in self._constraints:
            self._constraints.remove(handle)
        else:
            raise InputError("this is not the handle of a word or a constraint that is in force")
        self._report = None

    def _add(self, constraint: model.Constraint, *nodes: tuple[DeclaredNode, int]) -> object:
        self._constraints.append(constraint)
        self._additions.append(constraint)
        self._unchecked += nodes
        if self._nodes[LEXICAL]:  # or else the hierarchies are still to come
            self._check_nodes(1)
        return constraint

    def _check_nodes(self, depth: int = 0) -> None:
        """Warn of each node that no word can have: a misspelt one would quietly remove words."""
        unchecked, self._unchecked = self._unchecked, []
        for node, level in dict.fromkeys(unchecked):
            if (problem := self._undeclared(node, level)) is not None:
                warnings.warn(CdlogicWarning(problem[0], None, problem[1]), stacklevel=3 + depth)

    def _undeclared(self, node: DeclaredNode, level: int) -> tuple[str, str] | None:
        """A message and a hint, if no hierarchy has this node at this level."""
        has = [any(self._matcher.matches(n, node) for n in known) for known in self._nodes]
        if has[level]:
            return None
        known = {str(each).lower(): str(each) for each in self._nodes[level]}
        near = [f"'{known[name]}'" for name in nearest(str(node).lower(), known)]
        if any(has):
            hint = f"It is a node of the {LEVELS[has.index(True)]} level."
        elif near:
            hint = f"Did you mean {' or '.join(near)}?"
        else:
            hint = f"That level has {', '.join(sorted(known.values())[:20])}."
        return f"no hierarchy has {node} at its {LEVELS[level]} level", hint

    def _slot(self, word: object) -> WordSlot:
        slots = self._slots
        if isinstance(word, int) and -len(slots) <= word < len(slots):
            return slots[word]
        if isinstance(word, WordSlot) and word in reversed(slots):
            return word
        found = [slot for slot in slots if word == slot.form]
        if len(found) != 1:
            problem = "several words are" if found else "no word is"
            raise InputError(f"{problem} known as {word!r}", hint="Give its index in `words`.")
        return found[0]

    def _settle(self) -> NetworkReport:
        # It is put back only when it is whole: a limit may stop this half way.
        report, self._report = self._report, None
        additions, self._additions = self._additions, []
        if report is None or additions:
            deadline = self._deadline()
            if report is None or not all(map(report.arcs.take, additions)):
                parts = self._slots, self._constraints, self._derived
                report = NetworkReport(Arcs(*parts, self._matcher, deadline))
            report.update(report.arcs.settle(deadline))
        self._report = report
        return report

    @property
    def words(self) -> tuple[QuasiTree, ...]:
        """Each word's quasi-tree, in the order of their spans."""
        return self._settle().words

    @property
    def links(self) -> tuple[Link, ...]:
        """The pairs of alternatives that can still stand side by side."""
        return tuple(self._settle().links())

    @property
    def areas(self) -> tuple[Area, ...]:
        """The runs of words that are still ambiguous, each with the level that settles it."""
        alternatives = [len(word.alive) for word in self.words]
        return tuple(areas_of(self._settle().arcs, alternatives, self._derived.covers or {}))

    @property
    def _network(self) -> Network:
        from cdlogic.quasitrees.network import network_of

        return network_of(self._settle().arcs, self._deadline())

    def pretty(self, entries: bool = False) -> str:
        """The report of `cdlogic uqt`, with a line for each category of each word.

        Args:
            entries: List the entries of each category too.

        Returns:
            Lines of text.
        """
        return "\n".join(quasi_tree_lines(self.words, self.links, self.areas, entries))

    def __repr__(self) -> str:
        return self.pretty()


def _nodes(given: DeclaredNode | Iterable[DeclaredNode]) -> list[DeclaredNode]:
    return [given] if isinstance(given, str | Structure) else list(given)
