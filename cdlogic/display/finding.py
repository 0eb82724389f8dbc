"""What local grammars removed and found, as text."""

from cdlogic.display.counts import number
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.filtering import Filtering, Match

_CONTEXT = 30


def analysis_text(word: Token) -> str:
    """As in a DELA line: `passe,passer.V:P1s:P3s`."""
    text = word.form if word.lemma is None else f"{word.form},{word.lemma}"
    if word.tag is None:
        return text
    return f"{text}.{':'.join(['+'.join(word.tag.codes), *word.tag.inflections])}"


def removal_lines(filtering: Filtering) -> list[str]:
    rows = [(analysis_text(each.word), ", ".join(each.rules)) for each in filtering.removed]
    width = min(40, max((len(word) for word, _ in rows), default=0))
    return [f"  removed {word:<{width}}  by {rules}" for word, rules in rows]


def blocked_text(filtering: Filtering) -> str | None:
    if filtering.obstacle is None:
        return None
    word, rules = filtering.obstacle.word, ", ".join(filtering.obstacle.rules)
    left, right = _around(filtering.original, (word,), word.characters)
    place = " ".join(f"{left}[{word.form}]{right}".split())
    return f"the rules leave no path, so all are kept: the last stops at '{place}', by {rules}"


def _around(
    lattice: Lattice, words: tuple[Token, ...], characters: tuple[int, int] | None
) -> tuple[str, str]:
    """The text before and after some words. Without offsets, it is the forms along one path."""
    if characters and lattice.text:
        start, end = characters
        return lattice.text[max(0, start - _CONTEXT) : start], lattice.text[end : end + _CONTEXT]
    arriving = {token.end: token for token in lattice.tokens}
    left = right = ""
    vertex = words[0].start
    while vertex in arriving and len(left) < _CONTEXT:
        left, vertex = f"{arriving[vertex].form} {left}", arriving[vertex].start
    vertex = words[-1].end
    while (leaving := lattice.starting_at(vertex)) and len(right) < _CONTEXT:
        right, vertex = f"{right} {leaving[0].form}", leaving[0].end
    return left[-_CONTEXT:], right[:_CONTEXT]


def concordance_line(lattice: Lattice, match: Match) -> str:
    """Matches start in one column. A minus marks those that the rules removed."""
    left, right = _around(lattice, match.words, match.characters)
    line = f"{' ' if match.kept else '-'} {left:>{_CONTEXT}}[{match.text}]{right}"
    return "".join(" " if each.isspace() else each for each in line).rstrip()


def matches_text(before: int, after: int | None) -> str:
    text = f"{number(before)} match{'' if before == 1 else 'es'}"
    return text if after is None else f"{text} before filtering, {number(after)} after"
