"""The phrases of a wanted reading, written in brackets, and where they lie in a sentence."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import category

from cdlogic.errors import InputError
from cdlogic.source import Source, small_letters
from cdlogic.words.lattice import Lattice, Token

_PIECE = re.compile(
    r"\[\s*(?:(?P<name>[^\s\[\]:\\\d][^\s\[\]:\\]*):)?|\]|\\(?P<escaped>.)|.", re.DOTALL
)
_SPECIAL = re.compile(r"[\[\]\\]|(?<=\S):")


class BracketPair(NamedTuple):
    """One pair of brackets: its label or rule, if any, and its stretch of the bare words."""

    name: str | None
    start: int
    end: int
    at: int  # in the text with its brackets


class Brackets:
    """The phrases of the reading that you mean, for `Forest.why`.

    A bracket may start with a label, a rule or an entry, and a colon. Words may be left
    unbracketed, or left out at either end. A backslash makes the next character plain.

    Case, spacing and punctuation are not compared with the sentence. In a lattice, the words choose
    the path.

    Args:
        text: The words with their brackets.

    Attributes:
        sentence: The words without the brackets.

    Raises:
        InputError: If the brackets do not pair, or a pair holds no word.

    >>> Brackets("[[NP: the dogs] chase [the cat]]").sentence
    'the dogs chase the cat'
    """

    def __init__(self, text: str) -> None:
        self._source = source = Source("the brackets", text)
        self._found: list[BracketPair] = []
        self._bare = ""
        opened: list[BracketPair] = []
        for piece in _PIECE.finditer(source.text):
            is_bracket = piece[0][0] in "[]"
            if is_bracket and source.text[piece.end() :].lstrip("[]")[:1].isalnum():
                self._bare += " " * self._bare[-1:].isalnum()
            if piece[0][0] == "[":
                opened.append(BracketPair(piece["name"], len(self._bare), 0, piece.start()))
            elif piece[0] != "]":
                self._bare += piece["escaped"] or piece[0]
            elif not opened:
                raise source.error(piece.start(), "this ] closes nothing", "Remove it, or add a [.")
            elif not self._bare[opened[-1].start :].strip():
                raise source.error(opened[-1].at, "these brackets hold no word", "Remove them.")
            else:
                self._found.append(opened.pop()._replace(end=len(self._bare)))
        if opened:
            raise source.error(opened[-1].at, "this [ is not closed", "Add its ].")
        self.sentence = " ".join(self._bare.split())
        if not self.sentence:
            raise InputError("there are no words to bracket", hint="Write [some words] like this.")

    def __repr__(self) -> str:
        return f"Brackets({self._source.text!r})"

    def _error(self, bracket: BracketPair, error: InputError) -> InputError:
        return self._source.error(bracket.at, error.message, error.hint or "")


def escaped(words: str) -> str:
    """Words as they must be written between brackets."""
    return _SPECIAL.sub(r"\\\g<0>", words)


def _letters(text: str) -> str:
    return "".join(each for each in small_letters(text) if category(each)[0] in "LMNS")


def spelled_tokens(brackets: Brackets, lattice: Lattice) -> list[Token]:
    """Where paths have different words, the tokens of those that spell the brackets, if any do."""
    if all(token.characters for token in lattice.tokens):
        return list(lattice.tokens)
    wanted = _letters(brackets._bare)
    reached, steps = {(0, 0)}, []
    for token in lattice.tokens:
        own = _letters(token.form)
        for at in [at for vertex, at in reached if vertex == token.start]:
            if wanted.startswith(own, at):
                reached.add((token.end, at + len(own)))
                steps.append((token, at, at + len(own)))
    useful, kept = {(lattice.last, len(wanted))}, set()
    for token, before, after in reversed(steps):
        if (token.end, after) in useful:
            useful.add((token.start, before))
            kept.add(token)
    return [token for token in lattice.tokens if token in kept or not kept]


def placings(brackets: Brackets, lattice: Lattice) -> list[list[tuple[BracketPair, int, int]]]:
    """Each bracket with its vertices, in one or two ways.

    Spaces and punctuation are not compared, so a tokenizer may split words, and marks may be left
    out. A mark that is a token of its own then either clings to its word, as in the ERG, or stays
    outside the bracket.
    """
    letters, before = _spelled(lattice)
    wanted = _letters(brackets._bare)
    bounds = set(before.values())
    offsets = [
        at for at in sorted(bounds) if letters.startswith(wanted, at) and at + len(wanted) in bounds
    ]
    if len(offsets) != 1:
        problem = "stand more than once in" if offsets[1:] else "are not those of"
        hint = "Write out the whole sentence, with brackets around some of its words."
        raise InputError(f"the bracketed words {problem} '{lattice.text}'", hint=hint)
    ways = [
        list(_placed(brackets, lattice, before, offsets[0], clings)) for clings in (True, False)
    ]
    return ways if ways[0] != ways[1] else ways[:1]


def _spelled(lattice: Lattice) -> tuple[str, dict[int, int]]:
    """The letters of a sentence, and how many of them come before each vertex."""
    if all(token.characters for token in lattice.tokens) and lattice.text:
        before = {lattice.last: len(_letters(lattice.text))}
        for token in lattice.tokens:
            assert token.characters
            before.setdefault(token.start, len(_letters(lattice.text[: token.characters[0]])))
        return _letters(lattice.text), before
    spelled = {0: ""}
    for token in lattice.tokens:
        if token.start in spelled:
            spelled.setdefault(token.end, spelled[token.start] + _letters(token.form))
    return spelled[lattice.last], {vertex: len(text) for vertex, text in spelled.items()}


def _placed(
    brackets: Brackets, lattice: Lattice, before: dict[int, int], offset: int, clings: bool
) -> Iterator[tuple[BracketPair, int, int]]:
    bare = brackets._bare
    for bracket in brackets._found:
        inside = bare[bracket.start : bracket.end].strip()
        first = offset + len(_letters(bare[: bracket.start]))
        last = first + len(_letters(inside))
        starts, ends = (sorted(v for v, n in before.items() if n == at) for at in (first, last))
        if not starts or not ends:
            error = InputError("this bracket cuts a word", hint="Put it between two tokens.")
            raise brackets._error(bracket, error)
        if first == last:
            marks = (
                token for v in starts for token in lattice.starting_at(v) if token.form == inside
            )
            if mark := next(marks, None):
                yield bracket, mark.start, mark.end
            elif bracket.name:
                error = InputError(f"'{inside}' is no token", hint="Bracket it with its word.")
                raise brackets._error(bracket, error)
            continue
        if (starts[0], ends[-1]) == (0, lattice.last) and bracket is brackets._found[-1]:
            yield bracket, 0, lattice.last
            continue
        start = _edge_of(lattice, starts, -1) if clings or not _letters(inside[0]) else starts[-1]
        end = _edge_of(lattice, ends, 1) if clings or not _letters(inside[-1]) else ends[0]
        if start == starts[-1] and not _letters(inside[0]):
            start = starts[0]
        yield bracket, start, ends[-1] if end == ends[0] and not _letters(inside[-1]) else end


def _edge_of(lattice: Lattice, vertices: list[int], direction: int) -> int:
    """Of the vertices around some marks, the one where a space parts them from a word."""
    for vertex in vertices[::direction]:
        places = [token.characters for token in lattice.starting_at(vertex) if token.characters]
        if not places or not places[0][0] or lattice.text[places[0][0] - 1].isspace():
            return vertex
    return vertices[::direction][-1]
