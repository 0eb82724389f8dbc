"""`Fragment`: a part of an input that has no reading."""

from typing import TYPE_CHECKING

import attrs

from cdlogic.analysis.chart.fragments import fewest_fragments
from cdlogic.api.guard import within_python_limits
from cdlogic.api.tree import Tree
from cdlogic.display.trees import escaped
from cdlogic.source import small_letters
from cdlogic.words.lattice import Token

if TYPE_CHECKING:
    from cdlogic.api.forest import Forest


@attrs.frozen(repr=False)
class Fragment:
    """One of the fewest phrases that cover an input, or a gap: a word that is in none of them.

    Get them from `Forest.fragments`. `str` gives the tree in brackets, or a gap as `(? word)`.

    The cover has exactly the fewest gaps, and then the fewest phrases. No root, idiom check or
    requirement applies to them. Among such covers, phrases with a slash and lone generic entries
    are avoided. Then the grammar's model chooses. Then come complete phrases, those that a root
    accepts, and smaller trees.

    Attributes:
        span: Its start and end vertex.
        words: The text that it covers.
        tree: The phrase, or None for a gap.
    """

    span: tuple[int, int]
    words: str
    tree: Tree | None

    def __str__(self) -> str:
        return str(self.tree or f"(? {escaped(self.words)})")

    def __repr__(self) -> str:
        return f"<Fragment {self}>"


def fragments_of(forest: "Forest") -> tuple[Fragment, ...]:
    """What `Forest.fragments` gives."""
    packed = forest._packed
    if forest.count:
        tree = next(forest.ranked())
        return (Fragment(tree.span, forest.input, tree),)
    with within_python_limits():
        parts = fewest_fragments(forest._parser, packed, forest._limits, forest._scorer)
    return tuple(
        Fragment((start, end), _text(forest.input, tokens), Tree(forest, node) if node else None)
        for start, end, tokens, node in parts
    )


def _text(text: str, tokens: tuple[Token, ...]) -> str:
    """The text at the tokens' offsets, or their forms if those are missing or cut a word."""
    first, last = tokens[0].characters, tokens[-1].characters
    written = text[first[0] : last[1]].strip() if first and last else ""
    forms = " ".join(token.form for token in tokens)
    return written if _letters(written) == _letters(forms) and written else forms


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, small_letters(text)))
