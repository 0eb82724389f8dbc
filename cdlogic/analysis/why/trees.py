"""The likeliest trees of a chart that passes over clashes, each with faults of its own."""

from collections.abc import Callable, Hashable, Iterator
from itertools import product
from typing import NamedTuple

from cdlogic.analysis.residue.choices import words_between
from cdlogic.analysis.why.brackets import escaped
from cdlogic.analysis.why.chart import Join, Piece
from cdlogic.analysis.why.clashes import Clash, Part
from cdlogic.analysis.why.penalties import Penalties
from cdlogic.analysis.why.words import Analysis
from cdlogic.forest.edges import Edge
from cdlogic.forest.placed import Span
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.words.lattice import Lattice, Token

_MOST_FOR_A_PIECE = 6


class Guess(NamedTuple):
    """A derivation of a piece. `daughters` are in the order in which its rule found them.

    `faults` tells it from the other guesses: which types clash, and at which vertices.
    """

    penalty: int
    faults: frozenset[Hashable]
    piece: Piece
    use: Rule | Analysis
    daughters: tuple["Guess", ...] = ()


def guesses(tops: list[Piece], penalties: Penalties) -> dict[Piece, list[Guess]]:
    """For each top and each piece below it, the cheapest few guesses whose faults differ."""
    below, pending = set(tops), list(tops)
    while pending:
        for way in pending.pop().ways:
            for part in (way.left, way.right) if isinstance(way, Join) else ():
                if isinstance(part, Piece) and part not in below:
                    below.add(part)
                    pending.append(part)
    found: dict[Piece, list[Guess]] = {}
    for piece in sorted(below, key=lambda each: each.number):
        best: dict[frozenset[Hashable], Guess] = {}
        for guess in sorted(_made(piece, found, penalties), key=lambda each: each.penalty):
            best.setdefault(guess.faults, guess)
        found[piece] = list(best.values())[:_MOST_FOR_A_PIECE]
    return found


def _made(piece: Piece, found: dict[Piece, list[Guess]], penalties: Penalties) -> Iterator[Guess]:
    for way in piece.ways:
        if isinstance(way, Rule):
            yield Guess(0, frozenset(), piece, way)
        elif isinstance(way, Analysis):
            yield Guess(way.penalty, frozenset([way.edge] if way.spent else []), piece, way)
        else:
            left, right, fault = way
            place: Hashable
            if isinstance(left, Rule):
                lefts, place = (
                    [Guess(penalties.of_rule(left), frozenset(), piece, left)],
                    right.span,
                )
            else:
                lefts, place = found[left], (left.span, right.span)
            own = [(frozenset(map(frozenset, fault.clashes)), place)] if fault.penalty else []
            for first, second in product(lefts, found[right]):
                yield Guess(
                    first.penalty + second.penalty + fault.penalty,
                    first.faults.union(second.faults, own),
                    piece,
                    first.use,
                    (*first.daughters, second),
                )


def top_down(top: Guess) -> Iterator[Guess]:
    pending = [top]
    while pending:
        yield (guess := pending.pop())
        pending += guess.daughters


def path_of(top: Guess) -> Lattice:
    """The words that a guess has, at their own vertices. Its sentence may have others there."""
    leaves = [(each.piece.span, each.use) for each in top_down(top)]
    tokens = [Token(*span, use.text) for span, use in leaves if isinstance(use, Analysis)]
    return Lattice((), "").rewritten(tokens, top.piece.span[1])


class Unfolded:
    """A guess under a root as the `parts` that must unify, of which some are `lexical`."""

    def __init__(self, grammar: CompiledGrammar, top: Guess, root: str | None):
        self._lattice = path_of(top)
        self.parts: list[Part] = []
        self.lexical: dict[int, Span] = {}
        index: dict[int, int | None] = {}
        for guess in reversed(list(top_down(top))):
            if isinstance(guess.use, Analysis):
                index[id(guess)] = self._add_word(guess.use.edge, guess.piece.span)
            else:
                daughters = [index[id(each)] for each in guess.daughters]
                index[id(guess)] = self._add(guess.use, daughters, guess.piece.span)
        if root is not None:
            place, daughters_ = grammar.root_places[root], (((MOTHER,), len(self.parts) - 1),)
            template = grammar.roots[root]
            self.parts.append(
                Part(template, (MOTHER,), "root", root, "", place.location, daughters_)
            )

    def words_of(self, clash: Clash) -> frozenset[Span]:
        """The words that its two values come from. A phrase rule or a root is none."""
        sides = clash.wanted_by, clash.offered_by
        return frozenset(self.lexical[side] for side in sides if side in self.lexical)

    def _add(self, use: Rule | EntryUse, daughters: list[int | None], span: Span) -> int:
        """A daughter that is None is a terminal or a spelling, in which nothing can clash."""
        filled = tuple(
            ((daughter_feature(len(daughters) - rank),), daughter)
            for rank, daughter in enumerate(daughters)
            if daughter is not None
        )
        place = use.place if isinstance(use, Rule) else use.entry.place
        kind = "rule" if filled or span[0] == span[1] else "word"
        words = words_between(self._lattice, *span)
        pieces = () if isinstance(use, Rule) else use.entry.pieces()
        self.parts.append(
            Part(use.template, (MOTHER,), kind, use.name, words, place.location, filled, pieces)
        )
        return len(self.parts) - 1

    def _add_word(self, edge: Edge, span: Span) -> int | None:
        """Add the oldest derivation of a word, which has no loop, and give the index of its top."""
        daughters: list[int | None] = []
        while True:
            left, right, _ = edge.steps[0]
            if right is None:
                break
            if left is not None:
                daughters.insert(0, self._add_word(right, span))
            edge = left or right
        if not isinstance(edge.use, Rule | EntryUse):
            return None
        self.lexical[len(self.parts)] = span
        return self._add(edge.use, daughters, span)


def bracketed(top: Guess, label_of: Callable[[Piece], str | None]) -> str:
    """A guess in the brackets of `--want`. A chain of unary rules has the label of its top."""
    lattice = path_of(top)
    text: list[str] = []
    pending: list[Guess | str] = [top]
    while pending:
        guess = lowest = pending.pop()
        if isinstance(guess, str):
            text.append(guess)
            continue
        while not isinstance(lowest, str) and len(lowest.daughters) == 1:
            lowest = lowest.daughters[0]
        assert not isinstance(lowest, str)
        daughters = [each for each in lowest.daughters if each.piece.span[0] < each.piece.span[1]]
        if not daughters:
            text.append(escaped(words_between(lattice, *guess.piece.span)))
            continue
        label = label_of(guess.piece)
        text.append(f"[{label}: " if label else "[")
        pending.append("]")
        for rank, each in enumerate(sorted(daughters, key=lambda d: d.piece.span, reverse=True)):
            pending += [" ", each] if rank else [each]
    return "".join(text)
