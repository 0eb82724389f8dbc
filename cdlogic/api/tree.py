"""`Tree`: one reading of a forest, with its structures, its semantics and its drawings."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from cdlogic.api.structure import Structure, plain
from cdlogic.display.controls import distinct_labels
from cdlogic.display.trees import bracketed
from cdlogic.drawable import Drawable
from cdlogic.forest.reading import ReadingNode
from cdlogic.grammar.labels import Labeller
from cdlogic.turns import takes_turns
from cdlogic.words.lattice import Token

if TYPE_CHECKING:
    from delphin.derivation import Derivation
    from delphin.mrs import MRS

    import cdlogic
    from cdlogic.display.branches import DrawnNode


@takes_turns(but=("name", "span", "children", "subtrees", "structure", "udf", "simplemrs"))
class Tree(Drawable):
    r"""A reading, or a node of one. Get one by indexing a `Forest` or iterating over it.

    `str` gives it in brackets. Trees are hashable, and equal if they come from one `Grammar` and
    have the same rules, entries and models over the same words.

    >>> (tree,) = cdlogic.loads("S -> N 'sleep'\nN -> 'sheep'").parse("sheep sleep")
    >>> print(tree)
    (S (N sheep) sleep)
    >>> tree.children
    (<Tree (N sheep)>, 'sleep')
    """

    def __init__(self, forest: "cdlogic.Forest", node: ReadingNode) -> None:
        self._forest = forest
        self._grammar = forest._packed.grammar
        self._node = self._top = node
        self._lock = forest._lock

    @property
    def label(self) -> str:
        """Its category or node label; its `name` if the grammar has no label for it."""
        return Labeller(self._grammar).category(self._node.graph) or self.name

    @property
    def name(self) -> str:
        """The rule or the entry that made it. A production is named by its text."""
        return self._node.use.name

    @property
    def span(self) -> tuple[int, int]:
        """Its start and end vertex. In plain text, vertex n comes after the nth token."""
        return self._node.start, self._node.end

    @cached_property
    def children(self) -> "tuple[Tree | str, ...]":
        """Its daughters from left to right: phrases as `Tree`s, and words as strings."""
        return tuple(
            child.form if isinstance(child, Token) else self._below(child)
            for child in self._node.children
        )

    def _below(self, node: ReadingNode) -> "Tree":
        child = Tree(self._forest, node)
        child._top = self._top
        return child

    @cached_property
    def score(self) -> float | None:
        """The score of its whole reading by the grammar's model, or None if there is no model.

        It is the sum of its features' weights; in a .pcfg, the natural logarithm of the product of
        its productions' probabilities.
        """
        scorer = self._forest._scorer
        return scorer.score(self._top) if scorer else None

    @property
    def probability(self) -> float | None:
        """How likely its whole reading is among those of its forest, or None with no model."""
        ranking, score = self._forest._ranking, self.score
        if ranking is None or score is None:
            return None
        return min(1.0, math.exp(score - ranking.total)) if score > -math.inf else 0.0

    @property
    def structure(self) -> Structure:
        """Its value in the whole reading, with no choice left."""
        return plain(self._grammar.hierarchy, self._node.graph, self._forest._limits)

    @property
    def model(self) -> dict[str, int]:
        """For each live choice of its rule or entry, the selected alternative's rank, from 1.

        >>> forest = cdlogic.loads("N[NUM=$n(sg | pl)] -> 'sheep'").parse("sheep")
        >>> sorted((tree.model["$n"], tree.structure["NUM"]) for tree in forest)
        [(1, 'sg'), (2, 'pl')]
        """
        network = self._node.use.template.network
        selected = zip(distinct_labels(network), network.choices, self._node.model, strict=True)
        return {
            label: value + 1
            for label, choice, value in selected
            if value < len(choice.alternatives)
        }

    @property
    def mrs(self) -> "MRS":
        """Its semantics, as a PyDelphin MRS, which a notebook draws.

        Its class is a subclass of PyDelphin's that adds only the picture.

        Raises:
            InputError: If the grammar has none.
        """
        from cdlogic.api.mrs import DrawableMRS
        from cdlogic.formats.mrs.semantics import Semantics

        return self._grammar.cached(Semantics).required().mrs(self._node.graph, DrawableMRS)

    @property
    def derivation(self) -> "Derivation":
        """Its rules and entries, as a PyDelphin derivation. `str` gives that in UDF."""
        from cdlogic.formats.udf import derivation

        return derivation(self._node)

    def udf(self) -> str:
        """Its `derivation` as text in DELPH-IN's Unified Derivation Format, however deep it is."""
        from cdlogic.formats import udf

        return udf.dumps(self.derivation)

    def simplemrs(self, indent: bool = False) -> str:
        """Its `mrs` as text in SimpleMRS, with quotes wherever PyDelphin needs them to read it.

        Args:
            indent: Give each relation a line of its own.

        Returns:
            The text, on one line unless `indent`.

        Raises:
            InputError: If the grammar has no semantics.
        """
        from cdlogic.formats.mrs import simple

        return simple.dumps(self.mrs, indent)

    def pretty(self, width: int | None = None) -> str:
        """Draw it in characters, from the top down.

        Where readings would look alike, braces give the alternative, entry or rule that this one
        has. They come from the forest's `quick_residue`, and are left out if there is none. `str`,
        JSON and LaTeX never have them.

        Args:
            width: The columns available. A wider tree is drawn as an indented list.

        Returns:
            Lines of text.
        """
        from cdlogic.display.terminal.trees import tree_lines

        return "\n".join(tree_lines(self._branches(), width))

    def latex(self) -> str:
        """A `forest` environment, for the package of that name.

        Its text is written as by `Structure.latex`.
        """
        from cdlogic.display.latex import tree_latex

        return tree_latex(self._branches())

    def to_nltk(self) -> Any:
        """It as an `nltk.Tree`. Where a .fcfg grammar has features, its labels have them too.

        Raises:
            InputError: If NLTK is not installed.
        """
        from cdlogic.api.nltk_trees import to_nltk

        return to_nltk(self)

    @staticmethod
    def from_nltk(tree: Any, grammar: "cdlogic.Grammar") -> "Tree":
        """Find the reading that one of NLTK's trees stands for.

        The reading's features unify with those given, however their `@` variables are numbered.

        Args:
            tree: An `nltk.Tree`.
            grammar: The grammar to parse its words with.

        Returns:
            A reading that has its words, shape and labels.

        Raises:
            InputError: If no reading has, or NLTK is not installed.
            LimitError: If the search goes past the grammar's limits.
        """
        from cdlogic.api.nltk_trees import from_nltk

        return from_nltk(tree, grammar)

    def _branches(self) -> "DrawnNode":
        from cdlogic.display.branches import branches

        return branches(self._grammar, self._node, self._forest._remarks)

    def subtrees(self) -> Iterator["Tree"]:
        """This node and all below it, each before its children."""
        pending = [self]
        while pending:
            yield (tree := pending.pop())
            pending += [child for child in reversed(tree.children) if isinstance(child, Tree)]

    def __eq__(self, other: object) -> bool:
        """Whether both have the same rules, entries and models over the same words."""
        if not isinstance(other, Tree):
            return NotImplemented
        return self._grammar is other._grammar and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return tuple(
            (
                tree.name,
                tree.span,
                *tree._node.model,
                *(c if isinstance(c, str) else None for c in tree.children),
            )
            for tree in self.subtrees()
        )

    def __str__(self) -> str:
        return bracketed(self._grammar, self._node)

    def __repr__(self) -> str:
        return f"<Tree {self}>"
