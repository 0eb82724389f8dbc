"""Quasi-trees as lines of text: levels, removals, links and areas."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from cdlogic.display.productions import contrast
from cdlogic.forest.levels import LEVELS
from cdlogic.quasitrees.areas import Area
from cdlogic.quasitrees.report import Link, Projection, QuasiTree

# In characters. A large grammar has hundreds of labels above a word, and very long productions.
_LEVEL_WIDTH, _NAME_WIDTH, _LINKS_WIDTH, _MOST_PADDING = 30, 60, 80, 48


def quasi_tree_lines(
    words: Sequence[QuasiTree], links: Sequence[Link], areas: Sequence[Area], entries: bool = False
) -> Iterator[str]:
    """The report of `cdlogic uqt`: the words, then the links, then the ambiguous areas.

    It has a line for each category of a word, and with `entries` one for each entry below that.
    """
    for word in words:
        yield word.form
        yield from _category_lines(word, entries)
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
        yield f"  {_one_path([words[index] for index in area.words])}: {area_text(area)}"


def _one_path(words: list[QuasiTree]) -> str:
    """In a lattice, some words stand in place of others."""
    path = words[:1]
    for word in words[1:]:
        path += [word] if word.start >= path[-1].end else []
    return " ".join(word.form for word in path)


def _category_lines(word: QuasiTree, entries: bool) -> Iterator[str]:
    groups: dict[tuple[str, ...], list[Projection]] = {}
    for each in sorted(word.alternatives, key=lambda each: not each.alive):
        groups.setdefault((str(each.lexical), *map(str, each.phrasal)), []).append(each)
    levels = [_levels([e for e in each if e.alive] or each) for each in groups.values()]
    width = min(max(map(len, levels), default=0), _MOST_PADDING)
    for text, members in zip(levels, groups.values(), strict=True):
        note = _summary(members, word, entries)
        yield f"  {'+' if members[0].alive else '-'} {text:{width}}  {note}".rstrip()
        for each in members if entries else ():
            reason = f"  removed: {each.reason}" if each.reason else ""
            yield f"      {'+' if each.alive else '-'} {_name(each, word)}{reason}"


def _summary(members: list[Projection], word: QuasiTree, is_listed: bool) -> str:
    """The one entry, or how many there are, or why most of them were removed."""
    alive = sum(each.alive for each in members)
    if is_listed:
        return ""
    if not alive:
        return f"removed: {Counter(each.reason for each in members).most_common(1)[0][0]}"
    if alive == 1:
        return _name(members[0], word)
    return f"{alive} entries" if alive == len(members) else f"{alive} of {len(members)} entries"


def area_text(area: Area) -> str:
    """At which level an ambiguous area is settled, and as what."""
    nodes = list(map(str, area.nodes))
    shown = nodes[:1] if area.level == LEVELS[-1] else nodes
    return (
        f"settled at the {area.level} level: {' '.join(shown)}" if shown else "open at every level"
    )


def _levels(members: list[Projection]) -> str:
    takers = dict.fromkeys(node for each in members for node in each.propositional)
    above = (_some(nodes, "|", _LEVEL_WIDTH) for nodes in (members[0].phrasal, takers))
    return " < ".join([str(members[0].lexical), *above])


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
