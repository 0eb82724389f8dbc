"""Finds the first set of patterns that covers all the readings at one place, by a few of them.

One reading, a *witness*, is matched, and its values are noted at every open site that the match or
its text depends on. It then stands for all the readings with those values, which make a *cell*. The
next witness is drawn from the readings that are in no cell yet, until there are none.

Take "I see a man with a telescope", with the focus at vertex 4, before "with". The only open site
is the joint there, whose phrase starts at "see" or at "a man". A witness of the first kind matches
a pattern that says "with a telescope, I see a man"; its cell is every reading in which that phrase
starts at "see". A witness from outside this cell matches another pattern of the set, which says "I
see a man who has a telescope". The two cells have both values of the site, so no reading is left,
and the set fits with two items.
"""

import random
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice
from typing import NamedTuple

from cdlogic.analysis.questions.phrasing.agreement import Forms
from cdlogic.analysis.questions.phrasing.language import Patterns, PatternSet
from cdlogic.analysis.questions.phrasing.matching import PatternMatch, PatternMatcher
from cdlogic.analysis.questions.phrasing.operators import MethodWriter, Scene, Unsayable
from cdlogic.analysis.questions.phrasing.phrases import Lexemes, Witness
from cdlogic.analysis.questions.phrasing.sites import JOINT, Joint, Site, Sites
from cdlogic.analysis.questions.question import Item, Readings

_SAMPLE = 16
_MOST_CELLS = 24
_MOST_MATCHES = 16

SiteValues = dict[Site, Hashable]
_Spans = frozenset[tuple[str, tuple[int, int] | None]]


class Focus(NamedTuple):
    """The place that a question is about, and how much of the sentence it takes in.

    `vertex` is where a pattern's `here` starts. `fixed` has the sites that any answer must settle,
    whether or not a pattern looks at them. Patterns see the tree without the words from vertex
    `cut` on.
    """

    vertex: int
    fixed: tuple[Site, ...]
    cut: int
    doubtful: tuple[int, ...] = ()
    """The starts of the words whose category it is about."""


class Rephrasing(NamedTuple):
    """What a set of patterns says of one witness. `case` is the number of the pattern.

    They sort by pattern, then the furthest attachment first, then as the entry has them.
    """

    case: int
    order: tuple[int, ...]
    text: str
    prompt: str


class Fit(NamedTuple):
    """A set of patterns that covers all the readings, each cell with its text, and the items."""

    found: PatternSet
    cells: list[tuple[Rephrasing, SiteValues]]
    items: tuple[Item, ...]


class _Option(NamedTuple):
    """A way to match one witness: the words of its shared variables, and what it depends on."""

    spans: _Spans
    rephrasing: Rephrasing
    sites: set[Site]


class Fitter:
    """Fits sets of patterns to some readings, at one focus after another.

    The witnesses that it draws first are kept, and serve each focus. If these readings are those
    without compounds, `wider` has the sites of all, and the items take in the compounds too.
    """

    def __init__(
        self,
        readings: Readings,
        patterns: Patterns,
        lexemes: Lexemes,
        forms: Forms,
        wider: Sites | None = None,
    ) -> None:
        self._readings = readings
        self._patterns = patterns
        self._lexemes = lexemes
        self._forms = forms
        self.sites = Sites(readings, patterns)
        self._claim = partial(wider.claim, merges=True) if wider else self.sites.claim
        self._sample: list[Witness] = []

    def fit(self, focus: Focus, sets: Sequence[PatternSet], most: int | None = None) -> Fit | None:
        """The first of the sets that fits at the focus in at `most` so many cells, if one does."""
        # For each set, the ways to match all witnesses so far, by the words of shared variables.
        ways: dict[PatternSet, dict[_Spans, tuple[Rephrasing, ...]]] = {
            each: {frozenset(): ()} for each in sets
        }
        cells: list[SiteValues] = []
        for witness in self._witnesses(cells) if sets else ():
            if witness is None:
                return None
            read = set(focus.fixed)
            for each in list(ways):
                options = list(islice(self._options(each, witness, focus), _MOST_MATCHES))
                ways[each] = _extended(ways[each], options)
                if not ways[each]:
                    del ways[each]
                    continue
                read.update(*(option.sites for option in options))
            if not ways or len(cells) == (most or _MOST_CELLS):
                return None
            open_sites = sorted(read & self.sites.open.keys() & witness.values.keys())
            cells.append({site: witness.values[site] for site in open_sites})
        for each, found in ways.items():
            required = {number for number, case in enumerate(each.cases) if case.required}
            for said in found.values():
                if required <= {one.case for one in said} and len({one.text for one in said}) > 1:
                    rows = sorted(zip(said, cells, strict=True), key=lambda row: row[0])
                    return Fit(each, rows, self._items(rows, focus.vertex))
        return None

    def _items(self, rows: list[tuple[Rephrasing, SiteValues]], vertex: int) -> tuple[Item, ...]:
        """An item for each cell. Its claim leaves out the sites that do not change the text."""
        cells = [(said.text, cell) for said, cell in rows]
        sites = {site for _, cell in rows for site in cell}
        for site in sorted(
            sites, key=lambda site: (-abs(site.vertex - vertex), site.kind == JOINT, site)
        ):
            wider = [(text, {s: cell[s] for s in cell if s != site}) for text, cell in cells]
            if all(a == b or _exclude(one, two) for (a, one), (b, two) in combinations(wider, 2)):
                cells = wider
        return tuple(dict.fromkeys(Item(text, self._claim(cell)) for text, cell in cells))

    def _witnesses(self, cells: list[SiteValues]) -> Iterator[Witness | None]:
        """Readings that are in none of the cells, to which the caller adds. None if it is stuck."""
        rest, sample = self._readings, self._sample
        while True:
            known = len(cells)
            for number, index in enumerate(_drawn(rest.count)):
                if number == len(sample):
                    sample.append(Witness(rest.packed, index, self._patterns, self._lexemes))
                values = sample[number].values
                if not any(cell.items() <= values.items() for cell in cells):
                    yield sample[number]
                    if self._are_all(cells):
                        return
            if rest.count <= _SAMPLE:
                return
            if len(cells) == known:
                # An entry with very many choices does not show them all to a claim.
                yield None
                return
            claims = [self.sites.claim(cell) for cell in cells[known:]]
            rest, sample = rest.meeting(claims, wanted=False), []

    def _are_all(self, cells: list[SiteValues]) -> bool:
        """Whether the cells plainly leave no reading out, which saves a pass over the forest.

        They do if they fix no site, or fix just one and there is a cell for each of its values.
        """
        sites = {site for cell in cells for site in cell}
        return not sites or (len(sites) == 1 and len(cells) == len(self.sites.open[min(sites)]))

    def _options(self, found: PatternSet, witness: Witness, focus: Focus) -> Iterator[_Option]:
        scene = Scene(witness, witness.tree(focus.cut), focus.doubtful)
        around = [each for each in scene.tree.below() if each.start <= focus.vertex < each.end]
        joint = witness.values.get(Site(JOINT, focus.vertex))
        order = (joint.start if isinstance(joint, Joint) else 0, *around[-1].word.model)
        hierarchy = self._readings.packed.grammar.hierarchy
        # A question settles a further joint only if its pattern is about the phrase there.
        further = {s.vertex for s in focus.fixed if s.kind == JOINT and s.vertex > focus.vertex}
        matcher = PatternMatcher(
            hierarchy, focus.vertex, self.sites.compounds, self._readings.deadline
        )
        writer = MethodWriter(self._patterns, self._forms, matcher, scene)
        for number, case in enumerate(found.cases):
            for phrase in around:
                for match in matcher.matches(case.pattern, phrase, PatternMatch()):
                    if further and not further <= {each.start for _, each in match.bound}:
                        continue
                    try:
                        texts = writer.write(case.method, match), writer.write(found.prompt, match)
                    except Unsayable:
                        continue
                    read = {s for s in matcher.read if s.kind != JOINT or s.vertex < focus.cut}
                    spans = frozenset(
                        (name, _span(match, name)) for name in found.shared & case.variables
                    )
                    if texts[0]:
                        said = Rephrasing(number, () if focus.doubtful else order, *texts)
                        yield _Option(spans, said, read)


def _drawn(count: int) -> list[int]:
    """The first and the last reading are the extremes, which chance would seldom give."""
    if count <= _SAMPLE:
        return list(range(count))
    chance = random.Random(count)
    return [0, count - 1, *(chance.randrange(count) for _ in range(_SAMPLE - 2))]


def _exclude(one: SiteValues, other: SiteValues) -> bool:
    return any(one[site] != other[site] for site in one.keys() & other.keys())


def _span(match: PatternMatch, variable: str) -> tuple[int, int] | None:
    phrases = match.phrases(variable)
    return (phrases[0].start, phrases[-1].end) if phrases else None


def _extended(
    ways: dict[_Spans, tuple[Rephrasing, ...]], options: list[_Option]
) -> dict[_Spans, tuple[Rephrasing, ...]]:
    longer: dict[_Spans, tuple[Rephrasing, ...]] = {}
    for spans, said in ways.items():
        for option in options:
            both = spans | option.spans
            if len(both) == len(dict(both)) and len(longer) < _MOST_MATCHES:
                longer.setdefault(both, (*said, option.rephrasing))
    return longer
