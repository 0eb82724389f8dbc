"""Quasi-trees as lines of text: levels, removals, links and areas."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from cdlogic.analysis.quasitrees.report import Area, Link, Projection, QuasiTree
from cdlogic.display.productions import contrast

# In characters. A large grammar has hundreds of labels above a word, and very long productions.
_LEVEL_WIDTH, _NAME_WIDTH, _LINKS_WIDTH, _MOST_PADDING = 30, 60, 80, 48


def quasi_tree_lines(
    words: Sequence[QuasiTree], links: Sequence[Link], areas: Sequence[Area]
) -> Iterator[str]:
    for word in words:
        yield word.form
        levels = [_levels(each) for each in word.alternatives]
        width = min(max(map(len, levels), default=0), _MOST_PADDING)
        for text, each in zip(levels, word.alternatives, strict=True):
            yield f"  {'+' if each.alive else '-'} {text:{width}}  {_name(each, word)}"
            if each.reason:
                yield f"      removed: {each.reason}"
    pairs: dict[tuple[int, int], dict[str, None]] = {}
    for link in links:
        left, right = (words[w].alternatives[a].lexical for w, a in (link.left, link.right))
        pairs.setdefault((link.left[0], link.right[0]), {})[f"{left}+{right}"] = None
    if pairs:
        yield "links"
    for (first, second), kinds in pairs.items():
        yield f"  {words[first].form} {words[second].form}: {_some(kinds, ', ', _LINKS_WIDTH)}"
    if areas:
        yield "ambiguous areas"
    for area in areas:
        yield f"  {' '.join(words[index].form for index in area.words)}: {area_text(area)}"


def area_text(area: Area) -> str:
    nodes = " ".join(map(str, area.nodes))
    return f"settled at the {area.level} level: {nodes}" if area.level else "open at every level"


def _levels(projection: Projection) -> str:
    above = (projection.phrasal, projection.propositional)
    return " < ".join([str(projection.lexical), *(_some(n, "|", _LEVEL_WIDTH) for n in above)])


def _some(items: Iterable[object], separator: str, width: int) -> str:
    """As many as fit, and one at least."""
    texts = list(map(str, items))
    ends = accumulate(len(text) + len(separator) for text in texts)
    shown = max(1, sum(end <= width for end in ends))
    rest = [f"({len(texts) - shown} more)"] if len(texts) > shown + 1 else texts[shown:]
    return separator.join([*texts[:shown], *rest])


def _name(projection: Projection, word: QuasiTree) -> str:
    """A long production keeps only the features that tell it from the others of its category."""
    name = projection.name
    if len(name) <= _NAME_WIDTH or "] -> " not in name:
        return name
    rivals = [each.name for each in word.alternatives if each.lexical == projection.lexical]
    short = contrast(rivals)(name).rpartition(" -> ")[0]
    return short if len(short) <= _NAME_WIDTH else f"{short[: _NAME_WIDTH - 4].rstrip('., ')}...]"
