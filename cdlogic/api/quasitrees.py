"""The public face of a network of quasi-trees."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from cdlogic.analysis.quasitrees import model
from cdlogic.analysis.quasitrees.arcs import Arcs
from cdlogic.analysis.quasitrees.model import LEVELS, SIDES, Branch, Derived, Option, Slot
from cdlogic.analysis.quasitrees.report import Area, Link, QuasiTree, Report
from cdlogic.api.solvable import Solvable
from cdlogic.api.structure import Structure
from cdlogic.display.quasitrees import quasi_tree_lines
from cdlogic.drawable import Drawable
from cdlogic.errors import InputError, did_you_mean
from cdlogic.grammar.grammar import Grammar
from cdlogic.limits import Limits
from cdlogic.logic.network import Network

if TYPE_CHECKING:
    from cdlogic.analysis.quasitrees.derived import Deriver

Node: TypeAlias = str | Structure


class QuasiTrees(Solvable, Drawable):
    """The unary quasi-trees of a sentence, and the constraints between them.

    `Grammar.quasi_trees` derives one. Or start from an empty one and declare it all. Each method
    that adds something gives a handle for `retract`. What is read is always the fixpoint for the
    words and constraints of the moment, with the last word taken to end the sentence.
    """

    def __init__(self, *, limits: Limits | None = None) -> None:
        self._limits = limits or Limits()
        self._derived = Derived()
        self._hierarchies: list[tuple[Node, Node, Node]] = []
        self._slots: list[Slot] = []
        self._constraints: list[model.Constraint] = []
        self._settled: tuple[Arcs, Report] | None = None

    def hierarchy(self, lexical: Node, phrasal: Node, propositional: Node | Iterable[Node]) -> None:
        """Declare what a category projects, and what can dominate that, for the words to come.

        Declare a category again to give it another phrase.
        """
        self._hierarchies += [(lexical, phrasal, top) for top in _nodes(propositional)]

    def add_word(
        self, form: str, categories: Node | Iterable[Node], span: tuple[int, int] | None = None
    ) -> object:
        """Add a word after the last one, or between two vertices of a lattice."""
        last = max((slot.end for slot in self._slots), default=0)
        start, end = span or (last, last + 1)
        if not 0 <= start < end <= self._limits.words:
            hint = f"Give two vertices from 0 to {self._limits.words}, the lower first."
            raise InputError(f"'{form}' cannot go from vertex {start} to {end}", hint=hint)
        self._slots.append(Slot(start, end, form, tuple(map(self._option, _nodes(categories)))))
        self._settled = None
        return self._slots[-1]

    def _option(self, category: Node) -> Option:
        above = {
            (str(phrasal), str(top)): Branch((category, phrasal, top))
            for lexical, phrasal, top in self._hierarchies
            if _matches(category, lexical)
        }
        if not above:
            known = [str(lexical) for lexical, _, _ in self._hierarchies]
            hint = did_you_mean(str(category), known, "Declare one with hierarchy() first.")
            raise InputError(f"no hierarchy starts from {category}", hint=hint)
        return Option(str(category), tuple(above.values()))

    def selection(self, left: Node, right: Node | Iterable[Node], level: str = "lexical") -> object:
        """Directly after a `left`, allow only one of `right`, or the end of the sentence."""
        return self._add(model.Selection(left, tuple(_nodes(right)), _level(level)))

    def subcategorization(
        self, head: Node, needs: Node, level: str = "phrasal", side: str = "anywhere"
    ) -> object:
        """A word of the category `head` needs another word that has `needs` at `level`."""
        if side not in SIDES:
            raise InputError(f"'{side}' is not a side", hint=f"Use one of {', '.join(SIDES)}.")
        return self._add(model.Subcategorization(head, needs, _level(level), side))

    def require(self, word: object, node: Node, level: str = "phrasal") -> object:
        """Select a node at one level of a word: its handle, its index in `words`, or its form."""
        return self._add(model.Restriction(self._slot(word), node, _level(level), True))

    def forbid(self, word: object, node: Node, level: str = "phrasal") -> object:
        return self._add(model.Restriction(self._slot(word), node, _level(level), False))

    def retract(self, handle: object) -> None:
        """Take back a word or a constraint. What only it had removed comes back."""
        if isinstance(handle, Slot) and handle in self._slots:
            self._slots.remove(handle)
        elif isinstance(handle, model.Constraint) and handle in self._constraints:
            self._constraints.remove(handle)
        else:
            raise InputError("this is not the handle of a word or a constraint that is in force")
        self._settled = None

    def _add(self, constraint: model.Constraint) -> object:
        self._constraints.append(constraint)
        self._settled = None
        return constraint

    def _slot(self, word: object) -> Slot:
        slots = sorted(self._slots, key=lambda slot: (slot.start, slot.end))
        if isinstance(word, int) and -len(slots) <= word < len(slots):
            return slots[word]
        found = [slot for slot in slots if word is slot or word == slot.form]
        if len(found) != 1:
            problem = "several words are" if found else "no word is"
            raise InputError(f"{problem} known as {word!r}", hint="Give its index in `words`.")
        return found[0]

    def _settle(self) -> tuple[Arcs, Report]:
        if self._settled is None:
            arcs = Arcs(self._slots, self._constraints, self._derived, _matches, self._deadline())
            self._settled = arcs, Report(arcs)
        return self._settled

    @property
    def words(self) -> tuple[QuasiTree, ...]:
        return self._settle()[1].words

    @property
    def links(self) -> tuple[Link, ...]:
        return tuple(self._settle()[1].links())

    @property
    def areas(self) -> tuple[Area, ...]:
        return tuple(self._settle()[1].areas())

    @property
    def _network(self) -> Network:
        from cdlogic.analysis.quasitrees.network import network_of

        return network_of(self._settle()[0], self._deadline())

    def __repr__(self) -> str:
        return "\n".join(quasi_tree_lines(self.words, self.links, self.areas))


def deriver_for(grammar: Grammar) -> "Deriver":
    from cdlogic.analysis.quasitrees.derived import Deriver

    return grammar.aid(Deriver)


def derived(slots: list[Slot], context: Derived, limits: Limits) -> QuasiTrees:
    trees = QuasiTrees(limits=limits)
    trees._slots, trees._derived = slots, context
    return trees


def _nodes(given: Node | Iterable[Node]) -> list[Node]:
    return [given] if isinstance(given, str | Structure) else list(given)


def _level(name: str) -> int:
    if name not in LEVELS:
        raise InputError(f"'{name}' is not a level", hint=f"Use one of {', '.join(LEVELS)}.")
    return LEVELS.index(name)


def _matches(node: Node, pattern: Node) -> bool:
    """Atoms match if they are equal, and structures if they unify."""
    if isinstance(node, Structure) and isinstance(pattern, Structure):
        return bool(node & pattern)
    return node == pattern
