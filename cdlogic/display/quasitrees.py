"""Quasi-trees as lines of text: levels, removals, links and areas."""

from collections.abc import Iterator, Sequence

from cdlogic.analysis.quasitrees.report import Area, Link, Projection, QuasiTree


def quasi_tree_lines(
    words: Sequence[QuasiTree], links: Sequence[Link], areas: Sequence[Area]
) -> Iterator[str]:
    for word in words:
        yield word.form
        levels = [_levels(each) for each in word.alternatives]
        width = max(map(len, levels), default=0)
        for text, each in zip(levels, word.alternatives, strict=True):
            yield f"  {'+' if each.alive else '-'} {text:{width}}  {each.name}"
            if each.reason:
                yield f"      removed: {each.reason}"
    pairs: dict[tuple[int, int], dict[str, None]] = {}
    for link in links:
        left, right = (words[w].alternatives[a].lexical for w, a in (link.left, link.right))
        pairs.setdefault((link.left[0], link.right[0]), {})[f"{left}+{right}"] = None
    if pairs:
        yield "links"
    for (first, second), kinds in pairs.items():
        yield f"  {words[first].form} {words[second].form}: {', '.join(kinds)}"
    if areas:
        yield "ambiguous areas"
    for area in areas:
        nodes = " ".join(map(str, area.nodes))
        outcome = (
            f"settled at the {area.level} level: {nodes}" if area.level else "open at every level"
        )
        yield f"  {' '.join(words[index].form for index in area.words)}: {outcome}"


def _levels(projection: Projection) -> str:
    above = (projection.phrasal, projection.propositional)
    return " < ".join([str(projection.lexical), *("|".join(map(str, nodes)) for nodes in above)])
